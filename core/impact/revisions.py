"""What has changed in a real earthquake since it was last fetched."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ..geography.sites import Sites
from ..scenarios.scenario import Scenario
from ..support.errors import InputError
from ..support.instants import clock_text, parse_instant
from ..support.messages import Message, count, decimal, sentences
from .deaths import ALERT_NAMES
from .losses import kept_losses

_MOVED_KM = 0.5


class Issue(NamedTuple):
    """One issue of a real earthquake's map. `reports` says how many came with it."""

    scenario: Scenario
    alert: str
    reports: str

    @classmethod
    def of(cls, scenario: Scenario, folder: Path) -> Issue:
        """Return that of a scenario which has been written to a folder."""
        reports = count(0, "report") if scenario.field is None else scenario.field.size_words
        return cls(scenario, kept_losses(scenario, folder).alert, reports)


def issue_in(folder: Path) -> Issue | None:
    """Return the issue in a folder, if it holds a fetched earthquake that can be read."""
    try:
        scenario = Scenario.load(folder)
        return Issue.of(scenario, folder) if scenario.bulletin else None
    except InputError:
        return None


def _change(what: Message, before: object, now: object) -> Message:
    if before == now:
        return Message("{what}: still {now}.", what=what, now=now)
    return Message("{what}: now {now}, and it was {before}.", what=what, now=now, before=before)


def changes(before: Issue | None, now: Issue) -> list[str]:
    """Return sentences on the magnitude, the reports, the alert and whatever else has changed.

    There are none if the two are not of one earthquake.
    """
    old = before and before.scenario.bulletin
    new = now.scenario.bulletin
    if before is None or not old or not new or not old.is_of(new.agency, new.ids):
        return []
    was = before.scenario.request.source
    source = now.scenario.request.source
    lines: list[str] = [
        Message("Since {time}:", time=clock_text(parse_instant(old.fetched))),
        _change(Message("Magnitude"), was.size, source.size),
        _change(Message("Felt reports"), before.reports, now.reports),
        _change(Message("Alert"), ALERT_NAMES[before.alert], ALERT_NAMES[now.alert]),
    ]
    if (km := Sites(was.lat, was.lon).distance_km(source.lat, source.lon)[0]) >= _MOVED_KM:
        lines.append(Message("The epicentre has moved by {km:.0f} km.", km=max(km, 1)))
    depths_km = [km for km in (was.depth_km, source.depth_km) if km is not None]
    if len(set(depths_km)) == 2:
        lines.append(_change(Message("Depth"), *(sentences(decimal(km), "km") for km in depths_km)))
    if was.planes != source.planes:
        lines.append(Message("The rupture has changed."))
    return lines
