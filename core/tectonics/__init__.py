"""What a place tells of an earthquake there: its tectonic setting, and its likely rupture."""
