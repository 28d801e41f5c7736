"""Residuals, by point or by place, as diverging point layers."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ...core.support.progress import SILENT, Progress
from ..charts.palette import DIFFERENCE_STEPS, Step
from ..files.committing import BeforeReplacing
from ..files.geopackage import Features, write_styled
from ..files.output import StyledWriter
from . import styles
from .groups import ResultLayers, open_vector


def write_residuals(
    path: Path,
    table: pd.DataFrame,
    field: str,
    steps: Sequence[Step] = DIFFERENCE_STEPS,
    progress: Progress = SILENT,
    before_replacing: BeforeReplacing = lambda: None,
) -> None:
    """A GeoPackage whose points are coloured by `field`."""

    def save_style(written: Path) -> None:
        layer = open_vector(written, "residuals", "")
        styles.style_stepped_points(layer, field, steps)
        styles.save_style(layer)

    write_styled(
        path, [Features.of_points("residuals", table)], save_style, progress, before_replacing
    )


def residuals_writer(
    table: pd.DataFrame, field: str, steps: Sequence[Step] = DIFFERENCE_STEPS
) -> StyledWriter:
    """Return `write_residuals` of this table in the form that `write_table` takes."""
    return lambda path, *more: write_residuals(path, table, field, steps, *more)


def residual_layers(path: Path, title: str, name: str) -> ResultLayers:
    return ResultLayers(title, [open_vector(path, "residuals", name)], kind="points")
