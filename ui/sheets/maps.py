"""Maps on a sheet, with their graticule, scale bar, north arrow and locator."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsMapLayer,
    QgsRectangle,
    QgsUnitTypes,
)
from qgis.PyQt.QtGui import QColor

from ...core.geography.geodesy import km_per_degree
from ..charts.palette import INK, MUTED
from ..layers.frames import SEA, View
from ..layers.styles import text_format
from .page import CENTRE, Box, Page, Type

GRATICULE_MARGIN = 4.0
_ROUND = [step * 10.0**power for power in range(-3, 4) for step in (1, 2, 5)]
_GRATICULE_MINUTES = (0.25, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1200, 1800, 2700)


def add_map(
    page: Page, box: Box, view: View, layers: Sequence[QgsMapLayer], name: str
) -> QgsLayoutItemMap:
    item = page.place(QgsLayoutItemMap(page.layout), box, name)
    item.setCrs(view.crs)
    item.setLayers(list(layers))
    item.setKeepLayerSet(True)
    item.zoomToExtent(view.extent)
    item.setBackgroundColor(QColor(SEA))
    item.setFrameEnabled(True)
    item.setFrameStrokeColor(QColor(INK))
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.25 * page.zoom))
    item.setMapFlags(QgsLayoutItemMap.MapItemFlags())  # no labels cut by the frame
    return item


def add_graticule(page: Page, item: QgsLayoutItemMap, view: View) -> None:
    """Meridians and parallels, numbered along the left and the bottom."""
    lat_step, lon_step = (
        next((m for m in _GRATICULE_MINUTES if m >= 60 * view.width_km / max(km, 1) / 6), 2700) / 60
        for km in km_per_degree(view.lat)
    )
    grid = item.grid()
    kinds = QgsLayoutItemMapGrid
    grid.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    grid.setIntervalX(lon_step)
    grid.setIntervalY(lat_step)
    if view.lon % lon_step == 0:  # QGIS numbers each piece of a meridian that is exactly upright
        grid.setOffsetX(math.copysign(1e-6, view.lon))
    grid.setGridLineColor(QColor(40, 50, 60, 60))
    grid.setGridLineWidth(0.1 * page.zoom)
    grid.setAnnotationEnabled(True)
    grid.setAnnotationTextFormat(text_format(6 * page.zoom, colour=MUTED))
    grid.setAnnotationFrameDistance(0.8 * page.zoom)
    grid.setAnnotationFormat(kinds.AnnotationFormat.CustomFormat)
    grid.setAnnotationExpression(_graticule_text(view, min(lat_step, lon_step)))

    sides = kinds.BorderSide
    modes = kinds.DisplayMode
    for side, mode in (
        (sides.Left, modes.LatitudeOnly),
        (sides.Bottom, modes.LongitudeOnly),
        (sides.Right, modes.HideAll),
        (sides.Top, modes.HideAll),
    ):
        grid.setAnnotationDisplay(mode, side)
    grid.setAnnotationDirection(kinds.AnnotationDirection.Vertical, sides.Left)
    grid.setEnabled(True)
    item.updateBoundingRect()


def _graticule_text(view: View, step: float) -> str:
    """An expression. A number at a corner would stand out from the map, over what is beside it."""
    extent = view.extent
    inset = 0.045 * max(view.extent.width(), view.extent.height())
    west, east = view.degrees(
        [extent.xMinimum() + inset, extent.xMaximum() - inset], [extent.yMinimum()] * 2
    )[1]
    south, north = view.degrees(
        [extent.xMinimum()] * 2, [extent.yMinimum() + inset, extent.yMaximum() - inset]
    )[0]
    is_inside = (
        f"if(@grid_axis = 'y', @grid_number > {south:.5f} AND @grid_number < {north:.5f}, "
        f"(@grid_number - ({west:.5f}) + 720) % 360 < {east - west:.5f})"
    )
    text = f"to_dm(@grid_number, @grid_axis, {0 if step >= 1 / 60 else 2}, 'suffix')"
    return f"if({is_inside}, replace({text}, '°0′', '°'), '')"


def add_scale_bar(page: Page, item: QgsLayoutItemMap, box: Box, view: View) -> Box:
    """In the lower left corner of the map that is in `box`. Return its own box."""
    bar = QgsLayoutItemScaleBar(page.layout)
    page.layout.addLayoutItem(bar)
    bar.setStyle("Single Box")
    bar.setLinkedMap(item)
    bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceKilometers)
    bar.setUnitLabel("km")
    bar.setNumberOfSegmentsLeft(0)
    bar.setNumberOfSegments(2 if box.width > 100 else 1)
    longest_km = view.width_km * 24 / box.width
    bar.setUnitsPerSegment(max(km for km in _ROUND if km <= longest_km))
    bar.setHeight(1.2 * page.zoom)
    bar.setLabelBarSpace(0.8 * page.zoom)
    bar.setBoxContentSpace(0.9 * page.zoom)
    bar.setTextFormat(text_format(6 * page.zoom))
    bar.setBackgroundEnabled(True)
    bar.setBackgroundColor(QColor(255, 255, 255, 220))
    bar.resizeToMinimumWidth()
    size = bar.minimumSize()
    width, height = size.width() / page.zoom, size.height() / page.zoom
    corner = Box(box.x + 1.5, box.bottom - 1.5 - height, width, height)
    item.addLabelBlockingItem(page.place(bar, corner, "Scale bar"))
    return corner


def add_north_arrow(page: Page, item: QgsLayoutItemMap, box: Box) -> Box:
    corner = Box(box.right - 8.5, box.y + 1.5, 7, 11)
    item.addLabelBlockingItem(page.rectangle(corner, "#dcffffff", "North arrow background"))
    page.text("N", corner.below(corner.y + 0.4), Type(7, bold=True), "North", CENTRE)
    arrow = QgsLayoutItemPicture(page.layout)
    arrow.setPicturePath(":/images/north_arrows/layout_default_north_arrow.svg")
    arrow.setPictureAnchor(QgsLayoutItemPicture.ReferencePoint.Middle)
    arrow.setLinkedMap(item)
    arrow.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
    page.place(arrow, Box(corner.x + 1, corner.y + 3.6, 5, 6.6), "North arrow")
    return corner


def add_locator(
    page: Page, box: Box, view: View, main: QgsLayoutItemMap, world: Sequence[QgsMapLayer]
) -> QgsLayoutItemMap:
    """A wider view, with the main map's extent outlined."""
    side_km = min(max(3 * view.width_km, min(20 * view.width_km, 1200)), 9000)
    scale = 1000 * side_km / 2 / min(box.width, box.height)
    centre = view.extent.center()
    dx = scale * box.width
    dy = scale * box.height
    wide = QgsRectangle(centre.x() - dx, centre.y() - dy, centre.x() + dx, centre.y() + dy)
    return add_overview(page, box, replace(view, extent=wide), world, main, "Locator map")


def add_overview(
    page: Page,
    box: Box,
    view: View,
    layers: Sequence[QgsMapLayer],
    main: QgsLayoutItemMap,
    name: str,
) -> QgsLayoutItemMap:
    item = add_map(page, box, view, layers, name)
    outline = {"color": "0,0,0,0", "outline_color": "170,20,20", "outline_width": "0.4"}
    item.overview().setLinkedMap(main)
    item.overview().setFrameSymbol(QgsFillSymbol.createSimple(outline))
    return item
