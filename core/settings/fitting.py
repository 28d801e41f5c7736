"""The methods that can be fitted, and their settings."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..support.messages import Message, labels
from .options import Settings, option

HALF_DEGREE_RULES = labels(
    {
        "split": "Half a chance of each degree",
        "floor": "Round down",
        "ceiling": "Round up",
        "round": "Round to the even degree",
        "certain": "Leave half degrees out",
        "inflated": "Count each point twice, once down and once up",
        "inflated-uncertain": "Count a half degree as both degrees",
    }
)
ELLIPSES = labels(
    {
        "azzaro": "Ellipses through the tips (Azzaro et al. 2013)",
        "confocal": "Confocal ellipses (Schwarz 2018)",
        "none": "Circles; ruptures are not used",
    }
)
DISTANCES = labels(
    {
        "auto": "The rupture, if any event has a rupture file or line",
        "epicentral": "The epicentre",
        "rupture": "The rupture",
        "projection": "The ground above the rupture",
    }
)
SMOOTHERS = labels(
    {
        "shifted": "Shifted power law, (c / (c + d))^g",
        "power": "Power law, (c / d)^g",
    }
)
PRIORS = labels(
    {
        "uniform": "Uniform",
        "other-i0": "From the fields of other I0 (Zonno et al. 2009)",
        "linear": "Linear in distance (Schwarz 2018)",
        "exponential": "Exponential in distance (Schwarz 2018)",
        "tsapanos": "After Tsapanos et al. (2002)",
        "equation": "From a published equation",
    }
)
SIZES = labels({"both": "I0 and magnitude", "i0": "I0", "magnitude": "Magnitude"})
FORECASTS = labels({"smoothed": "Smoothed binomial", "predictive": "Predictive, by distance bin"})


def ellipses_option() -> Any:
    return option(
        "azzaro",
        "Ruptures",
        "How distance is measured from an event that has a strike.",
        choices=ELLIPSES,
    )


def distance_option() -> Any:
    return option(
        "auto",
        "Distance",
        "What distance is measured from. Ruptures come from the events table.",
        choices=DISTANCES,
    )


def max_distance_option() -> Any:
    return option(
        None,
        "Maximum distance",
        "Points farther away are left out and counted.",
        kind=float,
        low=0.1,
        high=20_000,
        unit="km",
        advanced=True,
    )


@dataclass(frozen=True, eq=False, repr=False)
class BetaBinomialSettings(Settings):
    """Every setting that changes a number of a beta-binomial model."""

    bin_km: float = option(
        10.0,
        "Bin width",
        "Width of the distance bins; about 1 km suits volcanoes.",
        low=0.01,
        high=500,
        unit="km",
    )
    prior: str = option("uniform", "Prior", "Prior of p in each bin.", choices=PRIORS)
    smoother: str = option(
        "shifted", "Smoother", "Curve through the bins' posterior means.", choices=SMOOTHERS
    )
    half_degrees: str = option(
        "split",
        "Half degrees",
        "How VII-VIII counts, at a site and at the epicentre.",
        choices=HALF_DEGREE_RULES,
    )
    ellipses: str = ellipses_option()
    forecast: str = option(
        "smoothed",
        "Forecast",
        "Which of the two forecasts the model gives by default.",
        choices=FORECASTS,
        advanced=True,
    )
    max_distance_km: float | None = max_distance_option()
    cap: float = option(
        0.98, "Cap", "Largest value of the smoothed p.", low=0.5, high=1, advanced=True
    )
    weights: str = option(
        "points",
        "Bin weights",
        "Weight of each bin in the smoother.",
        choices={"points": "By number of points", "equal": "Equal, as in the papers"},
        advanced=True,
    )
    abscissa: str = option(
        "middle",
        "Bin distance",
        "The distance that stands for a bin.",
        choices={"middle": "Middle", "outer": "Outer edge (Rotondi & Zonno 2004)"},
        advanced=True,
    )
    min_points: int = option(
        50,
        "Fewest points",
        "An I0 with fewer points borrows those of its neighbours.",
        low=1,
        high=1_000_000,
        advanced=True,
    )

    choose_bin: bool = option(
        False, "Choose the bin width by cross-validation", "Try several widths on held-out events."
    )
    prior_model: str = option(
        "kovesligethy",
        "Equation for the prior",
        'The model that gives the prior "equation".',
        advanced=True,
    )

    def bin_distances_km(self, bins: Any) -> Any:
        """The distance that stands for each bin, counted from 0."""
        return (bins + (0.5 if self.abscissa == "middle" else 1.0)) * self.bin_km


@dataclass(frozen=True, eq=False, repr=False)
class LeastSquaresSettings(Settings):
    """The form of a deterministic law, which is fitted by least squares.

    `options()` gives the label, the meaning and the limits of each field.
    """

    law: str = option(
        "logarithmic",
        "Law",
        "The form of the decay I0 - I.",
        choices={"logarithmic": "a ln d + b", "spreading": "a lg(D / h) + b (D - h) + c"},
    )
    law_depth_km: float = option(
        10.0, "Depth h", "The depth in the second law.", low=0.1, high=300, unit="km"
    )
    max_distance_km: float | None = max_distance_option()


@dataclass(frozen=True, eq=False, repr=False)
class TransferSettings(Settings):
    """How a class is carried over to a region that has few earthquakes.

    `options()` gives the label, the meaning and the limits of each field.
    """

    k: float | None = option(
        None,
        "Scaling k",
        "The region shows at d what the class shows at k d. Estimated if not set.",
        kind=float,
        low=0.1,
        high=100,
    )
    from_class: str = option(
        "", "Class", "The letter of the class to start from. Chosen if not set."
    )
    prior_points: int = option(
        25,
        "Weight of the prior",
        "The class counts as at most this many points in each bin. The papers set no limit.",
        kind=int,
        low=1,
        high=1_000_000,
        advanced=True,
    )
    library: str = option(
        "italy", "Classes", "italy, or a folder of classes of your own.", advanced=True
    )
    max_distance_km: float | None = max_distance_option()


@dataclass(frozen=True, eq=False, repr=False)
class OrderedProbitSettings(Settings):
    """How an ordered probit model is fitted.

    `options()` gives the label, the meaning and the limits of each field.
    """

    covariates: str = option(
        "", "Covariates", "Further columns, such as a site class, with commas between."
    )
    probit_half_degrees: str = option(
        "split",
        "Half degrees",
        "How VII-VIII counts at a site.",
        choices={
            **{rule: HALF_DEGREE_RULES[rule] for rule in ("split", "floor", "ceiling", "round")},
            "either": "One of the two, not known which",
        },
    )
    usual_depth_km: float = option(
        10.0, "Usual depth", "For an earthquake that has none.", low=0.5, high=700, unit="km"
    )
    sampler: str = option(
        "independence",
        "Sampler",
        "How the posterior is drawn.",
        choices={"independence": "Independence Metropolis", "gibbs": "Gibbs (Albert & Chib 1993)"},
        advanced=True,
    )
    draws: int = option(
        1000, "Draws", "Draws kept from each of four chains.", low=100, high=1e6, advanced=True
    )
    seed: int = option(
        0, "Seed", "The same seed gives the same result.", low=0, high=1e9, advanced=True
    )
    max_distance_km: float | None = max_distance_option()
    distance: str = distance_option()


@dataclass(frozen=True, eq=False, repr=False)
class SpatialProbitSettings(Settings):
    """How a spatial probit model is fitted.

    `options()` gives the label, the meaning and the limits of each field.
    """

    size: str = option(
        "both",
        "Preferred size",
        "What a forecast follows if a source has I0 and a magnitude.",
        choices=SIZES,
    )
    ellipses: str = ellipses_option()
    max_distance_km: float | None = max_distance_option()
    distance: str = distance_option()
    sparse_points: int = option(
        20,
        "Sparse below",
        "Fields of fewer points are left out if enough others remain: their I0 and Me rest on a "
        "few strong reports, and would raise every forecast.",
        low=1,
        high=1_000_000,
        advanced=True,
    )


@dataclass(frozen=True, eq=False, repr=False)
class WorldSettings(Settings):
    """How the world model is fitted, or adapted to a region's reports.

    `options()` gives the label, the meaning and the limits of each field.
    """

    start: str = option(
        "world",
        "Starting point",
        "What the curves stay near where the data say little.",
        choices={"world": "The built-in world model", "nothing": "A simple law"},
        advanced=True,
    )
    era_degrees: float = option(
        0.0,
        "Lower for today",
        "Degrees by which a survey would rate lower today than these did. 0.35 suits surveys of "
        "the twentieth century.",
        low=-2,
        high=2,
        advanced=True,
    )
    max_distance_km: float | None = max_distance_option()


METHOD_TITLES = labels(
    {
        "beta-binomial": "Beta-binomial",
        "spatial-probit": "Spatial probit",
        "ordered-probit": "Ordered probit",
        "least-squares": "Deterministic law",
        "transfer": "Transfer from a class",
        "world-probit": "World model, adapted",
    }
)
METHOD_SETTINGS: dict[str, type[Settings]] = {
    "beta-binomial": BetaBinomialSettings,
    "spatial-probit": SpatialProbitSettings,
    "ordered-probit": OrderedProbitSettings,
    "least-squares": LeastSquaresSettings,
    "transfer": TransferSettings,
    "world-probit": WorldSettings,
}


class Variant(NamedTuple):
    """What a forecast may choose without a new fit, if the model offers it."""

    label: Message
    choices: Mapping[str, Message]


UNKNOWN_RUPTURES = labels(
    {"likely": "The ruptures that are likely there", "circle": "A plain circle: any strike"}
)
VARIANTS = {
    "forecast": Variant(Message("Forecast"), FORECASTS),
    "ellipses": Variant(Message("Ruptures"), ELLIPSES),
    "size": Variant(Message("Preferred size"), SIZES),
    "unknown_rupture": Variant(Message("Unknown rupture"), UNKNOWN_RUPTURES),
}
