"""Results in a QGIS project: styled layers, their groups and projection, and the base map."""
