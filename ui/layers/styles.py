"""Renderers and labels for rasters, sites, isoseismals and sources."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsColorRampShader,
    QgsExpression,
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsGeometryGeneratorSymbolLayer,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalettedRasterRenderer,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRenderContext,
    QgsRendererCategory,
    QgsRendererRange,
    QgsSimpleLineSymbolLayer,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QT_VERSION, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontDatabase

from ..charts.palette import INK, MUTED, Step, degree_colour

RASTER_OPACITY = 0.8
LABEL_ROOM = "label_km"  # the field that holds the distance to the nearest more important place
_ROOM_MM = f'"{LABEL_ROOM}" * 1e6 / @map_scale'
_LABEL_SPACING_MM = 13
_OFF_180 = (
    "intersection(boundary($geometry), "
    "bounds(make_line(make_point(-179.9999, -91), make_point(179.9999, 91))))"
)
_FONTS = ("Noto Sans", "Segoe UI", "Helvetica Neue", "Liberation Sans", "Arial", "DejaVu Sans")

quoted = QgsExpression.quotedColumnRef


def font(points: float, bold: bool = False) -> QFont:
    families = QFontDatabase.families if QT_VERSION >= 0x060000 else QFontDatabase().families
    installed = set(families())
    chosen = QFont(next((name for name in _FONTS if name in installed), QFont().family()))
    chosen.setPointSizeF(points)
    chosen.setBold(bold)
    return chosen


def text_format(
    points: float, bold: bool = False, colour: str = INK, halo_mm: float = 0.0
) -> QgsTextFormat:
    text = QgsTextFormat()
    text.setFont(font(points, bold))
    text.setSize(points)
    text.setColor(QColor(colour))
    if halo_mm:
        text.buffer().setEnabled(True)
        text.buffer().setSize(halo_mm)
        text.buffer().setColor(QColor("white"))
        text.buffer().setOpacity(0.8)
    return text


def style_degree_raster(layer: QgsRasterLayer, degrees: Mapping[int, str], band: int = 1) -> None:
    classes = [
        QgsPalettedRasterRenderer.Class(degree, QColor(degree_colour(degree)), name)
        for degree, name in degrees.items()
    ]
    layer.setRenderer(QgsPalettedRasterRenderer(layer.dataProvider(), band, classes))
    layer.renderer().setOpacity(RASTER_OPACITY)


def style_stepped_raster(layer: QgsRasterLayer, steps: Sequence[Step], band: int = 1) -> None:
    low, high = min(0.0, steps[0].upper), steps[-2].upper
    ramp = QgsColorRampShader(low, high)
    ramp.setColorRampType(QgsColorRampShader.Type.Discrete)
    ramp.setColorRampItemList(
        [QgsColorRampShader.ColorRampItem(s.upper, QColor(s.colour), s.label) for s in steps]
    )
    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band, shader)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    renderer.setOpacity(RASTER_OPACITY)
    layer.setRenderer(renderer)


def _dot(colour: str, population: str | None, shape: str = "circle") -> QgsMarkerSymbol:
    """A marker, whose size follows the `population` field if there is one."""
    fill = QColor(colour) if QColor(colour).alpha() else QColor("white")
    symbol = QgsMarkerSymbol.createSimple(
        {
            "name": shape,
            "size": "2.2" if shape == "circle" else "2.9",
            "outline_color": "29,35,43,170",
            "outline_width": "0.12",
        }
    )
    symbol.setColor(fill)
    if population:
        size = f"clamp(0.7, 0.7 + 0.55 * (log10(max(1000, {quoted(population)})) - 3) ^ 1.5, 3.6)"
        symbol.symbolLayer(0).setDataDefinedProperty(
            QgsSymbolLayer.Property.PropertySize,
            QgsProperty.fromExpression(f"coalesce({size}, 1.6)"),
        )
    return symbol


def _set_renderer(layer: QgsVectorLayer, renderer: Any, last_on_top: str) -> None:
    renderer.setOrderBy(QgsFeatureRequest.OrderBy([QgsFeatureRequest.OrderByClause(last_on_top)]))
    renderer.setOrderByEnabled(True)
    layer.setRenderer(renderer)


def style_degree_points(
    layer: QgsVectorLayer, field: str, degrees: Mapping[int, str], population: str | None = None
) -> None:
    categories = [
        QgsRendererCategory(degree, _dot(degree_colour(degree), population), name)
        for degree, name in degrees.items()
    ]
    renderer = QgsCategorizedSymbolRenderer(field, categories)
    _set_renderer(layer, renderer, quoted(population or field))


def style_reports(layer: QgsVectorLayer, degrees: Mapping[int, str]) -> None:
    """Diamonds in the colour of the observed degree, the strongest on top."""
    kinds = [
        QgsRendererCategory(k, _dot(degree_colour(k), None, "diamond"), name)
        for k, name in degrees.items()
    ]
    for kind in kinds:
        kind.symbol().setSize(2.4)
        kind.symbol().symbolLayer(0).setStrokeColor(QColor(INK))
    _set_renderer(layer, QgsCategorizedSymbolRenderer('floor("intensity")', kinds), '"intensity"')


def style_categories(
    layer: QgsVectorLayer, field: str, entries: Iterable[tuple[str, str, str]]
) -> None:
    """Each entry is a value, its colour and its label."""
    categories = [
        QgsRendererCategory(v, _dot(colour, None, "square"), label) for v, colour, label in entries
    ]
    layer.setRenderer(QgsCategorizedSymbolRenderer(field, categories))


def style_stepped_points(
    layer: QgsVectorLayer,
    field: str,
    steps: Sequence[Step],
    population: str | None = None,
    shape: str = "circle",
) -> None:
    lowers = [-1e9, *(step.upper for step in steps)]
    ranges = [
        QgsRendererRange(
            lower, min(step.upper, 1e9), _dot(step.colour, population, shape), step.label
        )
        for lower, step in zip(lowers, steps)
    ]
    order = quoted(population) if population else f"abs({quoted(field)})"
    _set_renderer(layer, QgsGraduatedSymbolRenderer(field, ranges[::-1]), order)


def style_damage(layer: QgsVectorLayer, steps: Sequence[Step], name: str = "") -> None:
    """By the share of buildings that are unusable. A point grows with its buildings."""
    style_stepped_points(layer, "unusable_share", steps)
    renderer = layer.renderer()
    size = QgsProperty.fromExpression('clamp(0.9, 0.9 + 0.75 * log10(max(1, "buildings")), 5)')
    for number, step in enumerate(reversed(steps)):
        symbol = _dot(step.colour, None)
        symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertySize, size)
        if layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry:
            symbol = QgsFillSymbol.createSimple({"color": step.colour, "outline_color": MUTED})
            symbol.setOpacity(RASTER_OPACITY)
        renderer.updateRangeSymbol(number, symbol)
    if name:
        settings = QgsPalLayerSettings()
        settings.fieldName = name
        settings.setFormat(text_format(7.5, halo_mm=0.6))
        layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
        layer.setLabelsEnabled(True)


def label_places(layer: QgsVectorLayer, name: str, points: float = 7.5) -> None:
    """Label each place that has room at the map's scale, so that more appear on zooming in."""
    settings = QgsPalLayerSettings()
    settings.fieldName = name
    settings.setFormat(text_format(points, halo_mm=0.6))
    settings.placement = QgsPalLayerSettings.Placement.OrderedPositionsAroundPoint
    settings.dist = 1.1
    settings.obstacleSettings().setIsObstacle(False)
    properties = settings.dataDefinedProperties()
    for key, expression in (
        (QgsPalLayerSettings.Property.Show, f"{_ROOM_MM} > {_LABEL_SPACING_MM}"),
        (QgsPalLayerSettings.Property.Priority, f"clamp(1, {_ROOM_MM} / 10, 7)"),
    ):
        properties.setProperty(key, QgsProperty.fromExpression(expression))
    settings.setDataDefinedProperties(properties)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def thin_places(layer: QgsVectorLayer) -> None:
    """Draw only the places that have some room at the map's scale, or they would hide the map."""
    for symbol in layer.renderer().symbols(QgsRenderContext()):
        symbol.symbolLayer(0).setDataDefinedProperty(
            QgsSymbolLayer.Property.PropertyLayerEnabled,
            QgsProperty.fromExpression(f"{_ROOM_MM} > {_LABEL_SPACING_MM / 2}"),
        )


