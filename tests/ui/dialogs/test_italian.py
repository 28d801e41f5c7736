"""Every window, layer and sheet in Italian, searched for English words and for flags."""

import pytest
from isoseist.core import built_in_names
from isoseist.ui.dialogs.classes import ClassesDialog
from isoseist.ui.dialogs.compare import CompareDialog
from isoseist.ui.dialogs.fit import FitDialog
from isoseist.ui.dialogs.hazard import HazardDialog
from isoseist.ui.dialogs.import_ import ImportDialog
from isoseist.ui.dialogs.region import RegionDialog
from isoseist.ui.dialogs.sensitivity import SensitivityDialog
from isoseist.ui.widgets.figure_view import FigureView
from isoseist.ui.widgets.report_view import ReportView
from matplotlib.text import Text
from qgis.core import QgsLayoutItemLabel, QgsLayoutItemManualTable, QgsVectorLayer
from qgis.gui import QgsFileWidget
from qgis.PyQt import QtWidgets
from qgis.PyQt.QtCore import Qt

pytestmark = pytest.mark.usefixtures("italian")

# Not messages: the sample's names, a town near L'Aquila, and a coefficient's key in model files.
DATA = {"synthetic", "earthquake", "case", "nearest"}
GETTERS = "windowTitle text title toolTip placeholderText toPlainText specialValueText suffix"


def widget_texts(widget):
    getters = (getattr(widget, name, None) for name in GETTERS.split())
    # QGIS translates the tips of its file widgets, but only in the application.
    if isinstance(widget.parent(), (QgsFileWidget, QtWidgets.QLineEdit)):
        getters = [getattr(widget, "placeholderText", None)]
    yield from (get() for get in getters if callable(get))
    if isinstance(widget, QtWidgets.QTabBar):
        yield from map(widget.tabText, range(widget.count()))
    if isinstance(widget, (QtWidgets.QComboBox, QtWidgets.QTableView, QtWidgets.QListWidget)):
        model = widget.model()
        columns = range(model.columnCount() if isinstance(widget, QtWidgets.QTableView) else 1)
        for column in () if isinstance(widget, QtWidgets.QTableWidget) else columns:
            yield model.headerData(column, Qt.Orientation.Horizontal, Qt.ItemDataRole.DisplayRole)
            yield from (model.index(row, column).data() for row in range(model.rowCount()))
    if isinstance(widget, FigureView):
        widget.redraw()
        yield from (text.get_text() for text in widget.figure.findobj(Text))


def window_texts(window):
    def now():
        widgets = window, *window.findChildren(QtWidgets.QWidget)
        return {text for each in widgets for text in widget_texts(each) if isinstance(text, str)}

    texts = now()
    for tabs in window.findChildren(QtWidgets.QTabWidget):
        for number in range(tabs.count()):
            tabs.setCurrentIndex(number)
            texts |= now()
    for view in window.findChildren(ReportView):
        for number in range(len(view.sections)):
            view.choice.setCurrentIndex(number)
            texts |= now()
    return texts


def project_texts(project):
    texts = {group.name() for group in project.layerTreeRoot().findGroups(True)}
    for layer in project.mapLayers().values():
        texts.add(layer.name())
        if isinstance(layer, QgsVectorLayer):
            texts |= {item.label() for item in layer.renderer().legendSymbolItems()}
        elif layer.providerType() == "gdal":
            texts |= {label for label, _ in layer.legendSymbologyItems()}
    for layout in project.layoutManager().printLayouts():
        texts |= {item.text() for item in layout.items() if isinstance(item, QgsLayoutItemLabel)}
        for table in layout.multiFrames():
            assert isinstance(table, QgsLayoutItemManualTable)
            texts |= {cell.content() for cell in table.tableContents()[0]}
    return texts


@pytest.fixture
def check(host, english_in):
    def check(window):
        texts = window_texts(window) | project_texts(host.project)
        texts |= {item.text() for item in host.messages.items()}
        assert len(texts) > 30
        assert english_in(texts, but=DATA | {"span", "href"}) == {}

    return check


@pytest.fixture
def opened(host, hand):
    def opened(kind):
        dialog = kind(host, host.window)
        dialog.show()
        hand.press(dialog.inputs.sample)
        return dialog

    return opened


def test_the_search_finds_english_and_flags(english_in):
    texts = ["Sorgente puntiforme.", "Scala: MCS. The rupture is used.", "Usa (--estimate-i0)."]
    assert list(english_in(texts)) == texts[1:]


def test_importing(opened, finish, hand, check):
    dialog = opened(ImportDialog)
    finish(dialog)
    hand.press(dialog.next)
    check(dialog)


def test_fitting_each_method(opened, finish, check):
    dialog = opened(FitDialog)
    for method in dialog.forms:
        dialog.method.choose(method)
        dialog.check.setChecked(method == "least-squares")
        finish(dialog)
        check(dialog)


def test_comparing(opened, finish, check, english_in, tmp_path):
    dialog = opened(CompareDialog)
    dialog.models.tick(["beta-binomial", "italy", "etna", "bindi2011", "cameletti2017"])
    for button in (..., dialog.residual_button, dialog.anomaly_button):
        finish(dialog, button)
    check(dialog)


