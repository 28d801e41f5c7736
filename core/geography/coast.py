"""Land, sea and borders about a point, from shores that are good to a few hundred metres."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress, product
from typing import Any, NamedTuple

import numpy as np
from shapely.geometry import MultiLineString, MultiPolygon, Point, Polygon, box
from shapely.ops import clip_by_rect, unary_union
from shapely.prepared import prep

from ..support.about import RESOURCES
from ..support.arrays import FloatArray
from ..support.messages import Message
from .frame import Frame
from .geodesy import unwrap
from .grid import Grid

CREDIT = Message("Base map: GSHHG (Wessel & Smith 1996), WDBII and Natural Earth.")
FILE = RESOURCES / "coast" / "coast.npz"
TILE_DEGREES = 5
STEPS = 16_000
_SHORE, _LAKE, _BORDER = range(3)
_MARGIN = 1.05  # so that where the land is cut off lies outside the square
_WIDE_DEGREES = 6  # beyond this side the detail is coarser still, or the fjords take seconds
_DETAILS_ACROSS = 3000  # a wider map leaves out what is smaller than its side over this

Rings = list[FloatArray]  # of a polygon: the outer one, then the holes


class Coast(NamedTuple):
    """Shapes in metres east and north of a point, azimuthal equidistant."""

    land: MultiPolygon
    sea: MultiPolygon
    shores: MultiLineString
    borders: MultiLineString


def _lines(
    packed: np.ndarray, corner: tuple[int, int], area: Grid
) -> Iterator[tuple[int, FloatArray]]:
    """A tile holds a count of lines, the kind and length of each, and the steps between points.

    Only those near the area come, with one point in each square of the map's finest detail, and
    all on the tile's edges, where tiles must meet.
    """
    count = int(packed[0, 0])
    kinds, lengths = packed[:, 1 : count + 1].astype(int)
    steps = np.cumsum(packed[:, count + 1 :].T, axis=0)
    firsts = np.cumsum(lengths) - lengths
    points = (steps / STEPS + corner) * TILE_DEGREES
    side = area.north - area.south
    squares = np.floor(points * (_DETAILS_ACROSS / side / max(1, np.sqrt(side / _WIDE_DEGREES))))
    is_kept = np.diff(squares, axis=0, prepend=np.inf).any(axis=1) | (steps % STEPS == 0).any(
        axis=1
    )
    is_kept[firsts] = is_kept[firsts + lengths - 1] = True
    is_near = (np.maximum.reduceat(points, firsts) >= (area.west, area.south)).all(axis=1)
    is_near &= (np.minimum.reduceat(points, firsts) <= (area.east, area.north)).all(axis=1)
    is_near &= (kinds == _BORDER) | (np.add.reduceat(is_kept, firsts) > 4)
    for line in np.flatnonzero(is_near):
        own = slice(firsts[line], firsts[line] + lengths[line])
        yield kinds[line], points[own][is_kept[own]]


def _within(area: Grid) -> tuple[list[Rings], list[FloatArray]]:
    """The land and the borders, in degrees that run on past 180."""
    edges = area.west, area.south, area.east, area.north
    turn = 360 // TILE_DEGREES
    west, south, east, north = (int(edge // TILE_DEGREES) for edge in edges)
    parts: list[Rings] = []
    borders = []
    with np.load(FILE) as tiles:
        for corner in product(range(west, east + 1), range(south, north + 1)):
            name = f"{(corner[0] + turn // 2) % turn - turn // 2} {corner[1]}"
            for kind, line in _lines(tiles[name], corner, area) if name in tiles.files else ():
                if kind == _BORDER:
                    borders.append(line)
                elif kind == _SHORE:
                    parts.append([line])
                else:
                    parts[-1].append(line)
    islands = []
    cut = []
    for rings in parts:
        if (rings[0] % TILE_DEGREES == 0).any():
            cut.append(_clipped(Polygon(rings[0], rings[1:]), edges))
        else:
            islands.append(rings)
    return [*_rings(unary_union(cut)), *islands], borders


def _mended(shape: Any) -> Any:
    """A thinned shore may cross itself."""
    return shape if shape.is_valid else shape.buffer(0)


def _clipped(shape: Any, edges: tuple[float, float, float, float]) -> Any:
    """Return the part of some land within a box.

    It is mended first. Cut where it crosses itself, it could come out with land and sea swapped.
    """
    return _mended(clip_by_rect(_mended(shape), *edges))


def _rings(shape: Any) -> list[Rings]:
    parts = [part for part in getattr(shape, "geoms", [shape]) if part.area > 1e-14]
    return [[np.array(ring.coords) for ring in (p.exterior, *p.interiors)] for p in parts]


def _shape(parts: list[Rings]) -> MultiPolygon:
    return MultiPolygon([(rings[0], rings[1:]) for rings in parts])


def _apart(main: Any, islands: list[Rings]) -> tuple[Any, list[Rings]]:
    """Islands that thinning has made cross themselves or other land join the `main` shape."""
    shapes = [Polygon(rings[0], rings[1:]) for rings in islands]
    is_clear = np.array([shape.is_valid for shape in shapes], dtype=bool)
    shapes = [shape if is_valid else shape.buffer(0) for shape, is_valid in zip(shapes, is_clear)]
    low, high = (np.array([end(rings[0], axis=0) for rings in islands]) for end in (np.min, np.max))
    mainland = prep(main)
    for number, shape in enumerate(shapes):
        is_near = ((low[:number] <= high[number]) & (high[:number] >= low[number])).all(axis=1)
        met = [other for other in np.flatnonzero(is_near) if shape.intersects(shapes[other])]
        if met or mainland.intersects(shape):
            is_clear[[number, *met]] = False
    if is_clear.all():
        return main, islands
    tangled = unary_union(list(compress(shapes, ~is_clear)))
    return main.union(tangled), list(compress(islands, is_clear))


def _with_holes(waters: list[Rings], islands: list[Rings]) -> list[Rings]:
    """Each island makes a hole in the smallest water about it, far quicker than an overlay."""
    waters = waters + [[lake] for rings in islands for lake in rings[1:]]
    waters.sort(key=lambda rings: np.ptp(rings[0], axis=0).prod())
    corners = np.array([rings[0][0] for rings in islands]).reshape(-1, 2)
    is_left = np.ones(len(islands), dtype=bool)
    for rings in waters:
        is_near = ((corners > rings[0].min(axis=0)) & (corners < rings[0].max(axis=0))).all(axis=1)
        if (near := np.flatnonzero(is_near & is_left)).size:
            water = prep(Polygon(rings[0], rings[1:]))
            inside = [number for number in near if water.contains(Point(*corners[number]))]
            rings += [islands[number][0] for number in inside]
            is_left[inside] = False
    return waters


def _box_about(lat: float, lon: float, half_side_km: float) -> Grid:
    """Return the smallest box in degrees about a square that holds no pole."""
    steps = np.linspace(-half_side_km, half_side_km, 9)
    lats, lons = Frame(lat, float(unwrap(lon))).geographic(list(product(steps, steps))).T
    return Grid(lons.min(), lats.min(), lons.max(), lats.max(), 1, 1)


def coast_about(lat: float, lon: float, half_side_km: float) -> Coast | None:
    """Within a square; None if a pole is near it."""
    to_corners = Grid.around(lat, lon, 1.45 * half_side_km, half_side_km)
    if to_corners.east - to_corners.west > 200:
        return None
    land, borders = _within(_box_about(lat, lon, _MARGIN * half_side_km))
    half = 1000 * half_side_km
    square = -half, -half, half, half

    def flat(lines: list[FloatArray]) -> list[FloatArray]:
        points = np.vstack([np.zeros((0, 2)), *lines])
        metres = 1000 * Frame(lat, lon).local(points[:, ::-1])[:, ::-1]
        return np.split(metres, np.cumsum([len(line) for line in lines], dtype=int))[:-1]

    def clipped(lines: list[FloatArray]) -> MultiLineString:
        inside = clip_by_rect(MultiLineString(lines), *square) if lines else MultiLineString()
        if isinstance(inside, MultiLineString):
            return inside
        return MultiLineString([part for part in getattr(inside, "geoms", [inside]) if part.length])

    each = iter(flat([ring for rings in land for ring in rings]))
    islands = []
    crossing = []
    for rings in ([next(each) for _ in rings] for rings in land):
        if np.abs(rings[0]).max() < half:
            islands.append(rings)
        elif (rings[0].min(axis=0) < half).all() and (rings[0].max(axis=0) > -half).all():
            crossing.append(rings)
    shores = [ring for rings in crossing + islands for ring in rings]
    main = _clipped(_shape(crossing), square) if crossing else MultiPolygon()
    main, islands = _apart(main, islands)
    sea = _with_holes(_rings(box(*square).difference(main)), islands)
    return Coast(
        _shape(_rings(main) + islands), _shape(sea), clipped(shores), clipped(flat(borders))
    )
