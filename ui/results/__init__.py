"""The whole folder of a scenario, series, hazard map or damage estimate, for every front end."""
