import shutil
import threading

import numpy as np
import pandas as pd
import pytest
from isoseist.core import Sites
from isoseist.core.geography import geodesy
from isoseist.ui.charts.palette import DEGREE_COLOURS
from isoseist.ui.dialogs.explorer import preview
from isoseist.ui.dialogs.explorer.kept_store import read_kept
from isoseist.ui.dialogs.explorer.projector import Projector
from qgis.core import QgsCoordinateReferenceSystem, QgsLayoutItemMap, QgsRasterLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

COLFIORITO = (43.02, 12.879)


@pytest.fixture
def placed(explorer, hand, shown):
    explorer.panel.map.models.choose("italy-beta-binomial")
    explorer.host.zoom_to(11.5, 42, 14.3, 44)
    hand.click(COLFIORITO)
    return shown()


def test_one_click_gives_a_map_and_leaves_no_trace(explorer, hand, shown, project, tmp_path):
    layers = set(project.mapLayers())
    project.setDirty(False)
    hand.click(COLFIORITO)
    source = shown().request.source
    assert (source.lat, source.lon) == pytest.approx(COLFIORITO, abs=0.03)
    assert "Foligno" in explorer.panel.places.sites.names
    assert set(project.mapLayers()) == layers
    assert not project.isDirty()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("crs", "place", "rotation"),
    [
        ("EPSG:4326", COLFIORITO, 0),
        ("EPSG:32633", COLFIORITO, 30),
        ("EPSG:3832", (-17, 179.9), 0),
        ("EPSG:3857", (0.05, -0.05), 0),
        ("EPSG:3031", (-89.7, 40), 0),
    ],
)
def test_the_preview_is_right_in_any_crs(explorer, host, hand, shown, crs, place, rotation):
    host.canvas.setDestinationCrs(QgsCoordinateReferenceSystem(crs))
    host.canvas.setRotation(rotation)
    host.centre_on(*place)
    host.canvas.zoomScale(1_000_000)
    explorer.panel.source.i0.choose(10.0)
    hand.click(place)
    scenario = shown()
    source = scenario.request.source
    assert geodesy.inverse(source.lat, source.lon, *place)[0] < 0.5
    pixels = np.random.default_rng(12).integers(150, 500, (150, 2)).tolist()
    lat, lon = np.array([Projector(host).position(x + 0.5, y + 0.5) for x, y in pixels]).T
    expected = scenario.forecast(Sites(lat, lon)).mode
    palette = np.array([QColor(name).getRgb()[:3] for name in DEGREE_COLOURS])
    colours = np.array(
        [explorer.overlay.picture.image.pixelColor(x, y).getRgb()[:3] for x, y in pixels]
    )
    drawn = np.abs(colours[:, None] - palette).sum(axis=2).argmin(axis=1) + 1
    assert (drawn == expected).mean() > 0.98
    assert len(set(expected)) >= 3


def test_dragging_the_epicentre_a_rupture_and_its_tip(explorer, hand, placed, shown):
    hand.drag(COLFIORITO, (43.1, 13), (43.3, 13.2))
    source = shown().request.source
    assert (source.lat, source.lon, source.rupture) == (
        pytest.approx(43.3, abs=0.01),
        pytest.approx(13.2, abs=0.01),
        None,
    )
    hand.draw((42.6, 12.5), (42.8, 12.5), (43.0, 12.5))
    rupture = shown().decay.source.rupture
    assert rupture.length_km == pytest.approx(44.4, abs=1)
    assert not explorer.scenario.decay.ellipses.are_circles
    hand.drag((43.0, 12.5), (42.6, 13.1))
    tips = shown().decay.source.rupture.tips
    assert np.array(tips) == pytest.approx(np.array([(42.6, 12.5), (42.6, 13.1)]), abs=0.01)
    before = explorer.scenario.request
    hand.drag((42.6, 12.8), (43.5, 13.5), release=False)
    assert explorer.scenario.request != before
    QTest.keyClick(explorer.host.canvas, Qt.Key.Key_Escape)
    assert explorer.scenario.request == before


