"""Downloads and the agencies' services. No other package knows an address."""
