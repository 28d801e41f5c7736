"""The whole distribution at one point."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QWidget

from ....core.geography.gazetteer import nearest_town
from ....core.geography.sites import Sites
from ....core.intensity import roman
from ....core.ruptures.line import Point
from ....core.scenarios.scenario import Scenario
from ....core.support.language import tr
from ...charts.palette import percent
from ...widgets.controls import Note, column
from ...widgets.degree_bars import DegreeBars


class Probe(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._scenario: Scenario | None = None
        self._point: Point | None = None
        self.place = Note()
        self.bars = DegreeBars()
        self.summary = Note()
        column(self, self.place, self.bars, self.summary, grows=self.bars, margin=4)
        self.show_scenario(None)

    def show_scenario(self, scenario: Scenario | None) -> None:
        self._scenario = scenario
        self.show_point(self._point)

    def showEvent(self, event: object) -> None:
        self.show_point(self._point)

    def show_point(self, point: Point | None) -> None:
        self._point = point
        scenario = self._scenario
        if scenario is None or point is None:
            self.place.say(
                tr("With a scenario on the map, point anywhere to see every degree's chance.")
            )
            self.bars.show_probabilities([])
            self.summary.say()
            return
        if not self.isVisible():
            return
        forecast = scenario.forecast(Sites(*point))
        town, town_km = nearest_town(*point)
        self.place.say(
            tr(
                "{distance:.1f} km from the epicentre; {town_km:.1f} km from {town}",
                distance=forecast.distance_km[0],
                town_km=town_km,
                town=town,
            )
        )
        self.bars.show_probabilities(forecast.probabilities[0])
        measure = scenario.request.measure
        degree = measure.degree if measure.is_probability else 7
        low, high = (roman(forecast.at_probability(q)[0]) for q in (0.9, 0.1))
        self.summary.say(
            tr(
                "Most probable {mode}; 80% range {low} to {high}; at least {degree}: {chance}",
                mode=roman(forecast.mode[0]),
                low=low,
                high=high,
                degree=roman(degree),
                chance=percent(forecast.at_least(degree)[0]),
            ),
            *(warning for warning in forecast.warnings if warning not in scenario.decay.warnings),
        )
