"""What a model says about itself: its scale, its range, its source."""

from __future__ import annotations

import hashlib
from dataclasses import asdict, dataclass, replace
from typing import Any, Callable

import numpy as np
import pandas as pd

from ..geography import geodesy, outlines
from ..intensity import UNSTATED_SCALE
from ..observations import Observations
from ..source import Source
from ..support.errors import InputError, check_number
from ..support.messages import Message, all_of, count, decimal, sentences
from .misfits import misfits
from .ranges import ranges_in_words
from .record import TrackRecord

Range = tuple[float, float]
Bounds = tuple[float, float, float, float]  # west, south, east, north; east may pass 180

_REGION_MARGIN_DEGREES = 0.5
_REGION_MARGIN_KM = 100.0
_FEW_EVENTS, _FEW_POINTS = 5, 100  # a model fitted to fewer says so at every use
_FEWEST_EVENTS_FOR_RELATION = 5
_REGRESSION = Message("least squares on the fitted events")


@dataclass(frozen=True)
class I0Relation:
    """I0 = intercept + slope * magnitude."""

    intercept: float
    slope: float
    source: str

    def __post_init__(self) -> None:
        check_number("The intercept of I0 on magnitude", self.intercept, -100, 100)
        check_number("The slope of I0 on magnitude", self.slope, 0.01, 100)

    def i0(self, magnitude: float) -> float:
        return min(12.0, max(1.0, self.intercept + self.slope * magnitude))

    def magnitude(self, i0: float) -> float:
        return (i0 - self.intercept) / self.slope

    @property
    def description(self) -> Message:
        sign = "-" if self.intercept < 0 else "+"
        line = sentences(
            "I0 =", decimal(self.slope, ".3f"), "M", sign, decimal(abs(self.intercept), ".3f")
        )
        return Message("{relation} ({source})", relation=line, source=self.source)

    def __str__(self) -> str:
        return self.description


ITALIAN_RELATION = I0Relation(-4.106, 2.1241, Message("fitted on CPTI11; GNGTS 2014"))


def fingerprints(events: pd.DataFrame) -> list[str]:
    """A short mark for each event, by which a model knows those that it was fitted to."""
    keys = (f"{e.Index}|{e.lat:.2f}|{e.lon:.2f}" for e in events.itertuples())
    return [hashlib.sha256(key.encode()).hexdigest()[:10] for key in keys]


