"""Distances and directions on WGS84.

Only pyproj's `Geod` is used: its `CRS` and `Transformer` crash QGIS when called from tasks.
"""

from __future__ import annotations

import warnings
from typing import Any, NamedTuple

import numpy as np

from ..support.arrays import FloatArray

with warnings.catch_warnings():
    # Debian's pyproj does not find PROJ's database from a venv, and Geod does not need it.
    warnings.filterwarnings("ignore", message=".*PROJ data directory")
    from pyproj import Geod

_WGS84 = Geod(ellps="WGS84")
_RADIUS_KM = _WGS84.a / 1000
_BLOCK = 250_000  # values at a time, which stay in the processor's cache
_SERIES_SINE = 0.15  # below it, four terms give the arcsine to single precision


class Geodesic(NamedTuple):
    distance_km: FloatArray
    azimuth: FloatArray


class _Radii(NamedTuple):
    """Of the ellipsoid's curvature in km: along the meridian, and across it."""

    meridian: Any
    normal: Any


def inverse(lat1: Any, lon1: Any, lat2: Any, lon2: Any) -> Geodesic:
    """Geodesic distance in km, and azimuth in degrees, from the first points to the second."""
    shape, (y1, x1, y2, x2) = _flat(lat1, lon1, lat2, lon2)
    azimuth, _, metres = _WGS84.inv(x1, y1, x2, y2)
    return Geodesic(np.reshape(metres, shape) / 1000, np.reshape(azimuth, shape))


def forward(lat: Any, lon: Any, azimuth: Any, distance_km: Any) -> tuple[FloatArray, FloatArray]:
    """Latitude and longitude reached. The longitude stays within 180 degrees of the start."""
    shape, (y, x, heading, km) = _flat(lat, lon, azimuth, np.multiply(distance_km, 1000))
    end_lon, end_lat, _ = _WGS84.fwd(x, y, heading, km)
    return np.reshape(end_lat, shape), unwrap(np.reshape(end_lon, shape), lon)


def _flat(*values: Any) -> tuple[tuple[int, ...], list[Any]]:
    """Return the shape that some values broadcast to, and each of them flat and in full."""
    shape = np.broadcast(*values).shape
    flat = np.empty((len(values), *shape))
    for number, value in enumerate(values):
        flat[number] = value
    # pyproj tries its scalar path first, which numpy deprecates for arrays of one element.
    return shape, flat.ravel().tolist() if flat[0].size == 1 else [row.ravel() for row in flat]


def unwrap(lon: Any, centre_lon: Any = 0.0) -> FloatArray:
    """The same meridians, numbered within 180 degrees of `centre_lon`."""
    return lon - 360 * np.rint((np.asarray(lon) - centre_lon) / 360)


def km_per_degree(lat: float) -> tuple[float, float]:
    """The length of a degree of latitude and of a degree of longitude."""
    meridian, normal = _curvature_radii_km(lat)
    return float(np.radians(meridian)), float(np.radians(normal * np.cos(np.radians(lat))))


def area_km2(polygon: Any) -> float:
    """The area of a shapely polygon in degrees, holes left out."""
    rings = [polygon.exterior, *polygon.interiors]
    areas = [abs(_WGS84.polygon_area_perimeter(*np.array(ring.coords).T[:2])[0]) for ring in rings]
    return float(areas[0] - sum(areas[1:])) / 1e6


def _curvature_radii_km(lat: Any) -> _Radii:
    squeeze = 1 - _WGS84.es * np.sin(np.radians(lat)) ** 2
    return _Radii(_RADIUS_KM * (1 - _WGS84.es) / squeeze**1.5, _RADIUS_KM / np.sqrt(squeeze))


def _meridian_plane_km(lat: Any) -> tuple[Any, Any]:
    """Distance from the Earth's axis and from the equatorial plane."""
    angle = np.radians(lat)
    sine = np.sin(angle)
    normal = _RADIUS_KM / np.sqrt(1 - _WGS84.es * sine**2)
    return normal * np.cos(angle), normal * (1 - _WGS84.es) * sine


def geocentric_km(lat: Any, lon: Any) -> FloatArray:
    """x, y and z from the Earth's centre, on a new first axis."""
    axial, height = _meridian_plane_km(lat)
    turn = np.radians(lon)
    return np.array([axial * np.cos(turn), axial * np.sin(turn), height])


