"""The record of what an agency gave for one earthquake, which is kept with its scenario."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from ...formats.versioned import check_texts
from ...support.messages import all_restored, stored_messages

REPLIES_FILE = "replies.zip"


class Product(NamedTuple):
    """One thing that an agency has published on an earthquake.

    Attributes:
        kind: "origin", "planes", "rupture", "reports", "shakemap" or "uncertainty".
        file: The name under which its reply is kept. It is never the agency's own text.
        address: Where it is fetched from.
        version: As the agency gives it, if it does.
        time: When the agency last changed it, if it says so.
    """

    kind: str
    file: str
    address: str
    version: str = ""
    time: str = ""


def zipped(replies: Mapping[str, bytes]) -> bytes:
    """Return the content of a zip that holds the replies under their names."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, reply in replies.items():
            archive.writestr(name, reply)
    return content.getvalue()


@dataclass(frozen=True)
class Bulletin:
    """What was fetched, and when.

    Attributes:
        agency: "usgs", "emsc" or "ingv".
        ids: The earthquake's id, and then any others that it has had.
        server: The one that answered.
        fetched: The time, in UTC.
        products: Those that were used.
        notes: What the agency does not have.
        warnings: What it has, but could not be used.
        replies: The content of `REPLIES_FILE`, or nothing if that is not at hand.
    """

    agency: str
    ids: tuple[str, ...]
    server: str
    fetched: str
    products: tuple[Product, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    replies: bytes = field(default=b"", repr=False)

    def is_of(self, agency: str, ids: tuple[str, ...]) -> bool:
        """Whether it is of the earthquake that this agency knows by these ids."""
        return agency == self.agency and not set(ids).isdisjoint(self.ids)

    def reply(self, product: Product) -> bytes:
        """Return the kept reply for one of its products, or nothing if that is lost."""
        try:
            with zipfile.ZipFile(io.BytesIO(self.replies)) as archive:
                return archive.read(product.file)
        except (KeyError, zipfile.BadZipFile, zlib.error):
            return b""

    def with_replies_in(self, folder: Path) -> Bulletin:
        """Return it with the replies that a result's folder keeps, if it has them."""
        path = folder / REPLIES_FILE
        return replace(self, replies=path.read_bytes()) if path.is_file() else self

    def to_json(self) -> dict[str, Any]:
        return {
            "agency": self.agency,
            "ids": list(self.ids),
            "server": self.server,
            "fetched": self.fetched,
            "products": [product._asdict() for product in self.products],
            "notes": stored_messages(self.notes),
            "warnings": stored_messages(self.warnings),
        }

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> Bulletin:
        check_texts(content["agency"], content["server"], content["fetched"], *content["ids"])
        return cls(
            content["agency"],
            tuple(content["ids"]),
            content["server"],
            content["fetched"],
            tuple(Product(**product) for product in content["products"]),
            tuple(all_restored(content["notes"])),
            tuple(all_restored(content["warnings"])),
        )
