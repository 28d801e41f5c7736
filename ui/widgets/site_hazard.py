"""One site's hazard curve, and the earthquakes or sources that matter most to it."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable, NamedTuple

import numpy as np
import pandas as pd
from qgis.PyQt.QtWidgets import QWidget

from ...core.geography.gazetteer import nearest_town
from ...core.hazard.curves import HazardCurves
from ...core.hazard.preparation import AnyHazard
from ...core.hazard.sources.disaggregation import Disaggregation
from ...core.hazard.study import Hazard
from ...core.intensity import ROMAN, roman
from ...core.source import Source
from ...core.support.language import tr
from ...core.support.progress import Progress
from ..charts.hazard import disaggregation_charts, site_charts
from ..charts.palette import percent, years_text
from .controls import Choice, Note, buddy, button, column, row
from .figure_view import FigureView
from .table_view import Column, TableView, tenths

_MOST_ROWS = 50
_LEAST_SHARE = 0.001  # of a source that is listed


class ProbedSite(NamedTuple):
    """The hazard at a place. Its `parts` are a catalogue's history there, or a disaggregation."""

    hazard: AnyHazard
    place: str
    curve: HazardCurves
    parts: pd.DataFrame | Disaggregation

    @classmethod
    def of(cls, hazard: AnyHazard, lat: float, lon: float, progress: Progress) -> ProbedSite:
        """Work it out, which a task may do."""
        town, town_km = nearest_town(lat, lon)
        place = tr("{km:.1f} km from {town}", km=town_km, town=town)
        if isinstance(hazard, Hazard):
            history = hazard.history(lat, lon, progress)
            return cls(hazard, place, hazard.curve_of(history), history)
        found = hazard.disaggregate(lat, lon, progress)
        return cls(hazard, place, found.curve, found)


class SiteHazard(QWidget):
    """A click on a row, or on its button, hands an earthquake to `explore`."""

    def __init__(self, explore: Callable[[Source], object]) -> None:
        super().__init__()
        self._explore = explore
        self._probe: ProbedSite | None = None
        self._rows: list[Callable[[], Source]] = []
        self.summary = Note(tr("Make or open a hazard map, then click a place on it."))
        self.chart = FigureView(250)
        self.table = TableView()
        self.degree = Choice(dict(enumerate(ROMAN, start=1)))
        question = buddy(tr("Earthquakes that add most to at &least"), self.degree)
        question.setWordWrap(True)
        self.controlling = button(tr("Open the &controlling earthquake"), self._open_controlling)
        self.controlling.setToolTip(
            tr("The size and distance that add most to this degree, as a scenario.")
        )
        self.controlling.setEnabled(False)
        hint = Note(tr("Click a row to open its earthquake as a scenario."))
        parts = self.summary, self.controlling, self.chart, row(question, self.degree), self.table
        column(self, *parts, hint, grows=self.chart, margin=4)
        self.table.setFixedHeight(130)
        self.degree.currentIndexChanged.connect(self._list)
        self.table.clicked.connect(lambda at: self._open(int(self.table.rows.order[at.row()])))
        self.table.opened.connect(self._open)

    def clear(self) -> None:
        self._probe = None
        self.summary.say(tr("Click a place on the map."))
        self.chart.show_drawing(None)
        self.table.show_columns([])
        self.controlling.setEnabled(False)

    def show_probe(self, probe: ProbedSite) -> None:
        """Show a place, at the degree that the map has there."""
        self._probe = None
        self.degree.choose(int(probe.curve.intensity(probe.hazard.settings.probability)))
        self._probe = probe
        self._list()

    def _list(self, *_: Any) -> None:
        if self._probe is None:
            return
        hazard, place, curve, parts = self._probe
        degree = self.degree.currentData()
        probability = hazard.settings.probability
        self.summary.say(*_in_words(place, curve, degree))
        if isinstance(hazard, Hazard):
            drawing = partial(site_charts, history=parts, curve=curve, probability=probability)
            columns = self._earthquakes(hazard, parts, degree)
        else:
            drawing = partial(
                disaggregation_charts, found=parts, degree=degree, probability=probability
            )
            columns = self._sources(parts, degree)
        self.chart.show_drawing(drawing)
        self.table.show_columns([each for each in columns if not pd.isna(each.values).all()])
        self.controlling.setEnabled(bool(self._rows))

    def _earthquakes(self, hazard: Hazard, history: pd.DataFrame, degree: int) -> list[Column]:
        rates = history[f"p{degree}"].to_numpy() * hazard.event_rates
        order = np.argsort(-rates, kind="stable")[: min(_MOST_ROWS, (rates > 0).sum())]
        top = history.iloc[order]
        self._rows = [partial(hazard.sources.__getitem__, number) for number in order]
        names = [hazard.sources[number].name for number in order]
        return [
            Column(tr("Earthquake"), np.array(names, dtype=object)),
            Column.of_degrees("I0", top["i0"].to_numpy()),
            Column("M", top["magnitude"].to_numpy(), tenths),
            Column("km", top["distance_km"].to_numpy(), "{:.0f}".format),
            Column.of_degrees(tr("Observed"), top["observed"].to_numpy()),
            Column(f"≥ {roman(degree)}", top[f"p{degree}"].to_numpy(), percent),
            Column(tr("Share"), rates[order] / max(rates.sum(), 1e-300), percent),
        ]

    def _sources(self, found: Disaggregation, degree: int) -> list[Column]:
        top = found.by_source(degree).head(_MOST_ROWS)
        top = top[top["share"] >= _LEAST_SHARE]
        self._rows = [partial(found.controlling, degree, name) for name in top["source"]]
        size = tr("Mean I0") if found.measure == "i0" else tr("Mean M")
        return [
            Column(tr("Source"), top["source"].to_numpy(dtype=object)),
            Column(size, top["size"].to_numpy(), tenths),
            Column(tr("Mean km"), top["distance_km"].to_numpy(), "{:.0f}".format),
            Column(tr("Share"), top["share"].to_numpy(), percent),
        ]

    def _open(self, position: int) -> None:
        self._explore(self._rows[position]())

    def _open_controlling(self) -> None:
        if self._probe is not None and isinstance(self._probe.parts, Disaggregation):
            self._explore(self._probe.parts.controlling(self.degree.currentData()))
        else:
            self._open(0)


def _in_words(place: str, curve: HazardCurves, degree: int) -> list[str]:
    said = [
        tr(
            "{place}. At least {degree}: {chance} in {years:g} years; return period {period} "
            "years.",
            place=place,
            degree=roman(degree),
            chance=percent(curve.exceedance[degree - 1]),
            years=curve.years,
            period=years_text(curve.return_periods[degree - 1]),
        )
    ]
    if curve.range is not None:
        low, high = (percent(end.exceedance[degree - 1]) for end in curve.range)
        said.append(tr("The catalogue allows {low} to {high} (a 90% range).", low=low, high=high))
    return said
