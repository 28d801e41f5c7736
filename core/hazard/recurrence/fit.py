"""The recurrence of a catalogue: its completeness, its laws, and the sources that they make."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...formats.zones import ZoneLayer, covers
from ...geography.geodesy import unwrap
from ...intensity import roman
from ...models.base import Model
from ...models.info import ITALIAN_RELATION
from ...seismicity import Depth, RuptureStyle, SeismicSource
from ...settings.hazard import HazardSettings
from ...settings.sources import SETTINGS
from ...support.arrays import FloatArray, IntArray
from ...support.errors import InputError
from ...support.messages import Message, headed, joined, some
from ...support.progress import Progress
from ..catalogue import Completeness
from ..sources.tiles import outline_of
from ..suggestion import suggested_steps
from .bandwidth import WIDER, Smoothing, best_smoothing
from .groups import ABOVE_LARGEST_SEEN, NEAR_KM, USUAL_LARGEST, Group, groups_of
from .law import Bins, PriorOnB, RecurrenceLaw, complete_from, fit_law, misfits

FEWEST = 10  # earthquakes, below which no law is fitted
_ENOUGH = 200  # earthquakes, from which b needs no prior
_WORLD_B = PriorOnB(1.0, 0.15)  # about the scatter of b between regions (Frohlich & Davis 1993)
_IN_AN_EMPTY_ZONE = 0.5  # earthquakes: the mean of Jeffreys' posterior when none is seen
_USUAL_B = 0.6, 1.6  # outside which a b of magnitudes is warned of
_USUAL_LARGEST_I0 = 11


class SizeRules(NamedTuple):
    """How a law in magnitude or in I0 is fitted and used.

    Attributes:
        per_magnitude: How many of its units make one of magnitude.
        threshold_step, ahead: As `complete_from` takes them.
        first_sizes: The hazard starts from the smallest size seen, but within these two.
        step: The width of the bins of size that the hazard is summed over.
    """

    per_magnitude: float
    threshold_step: float
    ahead: float
    first_sizes: tuple[float, float]
    step: float


_MEASURES = {
    "magnitude": SizeRules(1.0, 0.1, 0.5, (4.0, 5.0), 0.25),
    "i0": SizeRules(ITALIAN_RELATION.slope, 1.0, 1.0, (4.5, 5.5), 1.0),
}


@dataclass(frozen=True, eq=False)
class Recurrence:
    """What was learnt from a catalogue.

    Attributes:
        events: The earthquakes that count.
        law: That of the whole catalogue.
        laws: That of each source, which for a zone is its own.
        zones: The number of each source's zone. It is empty if epicentres are smoothed.
    """

    events: pd.DataFrame
    completeness: Completeness
    law: RecurrenceLaw
    laws: tuple[RecurrenceLaw, ...]
    zones: tuple[int, ...] = ()

    @property
    def bins(self) -> Bins:
        """The counts that the law was fitted to."""
        return bins_of(self.events, self.completeness, self.law.largest)

    @property
    def warnings(self) -> list[str]:
        """Whether the law is odd, or does not fit its own earthquakes."""
        warnings: list[str] = []
        b = self.law.b
        if self.completeness.by == "magnitude" and not _USUAL_B[0] <= b <= _USUAL_B[1]:
            warnings.append(
                Message("A b of {b:.2f} is unusual. Check the catalogue's completeness.", b=b)
            )
        if misfits(self.bins, b):
            warnings.append(
                Message(
                    "The counts do not follow the law, as its chart shows. The catalogue may join "
                    "regions whose records differ. Give its completeness, zones or a smaller area."
                )
            )
        return warnings

    def to_json(self) -> dict[str, Any]:
        """Return all but the earthquakes and their completeness, which a file holds anyway."""
        laws = [asdict(law) for law in self.laws]
        return {"law": asdict(self.law), "laws": laws, "zones": self.zones}

    @classmethod
    def from_json(
        cls, content: dict[str, Any], events: pd.DataFrame, completeness: Completeness
    ) -> Recurrence:
        """Return the recurrence that `to_json` wrote."""
        law, *laws = (
            RecurrenceLaw(**{name: float(value) for name, value in each.items()})
            for each in (content["law"], *content["laws"])
        )
        return cls(events, completeness, law, tuple(laws), tuple(map(int, content["zones"])))


def bins_of(events: pd.DataFrame, completeness: Completeness, largest: float) -> Bins:
    """Count complete earthquakes in bins as wide as their sizes are rounded, up to `largest`."""
    sizes = events[completeness.by].to_numpy()
    width = 1.0 if completeness.by == "i0" else _rounding(sizes)
    first = np.ceil(completeness.steps[0][0] / width - 1e-6)
    last = max(np.ceil(largest / width - 0.5 - 1e-6), np.ceil(sizes.max(initial=0) / width - 1e-6))
    middles = (np.arange(first, max(last, first) + 1) * width).round(6)
    starts = completeness.first_years(pd.DataFrame({completeness.by: middles}))
    return Bins(middles, _counts(middles, width, sizes), completeness.end - starts + 1, width)


def _counts(middles: FloatArray, width: float, sizes: FloatArray) -> FloatArray:
    """A size midway between two bins, such as I0 VII-VIII, counts half for each."""
    counts = np.zeros(len(middles))
    for nudge in (-0.01, 0.01):
        number = np.rint((sizes - middles[0]) / width + nudge).astype(int)
        counts += np.bincount(number[number >= 0], minlength=len(middles)) / 2
    return counts


def _rounding(magnitudes: FloatArray) -> float:
    """Return the step to which nearly all of some magnitudes are rounded."""
    for step in (0.5, 0.25, 0.2, 0.1):
        is_round = np.abs(magnitudes / step - np.rint(magnitudes / step)) < 1e-4
        if len(magnitudes) and is_round.mean() >= 0.9:
            return step
    return 0.01


def _check_enough(count: int) -> None:
    if count < FEWEST:
        raise InputError(
            "A recurrence law needs {fewest} earthquakes or more, and only {count} count.",
            "Give a longer catalogue or a wider margin, or replay the catalogue as it is.",
            fewest=FEWEST,
            count=count,
        )


def estimated_completeness(
    events: pd.DataFrame, period: Completeness, model: Model
) -> Completeness:
    """Return the years and the smallest size from which some earthquakes seem to be complete.

    The size is the magnitude, unless the model cannot use it or twice as many have an I0.
    """
    events = events[events["year"].between(period.start, period.end + 1 - 1e-9)]
    known = {by: events[by].count() * (by in model.sizes) for by in ("magnitude", "i0")}
    by = "i0" if known["i0"] > 2 * known["magnitude"] else "magnitude"
    events = events.dropna(subset=[by])
    _check_enough(len(events))
    steps = suggested_steps(events, by, period.start, period.end)
    found = replace(period, by=by, steps=steps or ((float(events[by].min()), period.start),))
    events = events[np.floor(events["year"]) >= found.first_years(events)]
    measure = _MEASURES[by]
    bins = bins_of(events, found, events[by].max())
    smallest = complete_from(bins, measure.threshold_step, measure.ahead)
    year = int(found.first_years(pd.DataFrame({by: [smallest]}))[0])
    steps = (smallest, year), *(step for step in found.steps if step[0] > smallest)
    return replace(found, steps=steps)


def zone_numbers(events: pd.DataFrame, zones: ZoneLayer) -> IntArray:
    """Return the first zone that holds each epicentre, or -1."""
    lat, lon = events["lat"].to_numpy(), unwrap(events["lon"].to_numpy())
    found = np.full(len(events), -1)
    for number, shape in reversed(list(enumerate(zones.shapes))):
        if not shape.is_empty:
            found[covers(shape, lon, lat)] = number
    return found


class _Fitter:
    """Fits the laws of one catalogue, and gathers what is to be said of them."""

    def __init__(
        self,
        events: pd.DataFrame,
        seen: pd.DataFrame,
        smallest_seen: float,
        completeness: Completeness,
        settings: HazardSettings,
        progress: Progress,
    ) -> None:
        self.events = events
        self.seen = seen
        self.completeness = completeness
        self.settings = settings
        self.by = completeness.by
        self.measure = _MEASURES[self.by]
        self.groups = self._with_largest(groups_of(seen, self.by, progress))
        self.largest = max(group.largest for group in self.groups)
        self.bins = bins_of(events, completeness, self.largest)
        self.prior = PriorOnB(*np.divide(_WORLD_B, self.measure.per_magnitude))
        self.law = fit_law(self.bins, self.prior if len(events) < _ENOUGH else None)
        edge = round(min(smallest_seen - self.bins.width / 2, self.law.smallest), 6)
        self.smallest = float(np.clip(edge, *self.measure.first_sizes))

    def _with_largest(self, groups: list[Group]) -> list[Group]:
        """Put in the user's largest magnitude. A law in I0 ends half a degree past its last."""
        seen = self.seen[self.by].max()
        largest = given = self.settings.max_magnitude
        if self.by == "i0":
            usual = _USUAL_LARGEST_I0 if given is None else round(ITALIAN_RELATION.i0(given))
            self._check_above(usual, np.floor(seen), given)
            largest = max(usual, float(np.ceil(seen))) + 0.5
        elif given is not None:
            self._check_above(given, seen, given)
        return [group._replace(largest=largest or group.largest) for group in groups]

    def _check_above(self, largest: float, seen: float, given: float | None) -> None:
        if given is not None and largest < seen:
            raise InputError(
                "The largest magnitude, {given:g}, is below the catalogue's {seen}.",
                "Give a larger one, or none.",
                given=given,
                seen=self.completeness.size_name(seen),
            )

    def source(
        self, name: str, law: RecurrenceLaw, group: Group, share: float, **place: Any
    ) -> SeismicSource:
        """Return a source that has a `share` of a law's rate, with a group's setting and depth."""
        largest = group.largest
        sizes, rates = law.binned(min(self.smallest, largest - 1), largest, self.measure.step)
        types = self.events["magnitude_type"].mode() if self.by == "magnitude" else [""]
        return SeismicSource(
            name,
            group.setting,
            sizes,
            rates * share,
            RuptureStyle(depths=(Depth(1.0, group.depth_km),)),
            measure=self.by,
            magnitude_type=types[0],
            **place,
        )

    def notes(self) -> Iterator[Message]:
        law = self.law
        name = self.completeness.size_name
        complete = self.bins.middles[0]
        yield Message(
            "A Gutenberg-Richter law with b = {b:.2f} ± {error:.2f} gives {rate:.3g} earthquakes a "
            "year of {size} or more.",
            b=law.b,
            error=law.b_error,
            rate=float(law.rate_reaching(law.smallest)),
            size=name(complete),
        )
        if len(self.events) < _ENOUGH:
            yield Message(
                "With under {count} earthquakes, b has the prior {mean:.2f} ± {deviation:.2f}.",
                count=_ENOUGH,
                mean=self.prior.mean,
                deviation=self.prior.deviation,
            )
        if self.smallest < law.smallest - 0.05:
            first = self.smallest + 0.5 * (self.by == "i0")
            yield Message("The law is carried down to {size}.", size=name(round(first, 1)))
        if self.by == "i0":
            yield Message("It ends at I0 {degree}.", degree=roman(self.largest - 0.5))
        elif self.settings.max_magnitude is not None:
            yield Message("It ends at M {magnitude:g}.", magnitude=self.settings.max_magnitude)
        else:
            names = dict.fromkeys(group.setting for group in self.groups)
            each = (headed(SETTINGS[key], name(USUAL_LARGEST[key])) for key in names)
            yield Message(
                "No largest magnitude is given, so it is the setting's usual one ({each}).",
                each=joined(each, "; "),
            )
            if any(group.largest > USUAL_LARGEST[group.setting] for group in self.groups):
                yield Message(
                    "Within {km:g} km of an earthquake that came near that, it is {more:g} above "
                    "that earthquake's.",
                    km=NEAR_KM,
                    more=ABOVE_LARGEST_SEEN,
                )


