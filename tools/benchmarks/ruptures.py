"""Distances to real ruptures, beside OpenQuake's hazardlib. Each side reads the files itself."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from datasets import data_folder
from isoseist.core import Grid, Plane, Sites, Source, Surface, read_source

from .clock import ROOT, Row, output, seconds

_FILES = {
    "Ridgecrest": "formats/ruptures/ridgecrest_rupture.json",
    "Izmit": "formats/ruptures/izmit_rupture.json",
    "Gorkha": "world/ruptures/20150425-gorkha-field.json",
    "Maule": "world/ruptures/20100227-maule-field.json",
}

# A mesh follows a quadrilateral that is not flat, as Gorkha's and Maule's are not.
_DISTANCES = """
import json, sys
import numpy as np
from openquake.hazardlib.geo import Line, Mesh, Point
from openquake.hazardlib.geo.surface import ComplexFaultSurface

file, places, spacing = sys.argv[1], np.load(sys.argv[2]), float(sys.argv[3])
nearest = []
for polygon in json.load(open(file))["features"][0]["geometry"]["coordinates"]:
    for ring in polygon:
        half = len(ring) // 2
        top, bottom = ring[:half], ring[half:-1][::-1]
        for n in range(half - 1):
            edges = [[Point(*corner) for corner in edge[n : n + 2]] for edge in (top, bottom)]
            step = min(spacing, edges[0][0].distance(edges[0][1]))
            try:
                surface = ComplexFaultSurface.from_fault_data([Line(e) for e in edges], step)
            except ValueError:
                surface = ComplexFaultSurface.from_fault_data([Line(e[::-1]) for e in edges], step)
            parts = [Mesh(*part.T) for part in np.array_split(places, 40)]
            nearest.append(
                [
                    np.concatenate([measure(part) for part in parts])
                    for measure in (surface.get_min_distance, surface.get_joyner_boore_distance)
                ]
            )
np.save(sys.argv[2], np.min(nearest, axis=0))
"""

_SPEED = """
import json, sys, time
import numpy as np
from openquake.hazardlib.geo import Mesh, Point
from openquake.hazardlib.geo.surface import MultiSurface, PlanarSurface

planes, (west, south, east, north) = json.loads(sys.argv[1])
steps = (np.arange(1000) + 0.5) / 1000
axes = np.meshgrid(west + (east - west) * steps, north - (north - south) * steps)
corners = [[Point(x, y, z) for y, x, z in (*top, *bottom[::-1])] for top, bottom in planes]
times = []
for _ in range(4):
    start = time.perf_counter()
    surface = MultiSurface([PlanarSurface.from_corner_points(*each) for each in corners])
    km = surface.get_min_distance(Mesh(*(axis.ravel() for axis in axes)))
    times.append(time.perf_counter() - start)
print(np.median(times[1:]), *km[::997])
"""


def _openquake(program: str, *arguments: object) -> str:
    return output(ROOT / "build/openquake/bin/python", "-c", program, *arguments)


def _share_of_tolerance(ours: np.ndarray, theirs: np.ndarray) -> float:
    return float((np.abs(ours - theirs) / np.maximum(0.5, 0.01 * theirs)).max())


def _agreement(name: str, file: Path) -> Row:
    surface = read_source(file).source.surface
    half_km = surface.half_side_km
    rng = np.random.default_rng(0)
    grids = [Grid.around(surface.lat, surface.lon, km, km / 200) for km in (1.3 * half_km, 600)]
    cells = rng.integers(0, 400, (2, 1000))
    lat = np.concatenate([grid.lats[cells[0]] for grid in grids])
    lon = np.concatenate([grid.lons[cells[1]] for grid in grids])
    with tempfile.TemporaryDirectory() as folder:
        places = Path(folder) / "places.npy"
        np.save(places, np.column_stack([lon, lat]))
        _openquake(_DISTANCES, file, places, max(0.2, half_km / 400))
        theirs = np.load(places)
    shares = []
    for measure, other in zip((surface.distance_km, surface.projection_distance_km), theirs):
        on_grids = np.concatenate([measure(grid)[tuple(cells)] for grid in grids])
        shares.append(
            max(_share_of_tolerance(km, other) for km in (on_grids, measure(Sites(lat, lon))))
        )
    return (
        f"Distances to the {name} rupture",
        "within" if max(shares) <= 1 else "NOT within",
        f"0.5 km or 1% of OpenQuake's: at most {shares[0]:.2f} of that to the rupture, and "
        f"{shares[1]:.2f} to its projection",
    )


def measure() -> Iterator[Row]:
    for name, file in _FILES.items():
        yield _agreement(name, data_folder() / file)
    trace = [(37 + 0.15 * n + 0.06 * (n % 2), 36 + 0.2 * n) for n in range(11)]
    planes = [Plane(ends, 50 + 4 * n, 1, 18) for n, ends in enumerate(zip(trace, trace[1:]))]
    corners = [each.tolist() for each in Source.from_planes(planes, magnitude=7.7).surface.grids]
    area = (33.5, 35, 40.5, 40.5)
    grid = Grid(*area, 1000, 1000)
    ours = seconds(lambda: Surface(corners).distance_km(grid), 15)
    printed = _openquake(_SPEED, json.dumps([corners, area])).splitlines()[-1]
    theirs, *sample = map(float, printed.split())
    share = _share_of_tolerance(Surface(corners).distance_km(grid).ravel()[::997], np.array(sample))
    yield (
        "Distance from a million cells to ten planes",
        f"{1000 * ours:.0f} ms",
        f"{theirs / ours:.1f} times as fast as OpenQuake ({1000 * theirs:.0f} ms); "
        f"at most {share:.2f} of that tolerance apart",
    )
