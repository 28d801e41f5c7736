"""How often each degree is reached, from a whole catalogue."""