def test_a_fast_drag_drops_stale_previews(explorer, hand, placed, shown, monkeypatch):
    gate, computed, image = threading.Event(), [], preview._picture

    def held_up(scenario, view, mesh):
        gate.wait(60)
        computed.append(scenario)
        return image(scenario, view, mesh)

    monkeypatch.setattr(preview, "_picture", held_up)
    hand.drag(COLFIORITO, *((43.05 + 0.02 * step, 13) for step in range(30)))
    gate.set()
    assert shown() is computed[-1]
    assert len(set(computed)) <= 2


def test_the_keyboard_alone_makes_and_keeps_a_scenario(explorer, hand, shown, until, project):
    form = explorer.panel.source
    hand.type(form.search, "norcia")
    assert shown().request.source.lat == pytest.approx(42.79, abs=0.02)
    hand.type(form.lat, "43,25")
    QTest.keyClick(form.i0, Qt.Key.Key_Up)
    assert (shown().request.source.lat, shown().request.source.i0) == (43.25, 8.5)
    hand.type(form.lat, "95")
    assert "Latitude 95" in explorer.panel.problems.text()
    assert explorer.overlay.picture is None
    assert not explorer.panel.keep.isEnabled()
    hand.type(form.search, "xyzzy")
    assert "xyzzy" in explorer.panel.problems.text()
    QTest.keyClick(explorer.host.canvas, Qt.Key.Key_Return)
    assert shown().request.source.lat == pytest.approx(42.79, abs=0.1)
    form.search.setFocus()
    reached = []
    for _ in range(40):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        reached.append(QApplication.focusWidget())
    assert {form.lon, form.i0, explorer.panel.map.models, explorer.panel.keep} <= set(reached)
    QTest.keyClick(explorer.panel.keep, Qt.Key.Key_Space)
    until(lambda: read_kept(project))


def test_controls_follow_the_model_and_the_measure(explorer, placed, shown):
    panel = explorer.panel
    panel.map.models.choose("italy")
    assert not panel.source.depth.isVisible()
    assert not panel.map.degree.isVisible()
    panel.map.models.choose("etna")
    assert "EMS-98" in panel.map.about.text()
    assert "outside the model's region" in panel.problems.text()
    panel.map.kind.choose("at-least")
    assert panel.map.degree.isVisible()
    assert shown().request.measure.degree == 7


@pytest.mark.parametrize("size", ["magnitude", "i0", "both"])
def test_it_fits_a_small_screen(explorer, placed, shown, size):
    explorer.panel.source.size_kind.choose(size)
    for fold in explorer.panel.folds:
        fold.set_open(False)
    shown()
    area = explorer.panel.layout().itemAt(0).widget()
    assert area.widget().minimumSizeHint().width() <= 350 - 25
    assert area.widget().minimumSizeHint().height() + explorer.panel.keep.height() <= 560
    assert explorer.minimumSizeHint().width() <= 350


def test_the_probe_follows_the_pointer(explorer, hand, placed):
    probe = explorer.panel.probe
    explorer.panel.tabs.setCurrentWidget(probe)
    hand.move((42.955, 12.703))
    assert "Foligno" in probe.place.text()
    expected = placed.forecast(Sites(42.955, 12.703)).probabilities[0]
    assert probe.bars.probabilities == pytest.approx(expected, abs=0.01)


def test_the_table_sorts_and_is_linked_to_the_map(explorer, hand, placed):
    places = explorer.panel.places
    explorer.panel.tabs.setCurrentWidget(places)
    places.table.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    assert places.table.model().index(0, 0).data() == "Perugia"
    QTest.keyClick(places.table, Qt.Key.Key_Down)
    QTest.keyClick(places.table, Qt.Key.Key_Up)
    assert explorer.overlay.marked == pytest.approx((43.11, 12.39), abs=0.01)
    hand.click((42.955, 12.703), Qt.MouseButton.RightButton)
    assert places.table.currentIndex().siblingAtColumn(0).data() == "Foligno"
    assert "People are an estimate" in places.people.text()


