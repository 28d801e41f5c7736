"""Places on the Earth: geodesy, sites, grids, meshes, contours, towns and coasts."""
