"""A real earthquake as a scenario, and the earlier issues of its folder."""

from __future__ import annotations

import re
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Callable

from ..formats.recognise import Input
from ..formats.sites import SiteList
from ..formats.versioned import read_json
from ..models.base import Model
from ..models.model_file import load_model
from ..models.shakemap import ShakeMap
from ..online.events.bulletin import REPLIES_FILE, Bulletin
from ..online.events.fetch import Earthquake
from ..support.errors import InputError
from ..support.files import unused
from ..support.messages import Message
from ..support.result_folder import ResultFolder
from ..support.staging import Staging
from .scenario import Scenario, ScenarioRequest, sites_for

EARLIER = "earlier"  # the subfolder in which the earlier issues are kept
_KEPT = re.compile(rf"sheet.*|scenario\.json|losses\..*|(sites|people)\.csv|{REPLIES_FILE}")


def real_scenario(
    earthquake: Earthquake,
    request: ScenarioRequest | None = None,
    opened: Callable[[str], Input] = str,
) -> tuple[Scenario, SiteList]:
    """Return the scenario of an earthquake that was fetched, and its sites.

    The map learns from the felt reports. If it is the agency's ShakeMap, or its model cannot
    learn, they are laid over it.

    Args:
        earthquake: From `fetch_earthquake`.
        request: The model, the area and the rest. Its source is replaced by the earthquake.
        opened: Turns the name of a map layer into its table.
    """
    source, reports, shakemap, spread, bulletin = earthquake
    request = replace(request or ScenarioRequest(source), source=source)
    if shakemap is None:
        model: Model = load_model(request.model)
    else:
        model = ShakeMap.of(shakemap, spread, request.reading.get("scale", "")).about(source)
        model = replace(model, maker=source.agency)
        request = replace(request, model=model.info.name, variants={})
    if reports is not None:
        name = next(each.file for each in bulletin.products if each.kind == "reports")
        learns = model.chosen_for(source, learns=True).takes_reports
        request = replace(request, observed=name * learns, compare=name * (not learns))
    scenario = Scenario(request, model, reports, bulletin)
    return scenario, sites_for(scenario, opened)


def earlier_bulletin(folder: Path) -> Bulletin | None:
    """Return the bulletin in a folder, with its replies, if it holds one that can be read."""
    with suppress(InputError, OSError, LookupError, TypeError, ValueError, AttributeError):
        content = read_json(folder / "scenario.json", Message("scenario file"))
        return Bulletin.from_json(content["bulletin"]).with_replies_in(folder)
    return None


def keep_earlier_issue(result: ResultFolder) -> None:
    """Copy the sheets, tables and replies of a real earthquake's folder into a subfolder.

    A sheet that has gone out is a record, so it must outlast the result that replaces it.
    The folder of a scenario is left alone.
    """
    try:
        content = read_json(result.path / "scenario.json", Message("scenario file"))
        is_real = bool(content["request"]["source"]["time"])
        when = content.get("bulletin", {}).get("fetched") or content["date"]
    except (InputError, LookupError, TypeError, AttributeError):
        return
    if is_real:
        folder = unused(result.path / EARLIER / re.sub(r"[^\dTZ-]", "", str(when))[:20])
        with Staging(folder) as staging:
            for name in filter(_KEPT.fullmatch, result.own_files()):
                shutil.copy2(result.path / name, staging.path / name)
            staging.commit()
