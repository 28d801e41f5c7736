"""Attenuation models, their fitting, and the model file."""
