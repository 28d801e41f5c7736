"""A list of real earthquakes as a layer of points, which is not saved with the project."""

from __future__ import annotations

import pandas as pd
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsMarkerSymbol,
    QgsPointXY,
    QgsProperty,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

_TEXTS = ("event_id", "agency", "time", "name", "magnitude_type")
_NUMBERS = ("magnitude", "depth_km")
_SIZE_MM = 'max(1.5, 1.6 * (coalesce("magnitude", 0) - 3))'


def events_layer(table: pd.DataFrame, name: str) -> QgsVectorLayer:
    """Return a layer in memory, with a point for each row of a list that has a position."""
    fields = [f"field={n}:string" for n in _TEXTS] + [f"field={n}:double" for n in _NUMBERS]
    layer = QgsVectorLayer("&".join(["Point?crs=EPSG:4326", *fields]), name, "memory")
    layer.setCustomProperty("skipMemoryLayersCheck", 1)  # so that QGIS does not ask to keep it
    features = []
    for row in table.dropna(subset=["lat", "lon"]).to_dict("records"):
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(row["lon"], row["lat"])))
        feature.setAttributes([None if pd.isna(row[n]) else row[n] for n in (*_TEXTS, *_NUMBERS)])
        features.append(feature)
    layer.dataProvider().addFeatures(features)
    layer.updateExtents()
    look = {"color": "192,57,43,130", "outline_color": "90,20,15", "outline_width": "0.25"}
    symbol = QgsMarkerSymbol.createSimple(look)
    symbol.setDataDefinedSize(QgsProperty.fromExpression(_SIZE_MM))
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    return layer
