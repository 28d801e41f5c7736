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
from ..support.about import version
from ..support.alerts import alert
from ..support.files import records, write_csv, write_json
from ..support.messages import Message, all_restored, restored, stored_messages
from ..support.result_folder import ResultFolder
from .catalogue import Completeness
from .curves import HazardCurves
from .observed import COLUMNS
from .rates import TOLERANCE
from .request import HazardRequest
from .study import Hazard

FORMAT, FORMAT_VERSION = "isoseist-hazard", 3
RASTERS = ("hazard", "intensity", "return_period")
FILES = (
    "hazard.json",
    "sites.csv",
    "hazard.gpkg",
    "hazard.qgz",
    *(f"{name}.{ending}" for name in RASTERS for ending in ("tif", "qml")),
)


def hazard_folder(
    path: str | Path, hazard: Hazard | None = None, overwrite: bool = False
) -> ResultFolder:
    asked = HazardRequest("") if hazard is None else hazard.request
    inputs = asked.catalogue, asked.sites, asked.observed, asked.observed_events
    return ResultFolder(Path(path), "hazard", FILES, ("sheet.pdf",), inputs, overwrite)


def check_folder(hazard: Hazard, folder: Path) -> None:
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
    hazard: Hazard, sites: SiteList, curves: HazardCurves, folder: Path
) -> pd.DataFrame:
    """Write `sites.csv` and `hazard.json`, and return the table of sites."""
    table = sites.with_columns(curves.to_table(hazard.settings.probability))
    write_csv(folder / "sites.csv", table)
    sites.write_spread(folder)
    events = without_unused_columns(hazard.events)
    is_new = bool(
        hazard.request.reading or not events.columns.intersection([*SHAPE, *OPTIONAL_TEXTS]).empty
    )
    content = {
        "format": FORMAT,
        "format_version": max(1 + is_new, hazard.model.format_version),
        "version": version(),
        "date": date.today().isoformat(),
        "request": hazard.request.to_json(),
        "completeness": asdict(hazard.completeness),
        "grid": asdict(hazard.grid),
        "sites": sites.description(),
        "tolerance": 0 if hazard.settings.exact else TOLERANCE,
        "notes": list(hazard.notes),
        "warnings": list(hazard.warnings),
        "messages": stored_messages(hazard.notes),
        "alerts": stored_messages(hazard.alerts),
        "model": model_to_json(hazard.model),
        "earthquakes": records(events.reset_index()),
        "observed": None if hazard.observed is None else hazard.observed.to_dict("list"),
    }
    write_json(folder / "hazard.json", content)
    return table


def load_hazard(path: str | Path) -> Hazard:
    """The study in a `hazard.json` or its folder, with the model and earthquakes that it holds."""
    path = Path(path) / "hazard.json" if Path(path).is_dir() else Path(path)
    content = read_json(path, Message("hazard file"))
    check_format(content, FORMAT, FORMAT_VERSION, str(path), Message("hazard file"))
    model = model_from_json(content.get("model"), Message("The model in {origin}", origin=path))
    with damaged(
        str(path), Message("hazard file"), Message("Restore it from a copy, or make it again.")
    ):
        table, grid = pd.DataFrame(content["earthquakes"]), content["grid"]
        steps = tuple(map(tuple, content["completeness"]["steps"]))
        events = complete_events(table).assign(span_years=table["span_years"].to_numpy(dtype=float))
        check_texts(*events.index, *events["date"], *events["name"], *content["notes"])
        return Hazard(
            HazardRequest.from_json(content["request"]),
            model,
            events,
            Completeness(**{**content["completeness"], "steps": steps}),
            (grid["west"], grid["south"], grid["east"], grid["north"]),
            _observed(content["observed"], events),
            (
                *map(alert, all_restored(content.get("alerts", ()))),
                *(restored(note, content.get("messages", ())) for note in content["notes"]),
            ),
        )


def kept_places(folder: Path) -> tuple[SiteList, HazardCurves]:
    """The sites of a hazard map's folder, and their curves."""
    content = read_json(folder / "hazard.json", Message("hazard file"))
    with damaged(str(folder), Message("hazard folder"), Message("Make the map again.")):
        check_description(**content["sites"])
        sites, table = written_sites(folder / "sites.csv", **content["sites"])
        periods = np.column_stack([table.numbers(f"return{k}") for k in range(1, 13)])
        rates = 1 / periods[~np.isnan(periods[:, 0])]
        return sites, HazardCurves(rates, content["request"]["settings"]["years"])
