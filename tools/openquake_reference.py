"""Write OpenQuake's classical hazard of the tests' source models, as their reference values.

Run it with the Python that tools/bench_setup.sh makes:

    build/openquake/bin/python tools/openquake_reference.py

The equation is that of Allen, Wald & Worden (2012), with no truncation.
Degree k is reached where its continuous intensity exceeds k - 0.5.
"""

from __future__ import annotations

import json
from importlib.metadata import version
from pathlib import Path

from openquake.hazardlib import nrml
from openquake.hazardlib.calc.filters import IntegrationDistance, SourceFilter
from openquake.hazardlib.calc.hazard_curve import calc_hazard_curves
from openquake.hazardlib.gsim.allen_2012_ipe import AllenEtAl2012, AllenEtAl2012Rhypo
from openquake.hazardlib.site import SiteCollection
from openquake.hazardlib.sourceconverter import SourceConverter

FOLDER = Path(__file__).parents[1] / "tests" / "core" / "hazard" / "source_models"
EQUATIONS = {"allen2012-rrup": AllenEtAl2012(), "allen2012": AllenEtAl2012Rhypo()}
DEGREES = range(4, 11)
# A line across the sources, another along them, and two far places.
LATS = [37.3, 37.6, 37.8, 37.9, 38.0, 38.06, 38.15, 38.4, 38.8, 38.25, 38.1, 37.95, 37.9, 39.5, 36]
LONS = [21.7, 21.8, 21.9, 21.95, 22.0, 22.02, 22.05, 22.2, 22.4, 21.3, 21.7, 22.3, 22.7, 23.5, 20]


def main() -> None:
    sites = SiteCollection.from_points(LONS, LATS)
    near = SourceFilter(sites, IntegrationDistance.new("1000"))
    levels = {"MMI": [degree - 0.5 for degree in DEGREES]}
    # OpenQuake's own error grows with these spacings, so they are far finer than is usual.
    converter = SourceConverter(
        investigation_time=1.0,
        rupture_mesh_spacing=0.5,
        complex_fault_mesh_spacing=1.0,
        width_of_mfd_bin=0.1,
        area_source_discretization=1.0,
    )
    chances: dict[str, dict[str, object]] = {}
    for path in sorted(FOLDER.glob("*.xml")):
        for name, equation in EQUATIONS.items():
            groups = nrml.to_python(str(path), converter).src_groups
            curves = calc_hazard_curves(groups, near, levels, {groups[0].trt: equation})["MMI"]
            rows = [[float(f"{chance:.5g}") for chance in row] for row in curves]
            chances.setdefault(path.name, {})[name] = rows
            print(path.name, name, flush=True)
    content = {
        "openquake": version("openquake.engine"),
        "lat": LATS,
        "lon": LONS,
        "degrees": list(DEGREES),
        "chances_in_a_year": chances,
    }
    (FOLDER / "openquake.json").write_text(json.dumps(content) + "\n")


if __name__ == "__main__":
    main()
