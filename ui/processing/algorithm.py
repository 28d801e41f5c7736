"""What the algorithms share. They are declared when QGIS starts, so each imports its work late."""

from __future__ import annotations

import html
from collections.abc import Container, Iterable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, Callable, ClassVar

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)
from qgis.PyQt.QtGui import QIcon

from ...core.models.names import AUTO, RECOMMENDED, built_in_names, title_and_record
from ...core.settings.fitting import VARIANTS
from ...core.settings.options import Option, Settings
from ...core.settings.reading import ONLY_FOR_REPORTS, ReadOptions
from ...core.support.about import RESOURCES
from ...core.support.errors import NO_MEMORY, Cancelled, InputError
from ...core.support.language import FrontEnd, language, tr, tr_message
from ...core.support.messages import Message, headed, sentences
from ...core.support.requirements import missing_packages_advice
from .given import Given, plain_file

if TYPE_CHECKING:
    from ..layers.groups import ResultLayers


class Algorithm(QgsProcessingAlgorithm):
    """A subclass names itself, declares its parameters and does its work in `perform`."""

    key: ClassVar[str]
    title: ClassVar[str]
    about: ClassVar[str]

    def __init__(self) -> None:
        super().__init__()
        # Set by `perform` to have styled layers added to the project afterwards.
        self.layers: Callable[[], ResultLayers] | None = None

    def name(self) -> str:
        return self.key

    def displayName(self) -> str:
        return tr_message(self.title)

    def shortHelpString(self) -> str:
        return tr_message(self.about)

    def icon(self) -> QIcon:
        return QIcon(str(RESOURCES / "icons" / "isoseist.svg"))

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.declare()

    def declare(self) -> None:
        raise NotImplementedError

    def perform(self, given: Given) -> dict[str, Any]:
        raise NotImplementedError

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        """As usual, except that an input may be a file that only Isoseist's readers know."""
        for definition in self.parameterDefinitions():
            value = parameters.get(definition.name())
            if definition.type() == "source" and plain_file(value):
                continue
            if not definition.checkValueIsAcceptable(value, context):
                name = definition.description()
                return False, tr('"{name}" is missing or not valid. Check its value.', name=name)
        return True, ""

    def processAlgorithm(
        self, parameters: Any, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        if advice := missing_packages_advice():
            raise QgsProcessingException(advice)
        given = Given(self, parameters, context, feedback or QgsProcessingFeedback())
        try:
            with given.accounting_for_options():
                results = self.perform(given)
        except InputError as error:
            raise QgsProcessingException(tr_message(error.message, FrontEnd.PROCESSING)) from None
        except MemoryError:
            raise QgsProcessingException(tr_message(NO_MEMORY)) from None
        except Cancelled:
            raise QgsProcessingException(tr("Cancelled.")) from None
        if self.parameterDefinition("LOAD") is None or not given.flag("LOAD"):
            self.layers = None
        return results

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: Any) -> dict[str, Any]:
        layers = self.layers
        project = context.project()
        if layers is not None and project is not None:
            from ..files.gui_thread import on_gui_thread

            on_gui_thread(lambda: layers().add_to(project))
        return {}

    def add(self, parameter: Any, help: str = "", advanced: bool = False) -> None:
        parameter.setHelp(html.escape(help, quote=False))
        if advanced:
            parameter.setFlags(
                parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced
            )
        self.addParameter(parameter)

    def add_number(
        self,
        name: str,
        label: str,
        default: float | None = None,
        optional: bool = True,
        **more: Any,
    ) -> None:
        kind = QgsProcessingParameterNumber.Type.Double
        self.add(QgsProcessingParameterNumber(name, label, kind, default, optional), **more)

    def add_text(self, name: str, label: str, default: str = "", **more: Any) -> None:
        self.add(QgsProcessingParameterString(name, label, default or None, optional=True), **more)

    def add_choice(
        self, name: str, label: str, choices: Iterable[str], default: str = "", **more: Any
    ) -> None:
        """Values are given by name, so that a new choice never renumbers the others."""
        choice = QgsProcessingParameterEnum(
            name, label, list(choices), False, default or None, not default, True
        )
        self.add(choice, **more)

    def add_choices(self, name: str, label: str, choices: Iterable[str], **more: Any) -> None:
        self.add(
            QgsProcessingParameterEnum(name, label, list(choices), True, None, True, True), **more
        )

    def add_report(self) -> None:
        formats = "HTML (*.html);;CSV (*.csv);;JSON (*.json)"
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Report"), formats))

    def add_input(self, name: str, label: str, optional: bool = False, **more: Any) -> None:
        kinds = [QgsProcessing.SourceType.TypeVector]
        self.add(QgsProcessingParameterFeatureSource(name, label, kinds, optional=optional), **more)

    def add_load(self) -> None:
        self.add(
            QgsProcessingParameterBoolean("LOAD", tr("Add the styled layers to the project"), True)
        )

    def add_overwrite(self) -> None:
        label = tr("Replace an earlier result's files even if they have been edited")
        self.add(QgsProcessingParameterBoolean("OVERWRITE", label, False), advanced=True)

    def add_model(self) -> None:
        help = _about_models(language())
        self.add_choice("MODEL", tr("Built-in model"), built_in_names(), AUTO, help=help)
        file = QgsProcessingParameterFile("MODEL_FILE", tr("Or a model file"), optional=True)
        self.add(file, tr("If given, it is used instead of the built-in model."))

    def add_sites(self) -> None:
        self.add_input("SITES", tr("Sites, instead of the towns"), True)
        self.add_text("SITE_COLUMNS", tr("Columns of the sites"), advanced=True)
        self.add_options(ReadOptions, advanced=True, skip=ONLY_FOR_REPORTS)

    def add_variants_and_crs(self) -> None:
        for name, (label, choices) in VARIANTS.items():
            self.add_choice(
                name.upper(),
                tr_message(label),
                choices,
                help=explained_choices(choices),
                advanced=True,
            )
        crs = QgsProcessingParameterCrs("CRS", tr("CRS of the rasters"), "EPSG:4326", True)
        self.add(crs, advanced=True)

    def add_observations(self, optional: bool = False) -> None:
        self.add_input(
            "OBSERVATIONS",
            tr("Observations"),
            optional,
            help=tr("A layer, or any file of felt reports."),
        )
        self.add_input("EVENTS", tr("Earthquakes, unless the observations have them"), True)
        form = tr("Such as: intensity=Iobs; lat=Y")
        self.add_text("COLUMNS", tr("Columns of the observations"), help=form, advanced=True)
        self.add_text("EVENT_COLUMNS", tr("Columns of the earthquakes"), help=form, advanced=True)
        self.add_options(ReadOptions, advanced=True)

    def add_options(
        self, settings: type[Settings], advanced: bool = False, skip: Container[str] = ()
    ) -> None:
        for name, option in settings.options().items():
            if name not in skip and self.parameterDefinition(name.upper()) is None:
                self._add_option(name.upper(), option, advanced or option.advanced)

    def _add_option(self, name: str, option: Option, advanced: bool) -> None:
        label = tr_message(option.label) + (f" ({tr_message(option.unit)})" if option.unit else "")
        more: dict[str, Any] = {"help": tr_message(option.help), "advanced": advanced}
        if option.choices is not None:
            more["help"] += " " + explained_choices(option.choices)
            self.add_choice(name, label, option.choices, option.default, **more)
        elif option.kind is bool:
            self.add(QgsProcessingParameterBoolean(name, label, option.default), **more)
        elif option.kind is str:
            self.add_text(name, label, option.default, **more)
        else:
            kinds = QgsProcessingParameterNumber.Type
            number = QgsProcessingParameterNumber(
                name,
                label,
                kinds.Integer if option.kind is int else kinds.Double,
                option.default,
                option.default is None,
                option.low,
                option.high,
            )
            self.add(number, **more)


@cache
def _about_models(_language: str) -> str:
    """Return the title and the record of each recommended model, in the language in use."""
    about = []
    for name in (AUTO, *RECOMMENDED):
        title, record = title_and_record(name)
        about.append(headed(name, sentences(Message("{title}.", title=title), record)))
    return tr_message(sentences(*about))


def explained_choices(choices: Mapping[str, str]) -> str:
    return "; ".join(f"{value}: {tr_message(label)}" for value, label in choices.items()) + "."
