"""A map of active faults, in which to look up those near an epicentre."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..geography.geodesy import km_per_degree, unwrap
from ..ruptures.plane import Plane, parse_planes
from ..ruptures.scaling import SCALINGS
from ..settings.reading import ReadOptions
from ..support.errors import InputError
from .agencies.geojson import vertices
from .choose import choose_table
from .events import catalogue_of
from .ledger import keeping_ledger
from .recognise import Input, read_tables
from .table import Table

_REACH_KM = 50.0  # from a trace, beyond which its fault has no weight in the likely rupture


def fault_as_events(table: Table, row: int, options: ReadOptions) -> pd.DataFrame:
    """Return one fault as a table of events, which is empty if its shape is no rupture."""
    with keeping_ledger():  # the account of one row is of no use to the user
        return catalogue_of(table.rows([row]), options).events


class FaultMap:
    """The faults of a table of lines or polygons. Each is read in full when it is first near."""

    def __init__(self, table: Table) -> None:
        shapes = list(map(table.shape_of, range(len(table)))) if table.shape_of else []
        corners = {
            row: np.array([each[:2] for each in vertices([*shape.lines, *shape.polygons])])
            for row, shape in enumerate(shapes)
            if shape
        }
        corners = {row: own for row, own in corners.items() if len(own) > 1}
        if not corners:
            raise InputError("{name} holds no faults.", "Give a layer of lines.", name=table.name)
        self._table = table
        self._rows = np.array(list(corners))
        unwrapped = [
            np.column_stack([unwrap(own[:, 0], own[0, 0]), own[:, 1]]) for own in corners.values()
        ]
        self._middles = np.array([(own.min(axis=0) + own.max(axis=0)) / 2 for own in unwrapped])
        self._halves = np.array([np.ptp(own, axis=0) / 2 for own in unwrapped])
        self._planes: dict[int, list[Plane]] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def _read(self, row: int) -> list[Plane]:
        """A plate boundary is left out, since the subduction zones stand for those."""
        events = fault_as_events(self._table, row, ReadOptions(skip_bad_rows=True))
        return [
            Plane(
                plane.trace or tuple((lat, lon) for lat, lon, *_ in plane.rows[0]),
                plane.dip or (SCALINGS[event.mechanism].dip if np.isnan(event.dip) else event.dip),
            )
            for event in events.itertuples()
            if event.mechanism != "interface"
            for plane in parse_planes(event.planes)
        ]

    def near(self, lat: float, lon: float) -> tuple[Plane, ...]:
        """Return the trace and the dip of each fault that may pass under a place."""
        north_km, east_km = km_per_degree(lat)
        apart = np.abs(
            np.column_stack([unwrap(self._middles[:, 0] - lon), self._middles[:, 1] - lat])
        )
        rows = self._rows[((apart - self._halves) * (east_km, north_km) < _REACH_KM).all(axis=1)]
        for row in set(rows.tolist()) - self._planes.keys():
            self._planes[row] = self._read(row)
        return tuple(plane for row in rows.tolist() for plane in self._planes[row])


def read_faults(source: Input, options: ReadOptions | None = None) -> FaultMap:
    """Read a file or a layer of faults, such as the GEM Global Active Faults.

    Raises:
        InputError: If it holds no lines or polygons.
    """
    options = options or ReadOptions()
    return FaultMap(choose_table(read_tables(source, options), "events", options))
