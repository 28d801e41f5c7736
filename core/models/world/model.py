"""The world model: curves by survey and setting, a regional term, and correlated errors."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial, reduce
from typing import Any

import numpy as np

from ...decay import Decay
from ...field import Field
from ...geography import geodesy, outlines
from ...settings.fitting import UNKNOWN_RUPTURES, WorldSettings
from ...settings.sources import SURVEYS
from ...source import Source
from ...support.arrays import FloatArray
from ...support.errors import InputError, check_choice, check_number
from ...support.messages import Message
from ...tectonics.earth import Earth, earth
from ...tectonics.setting import Setting, chances_by_name, ramp, settings_of
from ..base import Formula, Model
from ..correlation import Correlation
from ..cuts import between_cuts
from ..distances import SurfaceRule
from ..info import ModelInfo
from ..needs import Needs, ResolvedSource, with_size
from ..remarks import Remarks
from ..spatial_probit.regional_term import regional_notes
from ..spatial_probit.updated_decay import updated
from .curve import SurveyCurves
from .large import JOINED_BETWEEN, REGIONS, LargeCurve
from .regions import RegionalShift
from .setting import chances_notes, setting_notes, setting_of
from .unknown_rupture import InSettings, epicentral_decay


@dataclass(frozen=True, eq=False)
class Survey:
    """The model for one kind of survey. `knots` are those of its regional term.

    If it has a `large` curve, the others serve only the smaller earthquakes.
    """

    curves: SurveyCurves
    knots: FloatArray
    correlation: Correlation
    large: LargeCurve | None = None

    def __post_init__(self) -> None:
        if not (np.abs(self.knots) <= (90, 361, 1000)).all():
            raise InputError("The regional term's numbers are not in order.")

    def lowered(self, degrees: float) -> Survey:
        large = self.large and self.large.lowered(degrees)
        return replace(self, curves=self.curves.lowered(degrees), large=large)

    def share_of_large(self, source: Source) -> float:
        return 0.0 if self.large is None else ramp(source.magnitude or 0, *JOINED_BETWEEN)

    @cached_property
    def _regional_terms(self) -> tuple[RegionalShift, RegionalShift]:
        large_knots = self.large.knots if self.large else np.zeros((0, 3))
        return RegionalShift(self.knots), RegionalShift(large_knots, REGIONS)

    def shifts(self, source: Source) -> tuple[float, float]:
        """Return the regional terms in degrees, of the small earthquakes and of the large."""
        place = geodesy.geocentric_km(source.lat, source.lon)
        share = self.share_of_large(source)
        small, large = self._regional_terms
        return small.at(place) if share < 1 else 0.0, large.at(place) if share else 0.0

    def standard_cuts(
        self, source: Source, shift: tuple[float, float], setting: Setting, distance_km: FloatArray
    ) -> FloatArray:
        """Return (cut - mean) / spread by distance and cut, between those of the two curves."""
        share = self.share_of_large(source)
        cuts = np.zeros((len(distance_km), 11))
        if share < 1:
            magnitude = np.array([source.magnitude], dtype=float)
            cuts += (1 - share) * self.curves.standard_cuts(
                setting.name, magnitude, distance_km, shift[0]
            )
        if self.large and share:
            size = source.magnitude, setting.depth_km
            cuts += share * self.large.standard_cuts(
                {setting.name: 1}, *size, distance_km, shift[1]
            )
        return cuts

    def to_json(self) -> dict[str, Any]:
        return {
            "curves": self.curves.to_json(),
            "region": self.knots.tolist(),
            "correlation": asdict(self.correlation),
            **({"large": self.large.to_json()} if self.large else {}),
        }

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> Survey:
        return cls(
            SurveyCurves.from_json(content["curves"]),
            np.array(content["region"], dtype=float).reshape(-1, 3),
            Correlation(**content["correlation"]),
            LargeCurve.from_json(content["large"]) if "large" in content else None,
        )


@dataclass(frozen=True, eq=False)
class WorldProbit(Model):
    """`unknown_rupture` is "likely" or "circle", if the setting comes from the tectonic data.

    `tectonics` may then stand in for the bundled data. Otherwise a source has one setting, by its
    depth and by `stable_outline`, which holds the stable continents.

    `web_less_field` is by how many degrees web reports rate a place above a survey of the same
    earthquake. If that is None, a report is measured against the curve of its own kind of survey.
    """

    method = "world-probit"
    takes_reports = True

    settings: WorldSettings
    surveys: dict[str, Survey]
    stable_outline: str = ""
    web_less_field: float | None = None
    unknown_rupture: str = ""
    tectonics: Earth | None = None

    def __post_init__(self) -> None:
        if not self.surveys or not self.surveys.keys() <= SURVEYS.keys():
            raise InputError("The model needs a curve for field surveys or for web reports.")
        if self.stable_outline:
            outlines.edges(self.stable_outline)
        if self.unknown_rupture:
            check_choice("The unknown rupture", self.unknown_rupture, UNKNOWN_RUPTURES)
        if self.web_less_field is not None:
            check_number("A number of the model", self.web_less_field, -3, 3)

    @property
    def has_large_curves(self) -> bool:
        return any(survey.large for survey in self.surveys.values())

    @property
    def format_version(self) -> int:
        return 3 if self.has_large_curves or self.unknown_rupture else 2

    @property
    def variants(self) -> dict[str, tuple[str, ...]]:
        if not self.unknown_rupture:
            return {}
        return {"unknown_rupture": tuple(dict.fromkeys([self.unknown_rupture, *UNKNOWN_RUPTURES]))}

    def _varied(self, settings: dict[str, str]) -> WorldProbit:
        return replace(self, unknown_rupture=settings["unknown_rupture"])

    @property
    def needs(self) -> list[Needs]:
        return [Needs("magnitude", None, SurfaceRule())]

    @property
    def inputs(self) -> frozenset[str]:
        return super().inputs | {"setting", "survey"}

    def _survey(self, name: str) -> Survey:
        return self.surveys.get(name or "field") or next(iter(self.surveys.values()))

    def _settings(self, source: Source) -> list[Setting]:
        if self.unknown_rupture:
            return settings_of(source, self.tectonics)
        return [Setting(setting_of(source, self.stable_outline), 1.0, source.known.hypocentre_km)]

    def _in_settings(
        self, source: Source, settings: list[Setting]
    ) -> tuple[InSettings, list[Message]]:
        """Return the forecast by the distance to the rupture, and the notes on it."""
        survey = self._survey(source.survey)
        shift = survey.shifts(source)
        share = survey.share_of_large(source)
        if self.unknown_rupture:
            notes = chances_notes(source, chances_by_name(settings))
        else:
            notes = setting_notes(source, settings[0].name, settings[0].name in survey.curves.means)
        if survey is self.surveys.get("web"):
            notes.append(Message("The degrees are as web questionnaires would give them."))
        notes += regional_notes(np.dot(shift, (1 - share, share)) / survey.curves.spread)

        def distributions(some: list[Setting], distance_km: FloatArray) -> FloatArray:
            cuts = (survey.standard_cuts(source, shift, each, distance_km) for each in some)
            return reduce(np.add, (each.chance * between_cuts(z) for each, z in zip(some, cuts)))

        return distributions, notes

    def formula(self, resolved: ResolvedSource) -> Formula:
        settings = self._settings(resolved.source)
        distributions, notes = self._in_settings(resolved.source, settings)
        return Formula(partial(distributions, settings), notes)

    def _decay(self, source: Source, remarks: Remarks) -> Decay:
        if not self.unknown_rupture or source.has_rupture:
            return super()._decay(source, remarks)
        with_size(source, self.needs[0], self.info, remarks)
        settings = self._settings(source)
        distributions, notes = self._in_settings(source, settings)
        data = (self.tectonics or earth()) if self.unknown_rupture == "likely" else None
        decay = epicentral_decay(source, settings, distributions, data, remarks)
        remarks.notes += notes
        return decay

    def correlation(self, source: Source) -> Correlation:
        survey = self._survey(source.survey)
        if survey.large is None:
            return survey.correlation
        share = survey.share_of_large(source)
        return Correlation.mixed([survey.correlation, survey.large.correlation], [1 - share, share])

    def survey_offsets(self, source: Source) -> dict[str, float]:
        if self.web_less_field is None:
            return {}
        if source.survey == "web":
            return {"field": -self.web_less_field}
        return {"web": self.web_less_field}

    def _updated(self, plain: Decay, given: Source, field: Field) -> Decay:
        if self.web_less_field is not None:
            return updated(
                plain, self.correlation(given), field, offsets=self.survey_offsets(given)
            )
        kinds = [] if field.survey is None else set(field.survey) - {"", given.survey or "field"}
        by_survey = {kind: self.decay(replace(given, survey=kind)) for kind in kinds}
        return updated(plain, self.correlation(given), field, by_survey)

    def recipe(self) -> tuple[str, dict[str, Any]]:
        return self.method, asdict(self.settings)

    def parameters(self) -> dict[str, Any]:
        return {
            "settings": asdict(self.settings),
            "stable_outline": self.stable_outline,
            "surveys": {name: survey.to_json() for name, survey in self.surveys.items()},
            **({} if self.web_less_field is None else {"web_less_field": self.web_less_field}),
            **({"unknown_rupture": self.unknown_rupture} if self.unknown_rupture else {}),
        }

    @classmethod
    def from_parameters(cls, info: ModelInfo, parameters: dict[str, Any]) -> WorldProbit:
        surveys = {name: Survey.from_json(each) for name, each in parameters["surveys"].items()}
        return cls(
            info,
            WorldSettings(**parameters["settings"]),
            surveys,
            parameters["stable_outline"],
            parameters.get("web_less_field"),
            parameters.get("unknown_rupture", ""),
        )
