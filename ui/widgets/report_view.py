"""A report in a dialog, one section at a time."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QStackedWidget, QWidget

from ...core.support.language import tr
from ..charts.report import Section, cell
from .controls import Choice, Note, column
from .figure_view import FigureView
from .table_view import Column, TableView


class ReportView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.sections: list[Section] = []
        self.choice = Choice()
        self.text = Note()
        self.table = TableView()
        self.chart = FigureView()
        self.choice.setAccessibleName(tr("Section"))
        self.choice.hide()
        self._stack = QStackedWidget()
        self._stack.addWidget(self.chart)
        self._stack.addWidget(self.table)
        column(self, self.choice, self.text, self._stack, grows=self._stack)
        self.choice.currentIndexChanged.connect(self._show)

    def show_sections(self, sections: list[Section], first: int = 0) -> None:
        self.sections = sections
        self.choice.offer((section.title, number) for number, section in enumerate(sections))
        self.choice.choose(first)
        self.choice.setVisible(bool(sections))
        self._show()

    def _show(self) -> None:
        section = self.sections[self.choice.currentIndex()] if self.sections else Section("")
        self.text.say(section.text)
        self.chart.show_drawing(section.drawing)
        self._stack.setCurrentWidget(self.chart if section.table is None else self.table)
        if section.table is not None:
            columns = [
                Column(str(name), values.to_numpy(), cell) for name, values in section.table.items()
            ]
            self.table.show_columns(columns, fitted=False)