def test_a_selected_fault_or_earthquake(explorer, hand, scratch, placed):
    fault = "LineString (320000 4750000, 331000 4765000, 340000 4780000)"
    layer = scratch(
        "LineString?crs=EPSG:32633&field=name:string&field=Mw:double", (fault, "Fault <b>", 6.4)
    )
    explorer.host.canvas.setCurrentLayer(layer)
    hand.press(explorer.panel.source.from_feature)
    assert "0 features are selected" in explorer.panel.problems.text()
    layer.selectAll()
    hand.press(explorer.panel.source.from_feature)
    source = explorer.scenario.request.source
    assert (source.name, source.magnitude) == ("Fault <b>", 6.4)
    assert source.length_km == pytest.approx(36.06, abs=0.05)


def test_keep_reopen_replace_and_compare(explorer, hand, placed, keep, project, tmp_path, until):
    (first,) = keep()
    assert explorer.overlay.picture is None
    assert (first.folder / "intensity.tif").is_file()
    explorer.panel.source.i0.choose(10.0)
    assert not project.layerTreeRoot().findGroup(first.title).isVisible()
    keep()
    assert project.write(str(tmp_path / "study.qgz"))
    project.clear()
    assert explorer.scenario is None
    assert explorer.panel.kept.list.count() == 0

    moved = tmp_path / "moved"
    moved.mkdir()
    for name in ("study.qgz", "scenarios"):
        shutil.move(tmp_path / name, moved / name)
    assert project.read(str(moved / "study.qgz"))
    kept = explorer.panel.kept
    explorer.panel.tabs.setCurrentWidget(kept)
    kept.list.setCurrentRow(0)
    hand.press(kept.reopen)
    assert explorer.scenario.request == placed.request
    explorer.panel.source.i0.choose(7.0)
    count = project.count()
    first, second = keep(kept.replace)  # onto files that are open in QGIS
    assert first.folder.is_relative_to(moved)
    assert first.scenario().request.source.i0 == 7
    assert project.count() == count
    zones = project.layerTreeRoot().findGroup(first.title).findLayers()[2].layer()
    assert max(zone["degree"] for zone in zones.getFeatures()) == 7

    kept.list.selectAll()
    keep(kept.compare)
    (path,) = second.folder.glob("minus-*.tif")
    assert QgsRasterLayer(str(path)).dataProvider().bandStatistics(1).maximumValue >= 3
    assert "minus" in project.layerTreeRoot().findGroups()[0].name()
    hand.press(kept.remove)
    assert read_kept(project) == []
    assert (first.folder / "scenario.json").is_file()


def test_sites_in_utm_and_a_layer_without_crs(explorer, scratch, placed, shown, keep, until):
    options = explorer.panel.options
    layer = scratch(
        "Point?crs=EPSG:32633&field=name:string&field=beds:integer",
        ("Point (327173 4775218)", "Ospedale", None),
    )
    explorer.panel.source.set_epicentre(*COLFIORITO)
    options.site_input.choose(layer.id())
    until(lambda: options.sites is not None)
    table = pd.read_csv(keep()[0].folder / "sites.csv")
    assert table.loc[0, "name"] == "Ospedale"
    assert table.loc[0, "distance_km"] == pytest.approx(10, abs=0.05)
    lost = scratch("Point?field=name:string", ("Point (1 2)", "x"))
    lost.setCrs(QgsCoordinateReferenceSystem())
    options.site_input.choose(lost.id())
    assert "has no CRS" in explorer.panel.problems.text()
    assert len(keep()) == 1


def test_an_observed_field_over_the_scenario(
    explorer, placed, shown, keep, until, project, sample_files
):
    options = explorer.panel.options
    options.field_input.choose(sample_files[0])
    until(lambda: options.field is not None)
    options.events.choose("synthetic-03")
    scenario = shown()
    assert len(explorer.overlay.reports) == len(scenario.field.intensity) > 70
    keep()
    (layer,) = project.mapLayersByName("Observed minus forecast")
    assert all(f["residual"] == f["intensity"] - f["forecast"] for f in layer.getFeatures())
    assert len(layer.renderer().ranges()) == 7


def test_one_more_click_prints_a_sheet_over_the_users_layers(explorer, placed, keep, scratch, host):
    roads = scratch("LineString?crs=EPSG:4326", ("LineString (12 43, 14 43)",))
    (kept,) = keep(explorer.panel.sheet)
    (layout,) = host.printed
    assert (kept.folder / "sheet.pdf").stat().st_size > 50_000
    assert layout in host.project.layoutManager().layouts()
    assert isinstance(layout.itemById("Map"), QgsLayoutItemMap)
    assert layout.itemById("Map").layers()[-1] is roads


