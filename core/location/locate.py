"""From one earthquake's reports to its solution."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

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
from ..models.spatial_probit.report_remarks import wild_notes
from ..models.spatial_probit.updated_decay import UpdatedDecay, own_variances, updated
from ..ruptures.scaling import SCALINGS
from ..source import Source
from ..support.arrays import BoolArray, FloatArray
from ..support.errors import InputError
from ..support.messages import Message, count
from .curves import MAGNITUDES, Curves
from .edge import lies_at_edge
from .evidence import FELT_FROM, Evidence, is_lone_outlier
from .posterior import Lattice, Posterior
from .rivals import bakun_wentworth, barycentre
from .solution import Solution
from .strike import constrained_strike

FEWEST_PLACES = 4
_FEW_PLACES = 10
_CORE_SHARE, _FEWEST_IN_CORE = 0.15, 5  # of the reports: the strongest
_LOCAL_KM = 15.0  # a field narrower than this may be that of a volcano
_SCATTER_KM = 3.0  # of an epicentre about the middle of the shaking, plus a quarter of the rupture
_SURE_DEPTH = 0.9
_WIDER, _WIDER_KM = 8, 100.0  # of a prior that hardly draws the epicentre towards the reports
_MUCH_WIDER = 1.3
_JUDGED_SPOTS = 300  # into which more reports are gathered while the wild ones are found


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
    """Estimate an earthquake's epicentre and magnitude from its felt reports.

    Each trial epicentre and size is weighed by how well the model explains the reports from there.

    Args:
        field: The reports that have a degree.
        model: One that takes a magnitude. The default is the automatic choice.
        depth_km: The depth, if it is known. Otherwise several are tried.
        felt: Places where it was felt, but that have no degree. They count as III or more.
        not_felt: Places where it was not felt. They count as II or less.
        setting: The tectonic setting, if the place is not to tell it.

    Raises:
        TooFewReports: If the degrees come from fewer than `FEWEST_PLACES` places.
        InputError: If the model takes no magnitude.
    """
    model = model or load_model(AUTO)
    check_takes_magnitude(model)
    positions = np.column_stack([field.sites.lat, field.sites.lon])
    intensity = field.intensity
    distinct = _distinct(field)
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
    boxer = frame.geographic(barycentre(frame.local(positions), intensity))
    wild = is_lone_outlier(frame.local(positions), intensity)
    trial = _Trial.of(field, wild, frame, felt, not_felt)

    is_local = bool(np.median(np.hypot(*trial.places.T)) < _LOCAL_KM)
    near = _at(trial.frame, np.zeros(2), 4.0 if is_local else 6.0)
    near = replace(near, depth_km=depth_km, survey=_survey(field), setting=setting)
    model = model.chosen_for(near)
    curves = Curves.of(model, near)
    correlation, notes = correlation_for(model, near)
    posterior, evidence = _solved(trial.evidence, curves, correlation, trial.core_km)
    source = _source(posterior, trial.frame, curves, near, model)
    # The map that this solution gives has the last word on which reports are wild.
    judged = _wild_on_map(model, source, correlation, field)
    if (judged != wild).any() and _distinct(field.select(~judged)) >= FEWEST_PLACES:
        wild = judged
        trial = _Trial.of(field, judged, frame, felt, not_felt)
        posterior, evidence = _solved(trial.evidence, curves, correlation, trial.core_km)
        source = _source(posterior, trial.frame, curves, near, model)

    frame = trial.frame
    places = trial.places
    kept = intensity[~wild]
    magnitude = float(posterior.by_magnitude @ MAGNITUDES)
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
    chances = posterior.by_node
    if lies_at_edge(places - posterior.middle, kept):
        anywhere = Posterior.of(
            evidence, curves, correlation, posterior.lattice, _WIDER * trial.core_km + _WIDER_KM
        )
        chances = (chances + anywhere.by_node) / 2
    if gap > 180:
        warnings.append(
            Message(
                "The reports lie to one side: "
                "a larger earthquake farther off would look much the same."
            )
        )
    elif posterior.radius_km(0.9, chances) > _MUCH_WIDER * posterior.radius_km(0.9):
        warnings.append(
            Message(
                "The strongest shaking lies at the edge of the reports, or has no clear peak among "
                "them. A larger earthquake beyond them, such as one offshore, would look much the "
                "same, so the region of the epicentre is widened."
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
        posterior.lattice.blurred(chances, scatter_km),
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


class _Trial(NamedTuple):
    """The reports that are believed, on a flat map about the strongest of them.

    `core_km` is the radius of those strongest reports.
    """

    frame: Frame
    places: FloatArray
    core_km: float
    evidence: Evidence

    @classmethod
    def of(
        cls, field: Field, wild: BoolArray, frame: Frame, felt: Sites | None, not_felt: Sites | None
    ) -> _Trial:
        kept = field.select(~wild)
        positions = np.column_stack([kept.sites.lat, kept.sites.lon])
        intensity = kept.intensity
        frame = Frame(*frame.geographic(barycentre(frame.local(positions), intensity)))
        places = frame.local(positions)
        in_core = min(len(places), max(_FEWEST_IN_CORE, int(_CORE_SHARE * len(places))))
        core_km = np.median(np.hypot(*places[intensity >= np.sort(intensity)[-in_core]].T))
        noise = own_variances(kept) * np.ones(len(places))
        rated = Evidence(places, intensity, noise, -1.0 * (intensity < 2))
        evidence = _with_bounds(rated, frame, felt, not_felt).thinned()
        return cls(frame, places, float(core_km), evidence)


def _distinct(field: Field) -> int:
    """Return the number of different places that have a degree of II or more."""
    positions = np.column_stack([field.sites.lat, field.sites.lon])
    return len(np.unique(positions[field.intensity >= 2].round(3), axis=0))


def _source(
    posterior: Posterior, frame: Frame, curves: Curves, near: Source, model: Model
) -> Source:
    """Return the best estimate. It has a depth only if that was given, or is sure."""
    by_depth = posterior.chances.sum(axis=(0, 2))
    depth_km = near.depth_km
    if len(by_depth) > 1 and by_depth.max() >= _SURE_DEPTH:
        depth_km = float(curves.depths_km[np.argmax(by_depth)])
    return replace(
        _at(frame, posterior.middle, float(posterior.by_magnitude @ MAGNITUDES)),
        depth_km=depth_km,
        magnitude_type=model.info.magnitude_type or USUAL_TYPE,
        survey=near.survey,
        setting=near.setting,
    )


def _wild_on_map(model: Model, source: Source, correlation: Correlation, field: Field) -> BoolArray:
    """Mark the reports that would hardly count in a map that was updated with them."""
    decay = updated(model.decay(source), correlation, field, offsets=model.survey_offsets(source))
    if isinstance(decay, UpdatedDecay):
        return replace(decay, most_spots=_JUDGED_SPOTS).is_wild
    return np.ones(len(field.intensity), dtype=bool)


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
    places = [rated.places]
    sides = [rated.side]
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
