"""The algorithms isoseist:event and isoseist:events."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterString,
)

from ...core.settings.events import AGENCY_NAMES
from ...core.settings.reading import ReadOptions
from ...core.support.endings import TABLE
from ...core.support.language import tr
from ...core.support.messages import Message
from .algorithm import Algorithm
from .given import Given
from .scenario import ScenarioFolderAlgorithm, add_map_parameters, scenario_request

if TYPE_CHECKING:
    from ...core.online.service import Service


def _add_agency(algorithm: Algorithm, default: str) -> None:
    algorithm.add_choice("AGENCY", tr("Agency"), AGENCY_NAMES, default)
    algorithm.add_text("SERVER", tr("A mirror of its server"), advanced=True)


def _service(given: Given, agency: str) -> Service:
    from ...core.online.events.agencies import event_service
    from ..files.network import in_qgis

    return in_qgis(event_service(agency), given.text("SERVER"))


class EventAlgorithm(ScenarioFolderAlgorithm):
    key = "event"
    title = Message("Real earthquake")
    about = Message(
        "Downloads an earthquake from the USGS, EMSC or INGV, with its rupture and felt reports, "
        "and maps it as a scenario. Run it into the same folder to refresh it: the log says what "
        "has changed, and the earlier issue is kept."
    )

    def declare(self) -> None:
        self.add(QgsProcessingParameterString("ID", tr("Id, or the address of its page")))
        _add_agency(self, "")
        label = tr("Use the agency's own ShakeMap")
        self.add(QgsProcessingParameterBoolean("SHAKEMAP", label, False))
        self.add_model()
        add_map_parameters(self)
        self.add_folder()

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.impact.revisions import Issue, changes, issue_in
        from ...core.online.events.agencies import identify
        from ...core.online.events.fetch import event_notice, fetch_earthquake
        from ...core.scenarios.real import real_scenario

        agency, event_id = identify(given.text("ID"), given.text("AGENCY"))
        service = _service(given, agency)
        folder = given.output("OUTPUT")
        before = issue_in(folder)
        given.tell([event_notice(service, given.flag("SHAKEMAP"))])
        fetching, given.progress = given.progress.parts(1, 2)
        earthquake = fetch_earthquake(
            service,
            event_id,
            given.flag("SHAKEMAP"),
            before.scenario.bulletin if before else None,
            ReadOptions(**given.options(ReadOptions)),
            fetching,
        )
        request = scenario_request(given, earthquake.source)
        scenario, sites = real_scenario(earthquake, request, given.named_inputs("SITES")[1])
        outputs = self.write_folder(given, scenario, sites)
        given.tell(changes(before, Issue.of(scenario, folder)))
        return outputs


class EventsAlgorithm(Algorithm):
    key = "events"
    title = Message("List real earthquakes")
    about = Message(
        "Downloads the list of earthquakes of the USGS, EMSC or INGV, as a catalogue for a hazard "
        "map or for a table of losses."
    )

    def declare(self) -> None:
        _add_agency(self, "usgs")
        self.add(QgsProcessingParameterExtent("AREA", tr("Area"), optional=True))
        self.add_text("START", tr("From, such as 2014-08-24; by default 30 days before the end"))
        self.add_text("END", tr("To; by default now"))
        self.add_number("MIN_MAGNITUDE", tr("Least magnitude"))
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Earthquakes"), "CSV (*.csv)"))

    def perform(self, given: Given) -> dict[str, Any]:
        from ...core.online.events.search import EventSearch, search_events
        from ...core.support.instants import parse_instant

        path = given.output_file("OUTPUT", TABLE)
        service = _service(given, given.text("AGENCY"))
        search = EventSearch(
            given.area("AREA"),
            parse_instant(start) if (start := given.text("START")) else None,
            parse_instant(end, at_end=True) if (end := given.text("END")) else None,
            given.number("MIN_MAGNITUDE"),
        )
        given.tell([search.notice(service)])
        table, notes = search_events(service, search, given.progress)
        given.write_table("OUTPUT", table, "earthquakes", given.progress.quiet)
        given.tell(notes)
        return {"OUTPUT": str(path)}
