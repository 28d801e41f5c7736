"""Each module has `tables`, which gives titled tables for the docs."""
