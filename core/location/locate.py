"""From one earthquake's reports to its solution."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..field import Field
from ..geography.frame import Frame
from ..geography.geodesy import unwrap
from ..geography.sites import Sites
from ..intensity import i0_from_reports
from ..magnitudes import USUAL_TYPE
from ..models.base import Model
from ..models.borrowing import correlation_for
from ..models.correlation import Correlation
from ..models.model_file import load_model
from ..models.names import AUTO
from ..models.spatial_probit.updated_decay import own_variances, wild_notes
from ..ruptures.scaling import SCALINGS
from ..source import Source
from ..support.arrays import FloatArray
from ..support.errors import InputError
from ..support.messages import Message, count
from .curves import MAGNITUDES, Curves
from .evidence import FELT_FROM, Evidence, is_wild
from .posterior import Lattice, Posterior
from .rivals import bakun_wentworth, barycentre
from .solution import Solution
from .strike import constrained_strike

FEWEST_PLACES, _FEW_PLACES = 4, 10
_CORE_SHARE, _FEWEST_IN_CORE = 0.15, 5  # of the reports: the strongest
_LOCAL_KM = 15.0  # a field narrower than this may be that of a volcano
_SCATTER_KM = 3.0  # of an epicentre about the middle of the shaking, plus a quarter of the rupture
_SURE_DEPTH = 0.9


class TooFewReports(InputError):
    """A database is located all the same, without that earthquake."""


def locate(
    field: Field,
    model: Model | None = None,
    depth_km: float | None = None,
    felt: Sites | None = None,
    not_felt: Sites | None = None,
    setting: str = "",
) -> Solution:
    """`felt` and `not_felt` are places with no degree, which count as bounds."""
    model = model or load_model(AUTO)
    check_takes_magnitude(model)
    positions, intensity = np.column_stack([field.sites.lat, field.sites.lon]), field.intensity
    distinct = len(np.unique(positions[intensity >= 2].round(3), axis=0))
    if distinct < FEWEST_PLACES:
        raise TooFewReports(
            Message(
                "Degrees at {places} are too few to locate an earthquake.",
                places=count(distinct, "place"),
            ),
            Message("Give {fewest} or more.", fewest=FEWEST_PLACES),
        )
    frame = Frame(
        *np.median([field.sites.lat, unwrap(field.sites.lon, field.sites.lon[0])], axis=1)
    )
    places = frame.local(positions)
    wild = is_wild(places, intensity)
    boxer = frame.geographic(barycentre(places, intensity))
    frame = Frame(*frame.geographic(barycentre(places[~wild], intensity[~wild])))
    places, kept = frame.local(positions)[~wild], intensity[~wild]
    in_core = min(len(kept), max(_FEWEST_IN_CORE, int(_CORE_SHARE * len(kept))))
    core_km = float(np.median(np.hypot(*places[kept >= np.sort(kept)[-in_core]].T)))
    noise = (own_variances(field) * np.ones(len(wild)))[~wild]
    first = _with_bounds(Evidence(places, kept, noise, -1.0 * (kept < 2)), frame, felt, not_felt)

    is_local = bool(np.median(np.hypot(*places.T)) < _LOCAL_KM)
    near = _at(frame, np.zeros(2), 4.0 if is_local else 6.0)
    near = replace(near, depth_km=depth_km, survey=_survey(field), setting=setting)
    model = model.chosen_for(near)
    curves, (correlation, notes) = Curves.of(model, near), correlation_for(model, near)
    posterior, evidence = _solved(first.thinned(), curves, correlation, core_km)

    magnitude, by_depth = (
        float(posterior.by_magnitude @ MAGNITUDES),
        posterior.chances.sum(axis=(0, 2)),
    )
    if len(by_depth) > 1 and by_depth.max() >= _SURE_DEPTH:
        depth_km = float(curves.depths_km[np.argmax(by_depth)])
    kinds: dict[str, Any] = {
        "magnitude_type": model.info.magnitude_type or USUAL_TYPE,
        "survey": near.survey,
        "setting": setting,
    }
    source = replace(_at(frame, posterior.middle, magnitude), depth_km=depth_km, **kinds)
    spots = Sites(*frame.geographic(evidence.places).T)
    source = replace(
        source,
        strike=constrained_strike(model, source, spots, evidence, correlation, curves.spread),
    )
    scatter_km = np.hypot(_SCATTER_KM, SCALINGS[""].length.km(magnitude) / 4)
    gap = _gap(places - posterior.middle)
    warnings = [
        *model.info.range_warnings(source, frozenset({"magnitude"})),
        *model.info.scale_warnings(field.scales),
    ]
    notes += wild_notes(field, wild)
    if gap > 180:
        warnings.append(
            Message(
                "The reports lie to one side: "
                "a larger earthquake farther off would look much the same."
            )
        )
    if distinct < _FEW_PLACES:
        warnings.append(Message("So few reports give only a rough answer."))
    return Solution(
        source,
        model,
        field,
        frame,
        posterior,
        posterior.lattice.blurred(posterior.by_node, scatter_km),
        _i0(kept, model, source),
        gap,
        (float(boxer[0]), float(boxer[1])),
        _at(
            frame,
            *bakun_wentworth(
                frame.local(positions), intensity, curves, frame.local(boxer), magnitude
            ),
        ),
        tuple(notes),
        tuple(warnings),
    )


def check_takes_magnitude(model: Model) -> None:
    if "magnitude" not in model.inputs:
        raise InputError(
            "Model {model} takes no magnitude, so it cannot locate.",
            "Choose another.",
            model=model.info.name,
        )


def _at(frame: Frame, place: FloatArray, magnitude: float) -> Source:
    lat, lon = frame.geographic(place)
    return Source(
        round(float(lat), 4),
        round(float(unwrap(lon)), 4),
        magnitude=round(float(np.clip(magnitude, 1, 9.9)), 2),
    )


def _survey(field: Field) -> str:
    """That of most reports."""
    return "web" if field.survey is not None and np.mean(field.survey == "web") > 0.5 else ""


def _with_bounds(
    rated: Evidence, frame: Frame, felt: Sites | None, not_felt: Sites | None
) -> Evidence:
    """Until there is a solution to judge it by, a bound is a loose measurement."""
    places, sides = [rated.places], [rated.side]
    for sites, sign in ((felt, 1.0), (not_felt, -1.0)):
        if sites is not None and len(sites):
            places.append(frame.local(np.column_stack([sites.lat, sites.lon])))
            sides.append(np.full(len(sites), sign))
    side = np.concatenate(sides)
    intensity = np.where(side == 0, np.resize(rated.intensity, len(side)), FELT_FROM)
    return Evidence(
        np.concatenate(places),
        intensity,
        np.where(side == 0, np.resize(rated.noise, len(side)), 1),
        side,
    )


def _solved(
    first: Evidence, curves: Curves, correlation: Correlation, core_km: float
) -> tuple[Posterior, Evidence]:
    """Each pass weighs the reports by the last one's solution, and looks more closely at it."""
    evidence = replace(
        first,
        intensity=first.intensity + first.side,
        noise=np.where(first.side == 0, first.noise, 20),
    )
    reach_km = min(max(400, 2 * np.hypot(*first.places.T).max()), 3000)
    posterior = Posterior.of(
        evidence,
        curves,
        correlation,
        Lattice.about(np.zeros(2), core_km / 2 + 2, reach_km, 21),
        core_km,
    )
    for nodes in (21, 35):
        node, depth, magnitude = map(
            int, np.unravel_index(np.argmax(posterior.chances), posterior.chances.shape)
        )
        mean = curves.mean(
            depth, magnitude, np.hypot(*(first.places - posterior.lattice.places[node]).T)
        )
        for _ in range(2):
            evidence = evidence.reweighed(first, correlation, mean, curves.spread)
        lattice = Lattice.about(
            posterior.middle, max(1.5, posterior.radius_km(0.5) / 1.5), reach_km, nodes
        )
        posterior = Posterior.of(evidence, curves, correlation, lattice, core_km)
    return posterior, evidence


def _gap(offsets_km: FloatArray) -> float:
    azimuths = np.sort(np.degrees(np.arctan2(offsets_km[:, 1], offsets_km[:, 0])))
    return float(np.diff(azimuths, append=azimuths[0] + 360).max())


def _i0(intensity: FloatArray, model: Model, source: Source) -> float:
    """As catalogues take it, from the two strongest reports; or the model's, if none is near."""
    second, highest = np.sort(intensity)[-2:]
    forecast = model.predict(source, Sites(source.lat, source.lon)).mean[0]
    return float(i0_from_reports(highest, second, forecast))
