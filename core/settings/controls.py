"""What each front end calls the things that a message may tell the user to set."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ..support.messages import Control, Message, joined, labels
from .hazard import HazardSettings
from .impact import ImpactSettings
from .options import Option
from .reading import ROLES, ReadOptions

_METHOD_WORDS = labels(
    {
        "beta-binomial": "beta-binomial",
        "spatial-probit": "spatial probit",
        "ordered-probit": "ordered probit",
        "least-squares": "least squares",
        "transfer": "transfer",
        "world-probit": "adapted world model",
    }
)


def _quoted(label: str) -> Message:
    return Message('"{label}"', label=label)


def setting(name: str, option: Option) -> Control:
    return Control("--" + name.replace("_", "-"), _quoted(option.label), python=name)


def method(name: str) -> Control:
    return Control(name, _METHOD_WORDS.get(name, name), name)


def _reading(name: str, flag: str) -> Control:
    label = _quoted(ReadOptions.options()[name].label)
    return Control(flag, Message('{label}, under "Reading"', label=label), label)


def columns(of_events: bool, choices: str) -> Control:
    """`choices` is like "lat=NAME". After an error, a window opens its column picker by itself."""
    flag = "--event-column" if of_events else "--column"
    return Control(
        joined([flag, choices], " "),
        Message('{label}, under "Reading"', label=_quoted(Message("Choose the columns"))),
        Message("{choices} in the advanced parameter for columns", choices=choices),
    )


def column_chosen(of_events: bool, role: str, name: str) -> Control:
    """Return how each front end names the user's choice of one column."""
    choice = Message('The choice of "{column}" as "{role}"', column=name, role=ROLES[role])
    return Control(columns(of_events, f"{role}={name}").flag, choice)


def reading(name: str) -> Control:
    """Return how each front end names one field of `ReadOptions`."""
    if name.endswith("columns"):
        flag = "--event-column" if name == "event_columns" else "--column"
        return Control(flag, Message("A choice of columns"), python=name)
    return setting(name, ReadOptions.options()[name])


def column_taken(role: str, name: str) -> Message:
    """Which column was read for a role. A window names the role as its column picker does."""
    named = Control(role, ROLES.get(role, role), role)
    if name == role:
        return _quoted(name)
    return Message('{role} from "{column}"', role=named, column=name)


def columns_taken(file: str, found: Mapping[str, str]) -> Message:
    taken = joined(column_taken(role, name) for role, name in found.items())
    return Message("Columns of {name}: {columns}.", name=file, columns=taken)


ESTIMATE_I0 = _reading("estimate_i0", "--estimate-i0")
SCALE = _reading("scale", "--scale")
SHEET = _reading("sheet", Message("--sheet NAME"))
DATE_ORDER = _reading("date_order", Message("--date-order dmy or mdy"))
HOLDS = _reading("holds", "--holds catalogue")
MIN_RESPONSES = _reading("min_responses", "--min-responses")
SKIP_BAD_ROWS = _reading("skip_bad_rows", "--skip-bad-rows")
ENCODING = _reading("encoding", "--encoding")
SHARES = setting("shares", ImpactSettings.options()["shares"])
TIME = setting("time", ImpactSettings.options()["time"])
TYPES = Control("--types", _quoted(Message("Types")), "TYPES", "types")
ZONES = Control("--zones", _quoted(Message("Zones")), python="districts")
NO_DATES = replace(columns(False, "date="), window=Message('choose "none" as the date'))
SITE_COLUMNS = columns(False, Message("lat=NAME, lon=NAME"))
EVENT = Control(
    Message("--event ID"),
    _quoted(Message("Event")),
    _quoted(Message("Event id in the observed field")),
)
COMPARE = Control(
    "--compare",
    Message("untick {label}", label=_quoted(Message("Update the map with these reports"))),
    _quoted(Message("Observed field to lay over the map")),
)


FAULT = replace(EVENT, processing="FAULT")
EPICENTRE = Control(
    Message("Give --lat and --lon, or --tips, --trace or --rupture."),
    Message("Give its latitude and longitude, or a rupture."),
    python=Message("Give its latitude and longitude, or a rupture."),
)
RECURRENCE = Control(
    "--recurrence gutenberg-richter",
    _quoted(HazardSettings.options()["recurrence"].label),
    python='recurrence="gutenberg-richter"',
)