def _smoothing_note(smoothing: Smoothing) -> Message:
    if not smoothing.wide_share:
        return Message("Epicentres are smoothed over {km:g} km.", km=smoothing.width_km)
    words = Message(
        "Epicentres are smoothed over {km:g} km, and {share:.0%} of each over {wide:g} km",
        km=smoothing.width_km,
        share=smoothing.wide_share,
        wide=WIDER * smoothing.width_km,
    )
    if smoothing.gain is None:
        return Message("{smoothing}, for want of later earthquakes to test on.", smoothing=words)
    return Message(
        "{smoothing}, which best forecast the later earthquakes from the earlier.", smoothing=words
    )


def fit_recurrence(
    events: pd.DataFrame,
    seen: pd.DataFrame,
    completeness: Completeness,
    settings: HazardSettings,
    zones: ZoneLayer | None,
    progress: Progress,
) -> tuple[Recurrence, list[SeismicSource], list[str]]:
    """Return the recurrence of some complete earthquakes, its sources, and notes on them.

    Args:
        events: The complete earthquakes, which tell how often each size comes.
        seen: Those, and the earlier and smaller ones.
            They tell where earthquakes happen, and what sizes they are known to have.

    Raises:
        InputError: If they are too few, or the largest magnitude that is given is below theirs.
    """
    _check_enough(len(events))
    sizes = seen[completeness.by]
    of_law = seen[sizes >= completeness.steps[0][0] - 1e-9]
    fitter = _Fitter(events, of_law, sizes.min(), completeness, settings, progress)
    notes: list[str] = list(fitter.notes())
    if zones is not None:
        sources, laws, numbers = zip(*_in_zones(fitter, zones, notes))
        return Recurrence(events, completeness, fitter.law, laws, numbers), list(sources), notes
    smoothed = list(_smoothed(fitter, notes))
    return (
        Recurrence(events, completeness, fitter.law, (fitter.law,) * len(smoothed)),
        smoothed,
        notes,
    )


