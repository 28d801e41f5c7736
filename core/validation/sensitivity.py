"""How the beta-binomial model's error depends on its data and its settings (Schwarz 2018)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Union

import numpy as np
import pandas as pd

from ..models.beta_binomial.bin_trials import folds_of, smoothed_forecasts
from ..models.beta_binomial.named_priors import named_prior
from ..observations import Observations
from ..scores import point_scores
from ..settings.fitting import ELLIPSES, HALF_DEGREE_RULES, BetaBinomialSettings
from ..settings.validation import STUDIES, SensitivitySettings
from ..support.errors import InputError, check_choice
from ..support.files import records
from ..support.jobs import in_order
from ..support.messages import Message
from ..support.progress import SILENT, Progress
from .sensitivity_data import PATTERNS, Draw, OwnData, SyntheticData

Data = Union[OwnData, SyntheticData]

_PRIORS = ("uniform", "linear", "exponential", "tsapanos", "equation")
_NOISES = (0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4)
_BIN_FACTORS = (0.1, 0.2, 0.3, 0.5, 1, 1.5, 2, 3, 5)
_MEASURES = ["training_error", "error", "log_score"]


@dataclass(frozen=True)
class Case:
    """One point of one curve of a study: `series` names the curve and `x` is along it."""

    study: str
    series: str
    x: Any
    draw: Draw
    settings: BetaBinomialSettings


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """`table` has a row for each case: errors of the mode, and the log score, over the repeats.

    `error` and `log_score` are cross-validated; `training_error` is in-sample. `failed` counts
    the fits that had too little to go on, and which are not in the means.
    """

    table: pd.DataFrame
    data: str
    notes: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return {"data": self.data, "notes": list(self.notes), "cases": records(self.table)}


def _cases(data: Data, base: BetaBinomialSettings) -> Iterator[Case]:
    whole = Draw(data.size)
    sizes = sorted({round(size) for size in np.geomspace(min(20, data.size), data.size, 10)})
    widths = [round(base.bin_km * factor, 3) for factor in _BIN_FACTORS]
    for size in sizes:
        some = Draw(size)
        yield Case("size", "", size, some, base)
        for noise in _NOISES[::2]:
            yield Case("size-noise", f"{noise:g}", size, Draw(size, noise), base)
        for width in widths[::2]:
            yield Case("size-bin", f"{width:g} km", size, some, replace(base, bin_km=width))
        for pattern in PATTERNS:
            yield Case("sampling", pattern, size, Draw(size, pattern=pattern), base)
        for prior in _PRIORS:
            label = base.prior_model if prior == "equation" else prior
            yield Case("prior", label, size, some, replace(base, prior=prior))
    yield from (Case("noise", "", noise, Draw(data.size, noise), base) for noise in _NOISES)
    yield from (Case("bin", "", width, whole, replace(base, bin_km=width)) for width in widths)
    for kind in ELLIPSES if data.has_ruptures else ():
        label = "point" if kind == "none" else kind
        yield Case(
            "source", "", label, replace(whole, with_rupture=True), replace(base, ellipses=kind)
        )
    for rule in HALF_DEGREE_RULES:
        halves = replace(whole, with_half_degrees=True)
        yield Case("half-degrees", "", rule, halves, replace(base, half_degrees=rule))


def _trial(
    data: Data, options: SensitivitySettings, case: Case, progress: Progress
) -> dict[str, Any]:
    """All cases of a repeat share their random numbers, so that only their factor differs."""
    settings = case.settings
    results = []
    failed = 0
    for repeat in range(options.repeats):
        for_data, for_folds = (np.random.default_rng([options.seed, repeat, n]) for n in range(2))
        points = data.draw(case.draw, settings.ellipses, settings.bin_km, for_data)
        prior = named_prior(points, settings)
        sums = np.zeros((3, 2))
        for test in folds_of(points.field, options.folds, for_folds):
            progress(0)
            try:
                probabilities = smoothed_forecasts(points.select(~test), points, settings, prior)
            except InputError:
                failed += 1
                continue
            scores = point_scores(probabilities, points.intensity)
            parts = (
                scores["discrepancy"][~test],
                scores["discrepancy"][test],
                scores["log_score"][test],
            )
            sums += [(part.sum(), len(part)) for part in parts]
        if sums[:, 1].all():
            results.append(sums[:, 0] / sums[:, 1])
    table = pd.DataFrame(results, columns=_MEASURES, dtype=float)
    about = {"study": case.study, "series": case.series, "x": case.x, "points": case.draw.size}
    return {**about, **table.mean(), "error_sd": table["error"].std(), "failed": failed}


def study_sensitivity(
    observations: Observations | None = None,
    studies: Iterable[str] = (),
    options: SensitivitySettings | None = None,
    progress: Progress = SILENT,
    executor: Executor | None = None,
) -> Sensitivity:
    """Measure how the beta-binomial model's error depends on its data and on its settings.

    Args:
        observations: The felt reports to study. The default is synthetic ones.
        studies: Keys of `STUDIES`. The default is all of them.
        options: The size of the data, the folds and the repeats.
        progress: Is told the share that is done, and can cancel.
        executor: Where the fits run. The default is threads of this process.

    Raises:
        InputError: If a study is not known, or the data cannot serve it.
    """
    options = options or SensitivitySettings()
    studies = list(studies) or list(STUDIES)
    for study in studies:
        check_choice("The study", study, STUDIES)
    data: Data = SyntheticData(options.points)
    if observations is not None:
        data = OwnData(observations, options.bin_km)
    base = BetaBinomialSettings(options.bin_km, ellipses="none", prior_model=options.prior_model)
    cases = [
        case
        for study in dict.fromkeys(studies)
        for case in _cases(data, base)
        if case.study == study
    ]
    notes: tuple[str, ...] = ()
    if "source" in studies and not data.has_ruptures:
        notes = (Message("Point and extended sources are not compared: no event has a strike."),)
        if not cases:
            raise InputError(
                "No event has a strike, so sources cannot be compared.", "Add strikes."
            )
    rows = list(in_order(partial(_trial, data, options), cases, progress, executor))
    return Sensitivity(pd.DataFrame(rows), data.label, notes)