def test_a_sensitivity_study(opened, finish, check, host):
    dialog = SensitivityDialog(host, host.window)
    dialog.show()
    dialog.studies.tick(["noise", "sampling", "prior", "source", "half-degrees"])
    for name, value in (("folds", 2), ("repeats", 1), ("points", 200)):
        dialog.settings.editors[name].setValue(value)
    finish(dialog)
    check(dialog)


def test_classes(opened, finish, check):
    dialog = opened(ClassesDialog)
    for button in (..., dialog.layer_button, dialog.models_button):
        finish(dialog, button)
    check(dialog)


def test_a_model_for_my_region(opened, finish, check, explorer):
    dialog = opened(RegionDialog)
    dialog.region.setText("Sabina")
    finish(dialog)
    check(dialog)
    explorer.panel.source.set_epicentre(10, 10)
    check(explorer)


def test_a_hazard_map_as_made_and_as_opened_again(host, hand, finish, check, write, tmp_path):
    dialog = HazardDialog(host, host.window)
    dialog.show()
    dialog.catalogue.choose(
        write(
            "anno,lat,lon,mw,i0\n1801,43,13,6,\n1900,43.3,13.3,8.5,\n1850,42.7,12.8,,7\n,43,13,5,"
        )
    )
    dialog.model.choose("italy-beta-binomial")
    dialog.recurrence.choose("catalogue")
    dialog.settings.editors["cell"].setValue(4)
    dialog.settings.editors["decluster"].setChecked(True)
    finish(dialog, dialog.chart_button)
    finish(dialog)
    check(dialog)
    dialog.open_result(tmp_path / "scenarios" / "hazard")
    finish(dialog, None)
    hand.click((43.3, 13.3))
    finish(dialog, None)
    hand.press(dialog.sheet_button)
    check(dialog)


def test_the_explorer_with_every_model_and_its_sheets(explorer, hand, until, check, sample_files):
    panel = explorer.panel
    panel.source.set_epicentre(42.171, -13.705)
    panel.source.has_rupture.setChecked(True)
    panel.options.cell.setValue(4)
    for name in built_in_names():
        panel.map.models.choose(name)
        panel.source.size_kind.choose("magnitude")
        check(explorer)
    panel.map.models.choose("italy")
    panel.source.set_epicentre(42.171, 13.705)
    panel.options.field_input.choose(sample_files[0])
    until(lambda: panel.options.field is not None)
    panel.options.learn.setChecked(True)
    panel.options.paper.editors["content"].choose("both")
    hand.press(panel.sheet)
    until(lambda: explorer.host.printed)
    check(explorer)
    panel.map.models.choose("etna")
    assert "togli la spunta" in panel.problems.text()
    check(explorer)


HEAD = "event_id,lat,lon,intensity\n"
FLAT = "event_id,lat,lon,intensity,event_lat,event_lon,i0,depth\n"
MISTAKES = {
    "missing": None,
    "empty": "",
    "no column": "event_id,lat,lon,scossa\n1,43,13,7\n",
    "two columns": "lat,lon,mcs,ems\n43,13,7,7\n",
    "no degree": HEAD + "1,43,13,VIIII\n",
    "a date": HEAD + "1,43,13,7-Aug\n",
    "swapped": HEAD + "1,143,13,7\n",
    "projected": HEAD + "1,4765218,327173,7\n",
    "long row": HEAD + "1,43,13,7\n1,43,13,7,8\n",
    "only codes": HEAD + "1,43,13,NF\n1,,,7\n1,43,13,\n",
    "no epicentre": HEAD + "1,43,13,7\n",
    "no size": FLAT + "1,43,13,7,43,13.1,,\n",
    "metres": FLAT + "1,43,13,7,43,13.1,8,9000\n",
    "two sizes": FLAT + "1,43,13,7,43,13.1,8,\n1,43,13,7,43,13.1,9,\n",
    "too few": FLAT + "1,43,13,7,43,13.1,8,\n",
    "two dates": "data,lat,lon,intensity\n1900,43,13,7\n1901,43,13,7\n",
    "old workbook": b"\xd0\xcf\x11\xe0",
    "broken zip": b"PK\x03\x04",
    "other xml": "<kml/>",
    "broken json": "{",
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_common_errors(mistake, host, hand, until, write, tmp_path, english_in):
    dialog = FitDialog(host, host.window)
    dialog.show()
    content = MISTAKES[mistake]
    dialog.inputs.observations.choose(tmp_path / "x.csv" if content is None else write(content))
    hand.press(dialog.run_button)
    until(lambda: dialog.task is None)
    assert len(dialog.problem.text()) > 40
    assert english_in(window_texts(dialog), but={"depth"}) == {}


def test_a_hazard_map_of_sources(host, hand, finish, check, source_models):
    dialog = HazardDialog(host, host.window)
    dialog.show()
    dialog.catalogue.choose(source_models / "area.xml")
    dialog.settings.editors["cell"].setValue(8)
    finish(dialog)
    hand.click((38, 22))
    finish(dialog, None)
    dialog.show()
    check(dialog)
    assert host.project.mapLayersByName("Sorgenti areali")
