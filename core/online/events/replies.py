"""The earthquakes in a reply of an event service, in whichever format it came."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from ...formats.agencies.quakeml import read_quakeml
from ...formats.containers.markup import parse_json, parse_xml
from ...formats.content import decode
from ...magnitudes import instrumental
from ...support.errors import InputError
from ...support.instants import UNIX_EPOCH, parse_instant
from ..service import ServiceError

Origin = dict[str, Any]

# The columns of a catalogue, each with the names that the services give it, in lower case.
COLUMNS = {
    "event_id": ("event_id", "eventid", "unid", "id"),
    "time": ("time", "date"),
    "name": ("name", "place", "flynn_region", "eventlocationname"),
    "lat": ("lat", "latitude"),
    "lon": ("lon", "longitude"),
    "depth_km": ("depth_km", "depth/km", "depth"),
    "magnitude": ("magnitude", "mag"),
    "magnitude_type": ("magnitude_type", "magtype"),
    "event_type": ("event_type", "eventtype", "evtype", "type"),
}
_NUMBERS = ("lat", "lon", "depth_km", "magnitude")
_MECHANISM = ("strike", "dip", "rake", "nodal_plane")
_LONGEST_TEXT = 200
# The two-letter types of the IMS1.0 bulletin, which EMSC uses, and the words for no stated type.
_TYPES = {
    "earthquake": "[ksfd]e|uk|null|not reported|",
    "induced or triggered event": "[ks]i",
    "rock burst": "[ks]r",
    "explosion": "[ks][mhxn]",
    "landslide": "ls",
    "not existing": "deleted|rejected",
}


def plain_text(value: object) -> str:
    """Return an agency's text on one line, of a bounded length, and without control characters."""
    words = " ".join(str("" if value is None else value).split())
    return "".join(filter(str.isprintable, words))[:_LONGEST_TEXT]


def _origin(cells: Mapping[str, Any]) -> Origin:
    known = {key.lower(): cell for key, cell in cells.items() if cell not in (None, "")}
    origin: Origin = {
        column: next((known[name] for name in names if name in known), None)
        for column, names in COLUMNS.items()
    }
    origin = {
        column: (None if cell is None else float(cell)) if column in _NUMBERS else plain_text(cell)
        for column, cell in origin.items()
    }
    if re.fullmatch(r"-?\d+(\.0)?", origin["time"]):  # milliseconds since 1970
        origin["time"] = UNIX_EPOCH + timedelta(milliseconds=float(origin["time"]))
    else:
        origin["time"] = parse_instant(origin["time"])
    if not origin["event_id"]:
        raise ValueError("An earthquake has no id.")
    kind = "deleted" if known.get("status") == "deleted" else origin["event_type"].lower()
    origin["event_type"] = next((k for k, form in _TYPES.items() if re.fullmatch(form, kind)), kind)
    origin["magnitude_type"] = instrumental(origin["magnitude_type"])
    return {**origin, "more": known}


def _of_feature(feature: Mapping[str, Any]) -> dict[str, Any]:
    """EMSC's third coordinate is the negative of the depth, so its own `depth` comes first."""
    position = (feature.get("geometry") or {}).get("coordinates") or ()
    cells = dict(zip(("lon", "lat", "depth"), position))
    return {**cells, "id": feature.get("id"), **feature["properties"]}


def _of_quakeml(content: bytes, name: str) -> list[dict[str, Any]]:
    document = parse_xml(content, name)
    if document.children[0].tag != "quakeml":
        raise ValueError("It is not QuakeML.")
    if not document.all("event"):
        return []
    rows = read_quakeml(document, name)[-1].cells.fillna("").to_dict("records")
    for row, event in zip(rows, document.all("event")):
        row["depth_km"] = row["depth_m"] and float(row["depth_m"]) / 1000
        made = event.at("origin/creationInfo")
        row["version"] = made.value("version") or event.value("creationInfo/version")
        row["updated"] = made.value("creationTime") or event.value("creationInfo/creationTime")
    return list(rows)


def _of_text(text: str) -> list[dict[str, Any]]:
    header, *lines = (line.split("|") for line in text.strip().splitlines() if line.strip())
    names = [name.strip("# ") for name in header]
    if "eventid" not in map(str.lower, names) or any(len(line) < len(names) for line in lines):
        raise ValueError("It is not the text of an event service.")
    return [dict(zip(names, map(str.strip, line))) for line in lines]


def origins_in(content: bytes, agency: str) -> list[Origin]:
    """Return the events of a reply in GeoJSON, QuakeML or the services' text.

    Each has the `COLUMNS`, with `time` as a `datetime`, and under `more` all else that came.

    Raises:
        ServiceError: If the reply is in none of these formats, or is damaged.
    """
    try:
        text = decode(content, agency)[0].strip()
        if text.startswith("<"):
            rows = _of_quakeml(content, agency)
        elif text.startswith("{"):
            parsed = parse_json(text, agency)
            features = [parsed] if parsed.get("type") == "Feature" else parsed["features"]
            rows = list(map(_of_feature, features))
        else:
            rows = _of_text(text) if text else []
        return list(map(_origin, rows))
    except (InputError, LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise ServiceError(
            "The reply of {service} is damaged, or is no list of earthquakes.",
            "Try again later, or check the address of the server.",
            service=agency,
        ) from None


def source_cells(origin: Origin) -> dict[str, Any]:
    """Return an origin as one row of a table of earthquakes, with any mechanism that it has."""
    cells = {column: origin[column] for column in COLUMNS if column != "event_type"}
    cells.update({name: origin["more"][name] for name in _MECHANISM if name in origin["more"]})
    return {**cells, "time": origin["time"].isoformat() + "Z"}
