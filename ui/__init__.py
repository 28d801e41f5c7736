"""Everything that touches QGIS, Qt, GDAL, matplotlib or a terminal."""
