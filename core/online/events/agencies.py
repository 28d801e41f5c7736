"""The three agencies: where their event services are, and how they name an earthquake."""

from __future__ import annotations

import re
from typing import NamedTuple
from urllib.parse import urlencode

from ...settings.events import AGENCY_NAMES
from ...support.errors import InputError, check_choice
from ..service import Service
from ..transport import Limits

_QUERY = "/fdsnws/event/1/query"
_LIMITS = Limits(size=50_000_000, seconds=120, silence=20)


class Agency(NamedTuple):
    """What differs between the agencies' event services.

    Attributes:
        service: Where it is.
        id_form: The pattern of an earthquake's id, which has nothing that could alter an address.
        page_form: The pattern of the address of an earthquake's page. Its group is the id.
        list_format: The format in which a search is asked for. It tells each event's type.
        by_id: The further parameters with which one earthquake is asked for.
        page_rows: How many rows of a search are asked for at a time.
    """

    service: Service
    id_form: str
    page_form: str
    list_format: str
    by_id: dict[str, str]
    page_rows: int


def _service(key: str, server: str, *other_hosts: str) -> Service:
    return Service(key, AGENCY_NAMES[key], server, other_hosts, limits=_LIMITS)


# An id is tried against the forms in this order, from the narrowest.
AGENCIES = {
    "ingv": Agency(
        _service("ingv", "https://webservices.ingv.it", "e.hsit.it", "shakemap.ingv.it"),
        r"\d{1,12}",
        r"(?:[\w-]+\.)*ingv\.it/.*(?:event/|eventid=)([^/?&#]+).*",
        "text",
        {"format": "xml", "includeallmagnitudes": "true"},  # which also brings the moment tensor
        5000,
    ),
    "emsc": Agency(
        _service("emsc", "https://www.seismicportal.eu"),
        r"\d{8}_\d{7}",
        r"(?:www\.|m\.)?(?:seismicportal\.eu|emsc-csem\.org|emsc\.eu)/.*?[?&](?:un|event)?id=([^&#]+).*",
        "json",
        {"format": "xml"},
        1000,
    ),
    "usgs": Agency(
        _service("usgs", "https://earthquake.usgs.gov"),
        r"[a-z][a-z0-9_]{2,59}",
        r"earthquake\.usgs\.gov/.*?(?:eventpage/|eventid=|detail/)([^/?&#.]+).*",
        "geojson",
        {"format": "geojson"},
        5000,
    ),
}
_PAGE_NUMBER = r"\d{1,9}"  # EMSC's website numbers its earthquakes in a way of its own


def event_service(agency: str) -> Service:
    """Return the service of "usgs", "emsc" or "ingv". `Service.at` moves it to a mirror."""
    check_choice("The agency", agency, AGENCY_NAMES)
    return AGENCIES[agency].service


def query(**parameters: object) -> str:
    """Return the path, under a server, of a request to its event service."""
    return f"{_QUERY}?{urlencode(parameters)}"


def is_id(text: str, agency: str) -> bool:
    """Whether a text has the form of that agency's ids."""
    return bool(re.fullmatch(AGENCIES[agency].id_form, text, re.ASCII | re.IGNORECASE))


def identify(text: str, agency: str = "") -> tuple[str, str]:
    """Return the agency and the id, from an id or from the address of an earthquake's page.

    The address itself is never fetched. With no `agency`, the form of the text tells which it is.

    Raises:
        InputError: If the text is neither, or is another agency's.

    >>> identify("https://earthquake.usgs.gov/earthquakes/eventpage/nc72282711/map")
    ('usgs', 'nc72282711')
    """
    event_id = text.strip()
    keys = [agency] if agency else list(AGENCIES)
    for key, each in AGENCIES.items():
        if page := re.fullmatch(f"(?i)(?:https?://)?{each.page_form}", event_id):
            event_id = page[1]
            keys = [key] * (key in keys)
            break
    for key in keys:
        if is_id(event_id, key) or (keys == ["emsc"] and re.fullmatch(_PAGE_NUMBER, event_id)):
            return key, event_id
    raise InputError(
        '"{text}" is neither the id nor the page of an earthquake of {agency}.',
        "An id looks like nc72282711 (USGS), 20170919_0000091 (EMSC) or 25883961 (INGV).",
        text="".join(filter(str.isprintable, text))[:120],
        agency=AGENCY_NAMES.get(agency) or ", ".join(AGENCY_NAMES.values()),
    )
