"""Runs inside QGIS."""

import os
import sys

from qgis.core import QgsProcessingContext, QgsProcessingFeedback


def main(desktop):
    sys.modules["scipy"] = None  # which makes importing it fail
    plugin = desktop.install(desktop.value("zip"))
    desktop.choose("scenario")
    advice = desktop.iface.messageBar().currentItem().text()
    command = "install -c conda-forge scipy" if "CONDA_PREFIX" in os.environ else "python3-scipy"
    assert command in advice
    algorithm, feedback = plugin.provider.algorithm("scenario"), QgsProcessingFeedback()
    given = {"LAT": 43, "LON": 13, "I0": "9", "OUTPUT": "TEMPORARY_OUTPUT"}
    assert not algorithm.run(given, QgsProcessingContext(), feedback)[1]
    assert command in feedback.textLog()
