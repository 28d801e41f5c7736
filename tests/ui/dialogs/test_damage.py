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


def test_every_scenario_has_damage_and_its_types_can_be_edited(
    explorer, hand, until, write, tmp_path
):
    tab = explorer.panel.damage
    explorer.panel.tabs.setCurrentIndex(3)
    explorer.panel.source.set_epicentre(43.02, 12.879)
    until(lambda: tab.impact)
    assert tab.problem.text().startswith("Rough")
    by_night = tab.impact.totals["deaths"]["mean"]
    tab.time.choose("day")
    until(lambda: tab.impact)
    assert tab.impact.totals["deaths"]["mean"] < by_night

    tab.buildings.choose(write("lat,lon,taxonomy,number\n43,12.9,MUR,10\n43,12.9,<b>Yurt,7\n"))
    until(lambda: '"<b>Yurt" (7 buildings)' in tab.problem.text())
    hand.press(tab.types)
    editor = tab.editor
    assert editor.cells.item(0, 0).text() == "<b>Yurt"
    assert editor.cells.item(1, 8).text().startswith("Model-made")
    editor.cells.item(0, 7).setText("60")
    editor.accept()
    assert "do not add up" in editor.problem.text()
    editor.cells.item(0, 6).setText("40")
    editor.save_file(str(tmp_path / "mine"))
    editor.cells.item(0, 6).setText("")
    editor.open_file(str(tmp_path / "mine.csv"))
    editor.accept()
    until(lambda: tab.impact)
    assert tab.impact.exposure.buildings[1].round(6).tolist() == [0, 0, 0, 0, 2.8, 4.2]
    assert tab.by_type.model().rowCount() == 2
