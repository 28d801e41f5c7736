"""Ruptures that follow a plate boundary or a mapped fault."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..geography.frame import Frame
from ..ruptures.completion import Known
from ..ruptures.plane import Plane
from ..ruptures.polar import STRIPS, USUAL_STRIPS, Band
from ..support.arrays import FloatArray
from .setting import ramp
from .zones import PROFILE_KM, Position

_SHARES_DOWN_DIP = 0.4, 0.8  # of the width, at which the hypocentre may lie
_ON_THE_SLAB = 7.0, 8.0  # magnitudes over which the boundary's depth takes over from the given one
_FAULT_ODDS = 4.0  # of a long fault under the epicentre, against a rupture anywhere else
_FAULT_MISFIT_KM = 7.0
_CRUST_KM = 15.0


def _steps_km(known: Known) -> FloatArray:
    """Return how far along the fault each point of a band lies from the hypocentre."""
    return (
        np.arange(-STRIPS, STRIPS + 1)
        * known.scaling.length.km(known.magnitude or 0)
        / USUAL_STRIPS
    )


def _beyond_km(along_km: FloatArray, length_km: float) -> FloatArray:
    return np.abs(along_km - np.clip(along_km, 0, length_km))


def boundary_bands(frame: Frame, known: Known, position: Position) -> list[Band]:
    """Return the ruptures on a plate boundary, with weights that add up to 1.

    They keep between the trench and the greatest depth that breaks.
    A smaller one is raised or lowered to pass through the hypocentre, whose depth is surer.
    """
    zone = position.zone
    middle_km = float(np.clip(position.along_km, 0, zone.along_km[-1]))
    along_km = middle_km + _steps_km(known)
    offsets_km = zone.offsets_km(along_km)
    trench_km = offsets_km[:, 0]
    wide_km = (
        np.array([np.interp(zone.bottom_km, PROFILE_KM, each) for each in offsets_km]) - trench_km
    )
    slant_km = np.hypot(wide_km[STRIPS], zone.bottom_km - PROFILE_KM[0])
    # The rupture's width and the hypocentre's place, as shares of the width that breaks.
    width = min(known.scaling.width.km(known.magnitude or 0) / slant_km, 1)
    place = (position.across_km - trench_km[STRIPS]) / wide_km[STRIPS]
    raised_km = min(position.depth_km, zone.bottom_km) - known.hypocentre_km
    raised_km *= 1 - ramp(known.magnitude or 0, *_ON_THE_SLAB)
    tops = [min(max(place - share * width, 0), 1 - width) for share in _SHARES_DOWN_DIP]
    bands = []
    for top in set(tops):
        edges = []
        for share in (top, top + width):
            across_km = trench_km + share * wide_km
            depth_km = [np.interp(km, own, PROFILE_KM) for km, own in zip(across_km, offsets_km)]
            edges.append(np.column_stack([zone.points(along_km, across_km), depth_km]))
        local = frame.local(edges)
        local[..., 2] -= min(raised_km, local[..., 2].min())
        bands.append(
            Band(local, _beyond_km(along_km, zone.along_km[-1]), tops.count(top) / len(tops))
        )
    return bands


def fault_band(frame: Frame, known: Known, fault: Plane) -> Band:
    """Return the ruptures on a mapped fault. The weight is their odds against any other.

    Those odds are high for a fault that passes under the epicentre and is as long as the rupture.
    """
    trace = frame.local(fault.trace)
    steps = np.diff(trace, axis=0)
    lengths_km = np.maximum(np.hypot(*steps.T), 1e-9)
    at_km = np.append(0, np.cumsum(lengths_km))
    shares = np.clip(-(trace[:-1] * steps).sum(axis=1) / lengths_km**2, 0, 1)
    nearest = trace[:-1] + shares[:, None] * steps
    step = int(np.hypot(*nearest.T).argmin())
    along_km = at_km[step] + shares[step] * lengths_km[step] + _steps_km(known)
    ahead = (trace[-1] - trace[0]) / max(np.hypot(*(trace[-1] - trace[0])), 1e-9)
    right = np.array([-ahead[1], ahead[0]])
    line = np.column_stack([np.interp(along_km, at_km, axis) for axis in trace.T])
    line += (along_km - np.clip(along_km, 0, at_km[-1]))[:, None] * ahead
    dip, top_km, bottom_km = replace(known, dip=fault.dip or known.dip).section
    per_depth = np.append(right / np.tan(np.radians(dip)), 1)
    edges = np.array(
        [np.pad(line, [(0, 0), (0, 1)]) + km * per_depth for km in (top_km, bottom_km)]
    )
    down_dip_km = np.clip(-nearest[step] @ right, 0, min(_CRUST_KM / np.tan(np.radians(dip)), 25))
    misfit = np.hypot(*(nearest[step] + down_dip_km * right)) / _FAULT_MISFIT_KM
    fits = ramp(at_km[-1] / known.scaling.length.km(known.magnitude or 0), 0.5, 1)
    odds = _FAULT_ODDS * fits * np.exp(-(misfit**2) / 2)
    return Band(edges, _beyond_km(along_km, at_km[-1]), float(odds))
