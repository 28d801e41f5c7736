"""The Bayesian ordered probit of Cameletti et al. (2017).

P(I <= k) = Φ(cut_k - b0 - b1 M - b2 lg(hypocentral distance) - any further terms).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from ...geography.sites import Sites
from ...intensity import roman
from ...settings.fitting import OrderedProbitSettings
from ...support.arrays import FloatArray
from ...support.errors import InputError, check_number
from ...support.files import records
from ...support.messages import Message, some
from ..base import Formula, Model
from ..cuts import between_cuts
from ..distances import TO_SURFACE, SurfaceRule, restored_settings, stored_settings
from ..info import ModelInfo
from ..needs import Needs, ResolvedSource
from .covariates import Covariate

_FAR = 1e3


def lg_distance(distance: str, km: FloatArray, magnitude: Any, depth_km: Any) -> FloatArray:
    """The distance to a rupture holds the depth, and levels off as in Allen et al. (2012)."""
    below_km = 1 + 0.813 * np.exp(magnitude - 5) if distance == "rupture" else depth_km
    return np.log10(np.hypot(km, below_km))


def parameter_names(covariates: Sequence[Covariate], lowest: int, parameters: int) -> list[str]:
    """The coefficients, and then the cuts after the first."""
    names: list[str] = [Message("intercept"), Message("magnitude"), Message("lg distance")]
    names += [term for covariate in covariates for term in covariate.terms]
    below = range(lowest + 1, lowest + 1 + parameters - len(names))
    return names + [
        Message("cut {below}|{above}", below=roman(k), above=roman(k + 1)) for k in below
    ]


@dataclass(frozen=True, eq=False)
class OrderedProbit(Model):
    """`means` and `covariance` are those of the coefficients and then of the cuts after the first.

    The first cut, 0, lies above the degree `lowest`. `outer_cuts` continue the cuts below and above
    the degrees of the data; without them the end classes are open. `posterior` has a row for each
    parameter, and `traces` some of the draws, by chain.
    """

    method = "ordered-probit"

    settings: OrderedProbitSettings
    lowest: int
    means: FloatArray
    covariance: FloatArray
    outer_cuts: tuple[FloatArray, FloatArray] = (np.zeros(0), np.zeros(0))
    covariates: tuple[Covariate, ...] = ()
    posterior: pd.DataFrame = field(default_factory=pd.DataFrame)
    traces: FloatArray = field(default_factory=lambda: np.zeros((0, 0, 0)))

    def __post_init__(self) -> None:
        check_number("The lowest degree", self.lowest, 1, 11)
        cuts = self._cuts()
        numbers = np.append(self.means, self.covariance)
        is_sound = self.covariance.shape == (len(self.means),) * 2 and (np.abs(numbers) < 1e6).all()
        if not (
            is_sound
            and len(cuts) == 11
            and (np.diff(cuts) >= 0).all()
            and np.linalg.eigvalsh(self.covariance).min() > -1e-6
        ):
            raise InputError("The coefficients and cuts are not in order.")

    @property
    def needs(self) -> list[Needs]:
        distance = self.settings.distance
        depth_km = self.settings.usual_depth_km
        if distance in TO_SURFACE:
            return [
                Needs(
                    "magnitude", None if distance == "rupture" else depth_km, SurfaceRule(distance)
                )
            ]
        return [Needs("magnitude", depth_km)]

    @property
    def _terms(self) -> int:
        return 3 + sum(len(covariate.terms) for covariate in self.covariates)

    @property
    def highest(self) -> int:
        return self.lowest + len(self.means) - self._terms + 1

    @property
    def end_degrees(self) -> tuple[int, int]:
        return self.lowest - len(self.outer_cuts[0]), self.highest + len(self.outer_cuts[1])

    def recipe(self) -> tuple[str, dict[str, Any]] | None:
        return (self.method, asdict(self.settings)) if self.info.fitted_events else None

    def _cuts(self) -> FloatArray:
        low, high = self.end_degrees
        below, above = self.outer_cuts
        return np.concatenate(
            [
                [-_FAR] * (low - 1),
                below,
                [0],
                self.means[self._terms :],
                above,
                [_FAR] * (12 - high),
            ]
        )

    def distributions(self, design: FloatArray) -> FloatArray:
        """Averaged over the posterior, taken as normal, which widens each cut's Φ a little."""
        terms = self._terms
        # The sampled cut that each of the eleven moves with; up to the first, none does.
        moves = np.clip(np.arange(1, 12) - self.lowest, 0, len(self.means) - terms)
        mixed = np.pad(self.covariance[:terms, terms:], [(0, 0), (1, 0)])[:, moves]
        own = np.append(0, np.diag(self.covariance)[terms:])[moves]
        of_mean = np.sum((design @ self.covariance[:terms, :terms]) * design, axis=1, keepdims=True)
        z = (self._cuts() - (design @ self.means[:terms])[:, None]) / np.sqrt(
            1 + of_mean + own - 2 * design @ mixed
        )
        return between_cuts(np.maximum.accumulate(z, axis=1))

    def formula(self, resolved: ResolvedSource) -> Formula:
        notes = []
        warnings = []
        if self.end_degrees != (1, 12):
            low, high = map(roman, self.end_degrees)
            warnings.append(
                Message(
                    'In this model {low} means "{low} or less" and {high} "{high} or more".',
                    low=low,
                    high=high,
                )
            )
        if self.covariates:
            usual = ", ".join(covariate.usual for covariate in self.covariates)
            notes.append(
                Message(
                    "Rasters, and sites that do not say otherwise, are for {usual}.", usual=usual
                )
            )
        if not self.has_converged:
            warnings.append(Message("The model's chains had not converged."))
        return Formula(
            lambda distance_km: self.distributions(self._design(resolved, distance_km)),
            notes,
            warnings,
            at_sites=partial(self._at_sites, resolved) if self.covariates else None,
        )

    def _design(self, resolved: ResolvedSource, distance_km: FloatArray) -> FloatArray:
        """A row of terms for each distance, with the covariates at their usual values."""
        rows = np.zeros((len(distance_km), self._terms))
        rows[:, 0] = 1
        rows[:, 1] = resolved.source.magnitude
        rows[:, 2] = lg_distance(self.settings.distance, distance_km, rows[:, 1], resolved.depth_km)
        return rows

    def _at_sites(
        self, resolved: ResolvedSource, distance_km: FloatArray, sites: Sites
    ) -> tuple[FloatArray, tuple[str, ...]]:
        rows = self._design(resolved, distance_km)
        warnings = []
        values = [covariate.values(sites.table) for covariate in self.covariates]
        rows[:, 3:] = np.nan_to_num(np.hstack(values))
        for covariate, own in zip(self.covariates, values):
            if covariate.column in sites.table and np.isnan(own).any():
                warnings.append(
                    Message(
                        "Sites with no known {column} are taken as {usual}.",
                        column=covariate.column,
                        usual=covariate.usual,
                    )
                )
        return self.distributions(rows), tuple(warnings)

    @property
    def posterior_names(self) -> list[str]:
        """The parameters of `posterior`, as messages where they are not the user's columns."""
        own = {
            name: name for name in parameter_names(self.covariates, self.lowest, len(self.means))
        }
        return [own.get(name, name) for name in self.posterior.get("parameter", ())]

    def _unconverged(self) -> list[str]:
        table = self.posterior
        if "ess" not in table:
            return []
        is_off = (table["gelman_rubin"] > 1.05) | (table["ess"] < 100) | (table["geweke"].abs() > 4)
        return list(compress(self.posterior_names, is_off))

    @property
    def has_converged(self) -> bool:
        return not self._unconverged()

    def fit_notes(self) -> list[str]:
        table = self.posterior
        notes: list[str] = [
            Message(
                "{name}: {mean:.4g}, sd {sd:.3g}, 95% HPD {hpd_low:.4g} to {hpd_high:.4g}.",
                name=name,
                mean=row.mean,
                sd=row.sd,
                hpd_low=row.hpd_low,
                hpd_high=row.hpd_high,
            )
            for name, row in zip(self.posterior_names, table.itertuples())
        ]
        if not self.has_converged:
            notes.insert(
                0,
                Message(
                    "The chains have NOT converged for {unconverged}. Take more draws, or the "
                    "default sampler.",
                    unconverged=some(self._unconverged()),
                ),
            )
        elif "ess" in table:
            notes.insert(
                0,
                Message(
                    "The chains converged: at least {draws:,.0f} effective draws, Gelman-Rubin at "
                    "most {gelman_rubin:.3f}.",
                    draws=table["ess"].min(),
                    gelman_rubin=table["gelman_rubin"].max(),
                ),
            )
        if any(map(len, self.outer_cuts)):
            notes.append(
                Message(
                    "The data run from {lowest} to {highest}; the cuts beyond are extrapolated.",
                    lowest=roman(self.lowest),
                    highest=roman(self.highest),
                )
            )
        return notes

    def parameters(self) -> dict[str, Any]:
        return {
            "settings": stored_settings(self.settings),
            "lowest": self.lowest,
            "means": self.means.tolist(),
            "covariance": self.covariance.tolist(),
            "outer_cuts": [cuts.tolist() for cuts in self.outer_cuts],
            "covariates": [asdict(covariate) for covariate in self.covariates],
            "posterior": records(self.posterior),
            "traces": self.traces.tolist(),
        }

    @classmethod
    def from_parameters(cls, info: ModelInfo, parameters: dict[str, Any]) -> OrderedProbit:
        means, covariance, traces = (
            np.array(parameters[k], dtype=float) for k in ("means", "covariance", "traces")
        )
        below, above = (np.array(cuts, dtype=float) for cuts in parameters["outer_cuts"])
        covariates = tuple(
            Covariate(**{**c, "levels": tuple(c["levels"])}) for c in parameters["covariates"]
        )
        posterior = (
            pd.DataFrame(parameters["posterior"]).set_index("parameter").astype(float).reset_index()
        )
        settings = OrderedProbitSettings(**restored_settings(parameters["settings"]))
        return cls(
            info,
            settings,
            parameters["lowest"],
            means,
            covariance,
            (below, above),
            covariates,
            posterior,
            traces,
        )