@dataclass(frozen=True)
class ModelInfo:
    """The ranges are those of the data behind the model; None where they are not known.

    `fitted_events` holds the fingerprints of those earthquakes, and `size_sums` the sums of
    1, M, I0, M² and M I0 over them, so that an update can refit `i0_relation`. Its region is
    what lies within both `bounds` and `outline`. Several scales have " / " between them.
    """

    name: str
    title: str = ""
    scale: str = UNSTATED_SCALE
    source: str = ""
    region: str = ""
    bounds: Bounds | None = None
    i0_range: Range | None = None
    magnitude_range: Range | None = None
    magnitude_type: str = ""
    depth_range_km: Range | None = None
    distance_range_km: Range | None = None
    i0_relation: I0Relation | None = None
    synthetic: bool = False
    points: int = 0
    fitted_events: tuple[str, ...] = ()
    size_sums: tuple[float, ...] = (0.0,) * 5
    outline: str = ""
    records: tuple[TrackRecord, ...] = ()

    def __post_init__(self) -> None:
        texts = (self.name, self.title, self.scale, self.source, self.region, self.magnitude_type)
        if not all(isinstance(text, str) for text in texts + self.fitted_events):
            raise InputError("A model's name, title, scale, source and region must be text.")
        if self.outline != "":
            outlines.edges(str(self.outline))
        if not isinstance(self.synthetic, bool):
            raise InputError("Whether a model is synthetic must be true or false.")
        check_number("The number of points", self.points, 0, 1e12)
        _check_numbers(Message("bounds"), self.bounds, size=4, low=-540, high=540)
        _check_numbers(Message("I0 range"), self.i0_range, size=2, low=1, high=12)
        _check_numbers(Message("magnitude range"), self.magnitude_range, size=2, low=-2, high=10)
        _check_numbers(Message("depth range"), self.depth_range_km, size=2, low=-9, high=800)
        _check_numbers(Message("distance range"), self.distance_range_km, size=2, low=0, high=1e5)
        _check_numbers(Message("size sums"), self.size_sums, size=5, low=-1e15, high=1e15)

    @property
    def reach_km(self) -> float | None:
        """The far end of its range of distance."""
        return None if self.distance_range_km is None else self.distance_range_km[1]

    def including(self, observations: Observations, reach_km: float) -> ModelInfo:
        """This description, widened to cover more observations."""
        events = observations.events
        both = events[["magnitude", "i0"]][~events["i0_estimated"]].dropna()
        m = both["magnitude"]
        i0 = both["i0"]
        sums = np.add(self.size_sums, [len(m), m.sum(), i0.sum(), m @ m, m @ i0])
        types = events["magnitude_type"][events["magnitude"].notna()].mode()
        outline = self.outline
        if outline or self.bounds is None:  # of a box, it is not known where in it the data lay
            outline = outlines.about(events["lat"], events["lon"], _REGION_MARGIN_KM, outline)
        return replace(
            self,
            outline=outline,
            records=(),
            magnitude_type=self.magnitude_type or next(iter(types), ""),
            bounds=_widen_bounds(self.bounds, events["lat"].to_numpy(), events["lon"].to_numpy()),
            i0_range=_widen(self.i0_range, events["i0"]),
            magnitude_range=_widen(self.magnitude_range, events["magnitude"]),
            depth_range_km=_widen(self.depth_range_km, events["depth_km"]),
            distance_range_km=_widen(self.distance_range_km, [0.0, np.ceil(reach_km)]),
            i0_relation=self.without_data().i0_relation or _regression(*sums),
            synthetic=self.synthetic or observations.is_synthetic,
            points=self.points + len(observations),
            fitted_events=self.fitted_events + tuple(fingerprints(events)),
            size_sums=tuple(sums.round(8).tolist()),
        )

    def without_data(self) -> ModelInfo:
        """What stays true of the model if it is fitted again to other data."""
        is_stated = self.i0_relation is not None and self.i0_relation.source != _REGRESSION
        relation = self.i0_relation if is_stated else None
        return ModelInfo(
            self.name, scale=self.scale, magnitude_type=self.magnitude_type, i0_relation=relation
        )

    def seen(self, events: pd.DataFrame) -> list[str]:
        """The ids of those events that the model was fitted to."""
        marks = set(self.fitted_events)
        return [name for name, mark in zip(events.index, fingerprints(events)) if mark in marks]

    def covers(self, lat: float, lon: float) -> bool:
        """Tell whether an epicentre lies in the model's region."""
        if self.bounds is not None:
            west, south, east, north = self.bounds
            turned = lon - 360 * round((lon - (west + east) / 2) / 360)
            if not (west <= turned <= east and south <= lat <= north):
                return False
        return not self.outline or outlines.contains(self.outline, lat, lon)

    @property
    def cautions(self) -> list[str]:
        """What must be said of its data at every use."""
        cautions: list[str] = []
        if self.synthetic:
            cautions.append(Message("The model was fitted to synthetic data: do not plan with it."))
        if self.points and (len(self.fitted_events) < _FEW_EVENTS or self.points < _FEW_POINTS):
            cautions.append(
                Message(
                    "The model rests on only {data}: its probabilities may be far out.",
                    data=self.data(),
                )
            )
        return cautions

    def range_warnings(self, source: Source, uses: frozenset[str]) -> list[str]:
        """Its cautions, and where `source` lies outside its data."""
        return [*self.cautions, *misfits(self, source, uses)]

    def scale_warnings(self, scales: tuple[str, ...]) -> list[str]:
        """Say so if observations are on another scale than the model."""
        others = [scale for scale in scales if scale not in self.scale.split(" / ")]
        if not others or self.scale == UNSTATED_SCALE:
            return []
        return [
            Message(
                "Model {name} is on the {scale} scale and the observations on {others}; nothing "
                "is converted.",
                name=self.name,
                scale=self.scale,
                others=all_of(others),
            )
        ]

    def ranges(self) -> str:
        """The range in a few words."""
        return ranges_in_words(vars(self))

    def data(self) -> str:
        """The size of the data in a few words; empty for a published equation."""
        if not self.points:
            return ""
        number = len(self.fitted_events)
        events = count(number, "synthetic event") if self.synthetic else count(number, "event")
        return Message("{points} of {events}", points=count(self.points, "point"), events=events)

    @property
    def description(self) -> str:
        """The model, its scale, its range and its source in a few sentences."""
        title = self.title or self.name
        return sentences(
            Message("{title}, fitted to {data}.", title=title, data=self.data())
            if self.points
            else Message("{title}.", title=title),
            Message("Scale: {scale}.", scale=self.scale),
            Message("Range: {ranges}.", ranges=self.ranges()),
            self.source,
        )

    @property
    def texts(self) -> list[str]:
        """What it says in words. Each is a message, or else the user's own text."""
        relation = [self.i0_relation.source] if self.i0_relation else []
        return [self.title, self.region, self.source, *relation, *(r.data for r in self.records)]

    def with_texts(self, reworded: Callable[[str], str]) -> ModelInfo:
        """Return a copy in which each of its `texts` has gone through `reworded`."""
        relation = self.i0_relation
        return replace(
            self,
            title=reworded(self.title),
            region=reworded(self.region),
            source=reworded(self.source),
            i0_relation=relation and replace(relation, source=reworded(relation.source)),
            records=tuple(replace(record, data=reworded(record.data)) for record in self.records),
        )

    def to_json(self) -> dict[str, Any]:
        """Return it as the content of a JSON file."""
        values = {**asdict(self), "fitted_events": " ".join(self.fitted_events)}
        return {k: value for k, value in values.items() if value or k not in ("outline", "records")}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> ModelInfo:
        """Return what `to_json` stored."""
        values: dict[str, Any] = {
            k: tuple(v) if isinstance(v, list) else v for k, v in content.items()
        }
        relation = values["i0_relation"]
        values["i0_relation"] = None if relation is None else I0Relation(**relation)
        if values.get("scale") == UNSTATED_SCALE:
            values["scale"] = UNSTATED_SCALE
        values["fitted_events"] = tuple(values["fitted_events"].split())
        values["records"] = tuple(TrackRecord(**each) for each in values.get("records", ()))
        return cls(**values)


