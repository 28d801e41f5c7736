"""A regional source model at 10,000 sites, beside OpenQuake's classical calculation."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from isoseist.core import HazardRequest, HazardSettings, Sites, prepare_hazard
from isoseist.core.geography.grid import Grid

from .clock import ROOT, Row, command, output, peak_mb, seconds

AREA = 19.0, 36.0, 25.0, 40.8
_ZONES_A_SIDE = 4
_FAULTS = 20
_DEGREES = list(range(4, 11))
_SIZING = "<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>"
_LAYER = "<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>18</lowerSeismoDepth>"
_LAW = '<truncGutenbergRichterMFD aValue="{:.2f}" bValue="1.0" minMag="{}" maxMag="{}"/>'

# With the spacings of a national model. As in the engine, areas are split into points, which
# are simplified beyond 100 km.
# The sources are shared among a process for each core. Its start and its compiling are not timed.
_OPENQUAKE = """
import json, os, sys, time
os.environ.update(OQ_DISTRIBUTE="no", OPENBLAS_NUM_THREADS="1")
from multiprocessing import Pool
import numpy as np
from openquake.baselib.general import DictArray
from openquake.hazardlib import nrml
from openquake.hazardlib.calc.filters import IntegrationDistance, split_source
from openquake.hazardlib.calc.hazard_curve import classical
from openquake.hazardlib.contexts import ContextMaker
from openquake.hazardlib.gsim.allen_2012_ipe import AllenEtAl2012
from openquake.hazardlib.site import SiteCollection
from openquake.hazardlib.source_group import SourceGroup
from openquake.hazardlib.sourceconverter import SourceConverter

asked = json.load(open(sys.argv[2]))
converter = SourceConverter(1.0, 2.0, width_of_mfd_bin=0.1, area_source_discretization=10.0)
(group,) = nrml.to_python(sys.argv[1], converter).src_groups
sites = SiteCollection.from_points(asked["lon"], asked["lat"])
settings = {
    "imtls": DictArray({"MMI": [degree - 0.5 for degree in asked["degrees"]]}),
    "truncation_level": 99.0,
    "investigation_time": 1.0,
    "maximum_distance": IntegrationDistance.new("300")(group.trt),
    "pointsource_distance": {"default": 100.0},
}

def chances(source, most=None):
    source.grp_id, source.id = 0, 0
    parts = SourceGroup(group.trt, list(split_source(source))[:most])
    maker = ContextMaker(group.trt, [AllenEtAl2012()], settings)
    return -np.expm1(-classical(parts, sites, maker)["rmap"].array[..., 0])

chances(group[0], 1), chances(group[-1], 1)
start = time.perf_counter()
with Pool() as pool:
    parts = pool.map(chances, list(group), 1)
total = 1 - np.prod(1 - np.array(parts), axis=0)
print(json.dumps({"seconds": time.perf_counter() - start, "chances": total.tolist()}))
"""


def source_model() -> str:
    """Return 16 areas with two nodal planes and two depths, and 20 faults, as NRML."""
    random = np.random.default_rng(1)
    zones = Grid(*AREA, _ZONES_A_SIDE, _ZONES_A_SIDE)
    half = (
        np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [zones.cell_width, zones.cell_height] / 2
    )
    sources: list[str] = []
    for lon in zones.lons:
        for lat in zones.lats:
            ring = " ".join(f"{x:.3f}" for x in (half + np.array([lon, lat])).ravel())
            strike = random.integers(0, 270)
            sources.append(
                f'<areaSource id="a{len(sources)}" name="Area {len(sources) + 1}"><areaGeometry>'
                f"<gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>{ring}</gml:posList>"
                f"</gml:LinearRing></gml:exterior></gml:Polygon>{_LAYER}</areaGeometry>{_SIZING}"
                f"{_LAW.format(random.uniform(3, 4.3), 5.0, 7.0)}<nodalPlaneDist>"
                f'<nodalPlane probability="0.6" strike="{strike}" dip="50" rake="-90"/>'
                f'<nodalPlane probability="0.4" strike="{strike + 90}" dip="90" rake="0"/>'
                '</nodalPlaneDist><hypoDepthDist><hypoDepth probability="0.5" depth="7"/>'
                '<hypoDepth probability="0.5" depth="13"/></hypoDepthDist></areaSource>'
            )
    for number in range(_FAULTS):
        start = random.uniform(AREA[:2], AREA[2:])
        turn = random.uniform(0, 2 * np.pi)
        end = start + random.uniform(0.3, 0.7) * np.array([np.cos(turn), np.sin(turn)])
        trace = " ".join(f"{x:.3f}" for x in (*start, *end))
        sources.append(
            f'<simpleFaultSource id="f{number}" name="Fault {number + 1}"><simpleFaultGeometry>'
            f"<gml:LineString><gml:posList>{trace}</gml:posList></gml:LineString><dip>55</dip>"
            f"{_LAYER}</simpleFaultGeometry>{_SIZING}{_LAW.format(random.uniform(3, 4), 6.0, 7.2)}"
            "<rake>-90</rake></simpleFaultSource>"
        )
    return (
        '<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">'
        '<sourceModel name="Made up"><sourceGroup tectonicRegion="Active Shallow Crust">'
        f"{''.join(sources)}</sourceGroup></sourceModel></nrml>"
    )


def measure() -> Iterator[Row]:
    cells = Grid(*AREA, 100, 100)
    sites = Sites(np.repeat(cells.lats, 100), np.tile(cells.lons, 100))
    found = {}
    with tempfile.TemporaryDirectory() as name:
        path = Path(name) / "model.xml"
        asked = Path(name) / "asked.json"
        path.write_text(source_model())

        def ours(model: str) -> None:
            request = HazardRequest(str(path), model, HazardSettings(years=1), AREA)
            found[model] = prepare_hazard(request).hazard.curves(sites).exceedance

        taken = seconds(lambda: ours("allen2012-rrup"), 3)
        beside = "OpenQuake is not installed"
        if (peer := ROOT / "build/openquake/bin/python").exists():
            places = {"lat": sites.lat.tolist(), "lon": sites.lon.tolist(), "degrees": _DEGREES}
            asked.write_text(json.dumps(places))
            theirs = json.loads(output(peer, "-c", _OPENQUAKE, path, asked))
            chances = np.array(theirs["chances"])[:, 3]
            off = np.median(np.abs(found["allen2012-rrup"][:, 6] / chances - 1))
            beside = (
                f"OpenQuake {theirs['seconds']:.0f} s: {theirs['seconds'] / taken:.0f} times as "
                f"long; the chances of VII differ by a median of {off:.1%}"
            )
        what = "A source model at 10,000 sites"
        yield f"{what}, with `allen2012-rrup`", f"{taken:.1f} s, {peak_mb():.0f} MB", beside
        yield f"{what}, with `auto`", f"{seconds(lambda: ours('auto')):.1f} s", ""
        taken, megabytes = command("hazard", path, "--out", Path(name) / "map")
        yield "Its whole folder, with `auto`", f"{taken:.1f} s, {megabytes:.0f} MB", ""
