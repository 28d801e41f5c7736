"""A layer of faults with slip rates, as a source model.

A fault of area A that slips by s a year gathers a seismic moment of μ A s a year.
Earthquakes with a Gutenberg-Richter law release all of it (Anderson & Luco 1983).
The largest of them breaks the whole fault.
"""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..geography.frame import Frame
from ..ruptures.areas import rupture_area_km2
from ..ruptures.facets import triangles_of
from ..ruptures.plane import Plane, hung_from, parse_planes
from ..ruptures.scaling import SCALINGS
from ..seismicity import NodalPlane, RuptureStyle, SeismicSource, gutenberg_richter
from ..settings.reading import ReadOptions
from ..support.alerts import alert
from ..support.errors import InputError, check_number
from ..support.messages import Message, some
from .faults import fault_as_events
from .ledger import record_use
from .rupture_columns import likeliest_number
from .source_models import SourceModel
from .table import Table, skippable

ROLE = "slip_rate"
# The names of a column of slip rates in mm a year, less all but letters. The first is preferred.
_NAMES = ("(net)?sliprate(mm(yr?|a|year)?)?", "slipmm(yr?|a|year)", "sr(mean|amean)?|netslip")
_RIGIDITY_PA = 3e10
_MOMENT_OF_M0 = 10**9.05  # in N m, of magnitude 0 (Hanks & Kanamori 1979)
_B_VALUE = 1.0
_SMALLEST = 5.0
_FASTEST_MM = 300.0
_BOTTOM_KM = 15.0
_INTERFACE_BOTTOM_KM = 50.0
_LARGEST = 8.3
_LARGEST_ON_INTERFACE = 9.5
_RAKES = {"normal": -90.0, "reverse": 90.0, "interface": 90.0}


def slip_column(table: Table, options: ReadOptions) -> str:
    """Return the column of a layer of lines or polygons that has slip rates, or an empty text."""
    if chosen := options.event_columns.get(ROLE):
        if chosen not in table.columns:
            raise InputError(
                '{name} has no column "{column}".',
                "Check its spelling.",
                name=table.name,
                column=chosen,
            )
        return chosen
    if table.shape_of is None or not any(map(table.shape_of, range(min(len(table), 100)))):
        return ""
    letters = {name: re.sub("[^a-z]", "", name.lower()) for name in table.columns}
    found = (name for form in _NAMES for name in letters if re.fullmatch(form, letters[name]))
    return next(found, "")


def read_slip_rates(
    table: Table, options: ReadOptions | None = None, largest: float | None = None
) -> SourceModel:
    """Return a source for each fault of a table that has a `slip_column`.

    Args:
        largest: A magnitude that no fault exceeds, however large it is.

    Raises:
        InputError: If a fault has no slip rate or no shape, unless bad rows are to be skipped.
    """
    options = options or ReadOptions()
    column = slip_column(table, options)
    record_use(options, "event_columns")
    chosen = {role: name for role, name in options.event_columns.items() if role != ROLE}
    sources = []
    left_out = []
    assumed = 0
    for row, text in enumerate(table.text(column)):
        try:
            slip_mm = _slip_mm(text)
            fault = _fault_in(table, row, ReadOptions(event_columns=chosen))
            sources += _sources(fault, fault.name or table.where(row), slip_mm, largest)
            assumed += bool(np.isnan(fault.dip + fault.bottom_km))
        except InputError as error:
            if not options.skip_bad_rows:
                with skippable():
                    raise error.at(table.where(row)) from None
            left_out.append(table.lines[row])
    if not sources:
        raise InputError(
            "{name} has no source with earthquakes.",
            "Check that it is the right file.",
            name=table.name,
        )
    notes: list[str] = [
        *table.notes,
        Message(
            'Slip rates in mm a year are from "{column}". Each fault releases all its slip in '
            "earthquakes with b = {b:g}, from M {smallest:g} up to one that breaks it whole.",
            column=column,
            b=_B_VALUE,
            smallest=_SMALLEST,
        ),
        alert(Message("Only the mapped faults count, so the hazard between them is too low.")),
    ]
    if assumed:
        notes.append(
            Message(
                "Where a fault lacks them, it takes its mechanism's usual dip and reaches "
                "{km:g} km down, or {deep:g} km as a plate boundary. Such faults: {count:,}.",
                km=_BOTTOM_KM,
                deep=_INTERFACE_BOTTOM_KM,
                count=assumed,
            )
        )
    if left_out:
        lost = Message(
            "Left out, for want of a slip rate or a shape: {count:,} of the faults ({rows}).",
            count=len(left_out),
            rows=some(left_out),
        )
        notes.append(alert(lost))
    return SourceModel(sources, notes)


