"""Real earthquakes from the services of the USGS, EMSC and INGV."""