@pytest.mark.parametrize("disturbance", ["cancel", "close project", "remove layer", "unload"])
def test_disturbing_a_run_is_harmless(
    explorer, hand, scratch, placed, until, host, tmp_path, disturbance
):
    options = explorer.panel.options
    layer = scratch("Point?crs=EPSG:4326", ("Point (13 43)",))
    options.site_input.choose(layer.id())
    until(lambda: options.sites is not None)
    options.cell.setValue(0.15)
    hand.press(explorer.panel.keep)
    task = explorer.keeper.task
    until(lambda: task.progress() > 4)
    {
        "cancel": explorer.panel.cancel.click,
        "close project": host.project.clear,
        "remove layer": lambda: host.project.removeMapLayer(layer.id()),
        "unload": host.tasks.close,
    }[disturbance]()
    until(lambda: not host.tasks.are_running)
    goes_on = disturbance == "remove layer"
    assert len(read_kept(host.project)) == goes_on
    assert (tmp_path / "scenarios").exists() == goes_on


def test_closing_the_dock_clears_the_canvas(explorer, placed, until):
    explorer.close()
    until(lambda: not explorer.overlay.isVisible())
    assert explorer.host.canvas.mapTool() is None


def test_reports_update_the_preview_and_the_kept_map(
    explorer, hand, placed, shown, keep, until, write
):
    explorer.panel.tabs.setCurrentWidget(explorer.panel.probe)
    options, near = explorer.panel.options, Sites(43.4, 12.879)
    options.field_input.choose(
        write("lat,lon,intensity\n43.4,12.85,8\n43.41,12.9,8\n43.38,12.88,8\n")
    )
    until(lambda: options.field is not None)
    options.learn.setChecked(True)
    assert "cannot learn from reports" in explorer.panel.problems.text()
    explorer.panel.map.models.choose("italy")
    scenario = shown()
    assert scenario.forecast(near).mean > scenario.plain.at(near).mean + 1
    hand.move((43.4, 12.879))
    assert np.argmax(explorer.panel.probe.bars.probabilities) + 1 >= 7
    options.cell.setValue(2)
    assert keep()[0].scenario().forecast(near).mean == pytest.approx(scenario.forecast(near).mean)


def test_a_new_user_clicks_and_types_a_magnitude(explorer, hand, shown):
    panel = explorer.panel
    assert panel.map.models.currentData() == "auto"
    panel.source.size_kind.choose("magnitude")
    hand.click(COLFIORITO)
    assert shown().model.info.name == "italy-mw"
    assert "Model italy-mw is used" in panel.notes.text()
    assert "log score" in panel.map.about.text()
    panel.source.magnitude_type.choose("Me")
    assert shown().model.info.name == "italy-spatial-probit"
    assert "from Me" in panel.map.about.text()
    panel.source.magnitude.setValue(4)
    panel.source.set_epicentre(40.74, 13.9)
    assert "ischia" in shown().model.info.name
    panel.source.size_kind.choose("i0")
    panel.map.models.opening.emit()
    assert panel.map.models.itemText(1) == "Ischia, transferred"
    panel.map.models.choose("world")
    assert "needs a magnitude" in panel.problems.text()


def test_it_opens_on_a_magnitude(fresh_explorer):
    assert fresh_explorer.panel.source.size_given() == {"magnitude": 6}


def test_coordinates_are_typed_as_cells_hold_them(explorer, hand):
    form = explorer.panel.source
    hand.type(form.lat, "33 30 S")
    hand.type(form.lon, "71,5 O")
    assert (form.lat.number(), form.lon.number()) == (-33.5, -71.5)


def test_the_source_is_repainted_even_if_its_picture_is_slow(explorer, placed, until, monkeypatch):
    repainted = []
    monkeypatch.setattr(explorer.previewer, "show", lambda *_: None)
    monkeypatch.setattr(
        explorer.overlay, "update", lambda: repainted.append(explorer.overlay.source)
    )
    explorer.panel.source.set_epicentre(43.5, 13)
    until(lambda: repainted)
    assert repainted[-1].lat == 43.5
