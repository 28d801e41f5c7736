"""OpenQuake's table of stations. Only the macroseismic ones are read."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..table import Table
from .shakemap import instrumental_notes


def as_station_table(table: Table) -> Table:
    """Return the felt reports of a table that is one of stations, and any other table as it is."""
    names = {name.lower(): name for name in table.columns}
    if not {"station_type", "mmi_value"} <= names.keys():
        return table
    # A seismic station has an intensity too, but one converted from ground motion.
    is_felt = np.array([kind.lower() != "seismic" for kind in table.text(names["station_type"])])
    notes = instrumental_notes(table.name, int(is_felt.sum()), len(table))
    kept = table.rows(is_felt.astype(bool))
    cells = kept.cells.drop(columns=names["station_type"])
    return replace(kept, cells=cells, notes=table.notes + notes)
