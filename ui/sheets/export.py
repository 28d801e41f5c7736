"""From layouts to PDF, PNG and SVG."""

from __future__ import annotations

import os
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsPrintLayout,
    QgsProject,
)
from qgis.PyQt.QtCore import QMarginsF, QSize, QSizeF
from qgis.PyQt.QtGui import QPageSize, QPainter, QPdfWriter

from ...core.support.endings import SHEET, format_of
from ...core.support.errors import InputError
from ...core.support.messages import Message
from ...core.support.staging import Staging
from ..files.gui_thread import Steps, in_steps
from ..layers.frames import View
from .map_layers import DPI, for_export, paint_page
from .pictures import writing_png, writing_svg

_AS_TEXT = Qgis.TextRenderFormat.AlwaysText


def check_sheet_name(path: Path) -> None:
    """Raise unless a sheet can be written under this name."""
    format_of(path, SHEET)


class PdfBook:
    """One PDF to which the pages of layouts are added in turn. Its text can be searched."""

    def __init__(self, path: Path, title: str) -> None:
        self._path = path
        self._writer = QPdfWriter(str(path))
        self._writer.setTitle(title)
        self._writer.setCreator("Isoseist")
        self._writer.setResolution(DPI)
        self._painter = QPainter()

    def adding(self, layout: QgsPrintLayout) -> Steps[None]:
        """Add the pages of a layout. If a task asks for that, it draws the layers of the maps."""
        with for_export(layout, _AS_TEXT, as_vectors=True):
            for number, page in enumerate(layout.pageCollection().pages()):
                size = QSizeF(page.pageSize().width(), page.pageSize().height())
                self._writer.setPageSize(QPageSize(size, QPageSize.Unit.Millimeter))
                self._writer.setPageMargins(QMarginsF(0, 0, 0, 0))
                is_open = self._painter.isActive()
                if not (self._writer.newPage() if is_open else self._painter.begin(self._writer)):
                    raise OSError(Message("{name} could not be written", name=self._path.name))
                yield from paint_page(layout, number, self._painter)

    def close(self) -> None:
        if self._painter.isActive():
            self._painter.end()

    def check(self) -> None:
        """Qt does not report a full disk, so look for the end of the file."""
        _check_ending(self._path, b"%%EOF")


def _check_ending(path: Path, mark: bytes) -> None:
    if not path.is_file() or mark not in path.read_bytes()[-32:]:
        raise OSError(Message("{name} could not be written in full", name=path.name))


def export_sheet(layout: QgsPrintLayout, path: Path) -> list[Path]:
    """Write by the name's ending, and return the files. A second picture goes to NAME_2."""
    return in_steps(exporting(layout, path))


def exporting(layout: QgsPrintLayout, path: Path) -> Steps[list[Path]]:
    """Do what `export_sheet` does, in steps."""
    check_sheet_name(path)
    with Staging(path.parent) as staging:
        target = staging.path / path.name
        kind = path.suffix.lower()
        if kind == ".pdf":
            book = PdfBook(target, layout.name())
            try:
                yield from book.adding(layout)
            finally:
                book.close()
            book.check()
            return staging.commit()
        writing, last_mark = (writing_png, b"IEND") if kind == ".png" else (writing_svg, b"</svg>")
        for number in range(layout.pageCollection().pageCount()):
            page = target.with_stem(f"{target.stem}_{number + 1}") if number else target
            yield from writing(layout, number, page)
            _check_ending(page, last_mark)
        for name in set(staging.names) - {path.name}:
            if os.path.lexists(path.with_name(name)):
                raise InputError(
                    "The second page would replace {path}.",
                    "Choose another name.",
                    path=path.with_name(name),
                )
        return staging.commit()


def export_map_picture(project: QgsProject, view: View, path: Path) -> None:
    """The project's visible layers, as its canvas would show them."""
    settings = QgsMapSettings()
    settings.setLayers(project.layerTreeRoot().checkedLayers())
    settings.setDestinationCrs(view.crs)
    settings.setExtent(view.extent)
    settings.setOutputSize(QSize(1200, 1200))
    settings.setOutputDpi(150)
    settings.setBackgroundColor(project.backgroundColor())
    labelling = settings.labelingEngineSettings()
    labelling.setFlag(type(labelling).Flag.UsePartialCandidates, False)
    settings.setLabelingEngineSettings(labelling)
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    if not job.renderedImage().save(str(path)):
        raise OSError(Message("{name} could not be written", name=path.name))
