"""Listing an agency's earthquakes by area, time and magnitude.

The services count `offset` differently, one from 0 and two from 1, and a list that is paged by
number shifts when an earthquake is added. So a list is paged by time, from the newest back.
Each page ends where the last one did, and the rows that the two share are told by their ids.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

import pandas as pd

from ...geography.geodesy import unwrap
from ...support.alerts import alert
from ...support.errors import InputError, check_number
from ...support.instants import clock_text, now
from ...support.messages import Message, count, some
from ...support.progress import SILENT, Progress
from ..service import Service, ServiceError
from .agencies import AGENCIES, query
from .replies import COLUMNS, Origin, origins_in

Area = tuple[float, float, float, float]

USUAL_DAYS = 30
MOST_ROWS = 500_000
_MOST_HALVINGS = 8  # of a period in a row, for a service that finds it too much
_SECOND = timedelta(seconds=1)
_TOO_MANY = re.compile(r"(?i)exceed|too (many|large|much)")
_IS_EARTHQUAKE = re.compile(r"earthquake|induced.*")


@dataclass(frozen=True)
class EventSearch:
    """What is asked of an agency. Times are in UTC, and both ends are included.

    Attributes:
        area: West, south, east and north; with none, the world. It may cross 180 degrees.
        start: By default 30 days before the end.
        end: By default now.
        min_magnitude: The least magnitude, of whichever type the agency prefers.
    """

    area: Area | None = None
    start: datetime | None = None
    end: datetime | None = None
    min_magnitude: float | None = None

    def __post_init__(self) -> None:
        if self.min_magnitude is not None:
            check_number("Magnitude", self.min_magnitude, -2, 10)
        if self.area is not None:
            west, south, east, north = self.area
            for lon, lat in ((west, south), (east, north)):
                check_number("Longitude", lon, -540, 540)
                check_number("Latitude", lat, -90, 90)
            if south >= north or west == east:
                raise InputError("The area is empty.", "Give its west, south, east and north.")
        start, end = self.period
        if start > end:
            raise InputError("The period starts after it ends.", "Check the two dates.")

    @property
    def period(self) -> tuple[datetime, datetime]:
        """The start and the end, with their defaults."""
        end = self.end or now()
        return self.start or end - timedelta(days=USUAL_DAYS), end

    @property
    def filters(self) -> list[dict[str, float]]:
        """The parameters of each search that it takes. An area across 180 degrees takes two."""
        sized = {} if self.min_magnitude is None else {"minmagnitude": self.min_magnitude}
        if self.area is None:
            return [sized]
        west, south, east, north = self.area
        width = min(east - west if east > west else (east - west) % 360, 360)
        west = float(unwrap(west)) if width < 360 else -180.0
        sides = [(west, min(west + width, 180)), (-180, west + width - 360)]
        band = {"minlatitude": south, "maxlatitude": north, **sized}
        return [
            {"minlongitude": round(low, 5), "maxlongitude": round(high, 5), **band}
            for low, high in sides
            if low < high
        ]

    def notice(self, service: Service) -> Message:
        """Return what will be fetched, from whom, and how large it is."""
        start, end = map(clock_text, self.period)
        return Message(
            "This asks {server} for the earthquakes from {start} to {end}. A thousand of them take "
            "under 1 MB.",
            server=service.server,
            start=start,
            end=end,
        )


class EventList(NamedTuple):
    """A `table` of earthquakes, the newest first, and the `notes` on it."""

    table: pd.DataFrame
    notes: list[str]


class _Pager:
    """Gathers the events of one search by their ids."""

    def __init__(self, service: Service, most: int, progress: Progress) -> None:
        self.service = service
        self.agency = AGENCIES[service.key]
        self.most = most
        self.progress = progress

    def _page(self, filters: dict[str, float], start: datetime, end: datetime) -> list[Origin]:
        times = (each.isoformat(timespec="milliseconds") for each in (start, end))
        address = query(
            format=self.agency.list_format,
            **dict(zip(("starttime", "endtime"), times)),
            **filters,
            orderby="time",
            limit=self.rows,
        )
        reply = self.service.get(address, self.progress.quiet)
        try:
            return origins_in(reply, self.service.name)
        except ServiceError:  # a single page of a long list has been seen to come damaged
            return origins_in(self.service.get(address, self.progress.quiet), self.service.name)

    @property
    def rows(self) -> int:
        return min(self.agency.page_rows, self.most + 1)

    def gather(self, filters: dict[str, float], start: datetime, end: datetime) -> list[Origin]:
        """Return every event of the period, or more than `most` of its newest."""
        found: dict[str, Origin] = {}
        pending = [(start, end)]
        halvings = 0
        while pending and len(found) <= self.most:
            first, last = pending.pop()
            self.progress(1 - (min(last, end) - start) / max(end - start, _SECOND))
            try:
                page = self._page(filters, first, last)
                is_too_much = False
            except ServiceError as error:
                is_too_much = error.status == 413 or (
                    error.status == 400 and bool(_TOO_MANY.search(error.cause))
                )
                if not is_too_much:
                    raise
                page = []
            times = [origin["time"] for origin in page]
            is_new = any(origin["event_id"] not in found for origin in page)
            found.update({origin["event_id"]: origin for origin in page})
            is_stuck = not is_new or times != sorted(times, reverse=True)
            if is_too_much or (len(page) >= self.rows and is_stuck):
                halvings += 1
                if halvings > _MOST_HALVINGS or last - first < _SECOND:
                    raise too_many(self.service)
                middle = first + (last - first) / 2
                pending += [(first, middle), (middle, last)]
                continue
            halvings = 0
            # A page may come short in the middle of a list, so only one with nothing new ends it.
            if is_new and min(times) + _SECOND > first:
                pending.append((first, min(min(times) + _SECOND, last)))
        return list(found.values())


def too_many(service: Service) -> ServiceError:
    return ServiceError(
        "{service} has too many earthquakes for this search.",
        "Choose a shorter period, a smaller area or a higher magnitude.",
        service=service.name,
    )


def search_events(
    service: Service,
    search: EventSearch,
    progress: Progress = SILENT,
    newest: int | None = None,
) -> EventList:
    """List an agency's earthquakes as a catalogue. Explosions and the like are left out and named.

    Args:
        service: From `event_service`.
        search: Which earthquakes.
        progress: Told how far back the list has come. It may cancel a download.
        newest: If there are more than this, keep only so many, with an alert.

    Raises:
        InputError: If the service fails, or there are too many.
    """
    parts = progress.parts(*[1] * len(search.filters))
    found = {
        origin["event_id"]: origin
        for filters, part in zip(search.filters, parts)
        for origin in _Pager(service, newest or MOST_ROWS, part).gather(filters, *search.period)
    }
    if len(found) > MOST_ROWS:
        raise too_many(service)
    table = pd.DataFrame(list(found.values()), columns=list(COLUMNS), dtype=object)
    table["time"] = [time.isoformat(timespec="milliseconds") + "Z" for time in table["time"]]
    table = table.astype(dict.fromkeys(("lat", "lon", "depth_km", "magnitude"), float))
    table = table.sort_values(["time", "event_id"], ascending=False).assign(agency=service.name)
    notes: list[str] = []
    if newest is not None and len(table) > newest:
        table = table.head(newest)
        cut = Message("Only the newest {rows:,} are listed. Narrow the search.", rows=newest)
        notes.append(alert(cut))
    is_kept = table["event_type"].map(_IS_EARTHQUAKE.fullmatch).notna()
    if not is_kept.all():
        others = Message(
            "Left out, since they are no earthquakes: {events} ({types}).",
            events=count((~is_kept).sum(), "event"),
            types=some(table["event_type"][~is_kept].unique()),
        )
        notes.append(others)
    listed = Message(
        "{service} lists {earthquakes}.",
        service=service.name,
        earthquakes=count(is_kept.sum(), "earthquake"),
    )
    return EventList(table[is_kept].reset_index(drop=True), [listed, *notes])
