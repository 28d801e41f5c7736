"""The files of a scenario's folder, and those of them that need no QGIS."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ..formats.sites import SiteList, check_description, written_sites
from ..formats.versioned import damaged, read_json
from ..online.events.bulletin import REPLIES_FILE
from ..support.errors import InputError
from ..support.files import write_csv, write_json
from ..support.messages import Message
from ..support.result_folder import ResultFolder
from ..support.staging import Staging, replacing
from .people import People
from .real import keep_earlier_issue
from .scenario import Scenario

FILES = (
    "scenario.json",
    "sites.csv",
    "people.csv",
    "losses.json",
    "losses.csv",
    "scenario.gpkg",
    "scenario.qgz",
    "intensity.tif",
    "exceedance.tif",
    "quantiles.tif",
    "intensity.qml",
    "exceedance.qml",
    "quantiles.qml",
)


class _ScenarioFolder(ResultFolder):
    def commit(self, staging: Staging) -> list[Path]:
        self.check(staging.names)
        keep_earlier_issue(self)
        return super().commit(staging)


def scenario_folder(
    path: str | Path,
    scenario: Scenario | None = None,
    inputs: Sequence[str] = (),
    overwrite: bool = False,
) -> ResultFolder:
    """`inputs` are any besides those that the scenario's request names."""
    if scenario is not None:
        inputs = [
            *inputs,
            scenario.request.sites,
            scenario.request.compare,
            scenario.request.observed,
            scenario.request.population,
            scenario.request.faults,
        ]
    return _ScenarioFolder(Path(path), "scenario", FILES, ("sheet.pdf",), inputs, overwrite)


def check_folder(scenario: Scenario, folder: Path) -> None:
    scenario_folder(folder, scenario).check()


def kept_sites(folder: Path) -> SiteList:
    """The sites of a scenario's folder, as they were given."""
    about = read_json(folder / "scenario.json", Message("scenario file"))
    with damaged(
        str(folder / "scenario.json"), Message("scenario file"), Message("Make the scenario again.")
    ):
        described = {key: about["sites"][key] for key in ("credit", "columns", "roles")}
        check_description(**described)
    return written_sites(folder / "sites.csv", **described)[0]


def kept_people(scenario: Scenario, sites: SiteList, folder: Path) -> People:
    """Return those that are stored. An early folder has none, or counted only the towns."""
    if not scenario.request.population and not (folder / "losses.json").exists():
        return People.of(scenario, sites)
    path = folder / "people.csv"
    try:
        return People.read(path)
    except (OSError, ValueError, LookupError):
        raise InputError(
            "{path} is missing or damaged.", "Make the result again.", path=path
        ) from None


def write_tables(
    scenario: Scenario, sites: SiteList, folder: Path
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Write `sites.csv`, `people.csv` and `scenario.json`; return the table and the notes on it."""
    table, notes = scenario.site_table(sites)
    write_csv(folder / "sites.csv", table)
    sites.write_spread(folder)
    People.of(scenario, sites).write(folder / "people.csv")
    if scenario.bulletin is not None and scenario.bulletin.replies:
        with replacing(folder / REPLIES_FILE) as temporary:
            temporary.write_bytes(scenario.bulletin.replies)
    write_json(folder / "scenario.json", scenario.to_json(sites))
    return table, notes
