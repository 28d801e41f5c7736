"""Replacing a result that the project shows."""

import shutil

import pytest
from isoseist.ui.dialogs import host as hosts
from isoseist.ui.dialogs.explorer.kept_store import read_kept
from isoseist.ui.dialogs.fit import FitDialog
from isoseist.ui.layers.groups import file_of
from qgis.core import QgsLayoutItemLabel, QgsRasterLayer
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication


@pytest.fixture
def printed(explorer, keep, host):
    explorer.panel.source.set_epicentre(43, 13)
    explorer.panel.options.cell.setValue(4)
    (kept,) = keep(explorer.panel.sheet)
    explorer.panel.tabs.setCurrentWidget(explorer.panel.kept)
    explorer.panel.source.i0.choose(10.0)
    return kept


def test_it_asks_and_then_renews_the_layers_and_the_sheet(
    either_system, printed, explorer, keep, host, project
):
    (layout,), replace, count = host.printed, explorer.panel.kept.replace, project.count()
    logo = QgsLayoutItemLabel(layout)
    logo.setId("Logo")
    layout.addLayoutItem(logo)
    host.agrees, agree = lambda question: False, host.agrees
    assert keep(replace) == [printed]
    assert (printed.folder / "sheet.pdf").exists()

    host.agrees = agree
    project.layerTreeRoot().findGroup(printed.title).setItemVisibilityChecked(True)
    host.canvas.refresh()
    (kept,) = keep(replace)
    assert explorer.panel.problems.text() == ""
    assert "printed sheets are deleted" in host.asked[0]
    assert not (kept.folder / "sheet.pdf").exists()
    assert project.count() == count
    assert layout.itemById("Title").text() == f"{kept.title}, Italy"
    assert layout.name() == kept.title != printed.title
    assert layout.itemById("Logo") is logo
    assert layout.pageCollection().pageCount() == 1
    shown = layout.itemById("Map").layers()
    assert len(shown) >= 6 and all(layer.isValid() for layer in shown)


def test_a_failure_leaves_the_layers_and_their_styles(printed, explorer, keep, project):
    (places,), layers = project.mapLayersByName("Places"), set(project.mapLayers())
    places.setOpacity(0.3)
    field = places.renderer().classAttribute()
    with pytest.MonkeyPatch.context() as patch:

        def in_use(*_):
            raise PermissionError(13, "In use")

        patch.setattr("isoseist.core.support.staging._second_name", in_use)
        assert keep(explorer.panel.kept.replace) == [printed]
    assert "In use" in explorer.panel.problems.text()
    assert set(project.mapLayers()) == layers
    assert all(layer.isValid() for layer in project.mapLayers().values())
    assert (places.opacity(), places.renderer().classAttribute()) == (0.3, field)
    raster = next(each for each in project.mapLayers().values() if "Most probable" in each.name())
    assert raster.renderer().type() == "paletted"


def test_the_question_defaults_to_no(host):
    QTimer.singleShot(0, lambda: QApplication.activeModalWidget().defaultButton().click())
    assert not hosts.Host.agrees(host, "<b>Replace?</b>")


@pytest.mark.parametrize("as_the_menu_does", [True, False])
def test_scenarios_kept_before_the_first_save_move_with_the_project(
    explorer, keep, project, tmp_path, monkeypatch, as_the_menu_does
):
    monkeypatch.setattr(hosts, "_documents", lambda: tmp_path / "documents")
    project.setPresetHomePath("")
    explorer.panel.source.set_epicentre(43, 13)
    explorer.panel.options.cell.setValue(4)
    keep()
    (tmp_path / "study").mkdir()
    if as_the_menu_does:
        project.setFileName(str(tmp_path / "study/study.qgz"))
    assert project.write(str(tmp_path / "study/study.qgz"))
    if not as_the_menu_does:
        QApplication.processEvents()
    project.clear()
    shutil.rmtree(tmp_path / "documents")
    moved = shutil.move(tmp_path / "study", tmp_path / "far/away")
    assert project.read(str(moved / "study.qgz"))
    assert all(
        each.isValid()
        for each in project.mapLayers().values()
        if each.customProperty("isoseist/result")
    )
    assert read_kept(project)[0].folder.is_relative_to(moved)


def test_a_web_layer_has_no_file():
    assert (
        file_of(QgsRasterLayer("type=xyz&url=https://example.invalid/{z}/{x}/{y}.png", "", "wms"))
        is None
    )


def test_cancelling_the_score_keeps_the_fit(host, hand, until, tmp_path):
    dialog = FitDialog(host, host.window)
    dialog.show()
    hand.press(dialog.inputs.sample)
    dialog.output.setFilePath(str(tmp_path / "mine.json"))
    hand.press(dialog.run_button)
    until(host.models.files)
    dialog.cancel()
    until(lambda: dialog.task is None)
    assert (tmp_path / "mine.json").exists()
    assert "Fitted" in dialog.report.toPlainText()
