"""Fetching one earthquake with all that its agency has on it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Callable, NamedTuple
from urllib.parse import urlencode

from ...field import Field
from ...formats.agencies.shakemap_grid import GridField, read_grid_field, read_spread
from ...formats.sources import read_source
from ...formats.table import Table
from ...settings.reading import ReadOptions
from ...source import Source
from ...support.errors import InputError
from ...support.instants import clock_text, now, parse_instant, utc_text
from ...support.messages import Message, labels
from ...support.progress import SILENT, Progress
from ..service import Service, ServiceError
from ..transport import Limits
from .agencies import AGENCIES, identify, is_id, query
from .bulletin import Bulletin, Product, zipped
from .offers import Offer, Tier, offers, origin_product
from .products import merit_of, reports_in, with_planes, with_rupture
from .replies import Origin, origins_in, plain_text, source_cells

_KINDS = labels(
    {
        "planes": "nodal planes",
        "rupture": "rupture",
        "reports": "felt reports",
        "shakemap": "ShakeMap",
        "uncertainty": "uncertainty of the ShakeMap",
    }
)
_GRID_LIMITS = Limits(size=150_000_000, seconds=600, silence=20)
_NOT_THERE = (404, 410)
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, OverflowError)

# Given a reply and the name under which it is kept, it returns what that says, or None.
Reader = Callable[[bytes, str], Any]


class Earthquake(NamedTuple):
    """All that an agency has on one earthquake. What it lacks is None.

    `shakemap` and its `spread` are fetched only on request.
    """

    source: Source
    reports: Field | None
    shakemap: GridField | None
    spread: GridField | None
    bulletin: Bulletin


def event_notice(service: Service, with_shakemap: bool = False) -> Message:
    """Return what will be fetched, from whom, and how large it is."""
    return Message(
        "This downloads the earthquake with its felt reports and rupture from {servers}, about "
        "{size:.0f} MB.",
        servers=", ".join([service.server, *service.other_hosts]),
        size=25 if with_shakemap else 2,
    )


def _unknown(service: Service, event_id: str) -> ServiceError:
    return ServiceError(
        '{service} has no earthquake "{id}".',
        "Check the id and the agency. A new earthquake can take some minutes to appear.",
        service=service.name,
        id=event_id,
    )


def _deleted(service: Service, event_id: str) -> ServiceError:
    return ServiceError(
        '{service} has deleted the earthquake "{id}".',
        "It may have been a false alarm or a duplicate. Look for it in the list.",
        service=service.name,
        id=event_id,
    )


def _get_for(service: Service, address: str, event_id: str, progress: Progress) -> bytes:
    try:
        return service.get(address, progress)
    except ServiceError as error:
        if error.status in (*_NOT_THERE, 409):
            raise (_deleted if error.status == 409 else _unknown)(service, event_id) from None
        raise


def _emsc_id(service: Service, number: str, progress: Progress) -> str:
    """Return the id of the earthquake that EMSC's website gives this number."""
    asked = urlencode({"source_id": number, "source_catalog": "EMSC", "out_catalog": "UNID"})
    reply = _get_for(service, f"/eventid/api/convert?{asked}", number, progress)
    found = re.search(rb'"id"\s*:\s*"(\d{8}_\d{7})"', reply)
    if found is None:
        raise _unknown(service, number)
    return found[1].decode()


def _ids(origin: Origin, agency: str) -> tuple[str, ...]:
    others = str(origin["more"].get("ids", "")).split(",")
    return tuple(dict.fromkeys([origin["event_id"], *(n for n in others if is_id(n, agency))]))


def _chosen(service: Service, reply: bytes, event_id: str) -> Origin:
    """A reply with one earthquake may have another id than was asked for, if two were merged."""
    every = origins_in(reply, service.name)
    own = [each for each in every if event_id.lower() in map(str.lower, _ids(each, service.key))]
    if not own and len(every) != 1:
        raise _unknown(service, event_id)
    origin = (own or every)[0]
    if origin["event_type"] == "not existing":
        raise _deleted(service, event_id)
    if not is_id(origin["event_id"], service.key):
        raise _unknown(service, event_id)
    if None in (origin["magnitude"], origin["lat"], origin["lon"]):
        raise ServiceError(
            '{service} has no magnitude or no epicentre for "{id}" yet.',
            "Try again in some minutes.",
            service=service.name,
            id=event_id,
        )
    return origin


