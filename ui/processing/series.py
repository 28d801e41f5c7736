"""The algorithm isoseist:series."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile, QgsProcessingParameterFolderDestination

from ...core.settings.maps import SheetOptions
from ...core.settings.reading import ReadOptions
from ...core.support.language import tr
from ...core.support.messages import Message
from .algorithm import Algorithm
from .given import Given
from .scenario import add_map_parameters, scenario_request


class SeriesAlgorithm(Algorithm):
    key = "series"
    title = Message("Scenario series")
    about = Message(
        "Makes one scenario for each earthquake or fault of a layer or file, each in a folder of "
        "its own, and one PDF with a sheet for each. A point is an epicentre and a line a "
        "rupture; I0, magnitude, depth and name come from the attributes."
    )

    def declare(self) -> None:
        self.add_input("SOURCES", tr("Earthquakes or faults"))
        self.add_text("EVENT_COLUMNS", tr("Columns of the earthquakes"), advanced=True)
        self.add_model()
        self.add_text("I0", tr("I0 of those that have no size"))
        self.add_number("MAGNITUDE", tr("Or their magnitude"))
        add_map_parameters(self)
        self.add_options(SheetOptions)
        self.add_overwrite()
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", tr("Series folder")))
        self.addOutput(QgsProcessingOutputFile("PDF", "series.pdf"))

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.formats.events import read_events
        from ...core.formats.sites import read_sites
        from ...core.formats.sources import sources_of
        from ...core.intensity import parse_intensity
        from ..results.series import write_series

        options = ReadOptions(
            given.columns("SITE_COLUMNS"),
            given.columns("EVENT_COLUMNS"),
            **given.options(ReadOptions),
        )
        events, notes = read_events(given.input("SOURCES"), options, is_catalogue=False)
        given.tell(notes)
        i0 = parse_intensity(given.text("I0"), "I0") if given.text("I0") else None
        sources = sources_of(events, i0, given.number("MAGNITUDE"))
        request = scenario_request(given, sources[0])
        folder = given.output("OUTPUT")
        sites = read_sites(given.input("SITES"), options) if request.sites else None
        sheet = SheetOptions(**given.options(SheetOptions))
        pdf, warnings = write_series(
            request,
            sources,
            sites,
            folder,
            sheet,
            given.progress,
            given.context.project(),
            given.flag("OVERWRITE"),
            [given.input_name("SOURCES")],
        )
        given.warn(warnings)
        return {"OUTPUT": str(folder), "PDF": str(pdf)}
