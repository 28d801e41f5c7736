"""The algorithm isoseist:sheet."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
)

from ...core.settings.maps import SheetOptions
from ...core.support.endings import SHEET
from ...core.support.language import tr
from ...core.support.messages import Message
from .algorithm import Algorithm
from .given import Given


class SheetAlgorithm(Algorithm):
    key = "sheet"
    title = Message("Hazard sheet")
    about = Message(
        "Prints a scenario that has been written to a folder, as PDF, PNG or SVG. The project's "
        "visible layers are the base map; with none, the world map that comes with QGIS is."
    )

    def declare(self) -> None:
        self.add(QgsProcessingParameterFile("SCENARIO", tr("The scenario's scenario.json")))
        self.add_options(SheetOptions)
        self.add(
            QgsProcessingParameterBoolean("LAYOUT", tr("Leave the layout in the project"), True)
        )
        formats = "PDF (*.pdf);;PNG (*.png);;SVG (*.svg)"
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Sheet"), formats))

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.scenarios.scenario import Scenario
        from ..files.gui_thread import Steps, in_steps
        from ..layers.scenario import ScenarioLayers
        from ..sheets.export import exporting
        from ..sheets.scenario import drawing_sheet, using_own_sheet

        path = Path(given.text("SCENARIO")).absolute()
        target = given.output_file("OUTPUT", SHEET)
        scenario = Scenario.load(path)
        folder = path if path.is_dir() else path.parent
        options = SheetOptions(**given.options(SheetOptions))
        project = given.context.project()
        is_left = project is not None and given.flag("LAYOUT")

        def printing() -> Steps[None]:
            if is_left:
                layers = ScenarioLayers.in_project(scenario, folder, project)
                layout = yield from drawing_sheet(project, layers, options)
                yield from exporting(layout, target)
            else:
                use = partial(exporting, path=target)
                yield from using_own_sheet(use, scenario, folder, options, project)

        given.progress(0.2)
        in_steps(printing(), given.progress)
        given.warn(scenario.warnings)
        return {"OUTPUT": str(target)}
