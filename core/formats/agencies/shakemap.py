"""ShakeMap's station lists and origins. Of the stations, only the macroseismic are read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...support.errors import InputError
from ...support.messages import Message, count
from ..containers.markup import Element
from ..table import SUSPECT, Table
from .geojson import centre

_MECHANISMS = {"SS": "strike-slip", "RS": "reverse", "NM": "normal", "ALL": ""}
_WEB_NETWORKS = ("DYFI", "CIIM")
_MACROSEISMIC_NETWORKS = (*_WEB_NETWORKS, "MMI", "INTENSITY")


def is_shakemap_xml(document: Element) -> bool:
    return document.children[0].tag in (
        "shakemap-data",
        "stationlist",
        "earthquake",
        "shakemap_grid",
    )


def read_shakemap_xml(document: Element, name: str) -> list[Table]:
    stations = [{**each.attributes, "line": each.line} for each in document.all("station")]
    tables = [_stations(stations, name, "line")] if document.all("stationlist") else []
    about = document.children[0].attributes
    if events := [origin_record(each, about) for each in document.all("earthquake", "event")]:
        tables.append(Table.of_records(name, events, "line"))
    return tables


def is_station_list(content: Any) -> bool:
    first = content["features"][0].get("properties") or {}
    return "station_type" in first or {"channels", "network"} <= set(first)


def read_station_list(content: Any, name: str) -> list[Table]:
    stations = [
        {**feature["properties"], **centre(feature["geometry"]), "line": number}
        for number, feature in enumerate(content["features"], start=1)
    ]
    return [_stations(stations, name, "feature")]


def _network(station: Mapping[str, Any]) -> str:
    return str(station.get("netid") or station.get("network")).upper()


def _is_macroseismic(station: Mapping[str, Any]) -> bool:
    """An instrumental station has an intensity too, but one converted from ground motion."""
    if station.get("station_type"):
        return bool(station["station_type"] == "macroseismic")
    instrument = str(station.get("insttype") or station.get("instrumentType")).upper()
    return _network(station) in _MACROSEISMIC_NETWORKS or instrument == "OBSERVED"


def _stations(stations: Sequence[Mapping[str, Any]], name: str, unit: str) -> Table:
    records = [
        {
            "line": station["line"],
            "place": station.get("name") or station.get("code"),
            "lat": station.get("lat"),
            "lon": station.get("lon"),
            "intensity": station.get("intensity"),
            "scale": "MMI" if _network(station) in (*_WEB_NETWORKS, "MMI") else "",
            "survey": "web" if _network(station) in _WEB_NETWORKS else "",
            "responses": station.get("nresp"),
            "set_aside": "" if station.get("intensity_flag") in (None, "", "0", 0) else SUSPECT,
        }
        for station in stations
        if _is_macroseismic(station)
    ]
    notes = instrumental_notes(name, len(records), len(stations))
    return Table.of_records(name, records, unit, notes=notes)


def instrumental_notes(name: str, felt: int, stations: int) -> tuple[str, ...]:
    """Return the note for a list of so many `stations`, of which `felt` are macroseismic.

    Raises:
        InputError: None is.
    """
    others = count(stations - felt, "instrumental station")
    if not felt:
        raise InputError(
            "{name} has {others} and no felt reports.",
            "Choose a list that has some.",
            name=name,
            others=others,
        )
    return () if felt == stations else (Message("Left out {others}.", others=others),)


def mechanism_of(origin: Mapping[str, Any]) -> dict[str, Any]:
    """Return the cells for the `mech` and `rake` of a ShakeMap origin.

    ShakeMap writes a rake of 0 beside the mechanism "ALL" when it knows neither.
    """
    mech, rake = (str(origin.get(key, "")).strip().upper() for key in ("mech", "rake"))
    is_default = mech == "ALL" and not rake.strip("0.")
    return {"mechanism": _MECHANISMS.get(mech, mech), "rake": "" if is_default else rake}


def date_of(origin: Mapping[str, Any]) -> str:
    """Return the date of a ShakeMap origin, with the time of day unless it is only a scenario."""
    day, clock = (
        [str(origin[part]).zfill(2) for part in parts if origin.get(part)]
        for parts in (("year", "month", "day"), ("hour", "minute", "second"))
    )
    is_utc = str(origin.get("timezone", "UTC")).upper() in ("UTC", "GMT")
    of_parts = " ".join(["-".join(day), ":".join(clock) * is_utc]).strip()
    stamps = (origin.get(key) for key in ("time", "eventtime", "event_timestamp"))
    date = str(next(filter(None, stamps), of_parts))
    kind = origin.get("event_type") or origin.get("shakemap_event_type") or "ACTUAL"
    event_id = str(origin.get("id") or origin.get("event_id"))
    is_scenario = str(kind).upper() != "ACTUAL" or event_id.endswith("_se")
    return date[: len("2014-08-24")] if is_scenario else date


def origin_record(event: Element, about: Mapping[str, str]) -> dict[str, Any]:
    """Return the cells of an origin. `about` has the attributes of the file's outermost element."""
    names = {
        "event_id": ("id", "event_id"),
        "name": ("locstring", "event_description"),
        "magnitude": ("mag", "magnitude"),
        "depth_km": ("depth",),
        "lat": ("lat",),
        "lon": ("lon",),
        "agency": ("netid", "event_network"),
    }
    return {
        "line": event.line,
        "date": date_of({**about, **event.attributes}),
        **{name: next(filter(None, map(event.get, keys)), "") for name, keys in names.items()},
        **mechanism_of(event.attributes),
    }
