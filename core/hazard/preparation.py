"""From a request to a hazard study."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Callable, NamedTuple, Union

import numpy as np
import pandas as pd

from ..formats.events import read_events
from ..formats.observations import read_observations
from ..formats.recognise import Input, read_tables
from ..formats.sites import SiteList, read_sites
from ..formats.slip_rates import read_slip_rates, slip_column
from ..formats.source_models import SourceModel, is_source_model, read_source_model
from ..formats.zones import ZoneLayer, read_zones
from ..geography import gazetteer
from ..geography.grid import Grid
from ..geography.sites import Sites
from ..models.base import Model
from ..models.model_file import load_model
from ..observations import Observations, complete_events
from ..seismicity import SeismicSource
from ..settings import controls
from ..settings.hazard import FITTED, SUGGESTED, HazardSettings
from ..settings.reading import ReadOptions
from ..support.alerts import alert, is_alert, without_alerts
from ..support.errors import InputError
from ..support.messages import Message, joined
from ..support.progress import SILENT, Progress
from .area import default_area, distance_to_km
from .catalogue import Completeness, counted_events
from .observed import observed_points
from .plausibility import check_area, check_period_and_area
from .recurrence.fit import estimated_completeness, fit_recurrence, zone_numbers
from .request import HazardRequest
from .source_study import SourceHazard
from .study import Hazard

AnyHazard = Union[Hazard, SourceHazard]

_MARGIN_OF_A_LAW_KM = 300.0
_OF_CATALOGUES = ("start", "end", "complete", "decluster", "smoothing_km")


class PreparedHazard(NamedTuple):
    """`notes` say what the readers did."""

    hazard: AnyHazard
    sites: SiteList
    notes: list[str]


def hazard_of(
    events: pd.DataFrame,
    request: HazardRequest,
    model: Model | None = None,
    observations: Observations | None = None,
    sites: Sites | None = None,
    alerts: Sequence[str] = (),
    zones: ZoneLayer | None = None,
    progress: Progress = SILENT,
) -> AnyHazard:
    """Return the study of a table of events, with `lat`, `lon`, `year` and a size.

    It is a `Hazard`, or a `SourceHazard` if the settings ask for a recurrence law.

    Args:
        model: One to use in place of that which the request names.
        observations: Intensities that stand in for the forecasts of their earthquakes.
        sites: Places that suggest the area, if the request gives none.
        alerts: Those of the readers, which the study keeps among its warnings.
        zones: Areas that each get a recurrence law of their own.

    Raises:
        InputError: If no earthquake counts, or the settings contradict each other.
    """
    events = complete_events(events)
    settings = request.settings
    model = _model_of(request, model)
    if settings.recurrence == FITTED:
        if observations is not None:
            raise InputError(
                "Observed intensities belong to past earthquakes, which a recurrence law replaces.",
                "Leave them out, or take only the catalogue's earthquakes.",
            )
        return _fitted(events, request, model, sites, alerts, zones, progress)
    if zones is not None or settings.max_magnitude is not None:
        raise InputError(
            "Zones and a largest magnitude are for a recurrence law.",
            "Choose one ({control}), or leave them out.",
            control=controls.RECURRENCE,
        )
    completeness = Completeness.of(settings, events)
    is_too_far = np.zeros(len(events), dtype=bool)
    check_period_and_area(completeness, request.area)
    counted, notes = counted_events(events, model, completeness, settings.decluster, is_too_far)
    area = request.area or default_area(counted, model.narrowed_to(counted).info.bounds, sites)
    if settings.margin_km is not None:
        positions = events["lat"].to_numpy(), events["lon"].to_numpy()
        is_too_far = distance_to_km(Grid(*area, 1, 1), *positions) > settings.margin_km
        counted, notes = counted_events(events, model, completeness, settings.decluster, is_too_far)
    if settings.complete.strip().lower() == SUGGESTED:
        notes.append(Message("The years of completeness are suggested by the catalogue's rates."))
    model = model.narrowed_to(counted)
    observed = None
    if observations is not None:
        observed, note = observed_points(observations, counted)
        notes += [note, *model.info.scale_warnings(observations.scales)]
    return Hazard(request, model, counted, completeness, area, observed, (*alerts, *notes))


def _model_of(request: HazardRequest, given: Model | None) -> Model:
    return (given or load_model(request.model)).varied(**request.variants)


def _fitted(
    events: pd.DataFrame,
    request: HazardRequest,
    model: Model,
    sites: Sites | None,
    alerts: Sequence[str],
    zones: ZoneLayer | None,
    progress: Progress,
) -> SourceHazard:
    """Return the study of a recurrence law. Only the earthquakes near the area teach it."""
    settings = request.settings
    is_given = settings.complete.strip().lower() not in ("", SUGGESTED)
    completeness = Completeness.of(settings if is_given else replace(settings, complete=""), events)
    check_period_and_area(completeness, request.area)
    is_too_far = is_in_no_zone = np.zeros(len(events), dtype=bool)
    if zones is not None:
        is_in_no_zone = zone_numbers(events, zones) < 0
    usable, _ = counted_events(events, model, completeness, False, is_too_far, is_in_no_zone)
    area = request.area or default_area(usable, model.narrowed_to(usable).info.bounds, sites)
    if zones is None or settings.margin_km is not None:
        away_km = distance_to_km(Grid(*area, 1, 1), *events[["lat", "lon"]].to_numpy().T)
        is_too_far = away_km > (settings.margin_km or _MARGIN_OF_A_LAW_KM)
    left_out = settings.decluster, is_too_far, is_in_no_zone
    counted, notes = counted_events(events, model, completeness, *left_out)
    if not is_given:
        completeness = estimated_completeness(counted, completeness, model)
        counted, notes = counted_events(events, model, completeness, *left_out)
        completeness = replace(completeness, start=min(year for _, year in completeness.steps))
        notes.insert(0, Message("That completeness is estimated from the catalogue itself."))
    first = settings.start if settings.start is not None else int(np.floor(events["year"].min()))
    seen, _ = counted_events(events, model, replace(completeness, start=first, steps=()), *left_out)
    recurrence, sources, told = fit_recurrence(
        counted, seen, completeness, settings, zones, progress
    )
    if zones is not None:
        told += map(alert, zones.warnings)
        if settings.smoothing_km:
            told.append(alert(Message("With zones, the smoothing is not used.")))
    return SourceHazard(request, model, sources, area, (*alerts, *notes, *told), recurrence)


def hazard_of_sources(
    sources: Sequence[SeismicSource],
    request: HazardRequest,
    model: Model | None = None,
    sites: Sites | None = None,
    notes: Sequence[str] = (),
) -> SourceHazard:
    """Return the study of the sources of a source model.

    Args:
        model: One to use in place of that which the request names.
        sites: Places that suggest the area, if the request gives none.
        notes: What the reader said of the sources.
    """
    corners = np.concatenate([source.corners for source in sources])
    check_area(request.area)
    area = request.area or default_area(pd.DataFrame(corners, columns=["lat", "lon"]), None, sites)
    return SourceHazard(request, _model_of(request, model), sources, area, tuple(notes))


def _source_model(source: Input, request: HazardRequest) -> SourceModel | Input:
    """Return the source model that an input is, or else the input as a catalogue's tables."""
    settings = request.settings
    options = ReadOptions(request.site_columns, request.catalogue_columns, **request.reading)
    idle = [*_OF_CATALOGUES, "max_magnitude"]
    if isinstance(source, (str, Path)) and is_source_model(Path(source)):
        found = read_source_model(source)
    else:
        tables = read_tables(source, options)
        if len(tables) > 1 or not slip_column(tables[0], options):
            return tables
        found = read_slip_rates(tables[0], options, settings.max_magnitude)
        idle.remove("max_magnitude")
    if request.observed or request.zones:
        raise InputError(
            "Observed intensities and zones are for a catalogue, and this is a source model.",
            "Leave them out.",
        )
    # A window that is set for a catalogue suggests its completeness, which is no one's choice.
    plain = replace(HazardSettings(), complete=SUGGESTED * (settings.complete == SUGGESTED))
    labels = [
        HazardSettings.options()[name].label
        for name in idle
        if getattr(settings, name) != getattr(plain, name)
    ]
    unused = Message("A source model has no use for: {settings}.", settings=joined(labels))
    return found._replace(notes=found.notes + [alert(unused)] * bool(labels))


