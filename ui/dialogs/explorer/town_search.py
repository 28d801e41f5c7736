"""A box that finds a town or a volcano by its name, or takes coordinates."""

from __future__ import annotations

import numpy as np
from qgis.PyQt.QtCore import QModelIndex, QStringListModel, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QCompleter, QLineEdit

from ....core.formats.cells.position import parse_position
from ....core.geography.countries import country_name
from ....core.geography.gazetteer import search_towns
from ....core.geography.sites import Sites
from ....core.support.calendars import plain_letters
from ....core.support.language import grouped, tr

_MOST = 10


class TownSearch(QLineEdit):
    """Enter takes the largest place of that name; the list under the box offers the others."""

    found = pyqtSignal(float, float)
    not_found = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setPlaceholderText(tr("town, volcano or lat, lon"))
        self.setClearButtonEnabled(True)
        self._towns = Sites([], [])
        self._names = QStringListModel(self)
        self.list = QCompleter(self._names, self)
        self.list.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.list.setWidget(self)
        self.list.activated[QModelIndex].connect(lambda index: self._take(index.row()))
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._offer)
        self.textEdited.connect(lambda: self._timer.start(200))
        self.returnPressed.connect(self._take_best)

    def _search(self) -> None:
        """A country may follow the name, after a comma."""
        name, _, country = self.text().partition(",")
        towns = search_towns(name, _MOST * (20 if country.strip() else 1))
        wanted = plain_letters(country.strip())
        is_there = [
            plain_letters(country_name(code)).startswith(wanted) or code.lower() == wanted
            for code in towns.table["country"]
        ]
        self._towns = towns.select(np.flatnonzero(is_there)[:_MOST])

    def _offer(self) -> None:
        self._search()
        towns = self._towns
        sizes = [tr("volcano") if np.isnan(n) else grouped(n) for n in towns.population]
        entries = zip(towns.names, map(country_name, towns.table["country"]), sizes)
        self._names.setStringList(["{}, {} ({})".format(*entry) for entry in entries])
        self.list.complete()

    def _take_best(self) -> None:
        popup = self.list.popup()
        if (popup.isVisible() and popup.currentIndex().isValid()) or not self.text().strip():
            return
        if (position := parse_position(self.text())) is not None:
            self._timer.stop()
            popup.hide()
            self.found.emit(*position)
            return
        self._search()
        if len(self._towns):
            self._take(0)
        else:
            self.not_found.emit(
                tr(
                    'No place of 1,000 people is called "{name}". Try a nearby one.',
                    name=self.text(),
                )
            )

    def _take(self, row: int) -> None:
        self._timer.stop()
        self.list.popup().hide()
        self.setText(self._towns.names[row])
        self.found.emit(float(self._towns.lat[row]), float(self._towns.lon[row]))