def style_earthquakes(layer: QgsVectorLayer) -> None:
    """Hollow squares that grow with the size."""
    look = {"name": "square", "color": "0,0,0,0", "outline_color": INK, "outline_width": "0.15"}
    symbol = QgsMarkerSymbol.createSimple(look)
    size = 'clamp(0.5, coalesce(1.2 * "magnitude" - 4.5, 0.6 * "i0" - 2.5), 6)'
    symbol.setDataDefinedSize(QgsProperty.fromExpression(size))
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def style_named_places(layer: QgsVectorLayer, name: str | None) -> None:
    """Small dark dots, only where a small map has room for their names."""
    symbol = QgsMarkerSymbol.createSimple({"size": "0.8", "color": INK, "outline_style": "no"})
    symbol.symbolLayer(0).setDataDefinedProperty(
        QgsSymbolLayer.Property.PropertyLayerEnabled,
        QgsProperty.fromExpression(f"{_ROOM_MM} > {_LABEL_SPACING_MM}"),
    )
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    if name:
        label_places(layer, name, points=6)


def _cased(symbol: Any, *lines: tuple[str, float]) -> Any:
    """Lines by colour and width, one on another. A symbol's constructor would not own them."""
    for colour, width_mm in lines:
        symbol.appendSymbolLayer(QgsSimpleLineSymbolLayer(QColor(colour), width_mm))
    symbol.deleteSymbolLayer(0)
    return symbol


