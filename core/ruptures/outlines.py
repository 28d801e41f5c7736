"""Planes from the shapes that files hold: edges, closed outlines and clouds of points.

Each takes corners as (latitude, longitude, depth in km); an outline may lack the depths.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from shapely.geometry import MultiPoint

from ..geography import geodesy
from ..geography.frame import Frame
from ..support.arrays import FloatArray
from ..support.errors import InputError
from .facets import simplified
from .limits import checked
from .plane import Plane

_SAME_KM = 0.01
_TOP_SHARE = 0.1  # of the range of depths, within which corners are of the top edge
_STEEP = 0.2  # the run for each km of fall, under which the side of the dip says nothing


def _framed(corners: Any) -> tuple[Frame, FloatArray]:
    corners = np.array(corners, dtype=float)
    for field, values in zip(("lat", "lon", "depth_km"), corners.T):
        checked(field, values.min()), checked(field, values.max())
    lon = geodesy.unwrap(corners[:, 1], corners[0, 1])
    frame = Frame(corners[:, 0].mean(), lon.mean())
    return frame, frame.local(corners)


def _plane(frame: Frame, grid: FloatArray) -> Plane:
    if grid.shape[2] == 3 and grid[0, :, 2].mean() > grid[-1, :, 2].mean() + _SAME_KM:
        grid = grid[::-1]
    ahead = grid[0, -1] - grid[0, 0]
    down = (grid[-1] - grid[0]).mean(axis=0)
    left_km = (ahead[1] * down[0] - ahead[0] * down[1]) / max(np.hypot(*ahead[:2]), 1e-9)
    if grid.shape[2] == 3 and left_km > _STEEP * down[2] > 0:  # a strike has the dip to its right
        grid = grid[:, ::-1]
    return Plane(rows=frame.geographic(simplified(grid)).round(6).tolist())


def _paired(lines: Sequence[FloatArray]) -> FloatArray:
    """The lines with as many corners each, at equal shares of their lengths, and no bend lost."""
    shares = []
    for line in lines:
        along_km = np.append(0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum())
        shares.append(along_km / max(along_km[-1], 1e-9))
    common = np.unique(np.concatenate(shares).round(4))
    return np.array(
        [[np.interp(common, own, axis) for axis in line.T] for own, line in zip(shares, lines)]
    ).swapaxes(1, 2)


def _alike(lines: Sequence[Any]) -> tuple[Frame, list[FloatArray]]:
    """In one frame, and all running the way of the first."""
    frame, _ = _framed(np.concatenate(lines))
    local = [frame.local(line) for line in lines]
    way = local[0][-1] - local[0][0]
    return frame, [line if (line[-1] - line[0]) @ way >= 0 else line[::-1] for line in local]


def plane_of_edges(edges: Sequence[Any]) -> Plane:
    """From lines along the strike."""
    frame, local = _alike(sorted(edges, key=lambda edge: np.mean(np.array(edge)[:, 2])))
    return _plane(frame, _paired(local))


def plane_of_profiles(profiles: Sequence[Any]) -> Plane:
    """From lines down the dip, in their order along the strike."""
    frame, _ = _framed(np.concatenate(profiles))
    downward = [line if line[0][2] <= line[-1][2] else line[::-1] for line in profiles]
    return _plane(frame, _paired([frame.local(line) for line in downward]).swapaxes(0, 1))


def plane_of_ring(corners: Any) -> Plane:
    """From an outline that starts anywhere. Without depths, a long side is its first row."""
    frame, ring = _framed(corners)
    ring = ring[np.linalg.norm(ring - np.roll(ring, -1, axis=0), axis=1) > 0]
    if len(ring) < 3:
        raise InputError("The outline has under three corners.", "Draw it again, or as a line.")
    is_tilted = ring.shape[1] == 3 and np.ptp(ring[:, 2]) > _SAME_KM
    if is_tilted and (halves := _halves(ring, strictly=True)) is not None:
        return _plane(frame, halves)
    bent = simplified(np.vstack([ring, ring[:1]])[None])[0, :-1]
    start = int(np.argmax(np.linalg.norm(bent - bent.mean(axis=0), axis=1)))  # a true corner
    bent = simplified(np.roll(bent, -start, axis=0)[np.r_[: len(bent), 0]][None])[0, :-1]
    ring = np.roll(bent, start, axis=0) if len(bent) >= 3 else ring
    if not is_tilted:
        return _plane(frame, _paired(_long_sides(ring)))
    if (halves := _halves(ring, strictly=False)) is not None:
        return _plane(frame, halves)
    depth = ring[:, 2]
    is_top = depth <= max(np.sort(depth)[1], depth.min() + _TOP_SHARE * np.ptp(depth))
    first = int(np.argmax(is_top & ~np.roll(is_top, 1)))
    ring = np.roll(ring, -first, axis=0)
    is_top = np.roll(is_top, -first)
    cut = int(np.clip(np.argmin(is_top), 2, len(ring) - 1))
    return _plane(frame, _paired([ring[:cut], ring[cut:][::-1]]))


def _halves(ring: FloatArray, strictly: bool) -> FloatArray | None:
    """ShakeMap's way: along the top, and back along the bottom with a corner under each."""
    half = len(ring) // 2
    if len(ring) % 2:
        return None
    turns = [np.roll(ring, -turn, axis=0) for turn in range(len(ring))]
    rows = max(turns, key=lambda each: each[half:, 2].sum() - each[:half, 2].sum())
    top, bottom = rows[:half], rows[half:][::-1]
    is_level = np.ptp(top[:, 2]) <= _TOP_SHARE * np.ptp(ring[:, 2])
    is_as_written = len(ring) == 4 or rows is turns[0]
    is_sound = (bottom[:, 2] > top[:, 2]).all() and (is_level or (is_as_written and not strictly))
    return np.array([top, bottom]) if is_sound else None


