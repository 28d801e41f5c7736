"""The controls that say which real earthquakes are wanted."""

from __future__ import annotations

from datetime import timedelta
from typing import Callable

from qgis.PyQt.QtWidgets import QLineEdit

from ...core.online.events.search import Area, EventSearch
from ...core.settings.events import AGENCY_NAMES
from ...core.support.instants import now, parse_instant
from ...core.support.language import tr
from ...core.support.messages import labels
from .controls import Choice, Form, NumberBox, row

_AREAS = labels({"world": "The world", "view": "The current view"})
_PERIODS = labels({1: "The last day", 7: "The last week", 30: "The last 30 days", 0: "Dates"})


class EventSearchForm(Form):
    def __init__(self) -> None:
        super().__init__()
        self.agency = self.add(tr("&Agency"), Choice(AGENCY_NAMES))
        self.area = self.add(tr("A&rea"), Choice(_AREAS))
        self.period = self.add(tr("&When"), Choice(_PERIODS))
        self.first, self.last = QLineEdit(), QLineEdit()
        for box, hint in ((self.first, tr("from 2014-08-24")), (self.last, tr("to now"))):
            box.setPlaceholderText(hint)
            box.setAccessibleName(hint)
        self._dates = self.add(tr("Dates"), row(self.first, self.last))
        self.magnitude = self.add(tr("Least &magnitude"), NumberBox(-2, 10, 1, 0.5, "", tr("any")))
        self.magnitude.setValue(4.5)
        self.event_id = self.add(tr("Or its &id"), QLineEdit())
        self.event_id.setPlaceholderText(tr("an id, or the address of its page"))
        self.period.currentIndexChanged.connect(self._show_dates)
        self.period.choose(7)

    def _show_dates(self) -> None:
        self.show_row(self._dates, not self.period.currentData())

    def search(self, view: Callable[[], Area]) -> EventSearch:
        """Return what the controls ask for. `view` gives the area that the map shows."""
        area = view() if self.area.currentData() == "view" else None
        if days := self.period.currentData():
            return EventSearch(area, now() - timedelta(days), None, self.magnitude.number())
        first, last = self.first.text().strip(), self.last.text().strip()
        return EventSearch(
            area,
            parse_instant(first) if first else None,
            parse_instant(last, at_end=True) if last else None,
            self.magnitude.number(),
        )
