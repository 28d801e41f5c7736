"""A window of QGIS's own widgets, driven with real mouse and key events."""

import pytest
from isoseist.ui.dialogs.explorer.dock import Explorer
from isoseist.ui.dialogs.explorer.kept_store import read_kept
from isoseist.ui.dialogs.explorer.projector import Projector
from isoseist.ui.dialogs.host import Host
from qgis.core import QgsFeature, QgsGeometry, QgsSettings, QgsVectorLayer
from qgis.gui import QgsLayerTreeMapCanvasBridge, QgsMapCanvas, QgsMessageBar
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QMainWindow

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


@pytest.fixture
def host(project, tmp_path, until):
    QgsSettings().remove("isoseist")
    window, canvas = QMainWindow(), QgsMapCanvas()
    window.setCentralWidget(canvas)
    window.resize(1100, 640)
    QgsLayerTreeMapCanvasBridge(project.layerTreeRoot(), canvas, window)
    project.setPresetHomePath(str(tmp_path))
    window.show()
    opened = []
    host = Host(canvas, QgsMessageBar(window), opened.append)
    host.window, host.opened, host.asked = window, opened, []
    host.viewed, host.printed, show = [], [], host.show_printed
    host.open_file = host.viewed.append
    host.show_printed = lambda printed: host.printed.append(printed.layout) or show(printed)
    host.agrees = lambda question: host.asked.append(question) or True
    yield host
    host.close()
    until(lambda: not host.tasks.are_running)
    canvas.stopRendering()
    project.clear()
    sip.delete(window)


@pytest.fixture
def fresh_explorer(host, until):
    dock = Explorer(host, host.window)
    host.window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
    dock.start()
    until(dock.isVisible)
    host.window.activateWindow()
    yield dock
    host.tasks.close()
    dock.dispose()
    sip.delete(dock)


@pytest.fixture
def explorer(fresh_explorer):
    """Set to I0, from which the automatic choice takes the Italian model in Italy; unfolded."""
    fresh_explorer.panel.source.size_kind.choose("i0")
    for fold in fresh_explorer.panel.folds:
        fold.set_open(True)
    return fresh_explorer


class Hand:
    """Positions are (latitude, longitude)."""

    def __init__(self, host):
        self.host, self.viewport = host, host.canvas.viewport()

    def pixel(self, position):
        return Projector(self.host).pixel(*position).toPoint()

    def click(self, position, button=LEFT):
        QTest.mouseClick(self.viewport, button, NO_KEY, self.pixel(position))

    def move(self, position, held=Qt.MouseButton.NoButton):
        at = QPointF(self.pixel(position))
        event = QMouseEvent(QEvent.Type.MouseMove, at, Qt.MouseButton.NoButton, held, NO_KEY)
        QCoreApplication.sendEvent(self.viewport, event)

    def draw(self, start, *path):
        """Drags with Shift, which draws a rupture."""
        self.drag(start, *path, key=Qt.KeyboardModifier.ShiftModifier)

    def drag(self, start, *path, release=True, key=NO_KEY):
        QTest.mousePress(self.viewport, LEFT, key, self.pixel(start))
        for position in path:
            self.move(position, LEFT)
        if release:
            QTest.mouseRelease(self.viewport, LEFT, NO_KEY, self.pixel(path[-1]))

    def press(self, button):
        assert button.isEnabled()
        QTest.mouseClick(button, LEFT)

    def type(self, widget, text):
        widget.setFocus()
        widget.selectAll()
        QTest.keyClicks(widget, text)
        QTest.keyClick(widget, Qt.Key.Key_Return)


@pytest.fixture
def hand(host):
    return Hand(host)


@pytest.fixture
def scratch(project):
    """Adds a memory layer: its definition, then a WKT and attributes for each feature."""

    def make(definition, *rows):
        layer = QgsVectorLayer(definition, "scratch", "memory")
        for wkt, *attributes in rows:
            feature = QgsFeature(layer.fields())
            feature.setGeometry(QgsGeometry.fromWkt(wkt))
            feature.setAttributes(attributes)
            assert layer.dataProvider().addFeature(feature)
        return project.addMapLayer(layer)

    return make


@pytest.fixture
def finish(hand, until):
    """Presses a dialog's button, by default the one that runs it, and waits for a good end."""

    def finish(dialog, button=...):
        if button is not None:
            hand.press(dialog.run_button if button is ... else button)
        until(lambda: dialog.task is None)
        assert dialog.problem.text() == ""

    return finish


@pytest.fixture
def look_through():
    """Shows each section of a report, and counts the charts that had something in them."""

    def look_through(view):
        charts = 0
        for number, section in enumerate(view.sections):
            view.choice.setCurrentIndex(number)
            view.chart.redraw()
            assert not view.grab().isNull()
            charts += section.drawing is not None and view.chart.figure.axes[0].has_data()
        return charts

    return look_through


@pytest.fixture
def shown(explorer, until):
    """Waits until the preview and the places are those of the controls."""

    def wait():
        def is_current():
            picture, extent = explorer.overlay.picture, explorer.host.canvas.extent()
            is_here = picture is not None and picture.view is explorer._view and extent.isFinite()
            return is_here and picture.scenario is explorer.scenario is explorer.previewer._listed

        until(is_current)
        until(lambda: explorer.previewer._worker.submit(int).result() == 0)
        return explorer.scenario

    return wait


@pytest.fixture
def keep(explorer, hand, until):
    def keep(button=None):
        hand.press(button or explorer.panel.keep)
        until(lambda: explorer.keeper.task is None)
        return read_kept(explorer.host.project)

    return keep
