"""The sources of a hazard map, as features and as styled layers."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from qgis.core import QgsFillSymbol, QgsLineSymbol, QgsSingleSymbolRenderer, QgsVectorLayer

from ...core.geography.clipping import cut_at_180, lines_cut_at_180
from ...core.geography.geodesy import unwrap
from ...core.hazard.sources.tiles import area_of
from ...core.seismicity import SeismicSource
from ...core.support.language import tr_message
from ...core.support.messages import labels
from ..charts.palette import INK
from ..files.geopackage import Features
from . import styles
from .groups import open_vector

_TITLES = labels(
    {
        "source_faults": "Fault sources",
        "source_areas": "Area sources",
        "source_points": "Point sources",
    }
)


def _layer_of(source: SeismicSource) -> str:
    """Smoothed epicentres have none, since the layer of earthquakes shows them."""
    if source.spread:
        return ""
    return (
        "source_faults" if source.planes else "source_areas" if source.outline else "source_points"
    )


def _table(source: SeismicSource) -> pd.DataFrame:
    """Return a row for a source, or for each of its points, with its largest size and its rate."""
    rates = np.broadcast_to(source.rates, (max(len(source.points), 1), len(source.sizes)))
    largest = np.where(rates > 0, source.sizes, source.sizes[0]).max(axis=1)
    return pd.DataFrame(
        {
            "name": source.name,
            "setting": source.setting,
            "magnitude": largest if source.measure == "magnitude" else np.nan,
            "i0": largest if source.measure == "i0" else np.nan,
            "smallest": source.sizes[0],
            "yearly_rate": rates.sum(axis=1),
        }
    )


def _outline(source: SeismicSource) -> bytes:
    """Return the edges of a fault's planes as seen from above."""
    rings = []
    for rows in (np.array(plane.rows)[..., :2] for plane in source.planes):
        ring = np.concatenate([rows[0], rows[1:, -1], rows[-1, ::-1], rows[::-1, 0]])
        rings.append(np.column_stack([ring[:, 0], unwrap(ring[:, 1], ring[0, 1])]))
    return lines_cut_at_180(rings).wkb


def source_features(sources: Sequence[SeismicSource]) -> list[Features]:
    """Return a layer for each kind of source that there is."""
    layers = []
    for name in _TITLES:
        if not (own := [source for source in sources if _layer_of(source) == name]):
            continue
        table = pd.concat(map(_table, own), ignore_index=True)
        if name == "source_faults":
            layers.append(Features(name, "line", list(map(_outline, own)), table))
        elif name == "source_areas":
            shapes = [cut_at_180(area_of(source)).wkb for source in own]
            layers.append(Features(name, "polygon", shapes, table))
        else:
            lat, lon = np.concatenate([source.points for source in own]).T
            layers.append(Features.points(name, lat, lon, table))
    return layers


def open_sources(package: Path, sources: Sequence[SeismicSource]) -> dict[str, QgsVectorLayer]:
    """Return the layers that `source_features` wrote, by their names in the file."""
    names = set(map(_layer_of, sources))
    return {
        name: open_vector(package, name, tr_message(title))
        for name, title in _TITLES.items()
        if name in names
    }


def style_sources(layers: dict[str, QgsVectorLayer]) -> None:
    """Draw them in thin lines with no fill, so that the colours of the map stay true."""
    for name, layer in layers.items():
        if name == "source_points":
            styles.style_earthquakes(layer)
            continue
        symbol = QgsLineSymbol.createSimple({"color": INK, "width": "0.3"})
        if name == "source_areas":
            look = {"outline_color": INK, "outline_width": "0.2", "outline_style": "dash"}
            symbol = QgsFillSymbol.createSimple({"style": "no", **look})
        layer.setRenderer(QgsSingleSymbolRenderer(symbol))
