"""Each module has a `measure` that yields rows of the table that `benchmark.py` prints."""
