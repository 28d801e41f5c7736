"""The places affected, the most strongly shaken first."""

from __future__ import annotations

import numpy as np
import pandas as pd
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QWidget

from ....core.geography.sites import Sites
from ....core.intensity import roman
from ....core.scenarios.difference import Difference
from ....core.scenarios.exposure import likely_range
from ....core.support.language import grouped, tr
from ...charts.palette import degree_span, percent, roughly
from ...widgets.controls import Note, column
from ...widgets.table_view import Column, TableView
from .preview import Listing


class Places(QWidget):
    pointed = pyqtSignal(float, float)
    opened = pyqtSignal(float, float)

    def __init__(self) -> None:
        super().__init__()
        self.sites = Sites([], [])
        self.table = TableView()
        self.people = Note()
        column(self, self.table, self.people, grows=self.table, margin=4)
        self.table.pointed.connect(lambda row: self.pointed.emit(*self._position(row)))
        self.table.opened.connect(lambda row: self.opened.emit(*self._position(row)))

    def _position(self, row: int) -> tuple[float, float]:
        return float(self.sites.lat[row]), float(self.sites.lon[row])

    def show_listing(self, listing: Listing | None) -> None:
        if listing is None:
            self.sites = Sites([], [])
            self.table.show_columns([])
            self.people.say()
            return
        affected = listing.affected
        measure = listing.scenario.request.measure
        forecast = affected.forecast
        people = affected.people
        sites = affected.sites
        self.sites = sites
        threshold = affected.threshold
        degrees = measure.in_degrees.of(forecast)
        has_people = not np.isnan(people).all()
        low, high = likely_range(forecast, degrees)
        spans = 100 * low.astype(int) + high  # as numbers, by which the column sorts
        ranged = (
            Column.of_degrees(tr("Deg."), degrees),
            Column(tr("Could be"), spans, lambda span: degree_span(*divmod(int(span), 100))),
        )
        chance = Column(f"≥ {roman(threshold)}", affected.chance, percent)
        self.table.show_columns(
            [
                Column(tr("Place"), sites.labels),
                *[Column(tr("Residents"), people, roughly)] * has_people,
                Column("km", forecast.distance_km, "{:.0f}".format),
                *([chance] if measure.is_probability else ranged),
            ]
        )
        self.people.say(listing.losses.who_is_counted)

    def show_difference(self, difference: Difference, table: pd.DataFrame) -> None:
        self.sites = Sites(table["lat"], table["lon"])
        is_chance = difference.measure.is_probability
        titles = {"first": tr("First"), "second": tr("Second")}
        self.table.show_columns(
            [
                Column(tr("Place"), table["place"].to_numpy()),
                Column(tr("People"), table["population"].to_numpy(), grouped),
                *(
                    Column(
                        title,
                        table[name].to_numpy(),
                        percent if is_chance else roman,
                        not is_chance,
                    )
                    for name, title in titles.items()
                ),
                Column(
                    tr("Change"),
                    table["difference"].to_numpy(),
                    ("{:+.0%}" if is_chance else "{:+g}").format,
                ),
            ]
        )
        self.people.say(
            tr(
                "First: {first}. Second: {second}.",
                first=difference.names[0],
                second=difference.names[1],
            )
        )

    def select_nearest(self, lat: float, lon: float) -> None:
        if len(self.sites):
            self.table.select_row(int(np.argmin(self.sites.distance_km(lat, lon))))
