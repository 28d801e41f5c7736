"""Looking never changes the scenario, and the answer comes first."""

import numpy as np
import pandas as pd
import pytest
from isoseist.ui.dialogs.explorer.key import key_rows
from isoseist.ui.layers.frames import SEA
from qgis.PyQt.QtCore import QCoreApplication, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QColor, QWheelEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox

NORCIA, FOLIGNO = (42.79, 13.09), (42.955, 12.703)


@pytest.fixture
def placed(explorer, hand, shown):
    for fold in explorer.panel.folds:
        fold.set_open(False)
    explorer.panel.source.size_kind.choose("magnitude")
    explorer.panel.source.magnitude.setValue(6.5)
    explorer.host.zoom_to(11.5, 42, 14.6, 43.8)
    hand.click(NORCIA)
    return shown().request


def test_a_drag_pans_and_a_click_inspects(explorer, hand, placed, shown):
    hand.click(FOLIGNO)
    assert explorer.panel.places.table.currentIndex().siblingAtColumn(0).data() == "Foligno"
    start, end = hand.pixel((42.4, 12.2)), hand.pixel((42.6, 12.9))
    before = hand.pixel(NORCIA)
    hand.drag((42.4, 12.2), (42.5, 12.5), (42.6, 12.9))
    assert (hand.pixel(NORCIA) - before - (end - start)).manhattanLength() <= 2
    QTest.keyClick(explorer.host.canvas, Qt.Key.Key_Return)
    assert shown().request == placed


def test_the_wheel_changes_nothing_in_passing(explorer, placed):
    form, at = explorer.panel.source, QPointF(5, 5)
    for box in (form.magnitude, form.size_kind, form.lat):
        box.setFocus()
        idle = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(at, at, QPoint(), QPoint(0, -120), *idle, False)
        QCoreApplication.sendEvent(box, event)
    assert explorer.scenario.request == placed


def test_placing_again_is_asked_for_and_can_be_called_off(explorer, hand, placed):
    hand.press(explorer.panel.pick)
    QTest.keyClick(explorer.host.canvas, Qt.Key.Key_Escape)
    hand.click(FOLIGNO)
    assert explorer.scenario.request == placed
    hand.press(explorer.panel.pick)
    hand.click(FOLIGNO)
    assert explorer.scenario.request.source.lon == pytest.approx(FOLIGNO[1], abs=0.01)
    assert not explorer.panel.pick.isChecked()


def test_undo_takes_back_a_whole_drag_and_a_mistake(explorer, hand, placed):
    assert not explorer.panel.undo.isEnabled()
    hand.drag(NORCIA, (42.9, 13.2), (43.0, 13.3), (43.1, 13.4))
    moved = explorer.scenario.request
    hand.type(explorer.panel.source.magnitude, "5")
    hand.press(explorer.panel.undo)
    assert explorer.scenario.request == moved
    hand.type(explorer.panel.source.lat, "95")
    hand.press(explorer.panel.undo)
    assert explorer.scenario.request == moved
    QTest.keyClick(explorer.host.canvas, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert explorer.scenario.request == placed


@pytest.mark.parametrize("unticked", [False, True])
def test_a_new_place_lets_go_of_the_old_rupture(explorer, hand, placed, shown, unticked):
    form = explorer.panel.source
    hand.type(form.search, "Istanbul")
    hand.draw((40.8, 28.4), (40.8, 28.7), (40.8, 29.0))
    assert explorer.panel.rupture_fold.summary.startswith("yours, 5")
    form.has_rupture.setChecked(not unticked)
    hand.type(form.search, "Norcia")
    assert not explorer.scenario.request.source.has_rupture
    form.has_rupture.setChecked(True)
    rupture = shown().decay.source.rupture
    assert (rupture.lat, rupture.lon) == pytest.approx(NORCIA, abs=0.02)
    assert explorer.panel.problems.text() == ""


def test_find_ranks_by_size_and_spells_out_countries(explorer, hand, placed, shown, until):
    search = explorer.panel.source.search
    QTest.keyClicks(search, "Concepcion")
    until(lambda: search.list.model().rowCount())
    assert search.list.model().stringList()[0].startswith("Concepción, Chile (")
    search.list.popup().hide()
    hand.type(search, "Concepcion")
    assert explorer.scenario.request.source.lat == pytest.approx(-36.8, abs=0.1)
    hand.type(search, "Concepcion, Paraguay")
    assert explorer.scenario.request.source.lat == pytest.approx(-23.4, abs=0.1)
    hand.type(search, "Bucharest")
    shown()
    until(lambda: explorer.host.canvas.grab() and explorer.overlay.labelled[:1] == ["Bucharest"])
    assert not any(name.startswith("Sector") for name in explorer.overlay.labelled)


def test_the_preview_has_the_sheets_landscape_and_no_square_edge(explorer, hand, placed, shown):
    explorer.panel.options.radius.setValue(10)
    shown()
    picture = explorer.overlay.picture
    assert picture.scenery.pixelColor(hand.pixel((43.4, 14.3))).name() == QColor(SEA).name()
    assert picture.scenery.pixelColor(hand.pixel(FOLIGNO)).alpha() < 128
    assert picture.image.pixelColor(hand.pixel(FOLIGNO)).alpha() > 128


def test_it_opens_on_the_question_and_the_answer(explorer, placed, until):
    panel = explorer.panel
    until(panel.answer.isVisible)
    controls = panel.findChildren((QAbstractButton, QAbstractSpinBox, QComboBox))
    assert sum(each.isVisible() for each in controls) <= 20
    assert not panel.map.about.isVisible()
    assert panel.tabs.currentWidget() is panel.places
    assert panel.places.sites.names[0] == "Norcia"
    assert panel.depth_fold.summary == "10 km, as is usual here"
    panel.depth_fold.line.setFocus()
    QTest.keyClick(panel.depth_fold.line, Qt.Key.Key_Space)
    assert panel.source.depth.isVisible()


def test_print_opens_the_sheet_whose_counts_are_the_panels_and_the_files(
    explorer, hand, placed, keep, until
):
    panel, host = explorer.panel, explorer.host
    until(lambda: panel.answer.losses)
    rows = key_rows(explorer.overlay.picture, panel.answer.losses, False)[1:]
    (kept,) = keep(panel.sheet)
    until(lambda: host.viewed)
    assert (host.viewed, host.opened) == ([kept.folder / "sheet.pdf"], [])
    hand.press(panel.edit_sheet)
    (layout,) = host.opened
    assert layout.itemById("Headline").text() == panel.answer.people.text()
    assert panel.answer.alert.text().endswith(layout.itemById("Deaths").text())
    stored = pd.read_csv(kept.folder / "losses.csv").iloc[0]
    assert f"About {float(f'{stored.people_7:.2g}'):,.0f} people" in panel.answer.people.text()
    assert layout.itemById("Chance of 100+").text() == f"{stored.p_deaths_100:.0%}"
    on_sheet = [layout.itemById(f"Would feel it {text.split()[0]}").text() for _, text, _ in rows]
    assert on_sheet == [figure for _, _, figure in rows]
    at_7 = float(layout.itemById("Would feel it VII").text().replace(",", ""))
    assert np.isclose(at_7, stored.people_7 - stored.people_8, rtol=0.05)
