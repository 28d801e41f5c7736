"""What part of the world a sheet's map shows, and where on the page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qgis.core import QgsRectangle

from ...core.geography.grid import Grid
from ...core.geography.sites import Sites
from ...core.scenarios.exposure import Affected
from ...core.scenarios.footprint import footprint
from ...core.scenarios.scenario import Scenario
from ...core.settings.maps import SheetOptions
from ...core.support.arrays import BoolArray, FloatArray
from ..layers.frames import View
from ..layers.scenario import scenario_view
from .page import Box

_WORTH_SHOWING = 0.2  # the chance of the damaging degree out to which the map goes
_LEADING_PLACES, _THEIR_CHANCE = 5, 0.15  # places that widen the frame if need be
_NARROWEST_KM = 12.0


def _cells(grid: Grid) -> tuple[FloatArray, FloatArray]:
    lon, lat = np.meshgrid(grid.lons, grid.lats)
    return lat, lon


def scenario_frame(scenario: Scenario, affected: Affected, options: SheetOptions) -> View:
    """By default, as far as damage is worth planning for, with the whole rupture."""
    whole = scenario_view(scenario)
    if options.extent:
        west, south, east, north = options.edges()
        lat, lon = _cells(Grid(west, south, east, north, 99, 99))
        return whole.about(lat.ravel(), lon.ravel(), 0.01)
    if options.frame == "whole":
        return whole
    grid = replace(scenario.grid, columns=201, rows=201)
    source = scenario.decay.source
    chance = scenario.forecast(grid).at_least(affected.threshold)
    is_in_zone = chance >= min(_WORTH_SHOWING, chance.max() / 3)
    at_risk = np.nan_to_num(affected.people, nan=1) * affected.chance
    leading = np.argsort(-at_risk, kind="stable")
    leading = leading[affected.chance[leading] >= _THEIR_CHANCE][:_LEADING_PLACES]
    drawn = footprint(scenario.decay)
    points = [
        np.stack(_cells(grid), axis=-1)[is_in_zone],
        np.column_stack([affected.sites.lat, affected.sites.lon])[leading],
        [[source.lat, source.lon]],
        *drawn.lines,
        *(rings[0] for rings in drawn.areas),
    ]
    lat, lon = np.concatenate(points).T
    zone = whole.about(lat, lon, 0.15, _NARROWEST_KM)
    return replace(zone, extent=zone.extent.intersect(whole.extent))


@dataclass(frozen=True)
class Framed:
    """A view in its box on the page."""

    view: View
    box: Box

    @classmethod
    def within(cls, room: Box, view: View, limit: QgsRectangle) -> Framed:
        """The view is widened to fill the room, but not beyond `limit`, where the map ends."""
        extent = view.extent
        limit = QgsRectangle(limit)
        limit.combineExtentWith(extent)
        metres = max(extent.width() / room.width, extent.height() / room.height)
        width, height = (
            min(metres * room.width, limit.width()),
            min(metres * room.height, limit.height()),
        )
        x = np.clip(extent.center().x() - width / 2, limit.xMinimum(), limit.xMaximum() - width)
        y = np.clip(extent.center().y() - height / 2, limit.yMinimum(), limit.yMaximum() - height)
        box = Box(
            room.x + (room.width - width / metres) / 2, room.y, width / metres, height / metres
        )
        return cls(replace(view, extent=QgsRectangle(x, y, x + width, y + height)), box)

    @property
    def _metres_a_mm(self) -> float:
        return float(self.view.extent.width() / self.box.width)

    def on_page(self, sites: Sites) -> tuple[FloatArray, FloatArray]:
        east, north = self.view.metres(sites.lat, sites.lon)
        extent = self.view.extent
        return (
            self.box.x + (east - extent.xMinimum()) / self._metres_a_mm,
            self.box.y + (extent.yMaximum() - north) / self._metres_a_mm,
        )

    def on_map(self, x: FloatArray | float, y: FloatArray | float) -> tuple[Any, Any]:
        extent = self.view.extent
        return (
            extent.xMinimum() + (x - self.box.x) * self._metres_a_mm,
            extent.yMaximum() - (y - self.box.y) * self._metres_a_mm,
        )

    def shows(self, sites: Sites, covers: Sequence[Box] = ()) -> BoolArray:
        x, y = self.on_page(sites)
        is_shown = self.box.grown(-1).holds(x, y)
        for cover in covers:
            is_shown &= ~cover.holds(x, y)
        return is_shown
