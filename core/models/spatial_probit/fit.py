"""Fitting the spatial probit: first the curve, then what is left of the errors."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ...geography.geodesy import inverse
from ...intensity import i0_shares
from ...magnitudes import FROM_INTENSITIES
from ...observations import Observations
from ...settings.fitting import SpatialProbitSettings
from ...support.arrays import FloatArray, IntArray
from ...support.errors import InputError
from ...support.jobs import in_order
from ...support.messages import Message, count
from ...support.progress import SILENT, Progress
from ..correlation import positions
from ..distances import TO_SURFACE
from ..fitted import Fitted, Measured, chosen_distance, measured, with_scale
from ..info import ModelInfo
from ..points import DecayPoints
from .model import RUPTURE_WIDTH_KM, Branch, SpatialProbit, Usual, curve_distributions
from .ordinal_curve_fit import CurveData, fit_curve
from .regional_term import RegionalTerm
from .residual_field import fit_correlation, score_limits, truncated

_FEWEST_POINTS = 10
_FEWEST_EVENTS = 8  # for a magnitude beside I0, or a depth, to be told from chance


def fit_spatial_probit(
    observations: Observations,
    settings: SpatialProbitSettings | None = None,
    info: ModelInfo | None = None,
    progress: Progress = SILENT,
) -> Fitted[SpatialProbit]:
    settings = settings or SpatialProbitSettings()
    info = with_scale(info, observations)
    settings = replace(settings, distance=chosen_distance(settings.distance, observations))
    to_surface = settings.distance in TO_SURFACE
    used, points = measured(
        observations,
        ("i0", "magnitude"),
        settings.max_distance_km,
        progress.part(0, 0.1),
        settings.distance if to_surface else settings.ellipses,
        RUPTURE_WIDTH_KM,
    )
    used, points = _without_sparse_fields(used, points, settings.sparse_points)
    has = {size: ~np.isnan(used.event_values(size)) for size in ("i0", "magnitude")}
    has["both"] = has["i0"] & has["magnitude"]
    names = [name for name, rows in has.items() if rows.sum() >= _FEWEST_POINTS]
    if not names:
        raise InputError(
            "{origin} has under {fewest} usable points.",
            "Add some.",
            origin=observations.origin,
            fewest=_FEWEST_POINTS,
        )
    if "both" in names and len(np.unique(points.field[has["both"]])) < _FEWEST_EVENTS:
        names.remove("both")

    def fit(name: str, part: Progress) -> Branch:
        return _fit_branch(name, used.select(has[name]), points.select(has[name]), to_surface, part)

    branches = dict(zip(names, list(in_order(fit, names, progress.part(0.1, 1)))))
    ellipses = settings.ellipses if points.on_rupture.any() and not to_surface else "none"
    return Fitted(
        SpatialProbit(info.including(used, points.distance_km.max()), settings, branches, ellipses),
        used,
    )


def _without_sparse_fields(used: Observations, points: DecayPoints, fewest: int) -> Measured:
    """A sparse field is a few of the strongest reports, and its I0 or Me comes from those."""
    sizes = np.bincount(points.field)
    has_i0 = ~np.isnan(points.i0) | (used.event_values("magnitude_type") == FROM_INTENSITIES)
    is_sparse = has_i0 & (sizes[points.field] < fewest)
    left_out = len(np.unique(points.field[is_sparse]))
    is_enough = len(np.unique(points.field[has_i0 & ~is_sparse])) >= _FEWEST_EVENTS
    if not left_out:
        return Measured(used, points)
    fields = count(left_out, "field")
    if not is_enough:
        note = Message(
            "Kept {fields} of under {fewest} points, for want of larger ones. Such fields tend "
            "to raise a forecast.",
            fields=fields,
            fewest=fewest,
        )
        return Measured(used.noting(note), points)
    note = Message(
        "Left out {fields} of under {fewest} points ({points}): they would raise every forecast.",
        fields=fields,
        fewest=fewest,
        points=count(is_sparse.sum(), "point"),
    )
    return Measured(used.select(~is_sparse).noting(note), points.select(~is_sparse))


def _fit_branch(
    name: str, used: Observations, points: DecayPoints, to_surface: bool, progress: Progress
) -> Branch:
    events = used.events
    field = used.events.index.get_indexer(used.points["event_id"])
    usual = _usual(events, np.bincount(field), has_both_sizes=name == "both")
    size = events["magnitude" if name == "magnitude" else "i0"].to_numpy()
    anomaly = usual.anomaly(size, events["magnitude"].to_numpy())
    depth = usual.depth(events["depth_km"].to_numpy())
    data = CurveData(
        field, size[field], anomaly[field], depth[field], points.distance_km, points.intensity
    )
    curve = fit_curve(data, name != "magnitude", progress.part(0, 0.4))

    cuts = np.zeros((len(field), 11))
    for number, rows in pd.Series(field).groupby(field).indices.items():
        progress(0.4 + 0.2 * number / len(events))
        shares = {size[number]: 1.0} if name == "magnitude" else i0_shares(size[number])
        distributions = curve_distributions(curve, shares, anomaly[number], depth[number], 0)
        below = np.cumsum(distributions(points.distance_km[rows]), axis=1)[:, :-1]
        cuts[rows] = ndtri(np.clip(below, 1e-15, 1 - 1e-15))
    lat, lon = (events[axis].to_numpy()[field] for axis in ("lat", "lon"))
    apart_km, azimuth = inverse(lat, lon, used.points["lat"], used.points["lon"])
    north_km, east_km = (apart_km * part(np.radians(azimuth)) for part in (np.cos, np.sin))
    low, high = score_limits(cuts, points.intensity)
    region = _fit_region(events, field, truncated(low, high).mean)
    shift = np.array([region(lat, lon) for lat, lon in zip(events["lat"], events["lon"])])[field]
    reach_km = round(2 * curve.near_far_km[1], 3)
    from_source_km = np.where(
        to_surface & points.on_rupture, points.distance_km, np.hypot(north_km, east_km)
    )
    places = positions(north_km, east_km, reach_km, from_source_km)
    correlation = fit_correlation(
        field, places, low - shift, high - shift, reach_km, progress.part(0.6, 1)
    )
    return Branch(curve, region, correlation, usual)


def _usual(events: pd.DataFrame, points: IntArray, has_both_sizes: bool) -> Usual:
    """`points` counts those of each event."""
    i0, magnitude, depth_km = (events[name].to_numpy() for name in ("i0", "magnitude", "depth_km"))
    usual_km = 0.0
    if np.isfinite(depth_km).sum() >= _FEWEST_EVENTS and np.nanstd(depth_km) > 0:
        usual_km = max(1.0, float(np.nanmedian(depth_km)))
    if not has_both_sizes:
        return Usual(depth_km=usual_km)
    # Weighted as the curve is, and drawn towards the usual half a magnitude for each degree.
    weights = np.minimum(points, 50) / 50
    mean_i0, mean_magnitude = (np.average(size, weights=weights) for size in (i0, magnitude))
    x, y = i0 - mean_i0, magnitude - mean_magnitude
    slope = (weights @ (x * y) + 0.5) / (weights @ x**2 + 1)
    return Usual(
        intercept=round(float(mean_magnitude - slope * mean_i0), 6),
        slope=round(float(slope), 6),
        largest_anomaly=round(float(max(0.3, np.abs(y - slope * x).max())), 3),
        depth_km=usual_km,
    )


def _fit_region(events: pd.DataFrame, field: FloatArray, scores: FloatArray) -> RegionalTerm:
    sizes = np.bincount(field)
    means = np.bincount(field, np.clip(scores, -4, 4)) / sizes
    return RegionalTerm.fit(events["lat"].to_numpy(), events["lon"].to_numpy(), means, sizes)
