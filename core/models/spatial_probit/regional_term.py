"""How much stronger or weaker than usual the earthquakes of a neighbourhood are felt."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...geography.geodesy import arc_km, geocentric_km, inverse
from ...support.arrays import FloatArray
from ...support.errors import InputError
from ...support.messages import Message

_RANGE_KM = 50.0
_CELL_DEGREES = 0.25
_VARIANCES = (0.02, 0.04, 0.08, 0.16, 0.32)
_EVIDENCE = 2.0  # the gain in log likelihood that it takes to have such a term at all
_MOST_CELLS = 1500


@dataclass(frozen=True, eq=False)
class RegionalTerm:
    """A sum of exponential bumps about the rows of `knots`: latitude, longitude and height.

    It is in standard deviations of the forecast, and fades to 0 away from the fitted epicentres.
    """

    knots: FloatArray

    def __post_init__(self) -> None:
        if self.knots.shape[1:] != (3,) or not (np.abs(self.knots) <= (90, 361, 100)).all():
            raise InputError("The regional term's numbers are not in order.")

    def __call__(self, lat: float, lon: float) -> float:
        if not len(self.knots):
            return 0.0
        apart = self._positions - geocentric_km(lat, lon)[:, None]
        distance_km = arc_km(np.einsum("kn,kn->n", apart, apart) / 4, lat)
        return float(np.exp(distance_km / -_RANGE_KM) @ self.knots[:, 2])

    @cached_property
    def _positions(self) -> FloatArray:
        return geocentric_km(self.knots[:, 0], self.knots[:, 1])

    @classmethod
    def fit(
        cls, lat: FloatArray, lon: FloatArray, mean: FloatArray, points: FloatArray
    ) -> RegionalTerm:
        """Kriging of each earthquake's mean standard residual, if the data ask for it."""
        from scipy.linalg import cho_factor, cho_solve

        events = pd.DataFrame({"lat": lat, "lon": lon, "mean": mean})
        own = 0.6 / points  # the noise of a mean of so many points
        total = max(0.05, float(np.average(mean**2 - own, weights=1 / (0.3 + own))))
        best = -np.inf
        knots = np.zeros((0, 3))
        near_by_cells: dict[bytes, FloatArray] = {}
        for variance in (0, *(each for each in _VARIANCES if each < 0.8 * total)):
            precision = 1 / (total - variance + own)
            spot = [
                ((events[axis] // _CELL_DEGREES) + 0.5) * _CELL_DEGREES for axis in ("lat", "lon")
            ]
            cells = (
                pd.DataFrame({"precision": precision, "sum": precision * mean}).groupby(spot).sum()
            )
            if len(cells) > _MOST_CELLS:
                cells = cells.nlargest(_MOST_CELLS, "precision")
            y, x = (
                np.clip(cells.index.get_level_values(n).to_numpy(), -limit, limit)
                for n, limit in enumerate((90, 360))
            )
            if (key := np.append(y, x).tobytes()) not in near_by_cells:
                apart_km = inverse(y[:, None], x[:, None], y, x).distance_km
                near_by_cells[key] = np.exp(-apart_km / _RANGE_KM)
            near = variance * near_by_cells[key]
            weight = cells["precision"].to_numpy()
            level = (cells["sum"] / cells["precision"]).to_numpy()
            factor = cho_factor(near + np.diag(1 / weight))
            heights = cho_solve(factor, level)
            within = (
                precision @ mean**2
                - weight @ level**2
                - np.log(precision).sum()
                + np.log(weight).sum()
            )
            evidence = -(within + level @ heights) / 2 - np.log(np.diag(factor[0])).sum()
            if (evidence := evidence - _EVIDENCE * bool(variance)) > best:
                best = evidence
                knots = (
                    np.column_stack([y, x, (variance * heights).round(5)]) if variance else knots
                )
        return cls(knots)


def regional_notes(shift: float) -> list[Message]:
    """For a shift in standard deviations that is large enough to be told."""
    more = Message("Earthquakes hereabouts were felt more widely than usual; that is included.")
    less = Message("Earthquakes hereabouts were felt less widely than usual; that is included.")
    return [more if shift > 0 else less] * bool(abs(shift) >= 0.25)
