"""How long, how wide and how steep the rupture of a magnitude usually is."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..settings.sources import MECHANISMS
from ..support.messages import joined

LARGEST_CRUSTAL = 8.1  # the largest magnitude in the data of Wells & Coppersmith
HYPOCENTRE_DOWN_DIP = 0.6  # as a share of the width (Kaklamanos et al. 2011)


class Law(NamedTuple):
    """lg km = intercept + slope M, with the standard deviation where it is used."""

    intercept: float
    slope: float
    scatter: float = 0.0

    def km(self, magnitude: float, score: Any = 0.0) -> Any:
        return 10 ** (self.intercept + self.slope * magnitude + self.scatter * score)


class Scaling(NamedTuple):
    """The laws of one mechanism, and the dip and the depth that serve if none is given."""

    length: Law
    width: Law
    source: str
    dip: float
    depth_km: float = 10.0


_WELLS = "Wells & Coppersmith 1994"
_STRASSER = "Strasser et al. 2010"

# Subsurface lengths. The crustal dips are those of Kaklamanos et al. (2011).
SCALINGS = {
    "": Scaling(Law(-2.44, 0.59, 0.16), Law(-1.01, 0.32), _WELLS, 90),
    "strike-slip": Scaling(Law(-2.57, 0.62, 0.15), Law(-0.76, 0.27), _WELLS, 90),
    "normal": Scaling(Law(-1.88, 0.50, 0.17), Law(-1.14, 0.35), _WELLS, 50),
    "reverse": Scaling(Law(-2.42, 0.58, 0.16), Law(-1.61, 0.41), _WELLS, 40),
    "interface": Scaling(Law(-2.477, 0.585, 0.18), Law(-0.882, 0.351), _STRASSER, 15, 25),
    "slab": Scaling(Law(-2.350, 0.562, 0.146), Law(-1.058, 0.356), _STRASSER, 90, 80),
}


def credit(mechanism: str) -> str:
    """The laws of a mechanism, as a note names them."""
    source = SCALINGS[mechanism].source
    return joined([MECHANISMS[mechanism], source], "; ") if mechanism else source


def mechanism_of_rake(rake: float) -> str:
    """Strike-slip within 30 degrees of horizontal slip (Kaklamanos et al. 2011).

    >>> [mechanism_of_rake(rake) for rake in (175, -83, 270, 45)]
    ['strike-slip', 'normal', 'normal', 'reverse']
    """
    rake = (rake + 180) % 360 - 180
    if not 30 <= abs(rake) <= 150:
        return "strike-slip"
    return "reverse" if rake > 0 else "normal"
