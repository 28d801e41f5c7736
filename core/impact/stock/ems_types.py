"""The building types of EMS-98, each as shares of the vulnerability classes A to F.

The ranges are those of Grünthal (1998) and of the scale's successor, as gem2ems tabulates them.
"""

from __future__ import annotations

import numpy as np

from ...support.arrays import FloatArray
from ..vulnerability import CLASSES

# For each type its weakest, its most likely and its strongest class.
# After the hyphen stands the level of earthquake-resistant design: low, moderate or high.
EMS_TYPES = {
    "M1": "AAA",  # rubble stone
    "M2": "AAB",  # adobe
    "M3": "ABB",  # simple stone
    "M4": "BCD",  # massive stone
    "M5": "ABC",  # brick or block, with timber floors
    "M6": "BCD",  # brick or block, with concrete floors
    "M7": "CDE",  # reinforced or confined masonry
    **{"RC1-L": "ACD", "RC1-M": "BDE", "RC1-H": "CEF"},  # concrete frames
    **{"RC2-L": "BCD", "RC2-M": "CDE", "RC2-H": "DEF"},  # concrete walls
    **{"RC3-L": "BCD", "RC3-M": "CDE", "RC3-H": "DEF"},  # frames with walls
    "RC4": "ABD",  # flat slabs
    **{"RC5-L": "ACD", "RC5-M": "BDE"},  # precast frames
    **{"RC6-L": "BCD", "RC6-M": "CDE"},  # precast walls
    **{"S-L": "CDF", "S-M/H": "DEF"},  # steel
    "T1": "BCD",  # traditional timber
    **{"T2-L": "BDE", "T2-M/H": "DEF"},  # timber frames or walls
}
ANY_TYPE = "M2 M3 M5 M6 RC1-L T1 M7"  # what stands for a building of unknown material


def _triangle(letters: str) -> FloatArray:
    """The weights fall evenly from the most likely class, to nothing just outside the range."""
    weakest, likeliest, strongest = map(CLASSES.index, letters)
    weights = np.interp(range(len(CLASSES)), [weakest - 1, likeliest, strongest + 1], [0, 1, 0])
    return weights / weights.sum()


def shares_of(types: str, weaker: float = 0.0) -> FloatArray:
    """Return the shares of the classes in an even mix of EMS-98 types.

    Args:
        types: Their names, with spaces between them.
        weaker: The part of each class that is moved to the next weaker one.

    >>> shares_of("M5", weaker=0.5).tolist()
    [0.5, 0.375, 0.125, 0.0, 0.0, 0.0]
    """
    shares = np.mean([_triangle(EMS_TYPES[name]) for name in types.split()], axis=0)
    moved = weaker * shares[1:]
    return shares + np.append(moved, 0) - np.append(0, moved)
