"""What a user can set. Processing reads these when QGIS starts, so they import nothing heavy."""
