"""The buildings that are shaken: their types, their classes, and the files that list them."""
