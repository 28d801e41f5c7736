"""QuakeML: earthquakes in version 1.2, and with their felt reports in version 2.0."""

from __future__ import annotations

import re
from typing import Any, Callable
from urllib.parse import unquote

from ...magnitudes import instrumental, type_order
from ...support.messages import Message, some
from ..containers.markup import Element
from ..content import no_earthquakes
from ..table import NOT_PREFERRED, Table

_STATUS_ORDER = {"final": 0, "reviewed": 1, "confirmed": 2}
# The types of description that can be a name, the best first. One may have no type.
_NAME_ORDER = ("earthquake name", "region name", "flinn-engdahl region", "")


def is_quakeml(document: Element) -> bool:
    return document.children[0].tag == "quakeml"


def read_quakeml(document: Element, name: str) -> list[Table]:
    events = [
        e for holder in document.all("eventParameters") for e in holder.children if e.tag == "event"
    ]
    ids = _short_ids([event.get("publicID") for event in events])
    i0s = {
        origin.value("originReference"): _intensity(origin.at("epicentralIntensity"))
        for origin in document.all("macroseismicOrigin")
    }
    points = _points(document, ids)
    if not events and not points:
        raise no_earthquakes(name)
    records = [_event(event, ids, i0s) for event in events]
    tables = [Table.of_records(name, records, "line", notes=_notes(name, events, ids))]
    return [Table.of_records(name, points, "line"), *tables] if points else tables


def _short_id(reference: str) -> str:
    named = re.search(r"(?i)(?:eventid|evid)=([^&#]+)", reference)
    return unquote(named[1] if named else reference.rstrip("/").rpartition("/")[2])


def _short_ids(references: list[str]) -> dict[str, str]:
    """The last part of each address, unless that would make two events one."""
    ids = {reference: _short_id(reference) for reference in references}
    return (
        ids if len(set(ids.values())) == len(ids) else {reference: reference for reference in ids}
    )


def _is_rejected(element: Element) -> bool:
    return element.value("evaluationStatus").lower() == "rejected"


def _sound(event: Element, tag: str) -> list[Element]:
    """Return an event's origins, magnitudes or focal mechanisms, less those that are rejected.

    If all of them are rejected they are returned, so that the event can be named.
    """
    every = [child for child in event.children if child.tag == tag]
    return [each for each in every if not _is_rejected(each)] or every


def _named(event: Element, tag: str) -> Element | None:
    """Return the one that the event names as preferred, if it is there and sound."""
    wanted = event.value(f"preferred{tag[0].upper()}{tag[1:]}ID")
    return next((e for e in _sound(event, tag) if wanted and e.get("publicID") == wanted), None)


def _origin(event: Element) -> Element:
    """Return the preferred origin, or else the hypocentre that has been checked most."""

    def merit(origin: Element) -> tuple[bool, int]:
        status = origin.value("evaluationStatus").lower()
        return origin.value("type") == "centroid", _STATUS_ORDER.get(status, len(_STATUS_ORDER))

    return _named(event, "origin") or min(_sound(event, "origin") or [Element("")], key=merit)


def _magnitude(event: Element) -> Element:
    """Return the preferred magnitude, or else that of the best type."""
    origin = _origin(event).get("publicID")

    def merit(magnitude: Element) -> tuple[int, bool]:
        kind = instrumental(magnitude.value("type"))
        return type_order(kind), magnitude.value("originID") != origin

    sized = [each for each in _sound(event, "magnitude") if each.value("mag/value")]
    return _named(event, "magnitude") or min(sized or [Element("")], key=merit)


def _name(event: Element) -> str:
    """Return the description that names the earthquake or its region."""
    texts = {
        each.value("type").lower(): each.value("text")
        for each in reversed(event.children)
        if each.tag == "description" and each.value("text")
    }
    named = (texts[kind] for kind in _NAME_ORDER if kind in texts)
    return next(named, "") or _origin(event).value("region") or texts.get("nearest cities", "")


def _nodal_planes(event: Element) -> Element:
    """Return those of the preferred focal mechanism, or else of the first that has any."""
    mechanisms = filter(None, (_named(event, "focalMechanism"), *_sound(event, "focalMechanism")))
    planes = (each.at("nodalPlanes") for each in mechanisms if not _is_rejected(each))
    return next((each for each in planes if each.children), Element(""))


