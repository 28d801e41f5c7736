"""The files of a hazard map's folder, and those of them that need no QGIS."""

from __future__ import annotations

from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..field import Field
from ..formats.sites import SiteList, check_description, written_sites
from ..formats.versioned import check_format, check_texts, damaged, read_json
from ..geography.sites import Sites
from ..models.model_file import model_from_json, model_to_json
from ..observations import OPTIONAL_TEXTS, complete_events, without_unused_columns
from ..ruptures.plane import SHAPE
from ..seismicity import SeismicSource
from ..support.about import version
from ..support.alerts import alert
from ..support.files import records, write_csv, write_json
from ..support.messages import Message, all_restored, restored, stored_messages
from ..support.result_folder import ResultFolder
from .catalogue import Completeness
from .curves import HazardCurves
from .observed import COLUMNS
from .preparation import AnyHazard
from .rates import TOLERANCE
from .recurrence.fit import Recurrence
from .request import HazardRequest
from .source_study import SourceHazard
from .sources.summing import RELATIVE_TOLERANCE
from .study import Hazard

FORMAT = "isoseist-hazard"
FORMAT_VERSION = 3
CHART = "recurrence.png"
RASTERS = ("hazard", "intensity", "return_period")
FILES = (
    "hazard.json",
    "sites.csv",
    "hazard.gpkg",
    "hazard.qgz",
    *(f"{name}.{ending}" for name in RASTERS for ending in ("tif", "qml")),
)


def hazard_folder(
    path: str | Path, hazard: AnyHazard | None = None, overwrite: bool = False
) -> ResultFolder:
    asked = HazardRequest("") if hazard is None else hazard.request
    inputs = asked.catalogue, asked.sites, asked.observed, asked.observed_events, asked.zones
    return ResultFolder(Path(path), "hazard", FILES, ("sheet.pdf", CHART), inputs, overwrite)


def check_folder(hazard: AnyHazard, folder: Path) -> None:
    hazard_folder(folder, hazard).check()


def _observed(stored: Any, events: pd.DataFrame) -> pd.DataFrame | None:
    if stored is None:
        return None
    points = pd.DataFrame({name: stored[name] for name in COLUMNS})
    points = points.astype(dict.fromkeys(COLUMNS[1:], float))
    Field(Sites(points["lat"], points["lon"]), points["intensity"].to_numpy())  # which checks them
    if not points["event_id"].isin(events.index).all():
        raise ValueError
    return points


def write_tables(
    hazard: AnyHazard, sites: SiteList, curves: HazardCurves, folder: Path
) -> pd.DataFrame:
    """Write `sites.csv` and `hazard.json`, and return the table of sites."""
    table = sites.with_columns(curves.to_table(hazard.settings.probability))
    write_csv(folder / "sites.csv", table)
    sites.write_spread(folder)
    own = _of_catalogue(hazard) if isinstance(hazard, Hazard) else _of_sources(hazard)
    content = {
        "format": FORMAT,
        "format_version": max(own.pop("format_version"), hazard.model.format_version),
        "version": version(),
        "date": date.today().isoformat(),
        "request": hazard.request.to_json(),
        "grid": asdict(hazard.grid),
        "sites": sites.description(),
        "notes": list(hazard.notes),
        "warnings": list(hazard.warnings),
        "messages": stored_messages(hazard.notes),
        "alerts": stored_messages(hazard.alerts),
        "model": model_to_json(hazard.model),
        **own,
    }
    write_json(folder / "hazard.json", content)
    return table


def _of_events(events: pd.DataFrame, completeness: Completeness) -> dict[str, Any]:
    earthquakes = records(without_unused_columns(events).reset_index())
    return {"completeness": asdict(completeness), "earthquakes": earthquakes}


def _of_catalogue(hazard: Hazard) -> dict[str, Any]:
    columns = without_unused_columns(hazard.events).columns
    is_new = bool(
        hazard.request.reading or not columns.intersection([*SHAPE, *OPTIONAL_TEXTS]).empty
    )
    return {
        "format_version": 1 + is_new,
        "tolerance": 0 if hazard.settings.exact else TOLERANCE,
        **_of_events(hazard.events, hazard.completeness),
        "observed": None if hazard.observed is None else hazard.observed.to_dict("list"),
    }


def _of_sources(hazard: SourceHazard) -> dict[str, Any]:
    content: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "relative_tolerance": 0 if hazard.settings.exact else RELATIVE_TOLERANCE,
        "sources": [source.to_json() for source in hazard.sources],
    }
    if (recurrence := hazard.recurrence) is not None:
        content["recurrence"] = recurrence.to_json()
        content.update(_of_events(recurrence.events, recurrence.completeness))
    return content


def _events_in(content: dict[str, Any]) -> tuple[pd.DataFrame, Completeness]:
    table = pd.DataFrame(content["earthquakes"])
    events = complete_events(table).assign(span_years=table["span_years"].to_numpy(dtype=float))
    check_texts(*events.index, *events["date"], *events["name"])
    steps = tuple(map(tuple, content["completeness"]["steps"]))
    return events, Completeness(**{**content["completeness"], "steps": steps})


def load_hazard(path: str | Path) -> AnyHazard:
    """Return the study in a `hazard.json` or its folder, which holds all that it needs.

    Raises:
        InputError: If the file is missing, damaged or of a newer release.
    """
    path = Path(path) / "hazard.json" if Path(path).is_dir() else Path(path)
    content = read_json(path, Message("hazard file"))
    check_format(content, FORMAT, FORMAT_VERSION, str(path), Message("hazard file"))
    model = model_from_json(content.get("model"), Message("The model in {origin}", origin=path))
    with damaged(
        str(path), Message("hazard file"), Message("Restore it from a copy, or make it again.")
    ):
        request = HazardRequest.from_json(content["request"])
        grid = content["grid"]
        area = grid["west"], grid["south"], grid["east"], grid["north"]
        check_texts(*content["notes"])
        notes = (
            *map(alert, all_restored(content.get("alerts", ()))),
            *(restored(note, content.get("messages", ())) for note in content["notes"]),
        )
        if "sources" not in content:
            events, completeness = _events_in(content)
            observed = _observed(content["observed"], events)
            return Hazard(request, model, events, completeness, area, observed, notes)
        sources = list(map(SeismicSource.from_json, content["sources"]))
        check_texts(*(source.name for source in sources))
        recurrence = None
        if "recurrence" in content:
            recurrence = Recurrence.from_json(content["recurrence"], *_events_in(content))
        return SourceHazard(request, model, sources, area, notes, recurrence)


def kept_places(folder: Path) -> tuple[SiteList, HazardCurves]:
    """The sites of a hazard map's folder, and their curves."""
    content = read_json(folder / "hazard.json", Message("hazard file"))
    with damaged(str(folder), Message("hazard folder"), Message("Make the map again.")):
        check_description(**content["sites"])
        sites, table = written_sites(folder / "sites.csv", **content["sites"])
        periods = np.column_stack([table.numbers(f"return{k}") for k in range(1, 13)])
        rates = 1 / periods[~np.isnan(periods[:, 0])]
        return sites, HazardCurves(rates, content["request"]["settings"]["years"])
