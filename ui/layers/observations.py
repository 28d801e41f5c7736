"""Imported observations as a GeoPackage and as styled layers."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qgis.core import (
    QgsExpressionContextUtils,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRenderContext,
    QgsRendererCategory,
    QgsSymbolLayer,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ...core.intensity import degree_names, roman
from ...core.observations import Observations
from ...core.support.language import tr
from ...core.support.progress import Progress
from ..files.committing import BeforeReplacing
from ..files.geopackage import Features, write_styled
from . import styles
from .groups import ResultLayers, open_vector

# Stepping hides symbols rather than filtering the layer, which would also hide rows from a fit.
_EVENT = "isoseist_event"
_IS_STEPPED_TO = f'"event_id" = @{_EVENT}'
_IS_SHOWN = f"coalesce(@{_EVENT}, '') = '' OR {_IS_STEPPED_TO}"


def write_observations(
    observations: Observations, path: Path, progress: Progress, before_replacing: BeforeReplacing
) -> None:
    events = observations.event_table()
    layers = [Features.of_points("observations", observations.to_table())]
    if "lat" in events:
        layers.append(Features.of_points("events", events))
    degrees = observations.rated().points["intensity"].astype(int).unique().tolist()
    save_styles = partial(_save_styles, observations=observations, degrees=degrees)
    write_styled(path, layers, save_styles, progress, before_replacing)


def observation_layers(observations: Observations, path: Path) -> ResultLayers:
    title = tr("Synthetic observations") if observations.is_synthetic else tr("Observations")
    scale = f" ({', '.join(observations.scales)})" if observations.scales else ""
    layers = [open_vector(path, "observations", title + scale)]
    if observations.events["lat"].notna().any():
        layers.insert(0, open_vector(path, "events", tr("Epicentres")))
    return ResultLayers(path.stem, layers, kind="points")


def show_event(layer: QgsVectorLayer, event_id: str) -> None:
    """Draw only one event's points, or with an empty id all of them."""
    QgsExpressionContextUtils.setLayerVariable(layer, _EVENT, event_id)
    layer.triggerRepaint()


def _save_styles(path: Path, observations: Observations, degrees: list[int]) -> None:
    *epicentres, points = observation_layers(observations, path).shown
    names = {
        k: name + (f", {roman(k + 0.5)}" if k < 12 else "")
        for k, name in degree_names(degrees).items()
    }
    styles.style_degree_points(points, "intensity", names)
    renderer = points.renderer()
    renderer.setClassAttribute("""if(coalesce("set_aside", '') = '', floor("intensity"), 0)""")
    grey = QgsMarkerSymbol.createSimple({"size": "1.2", "color": "#9aa1a9", "outline_style": "no"})
    renderer.addCategory(QgsRendererCategory(0, grey, tr("set aside")))
    labels = QgsPalLayerSettings()
    labels.fieldName = f'if({_IS_STEPPED_TO}, "intensity_text", NULL)'
    labels.isExpression = True
    labels.setFormat(styles.text_format(6.5, halo_mm=0.5))
    labels.dist = 1.0
    points.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    points.setLabelsEnabled(True)
    for layer in epicentres:
        styles.style_epicentre(layer)
        layer.setLabelsEnabled(False)
        layer.renderer().symbol().setSize(4.4 if len(observations.events) < 30 else 2.8)
    for layer in (*epicentres, points):
        for symbol in layer.renderer().symbols(QgsRenderContext()):
            symbol.symbolLayer(0).setDataDefinedProperty(
                QgsSymbolLayer.Property.PropertyLayerEnabled, QgsProperty.fromExpression(_IS_SHOWN)
            )
        styles.save_style(layer)
