import pytest
from isoseist.ui.dialogs.hazard import HazardDialog
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest


@pytest.fixture
def dialog(host):
    made = HazardDialog(host, host.window)
    made.settings.editors["cell"].setValue(4)
    made.recurrence.choose("catalogue")
    made.show()
    return made


def drawn(dialog):
    """The axes of the dock's chart, which is drawn only while it can be seen."""
    dialog.show()
    dialog.site.chart.redraw()
    return dialog.site.chart.figure.axes


def test_from_a_catalogue_to_a_probed_site_a_scenario_and_a_sheet(
    dialog, host, explorer, hand, finish, catalogue_file, tmp_path
):
    hand.press(dialog.run_button)
    assert "No catalogue" in dialog.problem.text()
    dialog.catalogue.choose(catalogue_file)
    finish(dialog, dialog.chart_button)
    dialog.completeness.redraw()
    assert dialog.completeness.figure.axes[0].has_data()
    finish(dialog)
    assert host.project.mapLayersByName("Intensity with 10% probability in 50 years (MCS)")

    hand.click((43.3, 13.3))
    finish(dialog, None)
    assert "return period" in dialog.site.summary.text()
    assert [axes.has_data() for axes in drawn(dialog)] == [True, True]
    host.explore, table = explorer.show_source, dialog.site.table
    first = table.visualRect(table.rows.index(0, 0)).center()
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=first)
    assert explorer.panel.options.title.text() == "North 1900"
    assert explorer.panel.source.source().i0 == 10

    host.project.removeAllMapLayers()
    finish(dialog, dialog.sheet_button)
    assert host.printed[0].itemById("Caution").text() == "Not a building-code map"

    made = dialog.hazard
    dialog.open_result(tmp_path / "scenarios" / "hazard")
    finish(dialog, None)
    assert dialog.hazard is not made
    assert dialog.hazard.sources == made.sources


def test_a_layer_on_the_area_of_the_canvas(dialog, host, scratch, finish):
    fields = "field=year:integer&field=mw:double"
    layer = scratch(f"Point?crs=EPSG:4326&{fields}", ("POINT(13 43)", 1850, 6.0))
    host.canvas.setDestinationCrs(layer.crs())
    host.zoom_to(12.5, 42.5, 13.5, 43.5)
    north = host.canvas.extent().yMaximum()
    dialog.catalogue.choose(layer.id())
    dialog.area.choose("canvas")
    finish(dialog)
    assert dialog.hazard.grid.north == pytest.approx(north)


def test_unknown_columns_are_asked_for(dialog, hand, until, tmp_path):
    (tmp_path / "odd.csv").write_text("up,across,year,i0\n43,13,1850,9\n")
    dialog.catalogue.choose(tmp_path / "odd.csv")
    hand.press(dialog.chart_button)
    until(lambda: dialog.task is None)
    assert dialog.picker.isVisible()


def test_a_column_can_be_chosen_though_nothing_was_refused(host, until, write):
    dialog = HazardDialog(host, host.window)
    dialog.catalogue.choose(write("date,lat,lon,mag,Tiefe\n1900,43,13,6,30\n"))
    dialog.columns_button.click()
    until(lambda: dialog.task is None)
    dialog.picker.choices["depth_km"].choose("Tiefe")
    dialog.picker.accept()
    dialog.chart_button.click()
    until(lambda: dialog.task is None)
    assert 'from "Tiefe"' in dialog.report.toPlainText()


def test_the_window_fits_a_law_unless_told_otherwise(host, explorer, hand, finish, tmp_path):
    dialog = HazardDialog(host, host.window)
    dialog.show()
    assert "recommended" in dialog.recurrence.currentText()
    hand.press(dialog.sample)
    dialog.settings.editors["cell"].setValue(10)
    finish(dialog)
    assert (tmp_path / "scenarios" / "hazard" / "recurrence.png").read_bytes()[1:4] == b"PNG"
    assert drawn(dialog)[0].get_title("left") == "How often each size is reached"

    busiest = dialog.hazard.events.iloc[0]
    hand.click((busiest["lat"], busiest["lon"]))
    finish(dialog, None)
    assert "90% range" in dialog.site.summary.text()
    host.explore = explorer.show_source
    dialog.site.controlling.click()
    assert explorer.panel.options.title.text().startswith("Near ")


def test_from_a_source_model_to_its_controlling_earthquake(
    dialog, host, explorer, hand, finish, source_models
):
    dialog.catalogue.choose(source_models / "characteristic-fault.xml")
    finish(dialog)
    (faults,) = host.project.mapLayersByName("Fault sources")
    (fault,) = faults.getFeatures()
    assert (fault["name"], fault["yearly_rate"]) == ("Whole fault", pytest.approx(0.006))
    assert not dialog.hazard.alerts

    hand.click((38.0, 22.0))
    finish(dialog, None)
    assert [axes.has_data() for axes in drawn(dialog)] == [True, True]
    host.explore = explorer.show_source
    dialog.site.controlling.click()
    opened = explorer.panel.source.source()
    assert opened.magnitude == 6.9
    assert opened.rupture.length_km == pytest.approx(67, abs=2)
    finish(dialog, dialog.sheet_button)
    assert host.printed[0].itemById("Caution").text() == "Not a building-code map"
