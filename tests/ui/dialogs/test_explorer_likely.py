"""The likely rupture and the mapped faults, in the explorer."""

import json

import pytest
from isoseist.core import Source
from isoseist.core.online.faults import FAULTS_FILE
from isoseist.ui.dialogs.downloads import DownloadsDialog


def test_the_likely_rupture_is_drawn_told_and_can_be_edited_or_put_away(explorer, hand, shown):
    explorer.show_source(Source(-36.1, -72.9, magnitude=8.8))
    panel = explorer.panel
    assert shown().decay.likely
    assert explorer.overlay._used.areas
    assert "tsunami" in panel.problems.text()
    panel.options.variants["unknown_rupture"].choose("circle")
    assert (shown().decay.is_radial, panel.edit_likely.isVisible()) == (True, False)
    panel.options.variants["unknown_rupture"].choose("likely")
    hand.press(panel.edit_likely)
    source = shown().request.source
    assert (source.lat, source.mechanism, len(explorer.overlay._handles)) == (-36.1, "interface", 5)


def test_faults_are_downloaded_shown_used_and_picked(explorer, host, hand, until, shown, server):
    line = {"type": "LineString", "coordinates": [[99.1, 60.02], [100.9, 60.02]]}
    feature = {"type": "Feature", "geometry": line, "properties": {"slip_type": "Dextral"}}
    server.routes[FAULTS_FILE] = json.dumps(
        {"type": "FeatureCollection", "features": [feature]}
    ).encode()
    settings = DownloadsDialog(host.window)
    settings.servers["faults"].setText(server.url)
    explorer.show_source(Source(60, 100, magnitude=7))
    assert server.asked == []
    explorer.panel.options.faults.download.click()
    until(lambda: explorer.scenario.request.faults)
    assert server.url in host.asked[0]
    assert host.project.mapLayersByName("Active faults")
    assert "on a mapped fault" in " ".join(shown().decay.notes)
    until(lambda: len(host.canvas.layers()) > 1)
    explorer.panel.source.pick_fault.click()
    hand.click((60.02, 100.3))
    hand.press(explorer.panel.largest)  # 100 km of strike-slip fault, by Wells & Coppersmith
    assert explorer.scenario.request.source.magnitude == pytest.approx(7.4)
    settings.show()
    assert FAULTS_FILE in settings.files.item(0).text()
    host.project.clear()
    hand.press(settings.clear)
    assert settings.files.count() == 0
