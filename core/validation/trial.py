"""How each candidate of a comparison comes by its forecasts: as it is, or fitted without them."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial

from ..fitting import FitRequest, fit_only, refit
from ..models.base import Model
from ..models.prediction import Prediction, predict_points
from ..observations import Observations
from ..settings.validation import ValidationSettings
from ..support.messages import Message
from ..support.progress import Progress
from .held_out import Split, event_folds, held_out_prediction

# About how long a fit takes, in forecasts of every point. The other methods take less than one.
_FIT_COSTS = {"ordered-probit": 8, "spatial-probit": 8, "world-probit": 3}


@dataclass(frozen=True, eq=False)
class Trial:
    """With no `forward` split, the events are held out by folds."""

    used: Observations
    settings: ValidationSettings
    forward: Split | None

    @cached_property
    def _scored(self) -> Observations:
        return self.used if self.forward is None else self.used.select(self.forward.test)

    def _method_to_fit(self, candidate: Model | FitRequest) -> str:
        """Empty for a model that is scored as it is."""
        if isinstance(candidate, FitRequest):
            return candidate.method
        recipe = candidate.recipe()
        if recipe is None or (self.forward is None and not self.settings.cross_validate):
            return ""
        return recipe[0] if candidate.info.seen(self._scored.events) else ""

    def cost(self, candidate: Model | FitRequest) -> float:
        if not (method := self._method_to_fit(candidate)):
            return 1
        fits = min(self.settings.folds, len(self.used.events)) if self.forward is None else 1
        return 1 + fits * _FIT_COSTS.get(method, 0.5)

    def predict(
        self, candidate: Model | FitRequest, progress: Progress, executor: Executor | None
    ) -> tuple[str, Prediction]:
        """With the basis, which is empty for a model that is scored as it is."""
        if isinstance(candidate, FitRequest):
            fit = partial(fit_only, candidate)
        elif self._method_to_fit(candidate):
            fit = partial(refit, candidate)
        else:
            return "", predict_points(candidate, self.used, progress)
        if self.forward is None:
            splits = event_folds(self.used, self.settings.folds)
            basis = Message("cross-validated, {number} folds of events", number=len(splits))
        else:
            splits = [self.forward]
            from_year = self.settings.from_year
            basis = Message("forward, fitted before {from_year}", from_year=from_year)
        return basis, held_out_prediction(fit, self.used, splits, progress, executor)