def fitted_to(observations: Observations) -> Message:
    """The credit of a model for which the user gives none."""
    return Message("Fitted to {origin}.", origin=observations.origin)


def _check_numbers(name: str, numbers: Any, size: int, low: float, high: float) -> None:
    if numbers is not None and len(numbers) != size:
        raise InputError("A model's {name} must have {size} numbers.", name=name, size=size)
    for number in numbers or ():
        check_number(Message("In the model's {name},", name=name), number, low, high)


def _widen(limits: Range | None, values: Any) -> Range | None:
    known = [float(value) for value in (*(limits or ()), *values) if not np.isnan(value)]
    return (min(known), max(known)) if known else None


def _widen_bounds(bounds: Bounds | None, lat: Any, lon: Any) -> Bounds:
    lon = geodesy.unwrap(lon, lon[0] if bounds is None else (bounds[0] + bounds[2]) / 2)
    low = np.array([lon.min(), lat.min()]) - _REGION_MARGIN_DEGREES
    high = np.array([lon.max(), lat.max()]) + _REGION_MARGIN_DEGREES
    if bounds is not None:
        low, high = np.minimum(low, bounds[:2]), np.maximum(high, bounds[2:])
    west, south, east, north = np.round([*low, *high], 1).tolist()
    return west, south, east, north


def _regression(n: float, m: float, i0: float, mm: float, mi0: float) -> I0Relation | None:
    """None unless enough events, of different sizes, show I0 rising with magnitude."""
    if n < _FEWEST_EVENTS_FOR_RELATION or mm / n - (m / n) ** 2 < 0.2**2:
        return None
    slope = (n * mi0 - m * i0) / (n * mm - m * m)
    if slope < 0.3:
        return None
    return I0Relation(round((i0 - slope * m) / n, 6), round(slope, 6), _REGRESSION)
