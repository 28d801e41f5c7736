"""The charts and tables that show what a fit found."""

from __future__ import annotations

from functools import partial

from ...core.intensity import roman
from ...core.language import tr
from ...core.models.base import Model
from ...core.models.beta_binomial import BetaBinomial
from ...core.source import Source
from .decay import fitted_bins, probability_by_distance
from .report import Section


def model_sections(model: Model) -> list[Section]:
    """The one that rests on the most data comes first."""
    sections = []
    if isinstance(model, BetaBinomial):
        points = model.counts.points.sum(axis=1)
        for i0 in sorted(range(1, 13), key=lambda k: (points[k - 1] < points.max(), k)):
            if points[i0 - 1]:
                title = tr("I0 {i0}: {points:,.0f} points", i0=roman(i0), points=points[i0 - 1])
                sections.append(Section(title, drawing=partial(fitted_bins, model=model, i0=i0)))
    info = model.info
    if "i0" in model.sizes and info.i0_range:
        source = Source(0, 0, i0=float(round(0.25 * info.i0_range[0] + 0.75 * info.i0_range[1])))
    else:
        low, high = info.magnitude_range or (6, 6)
        source = Source(0, 0, magnitude=round(0.25 * low + 0.75 * high, 1))
    reach_km = min(300, (info.distance_range_km or (0, 300))[1])
    drawing = partial(probability_by_distance, decay=model.decay(source), reach_km=reach_km)
    return [*sections, Section(tr("Forecast for {size}", size=source.size), drawing=drawing)]
