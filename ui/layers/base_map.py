"""The base map: a result's own fine coast, over the coarse world map that comes with QGIS."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
from qgis.core import (
    QgsApplication,
    QgsCategorizedSymbolRenderer,
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsGeometry,
    QgsInvertedPolygonRenderer,
    QgsLineSymbol,
    QgsMapLayer,
    QgsPointXY,
    QgsProperty,
    QgsRectangle,
    QgsRendererCategory,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsVectorLayer,
)
from shapely.geometry import MultiLineString

from ...core.geography import geodesy
from ...core.geography.coast import coast_about
from ...core.geography.frame import Frame
from ...core.geography.grid import Grid
from ...core.geography.rivers import rivers_in
from ...core.support.language import tr
from ..files.geopackage import Features, write_geopackage
from ..files.read_only import open_read_only
from .frames import BASE_MAP, SEA, View
from .groups import ROLE
from .landscape import landscape_about, landscape_layer, write_landscape

_FILE = "base.gpkg"
_LAND = "#fbfaf6"
_HAZE = "220,233,246,138"
_SHORE = "60,72,88"
_WORLD_HAZE = "232,240,246,130"
RIVER = "#5b93c7"
_RIVER_SCALES = 400_000, 15_000_000  # closer they run beside their towns; farther they crowd
_LANDSCAPE_PIXELS = 640
_FINEST_WORLD_SCALE = 1_000_000  # closer than this, its coast would put towns in the sea


def river_lines(lat: float, lon: float, half_side_km: float) -> MultiLineString:
    """Return the rivers about a point, in metres east and north of it."""
    lines = rivers_in(Grid.around(lat, lon, 1.2 * half_side_km, half_side_km))
    if not lines:
        return MultiLineString()
    metres = 1000 * Frame(lat, lon).local(np.vstack(lines))[:, ::-1]
    return MultiLineString(np.split(metres, np.cumsum([len(line) for line in lines]))[:-1])


def write_base(folder: Path, view: View, margin: float = 1.25) -> None:
    """In the view's own projection, which has no seam at 180 degrees. Near a pole there is none."""
    extent = view.extent
    edges = extent.xMinimum(), extent.xMaximum(), extent.yMinimum(), extent.yMaximum()
    half_km = margin * max(map(abs, edges)) / 1000
    if (coast := coast_about(view.lat, view.lon, half_km)) is None:
        return
    picture = landscape_about(view.lat, view.lon, half_km, _LANDSCAPE_PIXELS)
    write_landscape(folder, picture, half_km, view.proj)
    layers = []
    rivers = river_lines(view.lat, view.lon, half_km)
    for name, shape, parts in (
        ("ground", "polygon", {"land": coast.land, "sea": coast.sea}),
        ("lines", "line", {"shore": coast.shores, "border": coast.borders}),
        ("rivers", "line", {"river": rivers}),
    ):
        shapes = [None if part.is_empty else part.wkb for part in parts.values()]
        layers.append(Features(name, shape, shapes, pd.DataFrame({"kind": list(parts)}), view.proj))
    write_geopackage(folder / _FILE, layers)


