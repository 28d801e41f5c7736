"""Which sources, magnitudes and distances make the hazard at one place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...geography.gazetteer import nearest_town
from ...geography.sites import Sites
from ...seismicity import SeismicSource
from ...source import Source
from ...support.arrays import Array, FloatArray
from ...support.errors import InputError
from ...support.messages import Message
from ...support.progress import Progress
from ..curves import HazardCurves
from .piece import SeenRuptures
from .responses import REACH_KM, Responses
from .summing import frame_of, levels, offsets_km, piece_of, step_km

RINGS_KM = np.array([0, 10, 20, 30, 50, 75, 100, 150, 200, 300, 500])  # the inner edge of each
SIZE_STEP = {"magnitude": 0.5, "i0": 1.0}


def _seen_from(tile: SeismicSource, responses: Responses, site: Sites) -> Iterator[SeenRuptures]:
    piece = piece_of(tile, responses)
    ahead, right = offsets_km(piece, site)
    gap_km = piece.gap_km(ahead, right)
    if gap_km[0] <= REACH_KM:
        yield from piece.ruptures(step_km(piece, int(levels(piece, gap_km)[0])), ahead, right)


def _ring(distance_km: Array) -> Array:
    return np.searchsorted(RINGS_KM, distance_km, "right") - 1


def _name(tile: SeismicSource) -> str:
    """Smoothed epicentres have no names, so each tile of them is called after a town."""
    if not tile.spread:
        return tile.name
    frame = frame_of(tile)
    return Message("Near {town}", town=nearest_town(frame.lat, frame.lon)[0])


@dataclass(frozen=True, eq=False)
class Disaggregation:
    """The hazard `curve` of a place, and its parts.

    Attributes:
        parts: A row for each `tile`, `size` and `ring` of distance that adds anything.
        rates: For each of those rows, the yearly rate of at least each degree.
        moments: The same rates times the distance in km.
    """

    site: Sites
    curve: HazardCurves
    parts: pd.DataFrame
    rates: FloatArray
    moments: FloatArray
    tiles: Sequence[SeismicSource]
    responses: Responses

    @property
    def measure(self) -> str:
        """Whether the sizes are of "magnitude" or "i0"."""
        return self.tiles[0].measure

    def _shares(self, degree: int) -> pd.DataFrame:
        """Return the parts that add to a degree, with their `share` and the `bin` of their size."""
        rates = self.rates[:, degree - 1]
        step = SIZE_STEP[self.measure]
        parts = self.parts.assign(
            share=rates / max(rates.sum(), 1e-300),
            bin=np.floor(self.parts["size"] / step + 1e-9) * step,
            km=self.moments[:, degree - 1] / np.maximum(rates, 1e-300),
        )
        return parts[rates > 1e-15]

    def by_size_and_distance(self, degree: int) -> pd.DataFrame:
        """Return the shares of the rate of at least a degree, by distance and size.

        The rows are the inner edges of the rings in km, and the columns the lower ends of the bins.
        """
        parts = self._shares(degree)
        parts = parts.assign(from_km=RINGS_KM[parts["ring"]])
        return parts.groupby(["from_km", "bin"])["share"].sum().unstack(fill_value=0.0)

    def _named(self, degree: int) -> pd.DataFrame:
        parts = self._shares(degree)
        names = {number: _name(self.tiles[number]) for number in parts["tile"].unique()}
        return parts.assign(source=[names[number] for number in parts["tile"]])

    def by_source(self, degree: int) -> pd.DataFrame:
        """Return each `source` with its `share` of a degree's rate, the largest first.

        Its `size` and `distance_km` are the means over the earthquakes that bring that degree.
        """
        parts = self._named(degree)
        share = parts["share"]
        weighted = parts.assign(size=parts["size"] * share, distance_km=parts["km"] * share)
        sums = weighted.groupby("source", sort=False)[["share", "size", "distance_km"]].sum()
        for name in ("size", "distance_km"):
            sums[name] /= sums["share"]
        return sums.sort_values("share", ascending=False, kind="stable").reset_index()

    def controlling(self, degree: int, source: str | None = None) -> Source:
        """Return the earthquake that stands best for the hazard of at least a degree.

        Among the bins of size and distance, the one with the largest share is taken.
        In it, the rupture that adds most is found within the piece and size that add most.

        Args:
            source: The name of the only source to consider.

        Raises:
            InputError: If nothing brings that degree to the place.
        """
        parts = self._named(degree)
        if source is not None:
            parts = parts[parts["source"] == source]
        if parts.empty:
            raise InputError("No source brings this degree here.", "Choose a lower degree.")
        cell = parts.groupby(["bin", "ring"])["share"].transform("sum")
        parts = parts[cell == cell.max()]
        best = parts.loc[parts["share"].idxmax()]
        candidates = []
        for some in _seen_from(self.tiles[best["tile"]], self.responses, self.site):
            if some.size == best["size"]:
                rates = some.rates * some.chances[:, 0, degree - 1]
                rates *= _ring(some.distance_km[:, 0]) == best["ring"]
                candidates.append((rates.max(), int(rates.argmax()), some))
        _, number, some = max(candidates, key=lambda each: each[0])
        return replace(some.scenario(number), name=str(best["source"]))


def disaggregate(
    tiles: Sequence[SeismicSource],
    responses: Responses,
    site: Sites,
    years: float,
    progress: Progress,
) -> Disaggregation:
    """Return the parts of the hazard at one `site`, whose curve is for so many `years`."""
    keys: list[tuple[int, float, int]] = []
    sums = [np.zeros((0, 24))]
    for number, tile in enumerate(tiles):
        progress(number / len(tiles))
        by_size: dict[float, FloatArray] = {}
        for some in _seen_from(tile, responses, site):
            distance_km = some.distance_km[:, 0]
            in_ring = (_ring(distance_km) == np.arange(len(RINGS_KM))[:, None]) * some.rates
            chances = some.chances[:, 0]
            own = np.hstack([in_ring @ chances, (in_ring * distance_km) @ chances])
            by_size[some.size] = by_size.get(some.size, 0) + own
        for size, own in by_size.items():
            rings = np.flatnonzero(own[:, 0])
            keys += [(number, size, ring) for ring in rings]
            sums.append(own[rings])
    rates, moments = np.hsplit(np.concatenate(sums), 2)
    parts = pd.DataFrame(keys, columns=["tile", "size", "ring"]).astype(
        {"ring": int, "size": float}
    )
    curve = HazardCurves(rates.sum(axis=0), years)
    return Disaggregation(site, curve, parts, rates, moments, tiles, responses)
