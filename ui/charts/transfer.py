"""The report of a transfer to a region with few data."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from ...core.classes.library import ClassLibrary, load_library
from ...core.classes.summaries import Summaries
from ...core.models.beta_binomial.transferred import Transferred
from ...core.models.fitted import Fitted
from ...core.support.language import tr
from ...core.support.messages import decimal, joined, sentences
from ...core.validation.comparison import Comparison
from .comparison import comparison_report
from .models import model_sections
from .palette import class_colour
from .report import Report, Section
from .theme import Theme, label, legend, new_axes


def transfer_report(fitted: Fitted[Transferred], check: Comparison | None) -> Report:
    model = fitted.model
    library = load_library(model.transfer["library"])
    local = Summaries.of(fitted.observations)
    names = {
        "class": tr("Class"),
        "k": "k",
        "log_score": tr("Log score"),
        "tree_share": tr("Share by the tree"),
    }
    sections = [
        Section(
            tr("Your fields beside the classes"),
            tr("Median distance at each decay. On the right your distances are multiplied by k."),
            drawing=partial(_beside_classes, library=library, local=local, model=model),
        ),
        Section(
            tr("The classes"),
            tr("The first is the chosen one. These scores are in-sample."),
            model.matches[list(names)].rename(columns=names),
        ),
    ]
    lines = fitted.report()
    if check is None:
        lines.append(tr("With one earthquake, the model cannot be validated."))
    else:
        sections += comparison_report(check).sections[:2]
        scores = joined(
            (sentences(each.name, decimal(each.log_score, ".3f")) for each in check.ranked), "; "
        )
        verdict = tr("Log scores on left-out earthquakes, the best first: {scores}.", scores=scores)
        lines = [verdict, *lines, *check.observations.notes]
    return Report(tr("Model for my region"), lines, [*sections, *model_sections(model)])


def _beside_classes(
    figure: Figure, theme: Theme, library: ClassLibrary, local: Summaries, model: Transferred
) -> None:
    panels = new_axes(figure, theme, 1, 2, sharex=True, sharey=True)
    for axes, factor in zip(panels, (1, model.k)):
        for letter, km in library.profiles.items():
            width = 3 if letter == model.letter else 1.2
            axes.plot(km, range(len(km)), color=class_colour(letter), lw=width, label=letter)
        km = np.maximum(factor * local.km[:, 0], 0.1)
        steps = np.broadcast_to(np.arange(km.shape[1]), km.shape)
        axes.plot(
            km.ravel(), steps.ravel(), "o", ms=3.5, color=theme.ink, alpha=0.7, label=tr("yours")
        )
        label(axes, theme, tr("Median distance (km)"), title=f"k = {factor:g}")
    panels[0].set_xscale("log")
    panels[0].xaxis.set_major_formatter(lambda km, _: f"{km:g}")
    panels[0].invert_yaxis()
    panels[0].set_ylabel(tr("Degrees below I0"), color=theme.ink, fontsize=8.5)
    legend(panels[1], theme, loc="lower left")
