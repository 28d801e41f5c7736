import json

from isoseist.ui.dialogs.explorer.kept_store import read_kept


def test_totals_follow_the_epicentre_and_are_kept_as_shown(explorer, host, hand, until, write):
    tab = explorer.panel.damage
    explorer.panel.tabs.setCurrentIndex(3)
    hand.press(tab.sample)
    until(lambda: tab.impact)
    near = tab.impact.totals["unusable"]["mean"]
    explorer.panel.source.set_epicentre(43.2, 12.879)
    assert not tab.totals.isEnabled()
    until(lambda: tab.impact)
    assert tab.impact.totals["unusable"]["mean"] < 0.7 * near
    shown = tab.impact.totals
    hand.press(tab.keep)
    until(lambda: host.printed)
    (folder,) = read_kept(host.project)[0].folder.parent.glob("*-damage")
    assert json.loads((folder / "impact.json").read_text())["totals"] == shown
    assert (folder / "sheet.pdf").is_file()
    assert host.project.mapLayersByName("Unusable buildings, by site")

    tab.buildings.choose(write("lat,lon,buildings\n43.2,12.9,10\n"))
    until(lambda: tab.picker)
    assert '"Shares of the classes"' in tab.problem.text()
    tab.picker.reject()
    tab.shares.setText("B=1")
    tab.shares.editingFinished.emit()
    until(lambda: tab.impact)
    assert "homeless" not in tab.impact.totals
