"""NDK, the format of the Global CMT catalogue (Ekström et al. 2012): five lines an earthquake."""

from __future__ import annotations

import math
import re
from typing import Any

from ...support.errors import InputError
from ...support.messages import Message
from ..table import Table

_LINES = 5
_CENTROID = re.compile(r"(?im)^\s*CENTROID:")  # begins the third line of each earthquake
_HYPOCENTRE = re.compile(
    r".{0,5}?(?P<date>\d{4}/\d\d/\d\d)\s+(?P<hour>\S+)\s+(?P<lat>\S+)\s+(?P<lon>\S+)"
    r"\s+(?P<depth_km>\S+)\s+\S+\s+\S+\s*(?P<name>.*)"
)
# The scalar moment, then the strike, dip and rake of each of the two nodal planes.
_MECHANISM = re.compile(
    r"(?P<moment>\d*\.\d+)\s*(?P<strike>\d+)\s+(?P<dip>\d+)\s*(?P<rake>-?\d+)\s+\d+\s+\d+\s*-?\d+$"
)


def is_ndk(text: str) -> bool:
    return _CENTROID.search(text[:20_000]) is not None


def moment_magnitude(dyne_cm: float) -> float:
    """Return Mw from the scalar moment, as the IASPEI standard defines it.

    >>> round(moment_magnitude(5.312e29), 2)  # Tohoku, 2011
    9.08
    """
    return (math.log10(dyne_cm) - 16.1) / 1.5


def _record(lines: list[tuple[int, str]], name: str) -> dict[str, Any]:
    texts = [text for _, text in lines] + [""] * _LINES
    hypocentre = _HYPOCENTRE.fullmatch(texts[0])
    exponent = re.match(r"\d\d", texts[3])
    mechanism = _MECHANISM.search(texts[4])
    has_centroid = _CENTROID.match(texts[2])
    if not (hypocentre and has_centroid and exponent and mechanism and float(mechanism["moment"])):
        raise InputError(
            "{name}, line {line}: the five lines from here are not an earthquake in NDK format.",
            "Mend or remove them, or download the catalogue again.",
            name=name,
            line=lines[0][0],
        )
    moment = float(mechanism["moment"]) * 10 ** int(exponent[0])
    return {
        "line": lines[0][0],
        "event_id": texts[1].split()[0],
        **hypocentre.groupdict(),
        "magnitude": round(moment_magnitude(moment), 2),
        "magnitude_type": "Mw",
        "nodal_plane": " ".join(mechanism.group("strike", "dip", "rake")),
    }


def read_ndk(text: str, name: str) -> list[Table]:
    """Read each earthquake's hypocentre, moment magnitude and nodal plane."""
    numbered = enumerate(map(str.strip, text.splitlines()), start=1)
    lines = [(number, line) for number, line in numbered if line and line[0] != "#"]
    first_centroid = next(n for n, (_, line) in enumerate(lines) if _CENTROID.match(line))
    starts = range(max(first_centroid - 2, 0), len(lines), _LINES)
    records = [_record(lines[start : start + _LINES], name) for start in starts]
    note = Message(
        "{name}: each earthquake is placed at its hypocentre, not its centroid, and its Mw comes "
        "from its moment. The file does not say which nodal plane broke, so both are candidates.",
        name=name,
    )
    return [Table.of_records(name, records, "line", notes=(note,), meant_for="events")]