class _Collector:
    """Takes the products one kind at a time, and keeps the record of them."""

    def __init__(self, service: Service, origin: Origin, earlier: Bulletin | None) -> None:
        self.service = service
        self.origin = origin
        self.earlier = earlier
        self.replies: dict[Product, bytes] = {}
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def _content(self, offer: Offer, progress: Progress) -> bytes:
        if offer.content:
            return offer.content
        service = self.service
        if offer.product.kind in ("shakemap", "uncertainty"):
            service = replace(service, limits=_GRID_LIMITS)
        try:
            return service.get(service.linked(offer.product.address), progress)
        except ServiceError as error:
            if error.status in _NOT_THERE and not offer.is_listed:
                return b""
            raise error.at(offer.product.file) from None

    def _tried(
        self, tier: Tier, read: Reader, failures: list[InputError], progress: Progress
    ) -> list[tuple[Any, Product, bytes]]:
        """Return what each product of a tier says, and add to the `failures` of its kind."""
        found = []
        for offer in tier:
            if any(isinstance(each, ServiceError) and each.is_passing for each in failures):
                break  # a service that is slow or busy would only be so again
            try:
                content = self._content(offer, progress)
                if content and (value := read(content, offer.product.file)) is not None:
                    found.append((value, offer.product, content))
            except InputError as error:
                failures.append(error)
            except _MALFORMED:
                failures.append(InputError("{name} is damaged.", name=offer.product.file))
        return found

    def _from_earlier(self, kind: str, read: Reader) -> Any:
        """Return what the last good fetch had of a kind, which is better than nothing."""
        earlier = self.earlier
        for product in earlier.products if earlier else ():
            if earlier and product.kind == kind:
                kept = [Offer(product, content=earlier.reply(product))]
                for value, _, content in self._tried(
                    kept * bool(kept[0].content), read, [], SILENT
                ):
                    self.replies[product] = content
                    return value
        return None

    def take(self, kind: str, read: Reader, progress: Progress) -> Any:
        """Return what the best sound product of a kind says. Without one, say why and go on."""
        failures: list[InputError] = []
        about = {"service": self.service.name, "what": _KINDS[kind]}
        try:
            tiers = offers(self.service.key, self.origin, kind)
        except _MALFORMED:
            tiers = []
            failures = [InputError("Its list of products is damaged.")]
        for tier in tiers:
            if found := self._tried(tier, read, failures, progress):
                merits = [merit_of(each[0]) if kind == "reports" else 0 for each in found]
                value, product, self.replies[product] = found[merits.index(max(merits))]
                self.notes += [
                    Message(
                        "{cause} For the {what}, {file} is used.",
                        file=product.file,
                        cause=failure.cause,
                        **about,
                    )
                    for failure in failures[:1]
                ]
                return value
        if not failures:
            missing = Message("{service} has no {what} for it so far.", **about)
            (self.warnings if kind == "shakemap" else self.notes).append(missing)
            return None
        cause = failures[0].cause
        self.warnings.append(Message("The {what} could not be had. {cause}", cause=cause, **about))
        # An earlier spread would not belong to a later map.
        value = None if kind == "uncertainty" else self._from_earlier(kind, read)
        if value is not None and self.earlier is not None:
            time = clock_text(parse_instant(self.earlier.fetched))
            self.warnings.append(Message("The copy in the result of {time} is used.", time=time))
        return value


def _origin_remarks(origin: Origin, asked: str, service: Service) -> Sequence[str]:
    remarks = []
    if origin["event_id"].lower() != asked.lower():
        merged = Message(
            '{service} has merged "{asked}" into the earthquake "{id}".',
            service=service.name,
            asked=asked,
            id=origin["event_id"],
        )
        remarks.append(merged)
    if origin["event_type"] != "earthquake":
        other = Message(
            '{service} gives its type as "{type}".',
            service=service.name,
            type=plain_text(origin["event_type"]),
        )
        remarks.append(other)
    return remarks


def fetch_earthquake(
    service: Service,
    event_id: str,
    with_shakemap: bool = False,
    earlier: Bulletin | None = None,
    options: ReadOptions | None = None,
    progress: Progress = SILENT,
) -> Earthquake:
    """Fetch an earthquake's preferred origin, nodal planes, rupture and felt reports.

    A product that is missing or broken is named in the bulletin, and the rest goes on.

    Args:
        service: From `event_service`.
        event_id: The agency's id, or the address of the earthquake's page.
        with_shakemap: Whether to fetch the agency's own map too.
        earlier: The bulletin of an earlier result. If that is of this earthquake, its copy of a
            product stands in for one that fails.
        options: How the felt reports are read.
        progress: Told how far the work is. It may cancel a download.

    Raises:
        InputError: If the origin cannot be had.
    """
    agency, event_id = identify(event_id, service.key)
    locating, *parts = progress.parts(1, 0.5, 1, 4, *[10 * with_shakemap] * 2)
    if not is_id(event_id, agency):
        event_id = _emsc_id(service, event_id, locating.quiet)
    address = query(eventid=event_id, **AGENCIES[agency].by_id)
    reply = _get_for(service, address, event_id, locating)
    fetched = now()
    origin = _chosen(service, reply, event_id)
    ids = _ids(origin, agency)
    table = Table.of_records(service.name, [source_cells(origin)], "record")
    source = replace(read_source(table).source, agency=service.name, event_id=ids[0])

    is_same = earlier is not None and earlier.is_of(agency, (*ids, event_id))
    collector = _Collector(service, origin, earlier if is_same else None)
    collector.replies[origin_product(origin, address, reply)] = reply
    collector.warnings += _origin_remarks(origin, event_id, service)
    if not (source.nodal_plane or source.has_rupture):
        source = collector.take("planes", partial(with_planes, source), parts[0]) or source
    source = collector.take("rupture", partial(with_rupture, source), parts[1]) or source
    read = partial(reports_in, event_id=ids[0], options=options or ReadOptions())
    reports = collector.take("reports", read, parts[2])
    shakemap = spread = None
    if with_shakemap:
        shakemap = collector.take("shakemap", partial(read_grid_field, field="MMI"), parts[3])
    if shakemap is not None:
        spread = collector.take("uncertainty", partial(read_spread, mean=shakemap), parts[4])
    bulletin = Bulletin(
        agency,
        tuple(dict.fromkeys([*ids, event_id])),
        service.server,
        utc_text(fetched),
        tuple(collector.replies),
        tuple(collector.notes),
        tuple(collector.warnings),
        zipped({product.file: content for product, content in collector.replies.items()}),
    )
    return Earthquake(source, reports, shakemap, spread, bulletin)