def _slip_mm(text: str) -> float:
    if np.isnan(slip_mm := likeliest_number(text)):
        raise InputError("The fault has no slip rate.", "Give one in mm a year.")
    return abs(check_number("The slip rate", slip_mm, -_FASTEST_MM, _FASTEST_MM))


def _fault_in(table: Table, row: int, options: ReadOptions) -> Any:
    """Return a row as an earthquake with a rupture, which has its name, mechanism and depths."""
    events = fault_as_events(table, row, options)
    if events.empty or not events["planes"].iloc[0]:
        raise InputError("The fault has no line.", "Draw it again.")
    return next(events.itertuples())


def _with_depths(plane: Plane, fault: Any) -> Plane:
    if plane.has_depths:
        return plane
    deepest_km = _INTERFACE_BOTTOM_KM if fault.mechanism == "interface" else _BOTTOM_KM
    top_km = 0.0 if np.isnan(fault.top_km) else fault.top_km
    bottom_km = max(deepest_km, top_km + 5) if np.isnan(fault.bottom_km) else fault.bottom_km
    if plane.rows:  # an outline seen from above
        edges = zip((plane.rows[0], plane.rows[-1]), (top_km, bottom_km))
        return Plane(rows=tuple(tuple((*corner, km) for corner in edge) for edge, km in edges))
    dip = SCALINGS[fault.mechanism].dip if np.isnan(fault.dip) else fault.dip
    return Plane(rows=hung_from(plane.trace, dip, [top_km, bottom_km]).round(6).tolist())


def _area_km2(plane: Plane) -> float:
    corners = triangles_of(Frame(*plane.trace[0]).local(plane.rows))
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    return float(np.linalg.norm(normals, axis=1).sum() / 2)


def _sources(fault: Any, name: str, slip_mm: float, cap: float | None) -> list[SeismicSource]:
    """Return a source for each part of a fault."""
    is_interface = fault.mechanism == "interface"
    rake = _RAKES.get(fault.mechanism, 0.0)
    style = RuptureStyle((NodalPlane(1.0, 0.0, 90.0, rake),))
    if is_interface:
        style = replace(style, area_law="StrasserInterface")
    tried = np.arange(40, 101) / 10
    areas_km2 = [rupture_area_km2(style.area_law, magnitude, rake) for magnitude in tried]
    setting = fault.setting or ("interface" if is_interface else "")
    sources = []
    for plane in (_with_depths(plane, fault) for plane in parse_planes(fault.planes)):
        area_km2 = _area_km2(plane)
        largest = round(float(np.interp(area_km2, areas_km2, tried)), 1)
        largest = min(largest, _LARGEST_ON_INTERFACE if is_interface else _LARGEST, cap or 10)
        sizes, rates = gutenberg_richter(0, _B_VALUE, min(_SMALLEST, largest - 0.5), largest)
        gathered = _RIGIDITY_PA * area_km2 * 1e6 * slip_mm * 1e-3
        released = rates @ (_MOMENT_OF_M0 * 10 ** (1.5 * sizes))
        rates *= gathered / released
        sources.append(SeismicSource(name, setting, sizes, rates, style, planes=(plane,)))
    return sources
