"""The agencies from which real earthquakes can be fetched."""

AGENCY_NAMES = {"usgs": "USGS", "emsc": "EMSC", "ingv": "INGV"}
