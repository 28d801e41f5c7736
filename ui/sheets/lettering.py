"""The labels of a sheet's map, as a layer of annotations that the layout keeps."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from qgis.core import (
    QgsAnnotationLayer,
    QgsAnnotationLineItem,
    QgsAnnotationMarkerItem,
    QgsAnnotationPointTextItem,
    QgsLayoutItemMap,
    QgsLineString,
    QgsLineSymbol,
    QgsMapLayerStyle,
    QgsMarkerSymbol,
    QgsPoint,
    QgsPointXY,
    QgsVectorLayer,
)

from ...core.geography.countries import countries_at, country_name
from ...core.geography.population import is_land
from ...core.geography.sites import Sites
from ...core.support.arrays import FloatArray
from ..charts.palette import INK
from ..files.raster_reading import RasterReader
from ..layers.groups import RESULT
from ..layers.styles import text_format
from .framing import Framed
from .labels import Label, Placer
from .page import CENTRE, LABELS, Box, Page, Type, literal

_TOWN = Type(8.5, bold=True)
_TABLED = Type(7.5)
_OTHER = Type(6.5, colour="#3d4650")
_COUNTRY = Type(9.5, colour="#56606b")
_ROUGH_COAST_KM = 25.0
_STAR_MM = 2.0
_SPACING_MM = 15.0
_MOST_OTHERS = 30
_LATTICE_MM = 0.75


@dataclass(frozen=True)
class Lettering:
    """What a map names besides its tabled places: the zones of a raster, a `town` and `others`."""

    raster: Path | None
    zones: Mapping[int, str]
    others: Sites
    town: Sites = field(default_factory=lambda: Sites([], []))
    stars: Sites = field(default_factory=lambda: Sites([], []))
    lines: Sequence[FloatArray] = ()  # of latitudes and longitudes, which no label may cover


def place_labels(
    framed: Framed, lettering: Lettering, tabled: Sites, covers: Sequence[Box]
) -> list[Label]:
    placer = Placer(framed.box, covers)

    def shown(sites: Sites) -> list[tuple[str, float, float]]:
        sites = sites.select(framed.shows(sites, covers))
        return list(zip(sites.labels, *framed.on_page(sites)))

    town = shown(lettering.town)
    needed = [(place, _TOWN) for place in town]
    needed += [
        (place, _TABLED)
        for place in shown(tabled)
        if not any(np.allclose(place[1:], own[1:], atol=3) and place[0] == own[0] for own in town)
    ]
    for line in lettering.lines:
        along = np.linspace(0, len(line) - 1, 300)
        lat, lon = (np.interp(along, range(len(line)), axis) for axis in line.T)
        placer.keep_off(*framed.on_page(Sites(lat, lon)))

    for _, x, y in shown(lettering.stars):
        placer.keep_clear(x, y, _STAR_MM)
    for (_, x, y), _ in needed:
        placer.keep_clear(x, y, 0.7)
    for (name, x, y), style in needed:
        placer.name(name, style, x, y, is_needed=True)
    box = framed.box
    xs, ys = np.meshgrid(
        np.arange(box.x, box.right, _LATTICE_MM), np.arange(box.y, box.bottom, _LATTICE_MM)
    )
    lat, lon = framed.view.degrees(*framed.on_map(xs.ravel(), ys.ravel()))
    # The sea hides the colours. On a map of a few km, a rough coast would misplace the numerals.
    on_land = is_land(lat, lon) | (framed.view.width_km < _ROUGH_COAST_KM)
    if lettering.raster is not None:
        with RasterReader(lettering.raster) as raster:
            degrees = np.where(on_land, raster.sample(lat, lon), np.nan)
        placer.zones(lettering.zones, degrees.reshape(xs.shape), xs, ys)
    country, codes = pd.factorize(np.where(is_land(lat, lon), countries_at(lat, lon), ""))
    names = {n: country_name(code).upper() for n, code in enumerate(codes) if code}
    placer.regions(names, _COUNTRY, country.reshape(xs.shape), xs, ys)
    named = [place[1:] for place, _ in needed]
    largest = np.argsort(-np.nan_to_num(lettering.others.population), kind="stable")
    for name, x, y in shown(lettering.others.select(largest))[: 40 * _MOST_OTHERS]:
        has_room = all(np.hypot(x - at[0], y - at[1]) > _SPACING_MM for at in named)
        if (
            has_room
            and len(named) < len(needed) + _MOST_OTHERS
            and placer.name(name, _OTHER, x, y, False)
        ):
            named.append((x, y))
    return placer.labels


def add_labels(page: Page, item: QgsLayoutItemMap, framed: Framed, labels: Sequence[Label]) -> None:
    project = page.layout.project()
    options = QgsAnnotationLayer.LayerOptions(project.transformContext())
    layer = QgsAnnotationLayer(f"{page.layout.name()} [Aa]", options)
    layer.setCrs(framed.view.crs)
    layer.setCustomProperty(LABELS, True)
    dot = {
        "size": f"{0.75 * page.zoom}",
        "color": INK,
        "outline_color": "white",
        "outline_width": "0.1",
    }
    for label in labels:
        at = QgsPoint(*framed.on_map(label.x, label.y))
        style = label.style
        box = label.box
        if label.has_line:
            line = QgsAnnotationLineItem(
                QgsLineString([at, QgsPoint(*framed.on_map(*label.line_end))])
            )
            line.setSymbol(
                QgsLineSymbol.createSimple({"color": INK, "width": f"{0.14 * page.zoom}"})
            )
            layer.addItem(line)
        if label.has_dot:
            marker = QgsAnnotationMarkerItem(at)
            marker.setSymbol(QgsMarkerSymbol.createSimple(dot))
            layer.addItem(marker)
        baseline = framed.on_map(box.x + box.width / 2, box.bottom - 0.2 * box.height)
        text = QgsAnnotationPointTextItem(literal(label.text), QgsPointXY(*baseline))
        form = text_format(style.points * page.zoom, style.bold, style.colour, 0.6 * page.zoom)
        form.buffer().setOpacity(0.95)
        text.setFormat(form)

        text.setAlignment(CENTRE)
        text.setZIndex(1)
        layer.addItem(text)
    project.addMapLayer(layer, False)
    without_own_labels(item)
    item.setLayers([layer, *item.layers()])


def without_own_labels(item: QgsLayoutItemMap) -> None:
    """In this map only, the result's layers do not label themselves."""
    styles = {}
    for layer in item.layers():
        if (
            layer.customProperty(RESULT)
            and isinstance(layer, QgsVectorLayer)
            and layer.labelsEnabled()
        ):
            style = QgsMapLayerStyle()
            style.readFromLayer(layer)
            styles[layer.id()] = style.xmlData().replace('labelsEnabled="1"', 'labelsEnabled="0"')
    item.setKeepLayerStyles(True)
    item.setLayerStyleOverrides(styles)
