"""The whole sensitivity suite on its synthetic data."""

from __future__ import annotations

from collections.abc import Iterator

from .clock import Row, command


def measure() -> Iterator[Row]:
    yield "The sensitivity suite", "{:.0f} s, {:.0f} MB".format(*command("sensitivity")), ""
