"""Classes of macroseismic fields by their decay, and their transfer to other regions."""
