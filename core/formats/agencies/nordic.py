"""Nordic bulletins, as SEISAN writes them (Ottemöller et al., the SEISAN manual, appendix A).

Each line has 80 columns, and the last gives its type.
An event begins with a line of type 1, which holds the hypocentre, and ends with a blank line.
A compact bulletin has only those first lines.
"""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

from ...magnitudes import magnitude_type, type_order
from ...support.errors import InputError
from ...support.messages import Message, some
from ..containers.delimited import HEADER_WITHIN
from ..table import Table

_WIDTH = 80
_ORIGIN_TIME = re.compile(r" [ \d]{2}\d\d [ \d]{4}[ F][ \d]{4} [ \d.]{4}[ A-Za-z\d][ LRD]")
_TIME = slice(1, 20)
_AGENCY = slice(45, 48)
_MAGNITUDE_STARTS = (55, 63, 71)  # each is four columns of value, then a letter for the type
_MAGNITUDE_TYPES = {
    "W": "Mw",
    "L": "ML",
    "b": "mb",
    "B": "mB",
    "s": "Ms",
    "S": "Ms",
    "G": "MbLg",
    "C": "Md",
}
_EVENT_TYPES = {
    "E": "explosion",
    "P": "probable explosion",
    "I": "induced",
    "L": "landslide",
    "X": "landslide",
    "V": "volcanic",
}


def _is_origin(line: str) -> bool:
    return line[-1] in "1 " and bool(_ORIGIN_TIME.match(line))


def _padded(text: str) -> list[str]:
    return [line.ljust(_WIDTH)[:_WIDTH] for line in text.splitlines()]


def is_nordic(text: str) -> bool:
    head = _padded(text[:100_000])[:HEADER_WITHIN]
    return any(_is_origin(line) and (line[-1] == "1" or line[21] != " ") for line in head)


def _events(text: str, name: str) -> dict[int, list[str]]:
    """Return the lines of each event, by the number of its first."""
    lines = _padded(text)
    first = next(number for number, line in enumerate(lines) if _is_origin(line))
    filled = [line for line in lines[first:] if line.strip()]
    is_compact = all(map(_is_origin, filled)) and "" not in map(
        str.strip, text.rstrip().splitlines()[first:]
    )
    events: dict[int, list[str]] = {}
    own: list[str] = []
    for number, line in enumerate(lines[first:], start=first + 1):
        if not line.strip():
            own = []
        elif own and not is_compact and not (own[-1][-1] in " 47" and line[-1] == "1"):
            own.append(line)
        elif _is_origin(line):  # which, after the readings of phases, begins an event of its own
            own = events[number] = [line]
        else:
            raise InputError(
                "{name}, line {line}: an event of a Nordic bulletin must begin with its origin "
                "time and hypocentre.",
                "Mend the line, or remove the blank line above it.",
                name=name,
                line=number,
            )
    return events


def _magnitude(lines: list[str]) -> dict[str, str]:
    """Return the magnitude of the best type among those of the first hypocentre.

    Its fourth to sixth magnitudes stand on a further line with the same time and agency.
    """
    first = lines[0]
    own = [
        line
        for line in lines
        if _is_origin(line) and (line[_TIME], line[_AGENCY]) == (first[_TIME], first[_AGENCY])
    ]
    sizes = [
        (line[start : start + 4].strip(), _MAGNITUDE_TYPES.get(line[start + 4], line[start + 4]))
        for line in own
        for start in _MAGNITUDE_STARTS
        if line[start : start + 4].strip()
    ]
    value, kind = min(sizes, key=lambda size: type_order(magnitude_type(size[1])), default=("", ""))
    return {"magnitude": value, "magnitude_type": kind}


def _record(number: int, lines: list[str]) -> dict[str, Any]:
    first = lines[0]
    by_type = {line[-1]: line for line in reversed(lines)}
    record = {
        "line": number,
        "event_id": by_type.get("I", "")[60:74].strip(),
        "year": first[1:5],
        "month": first[6:8],
        "day": first[8:10],
        "hour": f"{first[11:13]}:{first[13:15]}:{first[16:20]}".replace(" ", "0"),
        "lat": first[23:30],
        "lon": first[30:38],
        "depth_km": first[38:43],
        "event_type": _EVENT_TYPES.get(first[22], "earthquake"),
        **_magnitude(lines),
    }
    exact = by_type.get("H", "")  # the same hypocentre with more decimals
    if exact[23:32].strip():
        record.update(lat=exact[23:32], lon=exact[33:43], depth_km=exact[44:52])
    if plane := by_type.get("F"):  # which may be either nodal plane
        record["nodal_plane"] = " ".join(plane[start : start + 10] for start in (0, 10, 20))
    return record


def read_nordic(text: str, name: str) -> list[Table]:
    """Read each event's first hypocentre, which is the one that its bulletin prefers."""
    records = [_record(number, lines) for number, lines in _events(text, name).items()]
    # An id is the time of the trigger, which two events may share.
    uses = Counter(record["event_id"] for record in records)
    for record in records:
        if record["event_id"] and uses[record["event_id"]] > 1:
            record["event_id"] += f" ({record['line']})"
    notes = []
    if with_plane := [record["line"] for record in records if "nodal_plane" in record]:
        note = Message(
            "{name} does not say which nodal plane broke, so both are candidates, in "
            "lines {lines}.",
            name=name,
            lines=some(with_plane),
        )
        notes.append(note)
    return [Table.of_records(name, records, "line", notes=tuple(notes), meant_for="events")]
