"""The settings of a comparison of models, and of a sensitivity study."""

from __future__ import annotations

from dataclasses import dataclass

from ..support.messages import labels
from .options import Settings, option

STUDIES = labels(
    {
        "size": "Data size",
        "noise": "Noise",
        "size-noise": "Data size and noise",
        "bin": "Bin width",
        "size-bin": "Data size and bin width",
        "sampling": "Sampling pattern",
        "prior": "Prior",
        "source": "Point or extended source",
        "half-degrees": "Half degrees",
    }
)


@dataclass(frozen=True, eq=False, repr=False)
class ValidationSettings(Settings):
    """Which points models are scored on, and how.

    `options()` gives the label, the meaning and the limits of each field.
    """

    cross_validate: bool = option(
        False,
        "Cross-validate",
        "Fit a model that has seen these earthquakes again, leaving out each fold in turn.",
    )
    folds: int = option(5, "Folds", "Folds of whole earthquakes.", low=2, high=10_000)
    from_year: int | None = option(
        None,
        "Forward from year",
        "Score the earthquakes from this year on, with models fitted to the earlier ones.",
        kind=int,
        low=1,
        high=9999,
    )
    within_km: float | None = option(
        None,
        "Within",
        "Score only the points this near their epicentre.",
        kind=float,
        low=0.1,
        high=20_000,
        unit="km",
    )
    min_event_points: int = option(
        1,
        "Fewest points",
        "Score only the earthquakes that have this many points.",
        low=1,
        high=1e6,
    )
    scoring: str = option(
        "split",
        "Scoring",
        "How the log score counts a half degree, and a point above I0.",
        choices={
            "split": "Half of each degree, as observed",
            "paper": "Rounded down and clipped at I0",
        },
        advanced=True,
    )


@dataclass(frozen=True, eq=False, repr=False)
class SensitivitySettings(Settings):
    """The size of a sensitivity study.

    `options()` gives the label, the meaning and the limits of each field.
    """

    points: int = option(
        1000, "Synthetic points", "Size of the synthetic data.", low=30, high=100_000
    )
    bin_km: float = option(
        10.0, "Bin width", "Bin width where it is not the factor.", low=0.1, high=100, unit="km"
    )
    folds: int = option(10, "Folds", "Folds of the cross-validation.", low=2, high=100)
    repeats: int = option(3, "Repeats", "Draws of the data for each case.", low=1, high=1000)
    seed: int = option(0, "Seed", "The same seed gives the same result.", low=0, high=1e9)
    prior_model: str = option(
        "kovesligethy",
        "Equation for the prior",
        "The model that gives the fifth prior.",
        advanced=True,
    )


@dataclass(frozen=True, eq=False, repr=False)
class AnomalySettings(Settings):
    """Which places a map of anomalies shows.

    `options()` gives the label, the meaning and the limits of each field.
    """

    min_events: int = option(
        3, "Fewest earthquakes", "Map the places that felt this many.", low=1, high=10_000
    )
