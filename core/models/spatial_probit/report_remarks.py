"""What to tell the user about the reports that a map has learnt from, or could not."""

from __future__ import annotations

import numpy as np

from ...decay import Decay
from ...field import Field
from ...geography import geodesy
from ...geography.sites import Sites
from ...intensity import roman
from ...support.arrays import BoolArray, FloatArray
from ...support.messages import Message, count, some

_HARDLY_FELT = 0.01  # the chance of II or more
_MOST_FAR_OFF = 0.1  # the share of the reports that may lie out of reach with only a note
_GREATEST_MOVE, _GREATEST_GAP = 2.0, 0.3  # degrees
_RINGS_KM = 2, 5, 10, 20, 50, 100, 200, 400
_AZIMUTHS = np.arange(0, 360, 45)
_MAPPED_FROM = 3.5  # the mean degree down to which a move of the map is measured


def is_out_of_reach(plain: Decay, sites: Sites) -> BoolArray:
    """Mark the sites that lie beyond the model's range, and where it would hardly be felt."""
    distance_km = plain.metric.distance_km(sites)
    is_far = distance_km > plain.range_km[1]
    is_far[is_far] = plain.by_distance(distance_km[is_far]).at_least(2) < _HARDLY_FELT
    return is_far


def out_of_reach_remarks(
    plain: Decay, reports: Field, is_far: BoolArray
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the notes and the warnings about the reports that are too far off to be used."""
    if not is_far.any():
        return (), ()
    km = reports.sites.select(is_far).distance_km(plain.source.lat, plain.source.lon)
    remark = Message(
        "Not used: {reports}, {km:,.0f} km or more from the epicentre, where this earthquake would "
        "hardly be felt. Check the earthquake and the coordinates.",
        reports=count(is_far.sum(), "report"),
        km=km.min(),
    )
    return ((), (remark,)) if is_far.mean() > _MOST_FAR_OFF else ((remark,), ())


def wild_notes(field: Field, is_wild: BoolArray) -> tuple[str, ...]:
    """One that names the reports that hardly counted, if there are any."""
    if not is_wild.any():
        return ()
    reports = zip(field.sites.labels[is_wild], field.intensity[is_wild])
    note = Message(
        "{reports} at odds with the rest hardly counted: {places}.",
        reports=count(is_wild.sum(), "report"),
        places=some([f"{name} ({roman(degree)})" for name, degree in reports], 8),
    )
    return (note,)


def wild_warnings(is_wild: BoolArray) -> tuple[str, ...]:
    """Return a warning if the map believes fewer than half of its reports."""
    warning = Message(
        "Most of the reports are at odds with this earthquake, and hardly counted. Check the "
        "earthquake and the coordinates."
    )
    return (warning,) * bool(is_wild.mean() > 0.5)


def gap_notes(map_less_reports: FloatArray) -> tuple[str, ...]:
    """Return a note if an updated map stands off the reports that it believes."""
    if not map_less_reports.size or abs(gap := map_less_reports.mean()) <= _GREATEST_GAP:
        return ()
    note = Message(
        "At the reports, the map is on average {degrees:.1f} degrees {side} them. It weighs them "
        "against the model, and these are too few or too scattered to outweigh it.",
        degrees=abs(gap),
        side=Message("above") if gap > 0 else Message("below"),
    )
    return (note,)


def ring_sites(plain: Decay) -> Sites:
    """Return places in every direction, out to where the forecast is weak."""
    rings_km = np.array(_RINGS_KM, dtype=float)
    mapped = max(1, int((plain.by_distance(rings_km).mean >= _MAPPED_FROM).sum()))
    azimuths, km = (each.ravel() for each in np.meshgrid(_AZIMUTHS, rings_km[:mapped]))
    return Sites(*geodesy.forward(plain.source.lat, plain.source.lon, azimuths, km))


def move_warnings(updated_less_plain: FloatArray) -> tuple[str, ...]:
    """Return a warning if the reports move a whole ring of the `ring_sites` as few real ones do."""
    by_ring = np.median(updated_less_plain.reshape(-1, len(_AZIMUTHS)), axis=1)
    if abs(move := float(max(by_ring, key=abs))) < _GREATEST_MOVE:
        return ()
    warning = Message(
        "The reports move the map on every side, by up to {degrees:+.1f} degrees. Check that they "
        "are of this earthquake, and check its magnitude and the coordinates.",
        degrees=move,
    )
    return (warning,)