def prepare_hazard(
    request: HazardRequest,
    opened: Callable[[str], Input] = str,
    observations: Observations | None = None,
    progress: Progress = SILENT,
) -> PreparedHazard:
    """Read what a request names, and return its study with its sites.

    Args:
        opened: Turns the name of a map layer into its table.
        observations: Those of the request, if they have been read already.

    Raises:
        InputError: If an input cannot be read, or no map can be made of it.
    """
    options = ReadOptions(request.site_columns, request.catalogue_columns, **request.reading)
    source = _source_model(opened(request.catalogue), request)
    notes: list[str] = []
    if not isinstance(source, SourceModel):
        events, notes = read_events(source, options)
    if observations is None and request.observed:
        their_events = opened(request.observed_events) if request.observed_events else None
        observations = read_observations(
            opened(request.observed), their_events, ReadOptions(**request.reading)
        )
    notes += observations.report() if observations is not None else []
    sites = read_sites(opened(request.sites), options) if request.sites else None
    notes += sites.notes if sites else ()
    alerts = list(filter(is_alert, notes))
    places = sites.sites if sites else None
    hazard: AnyHazard
    if isinstance(source, SourceModel):
        hazard = hazard_of_sources(source.sources, request, None, places, [*alerts, *source.notes])
    else:
        zones = read_zones(opened(request.zones)) if request.zones else None
        hazard = hazard_of(events, request, None, observations, places, alerts, zones, progress)
    if sites is None:
        towns = gazetteer.towns_in(hazard.grid)
        sites = SiteList(towns, towns.table, credit=gazetteer.CREDIT)
    return PreparedHazard(hazard, sites, without_alerts(notes))
