"""Figures shared by dialogs and sheets."""