def _long_sides(ring: FloatArray) -> list[FloatArray]:
    if len(ring) == 4:
        sides_km = np.linalg.norm(np.roll(ring, -1, axis=0) - ring, axis=1)
        ring = ring if sides_km[::2].sum() >= sides_km[1::2].sum() else np.roll(ring, -1, axis=0)
        return [ring[:2], ring[2:][::-1]]
    first = int(np.argmax(np.linalg.norm(ring - ring.mean(axis=0), axis=1)))
    ring = np.roll(ring, -first, axis=0)
    last = int(np.argmax(np.linalg.norm(ring - ring[0], axis=1)))
    return [ring[: last + 1], np.vstack([ring[last:], ring[:1]])[::-1]]


def facing(outline: Plane, strike: float) -> Plane:
    """A level outline, with that side first from which a plane of this strike would dip."""
    frame, _ = _framed(np.concatenate(outline.rows))
    grid = frame.local(outline.rows)
    ahead, down = ([np.cos(a), np.sin(a)] for a in np.radians([strike, strike + 90]))
    sides = [grid[0, -1] - grid[0, 0], grid[-1, 0] - grid[0, 0]]
    along, across = (abs(side @ ahead) / max(np.hypot(*side), 1e-9) for side in sides)
    if grid.shape[1] == 2 and across > along:
        grid = grid.swapaxes(0, 1)
    grid = grid if (grid[-1] - grid[0]).mean(axis=0) @ down >= 0 else grid[::-1]
    return _plane(frame, grid if (grid[0, -1] - grid[0, 0]) @ ahead >= 0 else grid[:, ::-1])


def plane_of_points(corners: Any) -> Plane:
    """From a mesh in any order if its rows are level, or else row by row, or else by its rim."""
    frame, points = _framed(corners)
    middle = points.mean(axis=0)
    *within, normal = np.linalg.svd(points - middle, full_matrices=False)[2]
    strike = np.cross(normal, [0, 0, 1]) if abs(normal[2]) < 0.9999 else within[0]
    levels = [points[points[:, 2].round(3) == km] for km in np.unique(points[:, 2].round(3))]
    if len(levels) > 1 and min(map(len, levels)) >= max(2, max(map(len, levels)) / 2):
        strike = strike if (levels[0][-1] - levels[0][0]) @ strike >= 0 else -strike
        return _plane(frame, _paired([level[np.argsort(level @ strike)] for level in levels]))
    for rows in (n for n in range(2, len(points) // 2 + 1) if len(points) % n == 0):
        grid = points.reshape(rows, -1, 3)
        steps = [np.diff(grid, axis=axis).reshape(-1, 3) for axis in (0, 1)]
        if all((step @ step.mean(axis=0) > 0).all() for step in steps) and _is_even(steps):
            is_down_first = abs(steps[0][:, 2].mean()) >= abs(steps[1][:, 2].mean())
            return _plane(frame, grid if is_down_first else grid.swapaxes(0, 1))
    flat = (points - middle) @ np.transpose(within)
    hull = MultiPoint(flat).convex_hull.simplify(0.01 * np.ptp(flat, axis=0).min())
    rim = np.array(getattr(hull, "exterior", hull).coords)
    nearest = np.linalg.norm(flat - rim[:, None], axis=2).argmin(axis=1)
    return plane_of_ring(frame.geographic(points[nearest]))


def _is_even(steps: Sequence[FloatArray]) -> bool:
    lengths = [np.linalg.norm(step, axis=1) for step in steps]
    return all(each.max() < 3 * np.median(each) for each in lengths)
