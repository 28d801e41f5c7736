"""The world model: curves by survey and setting, a regional term, and correlated errors."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from ...decay import Decay
from ...field import Field
from ...geography import outlines
from ...settings.fitting import WorldSettings
from ...settings.sources import SURVEYS
from ...source import Source
from ...support.arrays import FloatArray
from ...support.errors import InputError
from ...support.messages import Message
from ..base import Formula, Model
from ..correlation import Correlation
from ..cuts import between_cuts
from ..distances import SurfaceRule
from ..info import ModelInfo
from ..needs import Needs, ResolvedSource
from ..spatial_probit.regional_term import regional_notes
from ..spatial_probit.updated_decay import updated
from .curve import SurveyCurves
from .regions import shifts
from .setting import setting_notes, setting_of


@dataclass(frozen=True, eq=False)
class Survey:
    """The model for one kind of survey. `knots` are those of its regional term."""

    curves: SurveyCurves
    knots: FloatArray
    correlation: Correlation

    def __post_init__(self) -> None:
        if not (np.abs(self.knots) <= (90, 361, 1000)).all():
            raise InputError("The regional term's numbers are not in order.")

    def to_json(self) -> dict[str, Any]:
        return {
            "curves": self.curves.to_json(),
            "region": self.knots.tolist(),
            "correlation": asdict(self.correlation),
        }

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> Survey:
        return cls(
            SurveyCurves.from_json(content["curves"]),
            np.array(content["region"], dtype=float).reshape(-1, 3),
            Correlation(**content["correlation"]),
        )


@dataclass(frozen=True, eq=False)
class WorldProbit(Model):
    """`stable_outline` holds the stable continents."""

    method = "world-probit"
    takes_reports = True

    settings: WorldSettings
    surveys: dict[str, Survey]
    stable_outline: str = ""

    def __post_init__(self) -> None:
        if not self.surveys or not self.surveys.keys() <= SURVEYS.keys():
            raise InputError("The model needs a curve for field surveys or for web reports.")
        if self.stable_outline:
            outlines.edges(self.stable_outline)

    @property
    def needs(self) -> list[Needs]:
        return [Needs("magnitude", None, SurfaceRule())]

    @property
    def inputs(self) -> frozenset[str]:
        return super().inputs | {"setting", "survey"}

    def _survey(self, name: str) -> Survey:
        return self.surveys.get(name or "field") or next(iter(self.surveys.values()))

    def formula(self, resolved: ResolvedSource) -> Formula:
        source = resolved.source
        survey, setting = self._survey(source.survey), setting_of(source, self.stable_outline)
        shift = shifts(survey.knots, np.array([[source.lat, source.lon]]))[0]
        notes = setting_notes(source, setting, setting in survey.curves.means)
        if survey is self.surveys.get("web"):
            notes.append(Message("The degrees are as web questionnaires would give them."))

        def distributions(distance_km: FloatArray) -> FloatArray:
            magnitude = np.full(len(distance_km), source.magnitude)
            return between_cuts(survey.curves.standard_cuts(setting, magnitude, distance_km, shift))

        return Formula(distributions, [*notes, *regional_notes(shift / survey.curves.spread)])

    def correlation(self, source: Source) -> Correlation:
        return self._survey(source.survey).correlation

    def _updated(self, plain: Decay, given: Source, field: Field) -> Decay:
        """Each report is measured against what its own kind of survey would have found."""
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
        }

    @classmethod
    def from_parameters(cls, info: ModelInfo, parameters: dict[str, Any]) -> WorldProbit:
        surveys = {name: Survey.from_json(each) for name, each in parameters["surveys"].items()}
        return cls(
            info, WorldSettings(**parameters["settings"]), surveys, parameters["stable_outline"]
        )
