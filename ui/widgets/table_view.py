"""A sortable, read-only table over arrays. Only the rows on screen are formatted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np
import pandas as pd
from qgis.PyQt.QtCore import QAbstractTableModel, QModelIndex, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from ...core.intensity import roman
from ...core.support.language import written
from ..charts.palette import degree_colour, ink_on_degree
from . import glossary


@dataclass(frozen=True)
class Column:
    title: str
    values: Any
    write: Callable[[Any], str] = str
    is_degree: bool = False
    about: str = ""

    @classmethod
    def of_degrees(cls, title: str, values: Any) -> Column:
        return cls(title, values, roman, True)


def tenths(value: float) -> str:
    return written(value, ".1f")


class _Rows(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[Column] = ()
        self.order: Any = np.arange(0)

    def rowCount(self, parent: Any = None) -> int:
        return len(self.order)

    def columnCount(self, parent: Any = None) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Any, role: Any = None) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        title = self.columns[section].title
        roles = Qt.ItemDataRole
        if role == roles.ToolTipRole:
            return glossary.tip(title, self.columns[section].about)
        return title if role == roles.DisplayRole else None

    def data(self, index: QModelIndex, role: Any = Qt.ItemDataRole.DisplayRole) -> Any:
        column = self.columns[index.column()]
        roles = Qt.ItemDataRole
        value = column.values[self.order[index.row()]]
        if pd.isna(value):
            return None
        if role == roles.DisplayRole:
            return column.write(value)
        if role == roles.TextAlignmentRole and not isinstance(value, str):
            side = (
                Qt.AlignmentFlag.AlignHCenter if column.is_degree else Qt.AlignmentFlag.AlignRight
            )
            return int(side | Qt.AlignmentFlag.AlignVCenter)
        if column.is_degree and role in (roles.BackgroundRole, roles.ForegroundRole):
            return QColor(
                (degree_colour if role == roles.BackgroundRole else ink_on_degree)(int(value))
            )
        return None

    def sort(self, column: int, order: Any = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self.order = np.arange(len(self.columns[0].values) if self.columns else 0)
        if 0 <= column < len(self.columns):
            values = pd.Series(np.asarray(self.columns[column].values))
            is_number = pd.api.types.is_numeric_dtype(values)
            values = values.astype(float) if is_number else values.str.casefold()
            rising = order == Qt.SortOrder.AscendingOrder
            self.order = values.sort_values(ascending=rising, kind="stable").index.to_numpy()
        self.endResetModel()


class TableView(QTableView):
    """Its signals give a row's position in the arrays, however the table is sorted."""

    pointed = pyqtSignal(int)
    opened = pyqtSignal(int)

    def __init__(self) -> None:
        super().__init__()
        self.rows = _Rows()
        self.setModel(self.rows)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.DescendingOrder)
        self.horizontalHeader().setMinimumSectionSize(24)
        self.setSortingEnabled(True)
        self.selectionModel().currentRowChanged.connect(lambda at, _: self._tell(self.pointed, at))
        self.activated.connect(lambda at: self._tell(self.opened, at))

    def _tell(self, signal: Any, index: QModelIndex) -> None:
        if index.isValid():
            signal.emit(int(self.rows.order[index.row()]))

    def show_columns(self, columns: Sequence[Column], fitted: bool = True) -> None:
        """If `fitted`, the first column takes whatever width the others leave."""
        header = self.horizontalHeader()
        self.rows.beginResetModel()
        self.rows.columns = columns
        self.rows.order = np.arange(0)
        self.rows.endResetModel()
        self.rows.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        metrics = self.fontMetrics()
        for number, column in enumerate(columns):
            known = pd.Series(column.values).dropna()
            samples = [*known[:40], *known[-40:], *([known.max()] if len(known) else [])]
            texts = [column.title, *map(column.write, samples)]
            self.setColumnWidth(number, max(map(metrics.horizontalAdvance, texts)) + 14)
        if columns and fitted:
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def select_row(self, position: int) -> None:
        self.selectRow(int(np.flatnonzero(self.rows.order == position)[0]))
