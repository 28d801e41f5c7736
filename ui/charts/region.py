"""The report of "Model for my region"."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from ...core.models.base import Model
from ...core.models.fitted import Fitted
from ...core.support.language import tr
from ...core.support.progress import Progress
from ...core.validation.regional import Regional
from ...core.validation.transfer_check import check_transfer
from .comparison import comparison_report
from .models import model_sections
from .report import Report
from .transfer import transfer_report


class RegionReport(NamedTuple):
    """`outcome` and `table` are the transfer's, if there is one."""

    outcome: Fitted[Model]
    table: pd.DataFrame
    report: Report


def region_report(regional: Regional, progress: Progress) -> RegionReport:
    """It checks the transfer too, which takes time."""
    lines = list(regional.notes)
    sections = []
    table = pd.DataFrame()
    if regional.comparison is not None:
        table = regional.comparison.ranking
        ranking = comparison_report(regional.comparison).sections[0]
        sections.append(replace(ranking, title=tr("Which model to use")))
    transferred: Any = regional.fitted.get("transfer")
    if transferred is not None:
        check = check_transfer(transferred.model, transferred.observations, progress)
        table = transferred.model.matches if check is None else check.ranking
        own = transfer_report(transferred, check)
        lines += own.lines
        sections += own.sections
    if (adapted := regional.fitted.get("world-probit")) is not None:
        lines += adapted.report()
        sections += [
            replace(section, title=tr("Adapted world model: {title}", title=section.title))
            for section in model_sections(adapted.model)
        ]
    outcome = transferred or regional.fitted["world-probit"]
    return RegionReport(outcome, table, Report(tr("Model for my region"), lines, sections))
