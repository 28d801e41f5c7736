"""Located earthquakes as styled layers: epicentres, regions, rival solutions and reports."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import pandas as pd
from qgis.core import QgsCategorizedSymbolRenderer, QgsFillSymbol, QgsRendererCategory

from ...core.intensity import degree_names
from ...core.location.database import Locations
from ...core.location.solution import REGIONS
from ...core.support.language import tr
from ...core.support.progress import SILENT, Progress
from ..charts.palette import INK, SERIES
from ..files.committing import BeforeReplacing
from ..files.geopackage import Features, write_styled
from . import styles
from .groups import ResultLayers, open_vector

_RIVALS = {"boxer": ("Boxer", SERIES[0]), "bw": ("Bakun & Wentworth", SERIES[4])}


def write_locations(
    locations: Locations,
    path: Path,
    progress: Progress = SILENT,
    before_replacing: BeforeReplacing = lambda: None,
) -> None:
    events = locations.table()
    located = locations.located
    regions = pd.DataFrame(
        [(k, round(100 * share)) for k in located for share in REGIONS],
        columns=["event_id", "percent"],
    )
    outlines = [region.wkb for each in located.values() for region in each.regions]
    rivals = pd.concat(
        events[["event_id"]].assign(method=name, lat=events[f"{key}_lat"], lon=events[f"{key}_lon"])
        for key, (name, _) in _RIVALS.items()
    )
    reports = locations.observations.of_events(located).rated().points
    layers = [
        Features.of_points("events", events),
        Features("regions", "polygon", outlines, regions),
        Features.of_points("rivals", rivals),
        Features.of_points("reports", reports[["event_id", "place", "lat", "lon", "intensity"]]),
    ]
    degrees = reports["intensity"].astype(int).unique().tolist()
    write_styled(path, layers, partial(_save_styles, degrees=degrees), progress, before_replacing)


def location_layers(path: Path) -> ResultLayers:
    names = {
        "events": tr("Epicentres"),
        "rivals": tr("Other methods"),
        "regions": tr("Where the epicentre lies"),
        "reports": tr("Reports"),
    }
    return ResultLayers(
        path.stem, [open_vector(path, *each) for each in names.items()], kind="points"
    )


def _save_styles(path: Path, degrees: list[int]) -> None:
    layers = events, rivals, regions, reports = location_layers(path).shown
    styles.style_epicentre(events)
    styles.style_categories(
        rivals, "method", [(name, colour, name) for name, colour in _RIVALS.values()]
    )
    look = {"color": "29,35,43,25", "outline_color": INK, "outline_width": "0.45"}
    kinds = [
        QgsRendererCategory(
            round(100 * share),
            QgsFillSymbol.createSimple({**look, "outline_style": line}),
            f"{share:.0%}",
        )
        for share, line in zip(REGIONS, ("solid", "dash"))
    ]
    regions.setRenderer(QgsCategorizedSymbolRenderer("percent", kinds))
    styles.style_reports(reports, degree_names(degrees))
    for layer in layers:
        styles.save_style(layer)