def style_isoseismals(layer: QgsVectorLayer, degrees: Mapping[int, str]) -> None:
    """A line in the degree's colour on a dark casing, and the numeral inside the zone."""
    categories = []
    for degree, name in degrees.items():
        symbol = _cased(QgsFillSymbol(), ("#3a4048", 0.55), (degree_colour(degree), 0.3))
        categories.append(QgsRendererCategory(degree, symbol, name))
    _set_renderer(layer, QgsCategorizedSymbolRenderer("degree", categories), quoted("degree"))

    settings = QgsPalLayerSettings()
    settings.fieldName = "intensity"
    settings.setFormat(text_format(10, bold=True, halo_mm=0.9))
    settings.placement = QgsPalLayerSettings.Placement.Horizontal
    settings.fitInPolygonOnly = True
    settings.priority = 8  # above the towns, but below the epicentre as an obstacle
    settings.obstacleSettings().setIsObstacle(False)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def hide_cut_at_180(layer: QgsVectorLayer) -> None:
    """Outline polygons everywhere but along the meridian at which they were cut."""
    for symbol in layer.renderer().symbols(QgsRenderContext()):
        lines = QgsLineSymbol()
        while symbol.symbolLayerCount():
            lines.appendSymbolLayer(symbol.symbolLayer(0).clone())
            symbol.deleteSymbolLayer(0)
        lines.deleteSymbolLayer(0)
        outline = QgsGeometryGeneratorSymbolLayer.create(
            {"SymbolType": "Line", "geometryModifier": _OFF_180}
        )
        outline.setSubSymbol(lines)
        symbol.appendSymbolLayer(outline)


def style_epicentre(layer: QgsVectorLayer) -> None:
    star = {"name": "star", "size": "4.4", "color": INK, "outline_color": "white"}
    symbol = QgsMarkerSymbol.createSimple({**star, "outline_width": "0.3"})
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    _keep_labels_off(layer)


def _keep_labels_off(layer: QgsVectorLayer) -> None:
    settings = QgsPalLayerSettings()
    settings.drawLabels = False
    settings.obstacleSettings().setFactor(2)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def style_rupture(layer: QgsVectorLayer) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(_cased(QgsLineSymbol(), ("white", 1.5), (INK, 0.9))))
    _keep_labels_off(layer)


def style_projection(layer: QgsVectorLayer) -> None:
    """Dashed and not filled, so that the colours of the map stay true."""
    symbol = _cased(QgsFillSymbol(), ("white", 0.9), (INK, 0.45))
    symbol.symbolLayer(1).setPenStyle(Qt.PenStyle.DashLine)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def save_style(layer: QgsVectorLayer | QgsRasterLayer) -> None:
    """Keep the style in the GeoPackage, or beside a raster, where QGIS finds it by itself."""
    if isinstance(layer, QgsRasterLayer):
        message, is_saved = layer.saveNamedStyle(layer.styleURI())
    else:
        name = layer.source().rpartition("layername=")[2]
        if hasattr(layer, "saveStyleToDatabaseV2"):  # which replaces the other from QGIS 3.44
            results, message = layer.saveStyleToDatabaseV2(name, "", True, "")
            failed = layer.SaveStyleResult
            is_saved = not results & (failed.QmlGenerationFailed | failed.DatabaseWriteFailed)
        else:
            message = layer.saveStyleToDatabase(name, "", True, "")
            is_saved = not message
    if not is_saved:
        raise OSError(message)
