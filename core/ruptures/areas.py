"""The area of the rupture of a magnitude, by the laws that source models name."""

from __future__ import annotations

from typing import NamedTuple


class AreaLaw(NamedTuple):
    """lg km² = intercept + slope M."""

    intercept: float
    slope: float

    def km2(self, magnitude: float) -> float:
        """Return the median area of a rupture."""
        return float(10 ** (self.intercept + self.slope * magnitude))


_LEONARD_STABLE = AreaLaw(-4.19, 1)

# Each name is OpenQuake's. Three laws are for strike-slip, reverse and normal faults.
# Of two laws, the one that gives the smaller area holds.
AREA_LAWS: dict[str, tuple[AreaLaw, ...]] = {
    # Wells & Coppersmith 1994
    "WC1994": (AreaLaw(-3.42, 0.90), AreaLaw(-3.99, 0.98), AreaLaw(-2.87, 0.82)),
    # Thomas et al. 2010, for the tests of PEER
    "PeerMSR": (AreaLaw(-4, 1),),
    "PointMSR": (AreaLaw(-4, 0),),
    # NUREG-2115, 2012
    "CEUS2011": (AreaLaw(-4.366, 1),),
    # Strasser et al. 2010
    "StrasserInterface": (AreaLaw(-3.476, 0.952),),
    "StrasserIntraslab": (AreaLaw(-3.225, 0.89),),
    # Leonard 2010 and 2014
    "Leonard2010_SCR": (_LEONARD_STABLE,),
    "Leonard2014_SCR": (AreaLaw(-4.18, 1), _LEONARD_STABLE, _LEONARD_STABLE),
    "Leonard2014_Interplate": (AreaLaw(-3.99, 1), AreaLaw(-4, 1), AreaLaw(-4, 1)),
    # Thingbaijam et al. 2017
    "ThingbaijamInterface": (AreaLaw(-3.292, 0.949),),
    "ThingbaijamStrikeSlip": (AreaLaw(-3.486, 0.942),),
    "ThingbaijamReverseFault": (AreaLaw(-4.362, 1.049),),
    "ThingbaijamNormalFault": (AreaLaw(-2.551, 0.808),),
    # Allen & Hayes 2017
    "AllenHayesInterfaceLinear": (AreaLaw(-3.63, 0.96),),
    "AllenHayesInterfaceBilinear": (AreaLaw(-5.62, 1.22), AreaLaw(2.23, 0.31)),
    "AllenHayesIntraslab": (AreaLaw(-3.89, 0.96),),
}


def rupture_area_km2(law: str, magnitude: float, rake: float) -> float:
    """Return the median area by a law of `AREA_LAWS`.

    A rake within 45 degrees of the horizontal counts as strike-slip.

    >>> round(rupture_area_km2("WC1994", 6.5, -90))
    288
    """
    laws = AREA_LAWS[law]
    if len(laws) < 3:
        return min(each.km2(magnitude) for each in laws)
    strike_slip, reverse, normal = laws
    if not 45 < abs(rake) < 135:
        return strike_slip.km2(magnitude)
    return (reverse if rake > 0 else normal).km2(magnitude)
