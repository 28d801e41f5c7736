"""A damage estimate's request, its folder, and those of its files that need no QGIS."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pandas as pd

from ..formats.recognise import Input
from ..geography.grid import Grid
from ..hazard.folder import load_hazard
from ..hazard.hazard_map import HazardMap
from ..models.model_file import model_to_json
from ..online.population import usual_census
from ..scenarios.scenario import Scenario, default_radius_km
from ..settings.impact import ImpactSettings
from ..settings.reading import ReadOptions
from ..support.about import version
from ..support.errors import InputError
from ..support.files import records, write_csv, write_json
from ..support.progress import SILENT, Progress
from ..support.result_folder import ResultFolder
from .estimate import Impact, estimate_impact
from .exposure import Exposure, read_exposure
from .losses import Losses
from .stock.national import national_shares, national_stock
from .stock.type_table import TypeTable, parse_shares
from .vulnerability import USUAL_TABLE, DamageTable
from .zones import zones_of

FORMAT = "isoseist-impact"
FORMAT_VERSION = 1
FILES = (
    "impact.json",
    "totals.csv",
    "zones.csv",
    "types.csv",
    "sites.csv",
    "type-classes.csv",
    "damage-table.csv",
    "impact.gpkg",
    "impact.qgz",
)


@dataclass(frozen=True)
class ImpactRequest:
    """`shaking` names the folder of a scenario or a hazard map, and the rest files or layers.

    With no `exposure`, a rough national stock is used. `types` names the user's classes by type.
    """

    shaking: str
    exposure: str = ""
    zones: str = ""
    table: str = ""
    settings: ImpactSettings = field(default_factory=ImpactSettings)
    columns: Mapping[str, str] = field(default_factory=dict)
    reading: Mapping[str, Any] = field(default_factory=dict)
    types: str = ""


def load_shaking(name: str) -> Scenario | HazardMap:
    """From a folder, or from its JSON file."""
    path = Path(name)
    if path.name == "hazard.json" or (path / "hazard.json").is_file():
        return load_hazard(path)
    if path.is_dir() and not (path / "scenario.json").exists():
        raise InputError(
            "{folder} holds no scenario or hazard map.", "Make one first.", folder=path
        )
    return Scenario.load(path)


def stock_for(
    shaking: Scenario | HazardMap, settings: ImpactSettings, types: TypeTable | None = None
) -> Exposure:
    """Return the rough national stock of a hazard map, or of all that a scenario can damage.

    Shares of the classes in the `settings` take the place of the country's types.
    """
    area = shaking.grid
    if isinstance(shaking, Scenario):
        centre = shaking.decay.metric
        area = Grid.around(centre.lat, centre.lon, default_radius_km(shaking.plain), 100)
    if (shares := parse_shares(settings.shares)) is not None:
        names = tuple(national_shares().columns)
        every = TypeTable(names, np.zeros((len(names), len(shares))), ("",) * len(names))
        types = (every if types is None else every.overridden_by(types)).filled(shares)
    return national_stock(area, usual_census(), types)


def prepare_impact(
    request: ImpactRequest, opened: Callable[[str], Input] = str, progress: Progress = SILENT
) -> Impact:
    """Read what a request names, and estimate the damage.

    Args:
        request: The folder of the shaking, the buildings and the settings.
        opened: Turns the name of a map layer into its table.
        progress: Is told the share that is done, and can cancel.

    Raises:
        InputError: If an input cannot be read, or a type of building has no class.
    """
    shaking = load_shaking(request.shaking)
    table = DamageTable.read(request.table or USUAL_TABLE)
    options = ReadOptions(request.columns, **request.reading)
    progress(0)
    types = TypeTable.read(request.types) if request.types else None
    polygons = opened(request.zones) if request.zones else None
    if request.exposure:
        source = opened(request.exposure)
        shares = request.settings.shares
        exposure = read_exposure(source, shares, options, types, polygons)
    else:
        exposure = stock_for(shaking, request.settings, types)
    progress(0.08)
    zones = zones_of(exposure, polygons)
    named = Path(request.shaking)
    stored = (named if named.is_dir() else named.parent) / "losses.json"
    losses = Losses.read(stored) if isinstance(shaking, Scenario) and stored.is_file() else None
    return estimate_impact(
        shaking, exposure, zones, request.settings, table, progress.part(0.18, 1), losses
    )


def impact_folder(
    path: str | Path, request: ImpactRequest | None = None, overwrite: bool = False
) -> ResultFolder:
    inputs: Sequence[str] = ()
    if request is not None:
        inputs = request.exposure, request.zones, request.table, request.types
    return ResultFolder(Path(path), "impact", FILES, ("sheet.pdf",), inputs, overwrite)


def write_tables(
    impact: Impact, request: ImpactRequest, folder: Path, progress: Progress = SILENT
) -> None:
    shaking = impact.shaking
    totals = pd.DataFrame(impact.totals).T
    write_csv(folder / "totals.csv", totals.rename_axis("quantity").reset_index())
    write_csv(folder / "zones.csv", impact.zone_table())
    write_csv(folder / "sites.csv", impact.site_table(), progress)
    write_csv(folder / "types.csv", impact.type_table())
    write_csv(folder / "type-classes.csv", impact.exposure.type_table.to_table())
    write_csv(folder / "damage-table.csv", impact.table.rows)
    content = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "version": version(),
        "date": date.today().isoformat(),
        "title": shaking.title,
        "per": "year" if impact.is_yearly else "earthquake",
        **impact.exposure.totals,
        "currency": impact.exposure.currency,
        "is_rough": impact.exposure.is_rough,
        "totals": impact.totals,
        "request": asdict(request),
        "assumptions": [*impact.exposure.assumptions, *filter(None, [impact.time_words])],
        "notes": list(impact.notes),
        "warnings": list(impact.warnings),
        "table": records(impact.table.rows),
        "shaking": {"request": shaking.request.to_json(), "model": model_to_json(shaking.model)},
    }
    write_json(folder / "impact.json", content)