def base_layers(view: View, folder: Path) -> tuple[list[QgsMapLayer], list[QgsMapLayer]]:
    """Those to draw over a result and under it. A folder of release 0.1.0 has only the world's.

    The first two of those over it are the shores and the sea.
    """

    def layer(role: str, table: str, name: str, **symbols: object) -> QgsVectorLayer:
        made = open_read_only(f"{folder / _FILE}|layername={table}", name)
        kinds = [QgsRendererCategory(kind, symbol, "") for kind, symbol in symbols.items()]
        made.setRenderer(QgsCategorizedSymbolRenderer("kind", kinds))
        made.setReadOnly(True)
        made.setCustomProperty(BASE_MAP, role)
        made.setCustomProperty(ROLE, role)
        return made

    def fill(colour: str) -> QgsFillSymbol:
        return QgsFillSymbol.createSimple({"color": colour, "outline_style": "no"})

    if not (folder / _FILE).is_file():
        return world_layers(view)
    shore = QgsLineSymbol.createSimple({"color": _SHORE, "width": "0.16"})
    border = QgsLineSymbol.createSimple(
        {"color": "60,72,88,170", "width": "0.25", "line_style": "dash dot"}
    )
    haze = fill(_HAZE)
    # On a sheet it lies under the epicentre and the rupture, and can hide all else.
    dense = QgsProperty.fromExpression(f"if(@layout_name IS NULL, '{_HAZE}', '{SEA}')")
    haze.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyFillColor, dense)
    over = [
        layer("over", "lines", tr("Shores and borders"), shore=shore, border=border),
        layer("over", "ground", tr("Sea"), sea=haze),
    ]
    ground = layer("under", "ground", tr("Land and sea"), land=fill(_LAND), sea=fill(SEA))
    if not all(each.isValid() for each in (*over, ground)):
        return world_layers(view)
    river = QgsLineSymbol.createSimple({"color": RIVER, "width": "0.25"})
    # A folder of an earlier release has neither of these.
    rivers = layer("over", "rivers", tr("Rivers"), river=river)
    rivers.setScaleBasedVisibility(True)
    rivers.setMaximumScale(_RIVER_SCALES[0])
    rivers.setMinimumScale(_RIVER_SCALES[1])
    for each in (rivers, landscape_layer(folder)):
        if each is not None and each.isValid():
            each.setCustomProperty(BASE_MAP, "over")
            each.setCustomProperty(ROLE, "over")
            over.append(each)
    return over, [ground, *_world("under", view)]


def world_layers(view: View | None = None) -> tuple[list[QgsVectorLayer], list[QgsVectorLayer]]:
    """From QGIS's own world map: sea and borders to draw over a result, and land under it.

    Both are empty on an installation that lacks that map. For a view they leave out the countries
    at its antipode, which its projection turns inside out.
    """
    return _world("over", view), _world("under", view)


def _world(role: str, view: View | None = None) -> list[QgsVectorLayer]:
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    if not path.exists():
        return []
    name = tr("Sea and borders") if role == "over" else tr("Land")
    made = open_read_only(f"{path}|layername=countries", name)
    if view is not None and (ids := _at_antipode(made, view)):
        made = open_read_only(f"{made.source()}|subset=fid NOT IN ({', '.join(ids)})", name)
    if role == "over":  # fills the sea, which dims the result there
        line = {"outline_color": _SHORE, "outline_width": "0.18"}
        symbol = QgsFillSymbol.createSimple({"color": _WORLD_HAZE, **line})
        haze = f"if(@map_scale < {_FINEST_WORLD_SCALE}, '0,0,0,0', '{_WORLD_HAZE}')"
        symbol.symbolLayer(0).setDataDefinedProperty(
            QgsSymbolLayer.Property.PropertyFillColor, QgsProperty.fromExpression(haze)
        )
        plain = QgsSingleSymbolRenderer(symbol)
        made.setRenderer(QgsInvertedPolygonRenderer.convertFromRenderer(plain))
    else:
        symbol = QgsFillSymbol.createSimple({"color": _LAND, "outline_style": "no"})
        made.setRenderer(QgsSingleSymbolRenderer(symbol))
    made.setReadOnly(True)
    made.setCustomProperty(BASE_MAP, role)
    made.setCustomProperty(ROLE, role)
    return [made]


def _at_antipode(countries: QgsVectorLayer, view: View) -> list[str]:
    opposite = QgsGeometry.fromPointXY(QgsPointXY(float(geodesy.unwrap(view.lon + 180)), -view.lat))
    near = QgsFeatureRequest(opposite.boundingBox().buffered(20)).setNoAttributes()
    return [
        str(f.id()) for f in countries.getFeatures(near) if f.geometry().distance(opposite) < 20
    ]


def coast_lines(lat: np.ndarray, lon: np.ndarray) -> list[np.ndarray]:
    """The outlines of the countries about some points, as longitudes and latitudes."""
    area = QgsRectangle(lon.min(), lat.min(), lon.max(), lat.max()).buffered(5)
    lines = []
    for land in _world("under"):
        for country in land.getFeatures(QgsFeatureRequest(area).setNoAttributes()):
            parts = country.geometry().asMultiPolygon()
            lines += [np.array([(point.x(), point.y()) for point in rings[0]]) for rings in parts]
    return lines
