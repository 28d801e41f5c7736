"""Reading an agency's products. Each reader returns None for one that is sound but says nothing."""

from __future__ import annotations

import json
import re
from dataclasses import replace

import numpy as np

from ...field import Field
from ...formats.agencies.geojson import vertices
from ...formats.columns import ColumnError
from ...formats.containers.markup import parse_json
from ...formats.content import decode
from ...formats.observations import read_observations
from ...formats.recognise import tables_in
from ...formats.sources import read_source
from ...ruptures.nodal_planes import checked_plane
from ...ruptures.outlines import plane_of_points
from ...ruptures.plane import Plane
from ...ruptures.scaling import mechanism_of_rake
from ...settings.reading import ReadOptions
from ...source import Source
from ...support.errors import InputError

_LEAST_SLIP = 0.15  # of the greatest. A slip model's plane is larger than what slipped.
_DEEPEST_KM = 800  # a slip model that goes deeper is in metres
_WITNESS_CELL_KM = 1.0
_ENOUGH_RESPONSES = 3


def with_planes(source: Source, content: bytes, file: str) -> Source | None:
    """Return the source with a nodal plane, from three numbers or from EMSC's table of tensors."""
    if file.endswith(".json"):
        plane = checked_plane(json.loads(content))
    else:
        lines = decode(content, file)[0].strip().splitlines()
        header, *cells = ([cell.strip('#" ') for cell in re.split("[|;,\t]", n)] for n in lines)
        rows = [dict(zip(header, row)) for row in cells]
        if not rows:
            return None
        # None is marked as preferred, and the Global CMT project's is the usual reference.
        best = min(rows, key=lambda row: row.get("mt_source_catalog", "").upper() != "GCMT")
        plane = checked_plane([best[f"mt_{angle}_1"] for angle in ("strike", "dip", "rake")])
    return replace(source, nodal_plane=plane, mechanism=mechanism_of_rake(plane[2]))


def _slipped_plane(content: bytes, file: str) -> Plane:
    """Return the one plane that holds those patches of a slip model which slipped much."""
    patches = parse_json(decode(content, file)[0], file)["features"]
    slips = np.array([patch["properties"]["slip"] for patch in patches], dtype=float)
    slipped = (patch for patch, slip in zip(patches, slips) if slip >= _LEAST_SLIP * slips.max())
    corners = [corner for patch in slipped for corner in vertices(patch["geometry"]["coordinates"])]
    lon, lat, depth = np.unique(corners, axis=0).T
    depth = np.abs(depth)
    return plane_of_points(
        np.column_stack([lat, lon, depth / 1000 if depth.max() > _DEEPEST_KM else depth])
    )


def with_rupture(source: Source, content: bytes, file: str) -> Source | None:
    """Return the source on the rupture of a ShakeMap or of a slip model."""

    def stated_planes(**columns: str) -> tuple[Plane, ...]:
        tables = tables_in(content, file, ReadOptions(event_columns=columns))
        return read_source(tables, magnitude=source.magnitude).source.planes

    try:
        choices = [(_slipped_plane(content, file),) if file == "FFM.geojson" else stated_planes()]
    except ColumnError:  # either column of a text could be the latitude, so the epicentre decides
        choices = [stated_planes(lat="1"), stated_planes(lat="2")]
    if not any(choices):
        return None
    for planes in choices:
        on_rupture = replace(source.without_rupture(), planes=planes, dip=None, nodal_plane=None)
        if not on_rupture.is_far_from_rupture:
            return on_rupture
    raise InputError("{name} lies far from the epicentre.", name=file)


def reports_in(content: bytes, file: str, event_id: str, options: ReadOptions) -> Field | None:
    """Return the felt reports of a reply. All three agencies gather theirs on the web."""
    if re.search(rb'"features"\s*:\s*\[\s*\]', content[:1000]):
        return None
    if file == "testimonies.zip":  # which has a row for each witness
        options = replace(options, aggregate_km=_WITNESS_CELL_KM)
    if file == "hsit.txt":
        options = replace(options, scale=options.scale or "MCS")
    tables = tables_in(content, file, options)
    if not any(map(len, tables)):
        return None
    field = Field.of(read_observations(tables, None, options), event_id)
    return replace(field, survey=np.full(len(field.intensity), "web", dtype=object))


def merit_of(field: Field) -> int:
    """Return the number of its reports that rest on several answers."""
    return 0 if field.responses is None else int((field.responses >= _ENOUGH_RESPONSES).sum())
