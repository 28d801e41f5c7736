"""The one line behind which each group of the explorer's controls folds away."""

from __future__ import annotations

from ....core.mapped import MappedDecay
from ....core.scenarios.scenario import Scenario
from ....core.settings.sources import SETTINGS
from ....core.support.language import tr, tr_message, written
from ....core.tectonics.setting import settings_of


def depth_line(scenario: Scenario) -> str:
    given = scenario.request.source
    if "depth" not in scenario.model.inputs:
        return tr("not used by this model")
    if given.depth_km is not None:
        words = f"{written(given.depth_km)} km"
    elif "setting" in scenario.model.inputs:
        words = tr("{km:.0f} km, as is usual here", km=settings_of(given)[0].depth_km)
    else:
        words = tr("as is usual here")
    return f"{words}, {tr_message(SETTINGS[given.setting])}" if given.setting else words


def rupture_line(scenario: Scenario) -> str:
    decay = scenario.decay
    if decay.likely is not None:
        stated = getattr(decay.likely.words, "values", {})  # so that the sheet says the same
        length_km = stated.get("km", decay.likely.plane.length_km)
        return tr("the likely one, about {km:.0f} km long", km=length_km)
    if isinstance(decay, MappedDecay):
        return tr("not used by this model")
    if decay.source.rupture is None:
        return tr("not known, so the map is round")
    if decay.from_surface is None and decay.ellipses.are_circles:
        return tr("not used by this model")
    return tr("yours, {km:.0f} km long", km=decay.source.rupture.length_km)


def model_line(scenario: Scenario) -> str:
    return f"{scenario.model.info.name}; {scenario.request.measure.title}"
