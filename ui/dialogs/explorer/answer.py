"""The explorer's answer: the alert, the chances of deaths, and the people who are shaken."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QSizePolicy, QWidget

from ....core.impact.losses import LEFT_OUT, Losses
from ....core.support.language import tr, tr_message
from ...charts.loss_words import (
    ALERT_COLOURS,
    alert_words,
    deaths_sentence,
    people_sentence,
    toll_chances,
)
from ...charts.palette import percent
from ...widgets.controls import column


class Answer(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.losses: Losses | None = None
        self.is_real = False  # whether the earthquake has happened
        self.alert = QLabel()
        self.people = QLabel()
        for label in (self.alert, self.people):
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setWordWrap(True)
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        column(self, self.alert, self.people, margin=0)
        self.hide()

    def show_losses(self, losses: Losses | None) -> None:
        self.losses = losses
        self.setVisible(losses is not None)
        if losses is None:
            return
        fill, ink = ALERT_COLOURS[losses.alert]
        self.alert.setStyleSheet(f"QLabel {{ background: {fill}; color: {ink}; padding: 3px }}")
        self.alert.setText(f"{alert_words(losses)}. {deaths_sentence(losses.deaths)}")
        chances = ", ".join(f"{toll} {percent(p)}" for toll, p in toll_chances(losses.deaths))
        chances = tr("Chances of deaths: {chances}.", chances=chances)
        self.alert.setToolTip(f"{chances}\n{tr_message(LEFT_OUT)}")
        self.people.setText(people_sentence(losses, self.is_real))
