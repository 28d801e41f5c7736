"""The bundled manual, read offline."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument
from qgis.PyQt.QtWidgets import QDialog, QTextBrowser, QWidget

from ...core.support.about import RESOURCES
from ...core.support.language import tr
from ..widgets.controls import button, column, row

_ROOT = RESOURCES.parent
_PICTURE_PIXELS = 720
# Where each window is explained.
PAGES = {
    "help": "docs/tutorial.md",
    "scenario": "docs/tutorial.md#explore-a-scenario",
    "events": "docs/tutorial.md#for-the-duty-officer",
    "hazard": "docs/tutorial.md#map-the-hazard",
    "locate": "docs/tutorial.md#locate-an-earthquake",
    "import": "docs/formats.md",
    "fit": "docs/tutorial.md#fit-a-model-of-your-own",
    "compare": "docs/tutorial.md#compare-models",
    "sensitivity": "docs/tutorial.md#other-studies",
    "classes": "docs/tutorial.md#other-studies",
    "region": "docs/tutorial.md#other-studies",
}


class _Page(QTextBrowser):
    path = _ROOT

    def loadResource(self, kind: int, name: QUrl) -> Any:
        picture = QImage(str(self.path.parent / name.path()))
        width = min(picture.width(), _PICTURE_PIXELS)
        return (
            picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            if width
            else None
        )


class Manual(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Isoseist manual"))
        self.page = _Page()
        self.page.setOpenLinks(False)
        self.page.anchorClicked.connect(self._follow)
        self._visited: list[tuple[Path, str]] = []
        buttons = row(
            button(tr("Back"), self._back),
            button(tr("Contents"), lambda: self.go(_ROOT / "README.md", "manual")),
            QWidget(),
            button(tr("Close"), self.reject),
        )
        column(self, self.page, buttons, grows=self.page, margin=6)
        self.resize(800, 640)

    def show_topic(self, window: str) -> None:
        page, _, section = PAGES[window].partition("#")
        self.show()
        self.raise_()
        self.go(_ROOT / page, section)

    def go(self, path: Path, section: str = "") -> None:
        self._visited.append((path, section))
        self.page.path = path
        self.page.setMarkdown(path.read_text(encoding="utf-8"))
        document: QTextDocument = self.page.document()
        document.setDocumentMargin(14)
        block = document.begin()
        top = document.begin()
        while block.isValid():
            form = block.blockFormat()
            if (
                form.headingLevel()
                and re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-") == section
            ):
                top = block
            if QTextCursor(block).currentTable() is None and not form.nonBreakableLines():
                form.setTopMargin(16 if form.headingLevel() else 5)
                QTextCursor(block).setBlockFormat(form)
            block = block.next()
        self.page.moveCursor(QTextCursor.MoveOperation.End)  # so that the heading comes to the top
        self.page.setTextCursor(QTextCursor(top))

    def _back(self) -> None:
        if len(self._visited) > 1:
            self._visited.pop()
            self.go(*self._visited.pop())

    def _follow(self, link: QUrl) -> None:
        if not link.isRelative():
            QDesktopServices.openUrl(link)
            return
        path = self.page.path.parent / link.path() if link.path() else self.page.path
        if path.suffix == ".md" and path.is_file():
            self.go(path, link.fragment())