def _fault(event: Element) -> dict[str, str]:
    """Return the fault's strike, dip and rake if the file says which nodal plane broke.

    Otherwise return a nodal plane, from which the other follows.
    """
    planes = _nodal_planes(event)
    preferred = planes.at(f"nodalPlane{planes.get('preferredPlane')}")
    if not planes.children:
        return {}
    plane = preferred if preferred.children else planes.children[0]
    angles = {name: plane.value(f"{name}/value") for name in ("strike", "dip", "rake")}
    if preferred.children:
        return angles
    return (
        {"nodal_plane": " ".join(angles.values())}
        if all(angles.values())
        else {"rake": angles["rake"]}
    )


def _notes(name: str, events: list[Element], ids: dict[str, str]) -> tuple[str, ...]:
    """Return a note for each kind of choice that the file left to the reader."""

    def is_open(tag: str) -> Callable[[Element], bool]:
        return lambda event: len(_sound(event, tag)) > 1 and _named(event, tag) is None

    def has_no_plane(event: Element) -> bool:
        return bool(_sound(event, "focalMechanism")) and not _fault(event)

    kinds = (
        (is_open("origin"), Message("no origin is preferred, so the best checked one is used")),
        (is_open("magnitude"), Message("no magnitude is preferred, so Mw comes before the others")),
        (
            lambda event: "nodal_plane" in _fault(event),
            Message("neither nodal plane is preferred, so both are candidates"),
        ),
        (has_no_plane, Message("the focal mechanism has no sound nodal planes, and is not used")),
    )
    notes = []
    for applies, what in kinds:
        if own := [ids[event.get("publicID")] for event in events if applies(event)]:
            notes.append(Message("{name}: {what}, for {ids}.", name=name, what=what, ids=some(own)))
    return tuple(notes)


def _intensity(holder: Element) -> str:
    paths = (f"expectedIntensity/{form}" for form in ("class", "text", "numeric"))
    return next(filter(None, map(holder.value, paths)), "")


def _agency(holder: Element) -> str:
    made = holder.at("creationInfo")
    return made.value("agencyID") or made.value("agencyURI").rpartition("/")[2]


def _event(event: Element, ids: dict[str, str], i0s: dict[str, str]) -> dict[str, Any]:
    origin = _origin(event)
    magnitude = _magnitude(event)
    parts = (origin.value(f"compositeTime/{part}/value") for part in ("year", "month", "day"))
    origins = [origin, *(child for child in event.children if child.tag == "origin")]
    i0 = next(filter(None, (i0s.get(each.get("publicID")) for each in origins)), "")
    kind = magnitude.value("type")
    return {
        "line": event.line,
        "event_id": ids[event.get("publicID")],
        "date": origin.value("time/value") or "-".join(filter(None, parts)),
        "name": _name(event),
        "lat": origin.value("latitude/value"),
        "lon": origin.value("longitude/value"),
        "depth_m": origin.value("depth/value"),
        "magnitude": "" if _is_rejected(magnitude) else magnitude.value("mag/value"),
        # Beside a macroseismic origin, Me is a magnitude from intensities.
        "magnitude_type": kind if i0 else instrumental(kind),
        "event_type": "rejected" if _is_rejected(origin) else event.value("type"),
        "i0": i0,
        "agency": _agency(origin) or _agency(event),
        **_fault(event),
    }


def _points(document: Element, ids: dict[str, str]) -> list[dict[str, Any]]:
    """An earthquake may have several studies, whose points would count it twice."""
    places = {place.get("publicID"): place for place in document.all("place")}
    members = {
        study.get("publicID"): {each.text.strip() for each in study.all("mdpReference")}
        for study in document.all("mdpSet")
    }
    preferred = {}
    event_of = {}
    for event in document.all("macroseismicEvent"):
        reference = event.value("eventReference")
        preferred[reference] = members.get(event.value("preferredMDPSetID"))
        for study in event.all("mdpSetReference"):
            event_of.update(dict.fromkeys(members.get(study.text.strip(), ()), reference))
    records = []
    for point in document.all("mdp"):
        key = point.get("publicID")
        reference = point.value("eventReference") or event_of.get(key, "")
        place = places.get(point.value("placeReference"), Element(""))
        records.append(
            {
                "line": point.line,
                "event_id": ids.get(reference) or _short_id(reference),
                "place": place.value("preferredName/name") or place.value("name/name"),
                "lat": place.value("referenceLatitude/value"),
                "lon": place.value("referenceLongitude/value"),
                "intensity": _intensity(point.at("intensity")),
                "scale": point.value("intensity/macroseismicScale"),
                "set_aside": "" if key in (preferred.get(reference) or {key}) else NOT_PREFERRED,
            }
        )
    return records
