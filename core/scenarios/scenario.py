"""A scenario: one source, one model, an area, and what is mapped."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, Callable, cast

import numpy as np
import pandas as pd

from ..decay import Decay
from ..directed import DirectedDecay
from ..field import Field
from ..forecast import Forecast
from ..formats.faults import read_faults
from ..formats.observations import read_observations
from ..formats.recognise import Input
from ..formats.sites import SiteList, read_sites
from ..formats.versioned import check_format, check_request, damaged, read_json
from ..geography import gazetteer
from ..geography.grid import Grid
from ..geography.sites import Sites
from ..geography.where import Where
from ..mapped import MappedDecay
from ..measure import Measure
from ..models.advice import advice, advised, automatic
from ..models.auto import Auto
from ..models.base import Model
from ..models.model_file import load_model, model_from_json, model_to_json
from ..models.names import AUTO
from ..models.remarks import Remarks
from ..models.spatial_probit.updated_decay import UpdatedDecay
from ..online.events.bulletin import Bulletin
from ..online.faults import FAULTS_CREDIT, FAULTS_FILE, GEM, downloaded_faults
from ..ruptures.plane import SHAPE, Plane
from ..settings.reading import ReadOptions
from ..source import Source
from ..support.about import version
from ..support.alerts import alert_texts, without_alerts
from ..support.errors import InputError, check_number
from ..support.language import tr, tr_message
from ..support.messages import Message, count
from ..tectonics.tsunami import tsunami_warnings
from .isoseismals import CONTOURED_CELLS, Isoseismal, isoseismals

FORMAT = "isoseist-scenario"
FORMAT_VERSION = 3
_SINCE_2 = ("reading", "population", "faults")  # the parts of a request that version 1 lacks
MAX_RADIUS_KM = 3000.0
_RADII_KM = (25, 30, 40, 50, 60, 80, 100, 120, 150, 200, 250, 300, 400, 500)
_CELLS_KM = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 2, 2.5, 5, 10)


@dataclass(frozen=True)
class ScenarioRequest:
    """All that a scenario is made from. `radius_km` is half the side of the mapped square.

    `sites` names a file or layer, or is empty for the towns on the map. `variants` chooses among
    the model's own, such as {"forecast": "predictive"}. `crs` is that of the rasters. `observed`
    names reports to learn from, or `compare` reports only to lay over the map; `event` is the
    earthquake in them. `reading` has the `ReadOptions` that differ from their defaults.
    `population` names a raster of people by cell, to count instead of the sites' or the towns'.
    `faults` names a map of faults, of which the source holds those that are near it.
    """

    source: Source
    model: str = AUTO
    measure: Measure = field(default_factory=Measure)
    radius_km: float | None = None
    cell_km: float | None = None
    sites: str = ""
    site_columns: Mapping[str, str] = field(default_factory=dict)
    variants: Mapping[str, str] = field(default_factory=dict)
    crs: str = "EPSG:4326"
    compare: str = ""
    event: str = ""
    observed: str = ""
    reading: Mapping[str, Any] = field(default_factory=dict)
    population: str = ""
    faults: str = ""

    def __post_init__(self) -> None:
        if self.observed and self.compare:
            raise InputError("Reports are either learnt from or only compared.", "Give one file.")
        if self.radius_km is not None:
            check_number("Radius", self.radius_km, 0.1, MAX_RADIUS_KM, "km")
        if self.cell_km is not None:
            check_number("Cell size", self.cell_km, 0.001, self.radius_km or 500, "km")

    def to_json(self) -> dict[str, Any]:
        """Return it as the content of a JSON file."""
        values = {**asdict(self), "source": self.source.to_json()}
        return {name: value for name, value in values.items() if value or name not in _SINCE_2}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> ScenarioRequest:
        """Return what `to_json` stored."""
        parts = {"source": Source(**content["source"]), "measure": Measure(**content["measure"])}
        request = cls(**{**content, **parts})
        for each in (request, request.source):
            check_request(each)
        return request


class Scenario:
    """A request with its model loaded and its defaults worked out.

    `field` holds the reports that the request names; they are kept with the scenario.
    `bulletin` records what was fetched from an agency, if the earthquake came from one.
    """

    def __init__(
        self,
        request: ScenarioRequest,
        model: Model | None = None,
        field: Field | None = None,
        bulletin: Bulletin | None = None,
    ) -> None:
        self.request = request
        self.field = field
        self.bulletin = bulletin
        self._on_grid: Forecast | None = None
        self.model, remarks = _chosen(request, model or load_model(request.model))
        remarks.notes += _fault_notes(request, self.model)
        self.plain = advised(self.model.decay(request.source), remarks)  # before any report
        self.decay = self.plain
        if request.observed:
            self.decay = advised(self.model.decay(request.source, field), remarks)
        self.radius_km = request.radius_km or default_radius_km(self.decay)
        fitting = [cell for cell in _CELLS_KM if cell <= self.radius_km / 250]
        self.cell_km = request.cell_km or max([_CELLS_KM[0], *fitting])
        centre = self.decay.metric
        self.grid = Grid.around(centre.lat, centre.lon, self.radius_km, self.cell_km)

    @cached_property
    def on_likely_rupture(self) -> Source | None:
        """Its source with the likely rupture as a given one that can be edited, if there is one."""
        likely = self.decay.likely
        if likely is None:
            return None
        plane = likely.plane.as_trace()
        shape = {name: getattr(plane, name) for name in SHAPE}
        planes = (Plane(plane.trace),)
        source = replace(self.request.source, nodal_plane=None, faults=())
        return replace(source, planes=planes, mechanism=likely.mechanism, **shape)

    @property
    def report_load(self) -> float:
        """How much the reports slow the work: 0 with none to learn from, and at most 1."""
        return self.decay.load if isinstance(self.decay, UpdatedDecay) else 0.0

    @property
    def reports_used(self) -> Field | None:
        """Those that the map has learnt from, if any."""
        if isinstance(self.decay, UpdatedDecay) and self.field is not None:
            return self.field.select(self.decay.is_used)
        return None

    @cached_property
    def town(self) -> Sites:
        """The epicentre's. A great earthquake is named after a larger one, farther off."""
        source = self.request.source
        return gazetteer.town_of(
            source.lat, source.lon, min(10 ** ((source.magnitude or 0) - 6.5), 50)
        )

    @property
    def title(self) -> str:
        """The source's name, or else the town nearby. Only a named scenario lacks its size."""
        source = self.request.source
        size = self.request.source.short_size
        if source.name:
            # Before a name such as "6 km NW of Napa", a dash would make a range of magnitudes.
            mark = ": " if source.name[0].isdigit() else " – "
            return f"{tr_message(size)}{mark}{source.name}" if source.is_real else source.name
        if self.town.distance_km(source.lat, source.lon)[0] < 100:
            return tr("{size} near {town}", size=size, town=self.town.names[0])
        return tr("{size} at {position}", size=size, position=source.position)

    def forecast(self, where: Where) -> Forecast:
        """Return the forecast at sites, on a grid or on a mesh."""
        if self._on_grid is not None and isinstance(where, Grid) and where == self.grid:
            return self._on_grid
        return self.decay.at(where)

    @contextmanager
    def sharing_forecast(self) -> Iterator[None]:
        """Within this block a grid of the usual size is forecast only once, for all its uses."""
        if self.grid.size <= CONTOURED_CELLS:
            self._on_grid = self.decay.at(self.grid)
        try:
            yield
        finally:
            self._on_grid = None

    def at_sites(self, sites: SiteList) -> Forecast:
        """A polygon gets the distribution at a random point of it, and its centre's distance."""
        forecast = self.forecast(sites.points)
        source = self.request.source
        if sites.spread is None:
            return forecast
        distance_km = sites.sites.distance_km(source.lat, source.lon)
        return Forecast(
            sites.averaged(forecast.probabilities), None, forecast.warnings, distance_km
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, and what the agency of a real earthquake does not have."""
        return (*self.decay.notes, *(self.bulletin.notes if self.bulletin else ()))

    @property
    def alerts(self) -> list[str]:
        """What could not be fetched, and what was left out of the reports. They lead `warnings`."""
        failures = self.bulletin.warnings if self.bulletin else ()
        return [*failures, *alert_texts(self.field.notes if self.field else ())]

    @property
    def warnings(self) -> tuple[str, ...]:
        """All its warnings. With reports, the map must first learn from them, which can be slow."""
        return (*self.first_warnings, *self.decay.learnt_warnings)

    @cached_property
    def first_warnings(self) -> tuple[str, ...]:
        """What was left out of the reports, and where the model is stretched on the map."""
        grid = self.grid
        centre = self.decay.metric
        lat = [centre.lat, grid.south, grid.south, grid.north, grid.north]
        lon = [centre.lon, grid.west, grid.east, grid.west, grid.east]
        scales = self.field.scales if self.field else ()
        return (
            *self.alerts,
            *tsunami_warnings(self.request.source),
            *dict.fromkeys([*self.decay.warnings, *self.plain.at(Sites(lat, lon)).warnings]),
            *self.model.info.scale_warnings(scales),
        )

    @cached_property
    def isoseismals(self) -> list[Isoseismal]:
        """The zone of each degree on its map, from the lowest degree to the highest."""
        return self.zones(self.request.measure)

    def zones(self, measure: Measure) -> list[Isoseismal]:
        """The isoseismals of any measure."""
        return isoseismals(self.decay, measure, self.grid, self._on_grid)

    def towns(self) -> SiteList:
        """The gazetteer's places on the map, the nearest first."""
        towns = gazetteer.towns_in(self.grid)
        source = self.request.source
        towns = towns.select(np.argsort(towns.distance_km(source.lat, source.lon), kind="stable"))
        return SiteList(towns, towns.table, credit=gazetteer.CREDIT)

    def site_table(self, sites: SiteList) -> tuple[pd.DataFrame, tuple[str, ...]]:
        """The sites' rows with their forecasts, and what to tell the user about them."""
        forecast = self.at_sites(sites)
        measure = self.request.measure
        added = forecast.to_table()
        if measure.column not in added:
            values = measure.of(forecast)
            added[measure.column] = values.round(12) if measure.is_probability else values
        if self.decay.from_surface is not None:
            surface = self.decay.from_surface.surface
            added["rupture_km"] = surface.distance_km(sites.sites).round(2)
            added["projection_km"] = surface.projection_distance_km(sites.sites).round(2)
        notes = [
            *self.decay.prepare(),
            *sites.notes,
            *without_alerts(self.field.notes if self.field else ()),
            *(w for w in forecast.warnings if w not in self.warnings),
        ]
        outside = (~self.grid.contains(sites.sites.lat, sites.sites.lon)).sum()
        if outside:
            notes.append(
                Message(
                    "Off the mapped square, but forecast all the same: {sites}.",
                    sites=count(outside, "site"),
                )
            )
        return sites.with_columns(added), tuple(notes)

    def residuals(self) -> pd.DataFrame | None:
        """For each point of the observed field, its intensity less the forecast without reports.

        An updated map adds its own degree, and whether the report hardly counted.
        """
        if self.field is None:
            return None
        forecast = self.plain.at(self.field.sites)
        table = self.field.to_table()
        degrees = self.request.measure.in_degrees.of(forecast).astype(int)
        table = table.assign(
            distance_km=forecast.distance_km.round(3),
            forecast=degrees,
            residual=(self.field.intensity - degrees).round(6),
        )
        if isinstance(self.decay, UpdatedDecay):
            updated = self.request.measure.in_degrees.of(self.forecast(self.field.sites))
            table = table.assign(updated=updated.astype(int), wild=self.decay.is_wild)
        return table

    def to_json(self, sites: SiteList) -> dict[str, Any]:
        """The content of `scenario.json`, from which the scenario can be made again."""
        return {
            "format": FORMAT,
            "format_version": max(
                self.request.source.format_version,
                self.model.format_version,
                1 + any(getattr(self.request, name) for name in _SINCE_2),
            ),
            "version": version(),
            "date": date.today().isoformat(),
            "title": self.title,
            "request": self.request.to_json(),
            "grid": asdict(self.grid),
            "sites": sites.description(),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
            "model": model_to_json(self.model),
            "field": self.field and self.field.to_json(),
            **({"bulletin": self.bulletin.to_json()} if self.bulletin else {}),
        }

    @classmethod
    def from_json(cls, content: Any, origin: str) -> Scenario:
        """Return what `to_json` stored. `origin` names the file in a message.

        Raises:
            InputError: If the content is damaged or of a newer release.
        """
        check_format(content, FORMAT, FORMAT_VERSION, origin, Message("scenario file"))
        model = model_from_json(
            content.get("model"), Message("The model in {origin}", origin=origin)
        )
        with damaged(
            origin, Message("scenario file"), Message("Restore it from a copy, or make it again.")
        ):
            reports = None if content["field"] is None else Field.from_json(content["field"])
            request = ScenarioRequest.from_json(content["request"])
            if request.observed and reports is None:
                raise KeyError("field")
            bulletin = Bulletin.from_json(content["bulletin"]) if "bulletin" in content else None
            return cls(request, model, reports, bulletin)

    @classmethod
    def load(cls, path: str | Path) -> Scenario:
        """The scenario in a `scenario.json` or its folder, with the model that it holds."""
        path = Path(path) / "scenario.json" if Path(path).is_dir() else Path(path)
        scenario = cls.from_json(read_json(path, Message("scenario file")), str(path))
        scenario.bulletin = scenario.bulletin and scenario.bulletin.with_replies_in(path.parent)
        return scenario


def _chosen(request: ScenarioRequest, model: Model) -> tuple[Model, Remarks]:
    """A stored scenario of `auto` comes with the model that was chosen for it."""
    source = request.source
    learns = bool(request.observed)
    remarks = Remarks()
    if request.model != AUTO and not isinstance(model, Auto):
        return model.varied(**request.variants), advice(model, source)
    auto = cast(
        Auto, (model if isinstance(model, Auto) else automatic()).varied(**request.variants)
    )
    choice = auto.choice(source, learns)
    suited = auto.chosen_for(source, learns)
    if isinstance(model, Auto):
        model = suited
    elif model.info.name != suited.info.name:
        return model.varied(**request.variants), advice(model, source)
    offered = {k: v for k, v in request.variants.items() if v in model.variants.get(k, ())}
    remarks.notes.append(choice.note)
    remarks.notes += [
        Message('Model {model} has no {variant} "{value}".', model=choice.name, variant=k, value=v)
        for k, v in request.variants.items()
        if k not in offered and v not in model.sizes
    ]
    remarks.warnings += choice.warnings
    return model.varied(**offered), remarks


def _fault_notes(request: ScenarioRequest, model: Model) -> list[Message]:
    if not request.faults:
        return []
    is_gem = request.faults == GEM or Path(request.faults).name == FAULTS_FILE
    name = FAULTS_CREDIT if is_gem else Path(request.faults).name
    if request.source.has_rupture or model.variants.get("unknown_rupture", ("",))[0] != "likely":
        return [
            Message(
                "The faults of {name} are not used: they shape only a likely rupture.", name=name
            )
        ]
    near = count(len(request.source.faults), "fault")
    return [
        Message("The likely rupture weighs {faults} nearby, from {name}.", faults=near, name=name)
    ]


def prepare_scenario(
    request: ScenarioRequest, opened: Callable[[str], Input] = str, model: Model | None = None
) -> tuple[Scenario, SiteList]:
    """Read what a request names. `opened` turns the name of a map layer into its table."""
    reports = None
    if name := request.observed or request.compare:
        reports = Field.of(
            read_observations(opened(name), None, ReadOptions(**request.reading)), request.event
        )
    if request.faults:
        faults = read_faults(
            downloaded_faults() if request.faults == GEM else opened(request.faults)
        )
        near = faults.near(request.source.lat, request.source.lon)
        request = replace(request, source=replace(request.source, faults=near))
    scenario = Scenario(request, model, reports)
    return scenario, sites_for(scenario, opened)


def sites_for(scenario: Scenario, opened: Callable[[str], Input] = str) -> SiteList:
    """Read the sites that a scenario's request names, or else return the towns on its map."""
    request = scenario.request
    if not request.sites:
        return scenario.towns()
    return read_sites(opened(request.sites), ReadOptions(request.site_columns, **request.reading))


def default_radius_km(decay: Decay) -> float:
    """Where the chance of V, or of a small earthquake's strongest degree, has fallen below even.

    The radius is 25 km or more, stays within the model's range, and takes in the whole rupture.
    """
    radii = np.array(_RADII_KM, dtype=float)
    near = decay.from_surface
    strongest = int(decay.by_distance(np.array([near.least_km if near else 0.0])).median[0])
    reached = decay.by_distance(radii).at_least(max(2, min(5, strongest))) >= 0.45
    radius = radii[-1] if reached.all() else radii[np.argmin(reached)]
    radius = max(min(radius, decay.range_km[1]), 0.75 * decay.ellipses.length_km)
    if near is not None:  # the distance counts from the rupture's edges
        radius = 10 * np.ceil((radius + near.surface.half_side_km) / 10)
    if isinstance(decay, DirectedDecay) and decay.likely is not None:
        corners = Sites(*np.transpose(decay.likely.plane.trace))
        reach_km = corners.distance_km(decay.source.lat, decay.source.lon).max()
        radius = max(radius, 10 * np.ceil((reach_km + radius / 2) / 10))
    if isinstance(decay, MappedDecay) and decay.map is not None:
        radius = min(radius, max(np.floor(decay.map.half_side_km), _RADII_KM[0]))
    return float(np.ceil(radius))