def geographic(xyz_km: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Latitude and longitude of geocentric points on the surface."""
    x, y, z = xyz_km
    return np.degrees(np.arctan2(z, np.hypot(x, y) * (1 - _WGS84.es))), np.degrees(np.arctan2(y, x))


def arc_km(half_chord_squared: FloatArray, lat: float) -> FloatArray:
    """Bend chords back to arcs with the radius of the Earth at `lat`. The input is overwritten."""
    meridian, normal = _curvature_radii_km(lat)
    radius_squared = float(meridian * normal)
    squared_sines = half_chord_squared.reshape(-1)
    for first in range(0, squared_sines.size, _BLOCK):
        block = squared_sines[first : first + _BLOCK]
        block *= 1 / radius_squared
        _to_angles(block)
        block *= 2 * radius_squared**0.5
    return squared_sines.reshape(half_chord_squared.shape)


def _to_angles(squared_sines: FloatArray) -> None:
    """Replace squares of sines by their angles. A series is twice as quick as the arcsine."""
    x = squared_sines
    if x.dtype == np.float32 and x.max() < _SERIES_SINE**2:
        # asin(s) / s = 1 + s² / 6 + 3 s⁴ / 40 + 15 s⁶ / 336, by Horner's rule and in place.
        series = x * (15 / 336)
        for coefficient in (3 / 40, 1 / 6):
            series += coefficient
            series *= x
        series += 1
        np.sqrt(x, out=x)
        x *= series
    else:
        np.arcsin(np.sqrt(np.minimum(x, 1, out=x), out=x), out=x)


def chord_offsets_km(
    lat: float, lon: float, azimuth: float, chords_km: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the offsets of places from a point, along `azimuth` and across it.

    Args:
        chords_km: The geocentric vectors from the point to the places, with shape (3, ...).
    """
    sin_lat, sin_lon, sine = np.sin(np.radians([lat, lon, azimuth]))
    cos_lat, cos_lon, cosine = np.cos(np.radians([lat, lon, azimuth]))
    north = np.array([-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat])
    east = np.array([-sin_lon, cos_lon, 0])
    directions = np.array([cosine * north + sine * east, cosine * east - sine * north])
    along, across = np.einsum("dk,k...->d...", directions.astype(chords_km.dtype), chords_km)
    stretch = arc_km(np.einsum("k...,k...->...", chords_km, chords_km) * 0.25, lat)
    stretch /= np.sqrt(along * along + across * across + 1e-12)
    return along * stretch, across * stretch


class ChordTerms(NamedTuple):
    """The square of a chord through the ellipsoid is `by_row` + `scale` `by_column`, in km²."""

    by_row: FloatArray
    scale: FloatArray
    by_column: FloatArray


def chord_terms(
    lat: Any, lon: Any, lats: FloatArray, lons: FloatArray, which: Any = ...
) -> ChordTerms:
    """From points to parallels and meridians, in single precision.

    `which` picks from the last axis of `lats`, where many points share a parallel.
    """
    axial0, height0 = _meridian_plane_km(lat)
    axial, height = (each.T[which].T for each in _meridian_plane_km(lats))
    by_row = (axial - axial0) ** 2 + (height - height0) ** 2
    by_column = np.sin(np.radians(unwrap(lons - lon) / 2).astype(np.float32)) ** 2
    return ChordTerms(by_row.astype(np.float32), (4 * axial * axial0).astype(np.float32), by_column)


def lattice_distance_km(lat: float, lon: float, lats: FloatArray, lons: FloatArray) -> FloatArray:
    """Distance from a point to every crossing of `lats` (rows) and `lons` (columns).

    The chord through the ellipsoid separates into a row and a column factor, and is bent back
    to an arc with the local radius. It is within 10 m of the geodesic up to 1,000 km away.
    """
    by_row, scale, by_column = chord_terms(lat, lon, lats, lons)
    half_chord_squared = np.outer(scale / 4, by_column)
    half_chord_squared += by_row[:, None] / 4
    return arc_km(half_chord_squared, lat)


def lattice_offsets_km(
    lat: float, lon: float, azimuth: float, lats: FloatArray, lons: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Offsets of a lattice from a point, along `azimuth` and across it."""
    axial0, height0 = _meridian_plane_km(lat)
    axial, height = _meridian_plane_km(lats)
    sin_lat, cos_lat = np.sin(np.radians(lat)), np.cos(np.radians(lat))
    turn = np.radians(lons - lon)
    north_by_row = cos_lat * (height - height0) - sin_lat * (axial - axial0)
    east, north = np.sin(turn), sin_lat * (1 - np.cos(turn))

    def component(direction: float) -> FloatArray:
        sine, cosine = np.sin(np.radians(direction)), np.cos(np.radians(direction))
        by_column = (east * sine + north * cosine).astype(np.float32)
        offset = np.outer(axial.astype(np.float32), by_column)
        offset += (north_by_row * cosine).astype(np.float32)[:, None]
        return offset

    along, across = component(azimuth), component(azimuth + 90)
    stretch = lattice_distance_km(lat, lon, lats, lons)
    stretch /= np.sqrt(along * along + across * across + np.float32(1e-12))
    return along * stretch, across * stretch
