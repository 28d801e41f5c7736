"""What a new user does without a thought."""

import pandas as pd
import pytest
from isoseist.core import Source
from isoseist.core.support.about import RESOURCES
from isoseist.ui.dialogs.hazard import HazardDialog
from isoseist.ui.dialogs.import_ import ImportDialog
from isoseist.ui.dialogs.manual import PAGES, Manual
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtTest import QTest


@pytest.mark.parametrize(("text", "lat"), [("Napoli", 40.85), ("Etna", 37.75), ("42,5 13,2", 42.5)])
def test_find(explorer, hand, text, lat):
    hand.type(explorer.panel.source.search, text)
    assert explorer.scenario.request.source.lat == pytest.approx(lat, abs=0.01)


@pytest.mark.parametrize("name", ["magnitude", "depth", "lat"])
def test_a_click_in_a_number_box_and_typing_replace_the_number(fresh_explorer, name):
    fresh_explorer.show_source(Source(42.35, 13.38, magnitude=6))
    box = getattr(fresh_explorer.panel.source, name)
    for text in ("6.3", "7"):
        QTest.mouseClick(box.lineEdit(), Qt.MouseButton.LeftButton)
        QTest.keyClicks(box, text)
        QTest.keyClick(box, Qt.Key.Key_Return)
        assert box.number() == float(text)


def test_a_title_stays_with_its_earthquake_and_its_project(explorer, host):
    named = Source(42.83, 13.11, 9, name="Norcia 2016")
    explorer.show_source(named)
    explorer.panel.source.set_epicentre(42.85, 13.1)
    assert explorer.scenario.title == "Norcia 2016"
    assert "Norcia 2016" in explorer.panel.told.text()
    explorer.panel.source.set_epicentre(38.1, 15.6)
    assert "Norcia" not in explorer.scenario.title
    explorer.show_source(named)
    explorer.panel.options.radius.set_number(33)
    host.project.clear()
    explorer.panel.source.set_epicentre(42.83, 13.11)
    assert (explorer.scenario.request.source.name, explorer.scenario.request.radius_km) == (
        "",
        None,
    )


def test_an_observed_field_offers_its_earthquake(explorer, hand, until, write):
    explorer.show_source(Source(45, 9, 7))
    head = "lat,lon,intensity,epicentre_lat,epicentre_lon,i0\n"
    explorer.panel.options.field_input.choose(
        write(head + "43,13,7,43.1,13.1,8\n43.2,13,6,43.1,13.1,8\n")
    )
    until(explorer.panel.offer.isVisible)
    hand.press(explorer.panel.offer)
    assert (explorer.scenario.request.source.lat, explorer.scenario.request.source.i0) == (43.1, 8)
    assert not explorer.panel.offer.isVisible()


def test_an_earlier_events_file_does_not_go_with_the_next_reports(host, write):
    form = ImportDialog(host, host.window).inputs
    form.use_sample()
    form.observations.choose(write("lat,lon,intensity\n43,13,7\n"))
    assert form.events.name() == ""
    form.observations.choose("")
    form.events.choose(RESOURCES / "sample" / "synthetic-events.csv")
    form.observations.choose(RESOURCES / "sample" / "synthetic-observations.csv")
    assert form.events.name()


def test_two_scenarios_are_told_apart_and_their_difference_has_places(explorer, host, keep, until):
    explorer.panel.options.radius.set_number(30)
    for i0 in (8, 10):
        explorer.show_source(Source(42.35, 13.38, i0, name="Test"))
        kept = keep()
    explorer.panel.kept.list.selectAll()
    keep(explorer.panel.kept.compare)
    for named in (host.project.mapLayers().values(), host.project.layerTreeRoot().findGroups()):
        assert len({each.name() for each in named}) == len(named)
    table = pd.read_csv(next(kept[1].folder.glob("minus-*.csv")))
    assert (table["place"][0], table["difference"][0]) == ("L'Aquila", 2)
    assert explorer.panel.places.table.rows.rowCount() == len(table)


def test_printing_the_current_view_shows_progress(explorer, host, keep, until, hand):
    explorer.show_source(Source(42.35, 13.38, 9))
    keep()
    host.zoom_to(13.3, 42.3, 13.5, 42.4)
    frame = explorer.panel.options.paper.editors["frame"]
    frame.setCurrentIndex(frame.count() - 1)
    hand.press(explorer.panel.sheet)
    assert explorer.panel.progress.isVisible()
    until(lambda: host.printed)
    assert host.printed[0].itemById("Map").extent().width() < 25e3


def test_the_tutorials_hazard_map(host, hand, finish, pdf_text):
    dialog, docked = HazardDialog(host, host.window), []
    host.add_dock = docked.append
    dialog.show()
    hand.press(dialog.sample)
    finish(dialog, dialog.chart_button)
    assert dialog.settings.values()["complete"].startswith("VI=185")
    dialog.settings.editors["cell"].set_number(5)
    finish(dialog)
    assert (dialog.isVisible(), docked) == (False, [dialog.dock])
    finish(dialog, dialog.sheet_button)
    text = " ".join(pdf_text(next(host.results_folder().glob("hazard/sheet.pdf"))).split())
    assert "catalogue is synthetic" in text
    assert "10% chance of being reached or exceeded there within 50 years" in text
    for place, _, _, period in host.printed[0].itemById("Places").multiFrame().tableContents()[1:]:
        # The degree of the row is reached at least as often as the map's 10% in 50 years.
        assert float(period.content().split()[1]) <= 480
        assert text.count(place.content()) >= 2  # on the map too
    dialog.catalogue.choose("")
    assert dialog.settings.values()["complete"] == "auto"


@pytest.mark.parametrize("window", PAGES)
def test_help_opens_at_the_right_place(host, window):
    manual = Manual(host.window)
    manual.show_topic(window)
    heading, section = manual.page.textCursor().block().text(), PAGES[window].partition("#")[2]
    assert heading and section in ("", heading.lower().replace(" ", "-"))
    manual.page.anchorClicked.emit(QUrl("../README.md#limits"))
    assert manual.page.textCursor().block().text() == "Limits"


def test_every_window_has_help_and_terms_explain_themselves(explorer, host, hand):
    asked, dialog = [], ImportDialog(host, host.window)
    host.open_help = asked.append
    hand.press(explorer.panel.help)
    dialog.help_button.click()
    assert asked == ["scenario", dialog.topic]
    explorer.show_source(Source(42.35, 13.38, 9))
    assert "estimated from felt reports" in explorer.panel.source.magnitude_type.toolTip()
    assert "worst-hit" in explorer.panel.source.size_kind.toolTip()
    assert "Lower is better" in explorer.panel.map.about.toolTip()
