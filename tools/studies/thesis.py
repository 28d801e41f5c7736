"""Tables 3 and 4 of Schwarz (2018): in-sample errors on the Central Asian data."""

from __future__ import annotations

import numpy as np
import pandas as pd
from datasets import region_observations
from isoseist.core import BetaBinomialSettings, fit_beta_binomial, load_model
from isoseist.core.intensity import degree_weights, roman
from isoseist.core.models.beta_binomial.binomial import binomial_degrees
from isoseist.core.models.points import DecayPoints

# By rule, for I0 V to X.
TABLE_3 = {
    "round": (None, 0.554, 0.661, 0.556, 0.749, 0.620),
    "floor": (0.494, 0.542, 0.657, 0.505, 0.743, None),
    "ceiling": (None, 0.496, 0.677, 0.602, 0.816, 0.583),
    "certain": (None, 0.489, 0.681, 0.522, 0.697, None),
    "inflated": (0.571, 0.567, 0.695, 0.593, 0.807, 0.604),
    "inflated-uncertain": (0.584, 0.584, 0.679, 0.545, 0.787, 0.615),
}
TABLE_4_ULLAH = (0.935, 0.614, 0.571, 0.562, 0.743)


def _errors(points: DecayPoints, rule: str) -> list[float | None]:
    """The mean error of the mode in each class, against the data as the rule counts them."""
    settings = BetaBinomialSettings(
        2.0, half_degrees=rule, ellipses="none", weights="equal", min_points=1
    )
    model = fit_beta_binomial(region_observations("central-asia"), settings).model
    at_site = degree_weights(points.intensity, rule) * points.copies(rule)[:, None]
    errors = []
    for i0 in range(5, 11):
        weights = at_site * degree_weights(points.i0, rule)[:, i0 - 1, None]
        mode = binomial_degrees(i0, model.fits[i0 - 1].curve(points.distance_km)).argmax(axis=1)
        apart = np.abs(np.minimum(np.arange(12), i0 - 1) - mode[:, None])
        errors.append(float(np.average(apart, weights=weights)) if weights.any() else None)
    return errors


def tables() -> dict[str, pd.DataFrame]:
    used = region_observations("central-asia").usable()
    points = DecayPoints.measure(used, "none", 2)
    third = {"I0": [roman(i0) for i0 in range(5, 11)]}
    for rule, published in TABLE_3.items():
        pairs = zip(_errors(points, rule), published)
        third[rule] = [
            f"{ours:.3f} ({theirs:.3f})" if ours and theirs else "" for ours, theirs in pairs
        ]
    sizes = used.event_values("magnitude"), points.distance_km, used.event_values("depth_km")
    mean = load_model("ullah2015").mean("magnitude", *sizes)
    degrees = np.floor(points.intensity)
    errors = pd.DataFrame(
        {"unrounded": np.abs(mean - degrees), "rounded": np.abs(mean.round() - degrees)}
    )
    errors = errors.groupby(np.floor(points.i0)).mean()
    fourth = {
        "I0": third["I0"][:5],
        "Beta-binomial": third["floor"][:5],
        "Ullah, unrounded": [
            f"{a:.3f} ({b:.3f})" for a, b in zip(errors["unrounded"], TABLE_4_ULLAH)
        ],
        "Ullah, rounded": errors["rounded"].to_numpy(),
    }
    return {"Table 3, ours (published)": pd.DataFrame(third), "Table 4": pd.DataFrame(fourth)}
