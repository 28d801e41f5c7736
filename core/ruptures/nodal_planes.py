"""The two planes that could have slipped in an earthquake (Aki & Richards 2002, chapter 4).

Vectors run north, east and down. A plane is its strike, dip and rake, in degrees, on a last axis.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..support.arrays import FloatArray
from ..support.errors import InputError, check_number
from ..support.numerals import parse_number
from .limits import checked


def checked_plane(plane: Any) -> tuple[float, float, float]:
    """Return a nodal plane from three numbers, or from a text such as "265 43 -103"."""
    numbers = plane.split() if isinstance(plane, str) else list(plane)
    if len(numbers) != 3:
        raise InputError("A nodal plane needs three numbers.", "Give its strike, dip and rake.")
    strike, dip, rake = (parse_number(str(number)) for number in numbers)
    dip = check_number("Dip", dip, 0, 90)
    return checked("strike", strike), dip, check_number("Rake", rake, -360, 360)


def _vectors(plane: Any) -> tuple[FloatArray, FloatArray]:
    """Return a plane's upward normal, and the direction in which the block above it slips."""
    strike, dip, rake = np.moveaxis(np.radians(plane), -1, 0)
    along = np.stack([np.cos(strike), np.sin(strike), 0 * strike], axis=-1)
    up_dip = np.stack(
        [np.cos(dip) * np.sin(strike), -np.cos(dip) * np.cos(strike), -np.sin(dip)], axis=-1
    )
    return np.cross(along, up_dip), np.cos(rake)[..., None] * along + np.sin(rake)[
        ..., None
    ] * up_dip


def plane_of(normal: FloatArray, slip: FloatArray) -> FloatArray:
    """Return the plane that has this normal and this direction of slip."""
    upward = np.where(normal[..., 2:] > 0, -1, 1)
    normal = normal * upward
    slip = slip * upward
    strike = np.arctan2(-normal[..., 0], normal[..., 1])
    along = np.stack([np.cos(strike), np.sin(strike), 0 * strike], axis=-1)
    rake = np.arctan2((slip * np.cross(normal, along)).sum(axis=-1), (slip * along).sum(axis=-1))
    dip = np.arccos(np.minimum(-normal[..., 2], 1))
    return np.degrees(np.stack([strike % (2 * np.pi), dip, rake], axis=-1))


def other_plane(plane: Any) -> FloatArray:
    """Return the auxiliary plane, which radiates the same waves.

    >>> other_plane([203, 10, 88]).round().tolist()  # Tohoku, 2011
    [25.0, 80.0, 90.0]
    """
    normal, slip = _vectors(plane)
    return plane_of(slip, normal)


def plane_of_tensor(
    mrr: float, mtt: float, mpp: float, mrt: float, mrp: float, mtp: float
) -> tuple[float, float, float]:
    """Return a nodal plane of the double couple that is nearest to a moment tensor.

    The tensor's axes are r (up), t (south) and p (east), as agencies give them.
    """
    tensor = [[mtt, -mtp, mrt], [-mtp, mpp, -mrp], [mrt, -mrp, mrr]]
    pressure, _, tension = np.linalg.eigh(tensor)[1].T / np.sqrt(2)
    strike, dip, rake = plane_of(tension + pressure, tension - pressure).round(1).tolist()
    return strike, dip, rake
