"""The outlines of the built-in models' regions."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from isoseist.core.geography import geodesy, outlines
from shapely import affinity, wkb
from shapely.geometry import Polygon
from shapely.ops import unary_union

# Latitude, longitude and radius in km.
VOLCANOES = {"etna": (37.72, 15.05, 20), "ischia": (40.73, 13.90, 8)}
_WORLD_MAP = "/usr/share/qgis/resources/data/world_map.gpkg"  # Natural Earth, as QGIS brings it
_OFFSHORE_DEGREES = 0.45

# The Tien Shan and the Pamir, model-drawn about the epicentres of the Central Asian data.
CENTRAL_ASIA = (
    "POLYGON ((67.3 38, 67.6 40.3, 68.4 42, 70.8 43.5, 79.2 44, 80.6 42.2, 77 40, 75.8 38.6, "
    "73 37.6, 69 37.9, 67.3 38))"
)


@cache
def italy() -> str:
    """The country and 50 km about it."""
    from osgeo import ogr

    file = ogr.Open(_WORLD_MAP)
    countries = file.GetLayerByName("countries")
    land = unary_union(
        [wkb.loads(bytes(c.geometry().ExportToWkb())) for c in countries if c["NAME"] == "Italy"]
    )
    squeeze = 0.74  # a degree of longitude in degrees of latitude
    wider = affinity.scale(land, squeeze, 1, origin=(0, 0)).buffer(_OFFSHORE_DEGREES)
    return outlines.written(affinity.scale(wider, 1 / squeeze, 1, origin=(0, 0)), 0.04)


def region(outline: str) -> dict[str, Any]:
    """The values for a `ModelInfo`."""
    return {"outline": outline, "bounds": outlines.bounds(outline)}


def volcano_region(name: str) -> dict[str, Any]:
    return {**region(volcano_outline(name)), "depth_range_km": (0.0, 10.0)}


@cache
def volcano_outline(name: str) -> str:
    lat, lon, radius_km = VOLCANOES[name]
    lats, lons = geodesy.forward(lat, lon, np.arange(0, 360, 15), np.full(24, radius_km))
    return outlines.written(Polygon(zip(lons, lats)), 0)
