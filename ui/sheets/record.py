"""What a sheet says of whether its earthquake is real, and if so when it was and who says so."""

from __future__ import annotations

from datetime import datetime, timedelta

from ...core.geography import gazetteer
from ...core.models.shakemap import ShakeMap
from ...core.scenarios.scenario import Scenario
from ...core.support.instants import clock_text, now, parse_instant
from ...core.support.language import tr, tr_message
from ...core.support.messages import Message, day_words, sentences

_FRESH = timedelta(minutes=3)
_OUTDATED_PEOPLE = timedelta(days=3650)


def stamp(scenario: Scenario) -> str:
    """Return the few words, in the top corner, that say what kind of sheet this is."""
    source = scenario.request.source
    if source.is_real:
        return tr("Rapid estimate of a real earthquake")
    if scenario.field or source.name:  # it may replay a real earthquake
        return tr("A scenario, not an observation")
    return tr("A scenario: this has not happened")


def _local_words(local: datetime, instant: datetime) -> str:
    """Return a time such as "03:20 (UTC-7)", with its date if that is not the one in UTC."""
    ahead = round((local.utcoffset() or timedelta()) / timedelta(minutes=1))
    hours, minutes = divmod(abs(ahead), 60)
    offset = f"{'-' if ahead < 0 else '+'}{hours}" + f":{minutes:02}" * bool(minutes)
    day = day_words(local) if local.date() != instant.date() else ""
    return sentences(day, f"{local:%H:%M} (UTC{offset})")


def _when(scenario: Scenario) -> Message:
    instant = parse_instant(scenario.request.source.time)
    utc = clock_text(instant, "seconds")
    if (local := gazetteer.local_time(scenario.town, instant)) is None:
        return Message("It struck on {utc}.", utc=utc)
    return Message(
        "It struck on {utc}, or {local} local time in {town}.",
        utc=utc,
        local=_local_words(local, instant),
        town=scenario.town.names[0],
    )


def _basis(scenario: Scenario) -> Message:
    """Return whose map it is, or how many reports it has learnt from."""
    if isinstance(scenario.model, ShakeMap):
        return Message("The shaking is the ShakeMap by {maker}.", maker=scenario.model.maker)
    if (reports := scenario.reports_used) is None:
        return Message("No felt reports are used.")
    return Message("Used: {reports}.", reports=reports.size_words)


def _issued(scenario: Scenario) -> Message:
    """A sheet that is printed long after its data were fetched gives both times."""
    issued = now()
    fetched = parse_instant(scenario.bulletin.fetched) if scenario.bulletin else issued
    if issued - fetched < _FRESH:
        return Message("Issued on {time}.", time=clock_text(issued))
    return Message(
        "Issued on {time}, from data of {fetched}.",
        time=clock_text(issued),
        fetched=clock_text(fetched),
    )


def _whose(scenario: Scenario) -> str:
    """A network's code often starts its ids, and would read as a stutter in front of one."""
    agency, event_id = scenario.request.source.agency, scenario.request.source.event_id
    if agency and event_id.startswith(agency):
        return Message("Earthquake {id}, from network {code}.", id=event_id, code=agency)
    known = " ".join(filter(None, (agency, event_id)))
    return Message("Earthquake {id}.", id=known) if known else ""


def record_words(scenario: Scenario) -> str:
    """Return two lines on a real earthquake and on this issue of its sheet; for others nothing."""
    source = scenario.request.source
    if not source.is_real:
        return ""
    is_old = now() - parse_instant(source.time) > _OUTDATED_PEOPLE
    today = Message("People are counted as of today.") if is_old else ""
    first = sentences(_when(scenario), today)
    second = sentences(_whose(scenario), _issued(scenario), _basis(scenario))
    return "\n".join(map(tr_message, (first, second)))
