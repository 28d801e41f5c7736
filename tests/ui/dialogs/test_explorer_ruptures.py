"""Drawing, editing and picking ruptures on the map."""

import numpy as np
import pytest
from isoseist.core import Sites
from isoseist.core.scenarios.footprint import footprint
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

TRACE = [(42.4, 12.4), (42.8, 12.6), (43.0, 13.2)]


@pytest.fixture
def form(explorer):
    explorer.panel.map.models.choose("allen2012-rrup")
    explorer.panel.source.magnitude.setValue(7.3)
    explorer.host.zoom_to(11.5, 42, 14.3, 44)
    return explorer.panel.source


@pytest.fixture
def traced(explorer, form, hand, shown):
    hand.press(form.draw)
    for point in TRACE:
        hand.click(point)
    QTest.keyClick(explorer.host.canvas, Qt.Key.Key_Return)
    return shown()


def top_edge(scenario):
    return scenario.decay.from_surface.surface.grids[0][0, :, :2]


def test_a_trace_is_drawn_and_its_vertices_moved_added_and_removed(explorer, traced, hand, shown):
    assert top_edge(traced) == pytest.approx(np.array(TRACE), abs=0.01)
    assert explorer.host.canvas.mapTool() is explorer.tool
    hand.drag(TRACE[0], (42.3, 12.3), (42.2, 12.2))
    hand.drag((42.95, 13.05), (43.1, 13.0), (43.2, 12.9))
    expected = [(42.2, 12.2), TRACE[1], (43.2, 12.9), TRACE[2]]
    assert top_edge(shown()) == pytest.approx(np.array(expected), abs=0.01)
    hand.click((43.2, 12.9), Qt.MouseButton.RightButton)
    assert top_edge(shown()) == pytest.approx(np.delete(expected, 2, 0), abs=0.01)


def test_escape_brings_back_the_rupture_from_before(explorer, form, traced, hand):
    hand.press(form.draw)
    hand.click((43.5, 13.5))
    hand.click((43.6, 14))
    assert explorer.scenario.request != traced.request
    QTest.keyClick(explorer.host.canvas, Qt.Key.Key_Escape)
    assert explorer.scenario.request == traced.request


def test_the_dip_and_its_side_reach_the_files_and_reopen(explorer, form, traced, hand, shown, keep):
    form.mechanism.choose("normal")
    east, west = Sites(42.6, 12.6), Sites(42.62, 12.42)
    assert shown().decay.source.surface.projection_distance_km(east) == 0
    hand.press(form.flip)
    scenario = shown()
    assert scenario.decay.source.surface.projection_distance_km(west) == 0
    assert "dips 50° to the north-west" in explorer.panel.notes.text()
    (kept,) = keep()
    (area,) = QgsVectorLayer(f"{kept.folder}/scenario.gpkg|layername=projection").getFeatures()
    assert area.geometry().area() == pytest.approx(footprint(scenario.decay).polygons.area)
    hand.press(explorer.panel.pick)
    hand.click((43.8, 14.1))  # far from the fault, so another earthquake
    assert shown().decay.source.rupture is None
    explorer.panel.kept.list.setCurrentRow(0)
    hand.press(explorer.panel.kept.reopen)
    assert shown().request.source == scenario.request.source


def test_a_model_that_cannot_follow_the_fault_says_so(explorer, traced, shown):
    explorer.panel.map.models.choose("allen2012")
    assert footprint(shown().decay).lines == []
    assert "the rupture is not used" in explorer.panel.problems.text()
    explorer.panel.map.models.choose("italy")
    assert len(footprint(shown().decay).lines) == 1
    assert "one straight, vertical line" in explorer.panel.notes.text()


def test_a_fault_is_picked_by_a_click(explorer, form, hand, shown, scratch, until):
    layer = scratch(
        "LineString?crs=EPSG:32633&field=name:string&field=dip:double",
        ("LINESTRING(300000 4750000, 340000 4750000)", "Wanted", 35),
        ("LINESTRING(300000 4800000, 340000 4800000)", "Other", 80),
    )
    until(lambda: layer in explorer.host.canvas.layers())
    explorer.host.zoom_to(11.5, 42, 14.3, 44)
    hand.press(form.pick_fault)
    hand.click((42.2, 14))
    assert "no fault there" in explorer.panel.problems.text()
    hand.click((42.882, 12.8))
    scenario = shown()
    assert (scenario.title, scenario.request.source.dip) == ("Wanted", 35)
    assert scenario.request.source.rupture.length_km == pytest.approx(40, abs=0.05)
