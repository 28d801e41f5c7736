"""From a request to a hazard study."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable, NamedTuple

import numpy as np
import pandas as pd

from ..formats.events import read_events
from ..formats.observations import read_observations
from ..formats.recognise import Input
from ..formats.sites import SiteList, read_sites
from ..geography import gazetteer
from ..geography.grid import Grid
from ..geography.sites import Sites
from ..models.base import Model
from ..models.model_file import load_model
from ..observations import Observations, complete_events
from ..settings.hazard import SUGGESTED
from ..settings.reading import ReadOptions
from ..support.alerts import is_alert, without_alerts
from ..support.messages import Message
from .area import default_area, distance_to_km
from .catalogue import Completeness, counted_events
from .observed import observed_points
from .plausibility import check_period_and_area
from .request import HazardRequest
from .study import Hazard


class PreparedHazard(NamedTuple):
    """`notes` say what the readers did."""

    hazard: Hazard
    sites: SiteList
    notes: list[str]


def hazard_of(
    events: pd.DataFrame,
    request: HazardRequest,
    model: Model | None = None,
    observations: Observations | None = None,
    sites: Sites | None = None,
    alerts: Sequence[str] = (),
) -> Hazard:
    """From a table of events, with `lat`, `lon`, `year` and a size. `sites` suggest the area.

    `alerts` are those of the readers, which the study keeps among its warnings.
    """
    events, settings = complete_events(events), request.settings
    model = (model or load_model(request.model)).varied(**request.variants)
    completeness, is_too_far = Completeness.of(settings, events), np.zeros(len(events), dtype=bool)
    check_period_and_area(completeness, request.area)
    counted, notes = counted_events(events, model, completeness, settings.decluster, is_too_far)
    area = request.area or default_area(counted, model.narrowed_to(counted).info.bounds, sites)
    if settings.margin_km is not None:
        positions = events["lat"].to_numpy(), events["lon"].to_numpy()
        is_too_far = distance_to_km(Grid(*area, 1, 1), *positions) > settings.margin_km
        counted, notes = counted_events(events, model, completeness, settings.decluster, is_too_far)
    if settings.complete.strip().lower() == SUGGESTED:
        notes.append(Message("The years of completeness are suggested by the catalogue's rates."))
    model, observed = model.narrowed_to(counted), None
    if observations is not None:
        observed, note = observed_points(observations, counted)
        notes += [note, *model.info.scale_warnings(observations.scales)]
    return Hazard(request, model, counted, completeness, area, observed, (*alerts, *notes))


def prepare_hazard(
    request: HazardRequest,
    opened: Callable[[str], Input] = str,
    observations: Observations | None = None,
) -> PreparedHazard:
    """Read what a request names. `opened` turns the name of a map layer into its table."""
    options = ReadOptions(request.site_columns, request.catalogue_columns, **request.reading)
    events, notes = read_events(opened(request.catalogue), options)
    if observations is None and request.observed:
        their_events = opened(request.observed_events) if request.observed_events else None
        observations = read_observations(
            opened(request.observed), their_events, ReadOptions(**request.reading)
        )
    notes += observations.report() if observations is not None else []
    sites = read_sites(opened(request.sites), options) if request.sites else None
    notes += sites.notes if sites else ()
    alerts = list(filter(is_alert, notes))
    hazard = hazard_of(events, request, None, observations, sites.sites if sites else None, alerts)
    if sites is None:
        towns = gazetteer.towns_in(hazard.grid)
        sites = SiteList(towns, towns.table, credit=gazetteer.CREDIT)
    return PreparedHazard(hazard, sites, without_alerts(notes))
