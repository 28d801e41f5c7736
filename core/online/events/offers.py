"""Where each agency keeps its products for an earthquake, the best first."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import timedelta
from typing import Any, NamedTuple
from urllib.parse import urlencode

from ...ruptures.nodal_planes import checked_plane, plane_of_tensor
from ...support.instants import UNIX_EPOCH, utc_text
from .bulletin import Product
from .replies import Origin, plain_text

_MOST_SHAKEMAPS = 3  # in which a rupture is looked for
_TENSOR = ("mrr", "mtt", "mpp", "mrt", "mrp", "mtp")
# The sets of cells in a tier hold the same answers, and the better one is used.
_DYFI_TIERS = (
    ("dyfi_geo_1km.geojson", "dyfi_geo_10km.geojson"),
    ("cdi_geo_1km.txt",),
    ("cdi_geo.txt",),
    ("cdi_zip.txt",),
)


class Offer(NamedTuple):
    """A product to try.

    Attributes:
        product: What it is, and where.
        is_listed: Whether the agency says that it has it. If not, its absence is no fault.
        content: What it holds, if that came with the origin.
    """

    product: Product
    is_listed: bool = True
    content: bytes = b""


Tier = list[Offer]  # all are fetched, and the best is used


def _time(milliseconds: Any) -> str:
    return utc_text(UNIX_EPOCH + timedelta(milliseconds=float(milliseconds)))


def _entries(origin: Origin, kind: str) -> list[Mapping[str, Any]]:
    """Return the latest version of each of the USGS's products of a type, the preferred first."""
    every = origin["more"].get("products", {}).get(kind, ())
    by_time = sorted(every, key=lambda entry: float(entry["updateTime"]))
    latest = {(entry["source"], entry["code"]): entry for entry in by_time}.values()
    live = [entry for entry in latest if str(entry.get("status")).upper() != "DELETE"]
    return sorted(live, key=lambda e: (-float(e["preferredWeight"]), -float(e["updateTime"])))


def _product(kind: str, file: str, entry: Mapping[str, Any], address: str = "") -> Product:
    version = entry.get("properties", {}).get("version") or entry["updateTime"]
    named = plain_text(f"{entry['source']} {entry['code']} {version}")
    return Product(kind, file, address, named, _time(entry["updateTime"]))


def _files(kind: str, entry: Mapping[str, Any], names: Mapping[str, str]) -> Tier:
    """`names` maps the end of a file's name at the USGS to the name under which it is kept."""
    return [
        Offer(_product(kind, kept_as, entry, str(content["url"])))
        for ending, kept_as in names.items()
        for name, content in (entry.get("contents") or {}).items()
        if name.endswith(ending)
    ]


def _usgs_planes(origin: Origin) -> Iterator[Tier]:
    """The preferred tensor may state no planes, while another entry does."""
    entries = [*_entries(origin, "moment-tensor"), *_entries(origin, "focal-mechanism")]
    for is_derived in (False, True):
        for entry in entries:
            own = entry.get("properties", {})
            with suppress(KeyError, ValueError):
                if is_derived:
                    plane = plane_of_tensor(*(float(own[f"tensor-{part}"]) for part in _TENSOR))
                else:
                    rake = own.get("nodal-plane-1-rake") or own["nodal-plane-1-slip"]
                    plane = own["nodal-plane-1-strike"], own["nodal-plane-1-dip"], rake
                content = json.dumps(checked_plane(plane)).encode()
                yield [Offer(_product("planes", "nodal-plane.json", entry), content=content)]


def _usgs(origin: Origin, kind: str) -> Iterator[Tier]:
    shakemaps = _entries(origin, "shakemap") if kind != "reports" else []
    if kind == "planes":
        yield from _usgs_planes(origin)
    elif kind == "rupture":
        names = {"download/rupture.json": "rupture.json", "_fault.txt": "fault.txt"}
        for entry in shakemaps[:_MOST_SHAKEMAPS]:
            yield _files(kind, entry, names)[:1]
        for entry in _entries(origin, "finite-fault")[:1]:
            yield _files(kind, entry, {"FFM.geojson": "FFM.geojson"})[:1]
    elif kind == "reports":
        for entry in _entries(origin, "dyfi")[:1]:
            yield from (_files(kind, entry, {n: n for n in tier}) for tier in _DYFI_TIERS)
    else:
        name = "grid.xml" if kind == "shakemap" else "uncertainty.xml"
        for entry in shakemaps[:1]:
            yield from (_files(kind, entry, {f"download/{n}": n}) for n in (name, f"{name}.zip"))


def _emsc(event_id: str) -> dict[str, tuple[str, str]]:
    tensors = urlencode({"eventid": event_id, "format": "text"})
    reports = f"unids=[{event_id}]&includeTestimonies=true"
    return {
        "planes": ("tensors.txt", f"/mtws/api/search?{tensors}"),
        "reports": ("testimonies.zip", f"/testimonies-ws/api/search?{reports}"),
    }


def _ingv(event_id: str) -> dict[str, tuple[str, str]]:
    shakemap = f"https://shakemap.ingv.it/data/{event_id}/current/products"
    return {
        "rupture": ("rupture.json", f"{shakemap}/rupture.json"),
        "reports": ("hsit.txt", f"https://e.hsit.it/{event_id}/{event_id}_mcs.txt"),
        "shakemap": ("grid.xml", f"{shakemap}/grid.xml"),
        "uncertainty": ("uncertainty.xml", f"{shakemap}/uncertainty.xml"),
    }


def offers(agency: str, origin: Origin, kind: str) -> list[Tier]:
    """Return what to try, in turn, for one kind of product. The origin's id must be checked."""
    if agency == "usgs":
        return list(filter(None, _usgs(origin, kind)))
    known = (_emsc if agency == "emsc" else _ingv)(origin["event_id"])
    return [[Offer(Product(kind, *known[kind]), is_listed=False)]] if kind in known else []


def origin_product(origin: Origin, address: str, content: bytes) -> Product:
    """Return the record of the origin itself, which came from `address`."""
    file = "origin.geojson" if content.lstrip().startswith(b"{") else "origin.xml"
    with suppress(LookupError, TypeError, ValueError, AttributeError, OverflowError):
        return _product("origin", file, _entries(origin, "origin")[0], address)
    more = origin["more"]
    time = plain_text(more.get("updated") or more.get("lastupdate"))
    time = _time(time) if time.isdigit() and len(time) < 14 else time
    return Product("origin", file, address, plain_text(more.get("version")), time)
