"""A damage estimate's request, its folder, and those of its files that need no QGIS."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, Callable

import pandas as pd

from ..formats.recognise import Input
from ..hazard.folder import load_hazard
from ..hazard.study import Hazard
from ..models.model_file import model_to_json
from ..scenarios.scenario import Scenario
from ..settings.impact import ImpactSettings
from ..settings.reading import ReadOptions
from ..support.about import version
from ..support.errors import InputError
from ..support.files import records, write_csv, write_json
from ..support.progress import SILENT, Progress
from ..support.result_folder import ResultFolder
from .estimate import Impact, estimate_impact
from .exposure import read_exposure
from .losses import Losses
from .vulnerability import USUAL_TABLE, DamageTable
from .zones import zones_of

FORMAT, FORMAT_VERSION = "isoseist-impact", 1
FILES = (
    "impact.json",
    "totals.csv",
    "zones.csv",
    "sites.csv",
    "damage-table.csv",
    "impact.gpkg",
    "impact.qgz",
)


@dataclass(frozen=True)
class ImpactRequest:
    """`shaking` names the folder of a scenario or a hazard map, and the rest files or layers."""

    shaking: str
    exposure: str
    zones: str = ""
    table: str = ""
    settings: ImpactSettings = field(default_factory=ImpactSettings)
    columns: Mapping[str, str] = field(default_factory=dict)
    reading: Mapping[str, Any] = field(default_factory=dict)


def load_shaking(name: str) -> Scenario | Hazard:
    """From a folder, or from its JSON file."""
    path = Path(name)
    if path.name == "hazard.json" or (path / "hazard.json").is_file():
        return load_hazard(path)
    if path.is_dir() and not (path / "scenario.json").exists():
        raise InputError(
            "{folder} holds no scenario or hazard map.", "Make one first.", folder=path
        )
    return Scenario.load(path)


def prepare_impact(
    request: ImpactRequest, opened: Callable[[str], Input] = str, progress: Progress = SILENT
) -> Impact:
    """Read what a request names, and estimate. `opened` turns a layer's name into its table."""
    shaking, table = load_shaking(request.shaking), DamageTable.read(request.table or USUAL_TABLE)
    options = ReadOptions(request.columns, **request.reading)
    progress(0)
    exposure = read_exposure(opened(request.exposure), request.settings.shares, options)
    progress(0.08)
    zones = zones_of(exposure, opened(request.zones) if request.zones else None)
    named = Path(request.shaking)
    stored = (named if named.is_dir() else named.parent) / "losses.json"
    losses = Losses.read(stored) if isinstance(shaking, Scenario) and stored.is_file() else None
    return estimate_impact(
        shaking, exposure, zones, request.settings, table, progress.part(0.18, 1), losses
    )


def impact_folder(
    path: str | Path, request: ImpactRequest | None = None, overwrite: bool = False
) -> ResultFolder:
    inputs: Sequence[str] = (request.exposure, request.zones, request.table) if request else ()
    return ResultFolder(Path(path), "impact", FILES, ("sheet.pdf",), inputs, overwrite)


def write_tables(
    impact: Impact, request: ImpactRequest, folder: Path, progress: Progress = SILENT
) -> None:
    shaking, totals = impact.shaking, pd.DataFrame(impact.totals).T
    write_csv(folder / "totals.csv", totals.rename_axis("quantity").reset_index())
    write_csv(folder / "zones.csv", impact.zone_table())
    write_csv(folder / "sites.csv", impact.site_table(), progress)
    write_csv(folder / "damage-table.csv", impact.table.rows)
    content = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "version": version(),
        "date": date.today().isoformat(),
        "title": shaking.title,
        "per": "year" if impact.is_yearly else "earthquake",
        "buildings": round(float(impact.buildings.sum()), 6),
        "totals": impact.totals,
        "request": asdict(request),
        "notes": list(impact.notes),
        "warnings": list(impact.warnings),
        "table": records(impact.table.rows),
        "shaking": {"request": shaking.request.to_json(), "model": model_to_json(shaking.model)},
    }
    write_json(folder / "impact.json", content)
