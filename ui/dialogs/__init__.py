"""The explorer dock, its map tools, and the dialogs."""
