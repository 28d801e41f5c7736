"""Fit the smooth line and the profile of each subduction zone to the depths of Slab2."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from isoseist.core.geography import geodesy
from isoseist.core.support.arrays import FloatArray
from isoseist.core.tectonics.zones import PROFILE_KM, Zone, spline_basis
from matplotlib.figure import Figure
from osgeo import gdal
from scipy.ndimage import map_coordinates

NO_BOUNDARY = ("hal", "hin", "pam")  # slabs that have sunk, or lie within a continent
_LINE_KM, _MOST_COEFFICIENTS = 220.0, 26  # of line for each coefficient
_SHORTEST_KM = 150.0
_ACROSS_KM = np.arange(-400.0, 500, 2)
_WIDTHS_KM = 8.0, 300.0  # the least and the most between two depths of the profile


class Slab(NamedTuple):
    """One grid of Slab2. Its depths are NaN where it has none."""

    name: str
    lats: FloatArray
    lons: FloatArray
    depth_km: FloatArray

    def at(self, lat: FloatArray, lon: FloatArray) -> FloatArray:
        rows = (lat - self.lats[0]) / (self.lats[1] - self.lats[0])
        columns = (geodesy.unwrap(lon, self.lons.mean()) - self.lons[0]) / (
            self.lons[1] - self.lons[0]
        )
        return map_coordinates(self.depth_km, [rows, columns], order=1, cval=np.nan)


def slabs(folder: Path) -> Iterator[Slab]:
    for path in sorted(folder.glob("*-dep.tif")):
        file = gdal.Open(str(path))
        west, width, _, north, _, height = file.GetGeoTransform()
        depth_km = file.ReadAsArray().astype(float)
        lats = north + height * (np.arange(file.RasterYSize) + 0.5)
        lons = west + width * (np.arange(file.RasterXSize) + 0.5)
        if path.name[:3] not in NO_BOUNDARY:
            yield Slab(path.name[:3], lats, lons, np.where(depth_km < 0, np.nan, depth_km))


def _smoothed(shares: FloatArray, values: FloatArray, count: int) -> FloatArray:
    """Return the coefficients of the spline nearest to the known values, slightly stiffened."""
    is_known = np.isfinite(values)
    stiffness = 0.05 * np.diff(np.eye(count), 2, axis=0)
    design = np.vstack([spline_basis(shares[is_known], count), stiffness])
    return np.linalg.lstsq(design, np.append(values[is_known], np.zeros(count - 2)), rcond=None)[0]


def _ribs(slab: Slab, zone: Zone) -> FloatArray:
    """Return Slab2's depths across the line, by node of the line and by `_ACROSS_KM`."""
    along, across = (each.ravel() for each in np.meshgrid(zone.along_km, _ACROSS_KM, indexing="ij"))
    return slab.at(*zone.points(along, across).T).reshape(len(zone.along_km), -1)


def _offsets_km(depths: FloatArray) -> FloatArray:
    """Return where one rib reaches each depth of the profile. It runs on straight past its data."""
    middle = int(np.argmin(np.abs(_ACROSS_KM)))
    gaps = np.flatnonzero(np.isnan(depths))
    own = slice(
        gaps[gaps <= middle].max(initial=-1) + 1, gaps[gaps >= middle].min(initial=len(depths))
    )
    across = _ACROSS_KM[own]
    depths = depths[own]
    if np.isnan(depths).any() or len(depths) < 10 or np.ptp(depths) < 5:
        return np.full(len(PROFILE_KM), np.nan)
    rising = np.where(
        across < 0, np.minimum.accumulate(np.where(across < 0, depths, np.inf)[::-1])[::-1], 0
    ) + np.where(across >= 0, np.maximum.accumulate(np.where(across >= 0, depths, 0)), 0)
    slope = max(
        (rising[-1] - rising[len(rising) // 2]) / (across[-1] - across[len(rising) // 2]), 0.1
    )
    beyond = np.maximum(PROFILE_KM - rising[-1], 0) / slope
    return np.interp(PROFILE_KM, np.sort(rising) + 1e-6 * np.arange(len(rising)), across) + beyond


def _zone(slab: Slab, contour: FloatArray, deepest_km: float) -> Zone | None:
    along = np.append(0, np.cumsum(geodesy.inverse(*contour[:-1].T, *contour[1:].T).distance_km))
    if along[-1] < _SHORTEST_KM:
        return None
    count = int(min(along[-1] / _LINE_KM + 4, _MOST_COEFFICIENTS))
    line = np.column_stack([_smoothed(along / along[-1], each, count) for each in contour.T])
    zone = Zone(slab.name, line.round(3), np.zeros((4, 3)), deepest_km)
    ribs = _ribs(slab, zone)
    if np.nanmean(ribs[:, np.abs(_ACROSS_KM - 12) < 10]) < PROFILE_KM[1]:  # it dips to the left
        zone = Zone(slab.name, zone.line[::-1], zone.profile, deepest_km)
        ribs = _ribs(slab, zone)
    offsets = np.array([_offsets_km(rib) for rib in ribs])
    offsets[:, 1] = 0
    widths = np.log(np.clip(np.diff(offsets), *_WIDTHS_KM))
    shares = np.linspace(0, 1, len(widths))
    profile = np.column_stack([_smoothed(shares, each, max(4, count // 2)) for each in widths.T])
    known_km = np.median(np.nan_to_num(ribs).max(axis=1))
    return Zone(slab.name, zone.line, profile.round(2), float(round(min(deepest_km, known_km))))


def fitted_zones(folder: Path, deepest_km: dict[str, float]) -> list[Zone]:
    """Return a zone for each stretch of each slab. `deepest_km` says where each ceases to break."""
    zones = []
    for slab in slabs(folder):
        # The depths are whole kilometres, so a contour exactly at one would run along plateaus.
        lines = (
            Figure().subplots().contour(slab.lons, slab.lats, slab.depth_km, [PROFILE_KM[1] - 0.1])
        )
        zones += [_zone(slab, each[:, ::-1], deepest_km[slab.name]) for each in lines.allsegs[0]]
    return [zone for zone in zones if zone is not None]
