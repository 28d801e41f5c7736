"""The window "Recent earthquakes", against made-up agencies."""

from datetime import timedelta

import pytest
from isoseist.core.support.instants import now
from isoseist.ui.dialogs.events import EventsDialog
from isoseist.ui.dialogs.explorer.kept_store import read_kept
from qgis.core import QgsSettings
from qgis.PyQt import sip


@pytest.fixture
def window(host, server):
    for agency in ("usgs", "emsc", "ingv"):
        QgsSettings().setValue(f"isoseist/servers/{agency}", server.url)
    dialog = EventsDialog(host, host.window)
    dialog.show()
    yield dialog
    host.tasks.close()
    sip.delete(dialog)


@pytest.fixture
def recent(made_up):
    return [
        made_up.event(1, now() - timedelta(hours=1), place="<b>[% 1+1 %]'"),
        made_up.event(2, now() - timedelta(hours=2), lat=38, lon=16),
    ]


@pytest.fixture
def press(window, hand, until):
    def press(button):
        hand.press(button)
        until(lambda: window.task is None)

    return press


def maps_in_view(project):
    groups = project.layerTreeRoot().findGroups()
    return [g.name() for g in groups if g.isVisible() and g.name().startswith("Mw")]


@pytest.mark.parametrize("agency", ["usgs", "emsc", "ingv"])
def test_search_choose_print(window, host, server, made_up, recent, press, pdf_text, agency):
    event_id = made_up.Agency(server, agency, recent).id
    window.form.agency.choose(agency)
    assert server.url in window.notice.text()
    assert not server.asked
    press(window.run_button)
    (layer,) = host.project.mapLayersByName(f"Recent earthquakes ({agency.upper()})")
    assert (layer.featureCount(), window.print_button.isEnabled()) == (2, False)
    layer.selectByIds([1])  # as with QGIS's tool for selecting on the map
    press(window.print_button)
    order = [node.name()[:3] for node in host.project.layerTreeRoot().children()]
    assert order == ["Rec", "Sea", "Mw ", "Lan"]  # so that the sea is not coloured
    text = pdf_text(host.viewed[0])
    assert text.startswith("Mw 6.3 – <b>[% 1+1 %]'")
    assert f"{agency.upper()} {event_id}" in text
    assert "GeoNames, NASA" in text and "Natural Earth" in text  # the list is no base map


def test_refresh_and_another_earthquake(window, host, server, made_up, recent, press):
    usgs = made_up.Agency(server, "usgs", recent)
    window.form.event_id.setText("https://earthquake.usgs.gov/earthquakes/eventpage/us1")
    press(window.print_button)
    sheet = host.viewed[0].read_bytes()
    usgs.events[0]["magnitude"] = 6.5
    press(window.refresh_button)
    assert "Magnitude: now Mw 6.5, and it was Mw 6.3." in window.report.toPlainText()
    latest = window.kept
    assert (host.viewed[0].read_bytes(), host.asked) == (sheet, [])
    assert [name[:6] for name in maps_in_view(host.project)] == ["Mw 6.5"]

    server.routes["/fdsnws/event/1/query"] = (409, b"")
    press(window.refresh_button)
    assert "has deleted" in window.problem.text()
    assert (window.kept, len(read_kept(host.project))) == (latest, 2)

    window.form.event_id.setText("us2")
    assert (window.kept, maps_in_view(host.project)) == (None, [])


def test_cancel_works_in_the_middle_of_a_download(
    window, host, server, made_up, press, hand, until
):
    made_up.Agency(server, "usgs")
    server.routes["/dyfi_geo_1km.geojson"] = "dripping"
    window.form.event_id.setText("us1")
    hand.press(window.print_button)
    until(lambda: any("1km" in each for each in server.asked))
    press(window.cancel_button)
    assert window.problem.text() == "Cancelled."
    assert not host.results_folder().exists()
