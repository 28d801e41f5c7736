"""The window that shows and clears the cache, and in which the servers' addresses are set."""

from __future__ import annotations

from functools import partial

from qgis.core import QgsSettings
from qgis.PyQt.QtWidgets import QDialog, QLineEdit, QListWidget, QWidget

from ...core.online.cache import cache_folder, cached_files, clear_cache
from ...core.online.events.agencies import event_service
from ...core.online.faults import FAULTS
from ...core.online.population import POPULATION
from ...core.settings.events import AGENCY_NAMES
from ...core.support.errors import system_reason
from ...core.support.language import tr, tr_message, written
from ...core.support.messages import labels
from ..files.network import server_setting
from ..widgets.controls import Form, Note, button, column, row

_SERVICES = (FAULTS, POPULATION, *map(event_service, AGENCY_NAMES))
_LABELS = labels({"faults": "Active faults", "population": "People"})


class DownloadsDialog(QDialog):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Downloads"))
        self.about = Note()
        self.problem = Note(is_warning=True)
        self.files = QListWidget()
        self.files.setAccessibleName(tr("Downloads"))
        self.clear = button(tr("Remove all downloads"), self._clear)
        self.servers = {}
        form = Form()
        hint = Note()
        hint.say(tr("Nothing is fetched unless you ask. To use a mirror, give its address."))
        for service in _SERVICES:
            box = QLineEdit(str(QgsSettings().value(server_setting(service), "") or ""))
            box.setPlaceholderText(service.server)
            box.textChanged.connect(partial(QgsSettings().setValue, server_setting(service)))
            self.servers[service.key] = form.add(
                tr_message(_LABELS.get(service.key, service.name)), box
            )
        buttons = row(self.clear, button(tr("Close"), self.reject))
        column(
            self,
            self.about,
            self.files,
            hint,
            form,
            self.problem,
            buttons,
            grows=self.files,
            margin=8,
        )
        self.resize(560, 460)

    def showEvent(self, event: object) -> None:
        self._list()
        super().showEvent(event)

    def _list(self) -> None:
        files = cached_files()
        self.about.say(tr("Downloads are kept in {folder}.", folder=cache_folder()))
        self.files.clear()
        self.files.addItems(
            [f"{path.name} ({written(path.stat().st_size / 1e6, '.1f')} MB)" for path in files]
        )
        self.clear.setEnabled(bool(files))

    def _clear(self) -> None:
        try:
            clear_cache()
        except OSError as error:
            self.problem.say(tr("Not all could be removed: {reason}.", reason=system_reason(error)))
        self._list()
