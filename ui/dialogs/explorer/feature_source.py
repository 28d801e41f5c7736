"""The source that a selected feature of a catalogue or a fault layer stands for."""

from __future__ import annotations

from qgis.core import QgsMapLayer, QgsVectorLayer

from ....core.errors import InputError
from ....core.formats.events import read_events
from ....core.language import tr
from ....core.series import sources_of
from ....core.source import Source
from ...maps.layer_tables import LayerSnapshot


def selected_source(layer: QgsMapLayer | None, size: dict[str, float]) -> tuple[Source, bool]:
    """The source, and whether the feature has a size of its own; otherwise it gets `size`."""
    selected = layer.selectedFeatureCount() if isinstance(layer, QgsVectorLayer) else 0
    if selected != 1:
        raise InputError(
            tr(
                "{count} features are selected in the active layer. Select exactly one.",
                count=selected,
            )
        )
    events, _ = read_events(LayerSnapshot(layer, selected_only=True).table())
    has_size = bool(events[["i0", "magnitude"]].notna().to_numpy().any())
    return sources_of(events, **size)[0], has_size