def _smoothed(fitter: _Fitter, notes: list[str]) -> Iterator[SeismicSource]:
    """Yield the smoothed epicentres of each group. All have the same share of the law's rate."""
    lat, lon, year, size = fitter.seen[["lat", "lon", "year", fitter.by]].to_numpy(dtype=float).T
    smoothing = Smoothing(fitter.settings.smoothing_km)
    if not smoothing.width_km:
        smoothing = best_smoothing(lat, lon, year, size)
    is_used = size >= smoothing.smallest
    for group in fitter.groups:
        if len(rows := group.rows[is_used[group.rows]]):
            place = {"points": np.column_stack([lat[rows], lon[rows]]), "spread": smoothing.spread}
            yield fitter.source("", fitter.law, group, 1 / is_used.sum(), **place)
    notes.append(_smoothing_note(smoothing))
    if is_used.sum() != len(fitter.events):
        notes.append(
            Message(
                "They are the {count:,} of {size} or more, in all years.",
                count=is_used.sum(),
                size=fitter.completeness.size_name(size[is_used].min()),
            )
        )


def _in_zones(
    fitter: _Fitter, zones: ZoneLayer, notes: list[str]
) -> Iterator[tuple[SeismicSource, RecurrenceLaw, int]]:
    """Yield each zone's sources, one for each setting and depth, with its law and its number."""
    counted_zone, seen_zone = (zone_numbers(each, zones) for each in (fitter.events, fitter.seen))
    prior = PriorOnB(fitter.law.b, fitter.prior.deviation)
    commonest = max(fitter.groups, key=lambda group: len(group.rows))
    empty = []
    for number, (name, shape) in enumerate(zip(zones.names, zones.shapes)):
        if shape.is_empty:
            raise InputError('The zone "{zone}" has no polygon.', "Draw it again.", zone=name)
        is_own = seen_zone == number
        sizes = fitter.events[fitter.by].to_numpy()[counted_zone == number]
        counts = _counts(fitter.bins.middles, fitter.bins.width, sizes)
        law = fit_law(fitter.bins._replace(counts=counts), prior, _IN_AN_EMPTY_ZONE)
        shares = [(g, is_own[g.rows].sum() / is_own.sum()) for g in fitter.groups if is_own.any()]
        empty += [name] * (not len(sizes))
        for group, share in shares or [(commonest, 1.0)]:
            if share:
                yield fitter.source(name, law, group, share, outline=outline_of(shape)), law, number
    notes.append(
        Message(
            "Each zone has its own rate, spread evenly, and its own b, with the prior "
            "{mean:.2f} ± {deviation:.2f}.",
            mean=prior.mean,
            deviation=prior.deviation,
        )
    )
    if empty:
        notes.append(
            Message(
                "A zone in which no earthquake counts is given half of one: {zones}.",
                zones=some(empty),
            )
        )
