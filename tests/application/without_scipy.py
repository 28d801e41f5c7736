"""Runs inside QGIS."""

import sys

from qgis.core import QgsProcessingContext, QgsProcessingFeedback


def main(desktop):
    sys.modules["scipy"] = None  # which makes importing it fail
    plugin = desktop.install(desktop.value("zip"))
    desktop.choose("scenario")
    advice = desktop.iface.messageBar().currentItem().text()
    assert "sudo apt install python3-scipy" in advice
    algorithm, feedback = plugin.provider.algorithm("scenario"), QgsProcessingFeedback()
    given = {"LAT": 43, "LON": 13, "I0": "9", "OUTPUT": "TEMPORARY_OUTPUT"}
    assert not algorithm.run(given, QgsProcessingContext(), feedback)[1]
    assert "python3-scipy" in feedback.textLog()
