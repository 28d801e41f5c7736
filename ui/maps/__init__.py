"""Writers of rasters, GeoPackages, projects and print layouts, and their styles."""
