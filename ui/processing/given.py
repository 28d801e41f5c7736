"""The values given to one run of an algorithm, as the core takes them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsProperty,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from ...core.settings.fitting import VARIANTS
from ...core.settings.options import Settings
from ...core.settings.reading import ReadOptions
from ...core.support.alerts import alert_texts, without_alerts
from ...core.support.endings import REPORT, Writable, format_of
from ...core.support.errors import InputError
from ...core.support.language import FrontEnd, tr_message
from ...core.support.messages import Message
from ...core.support.progress import Progress

if TYPE_CHECKING:
    from ...core.formats.recognise import Input
    from ...core.observations import Observations
    from ..files.output import StyledWriter


def plain_file(value: Any) -> str:
    """The path, if a parameter's value is that of an existing file; otherwise empty."""
    try:
        return value if isinstance(value, str) and Path(value).is_file() else ""
    except (OSError, ValueError):
        return ""


class Given:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self._outputs: list[Path] = []
        self._paths: dict[str, Path] = {}
        self._algorithm = algorithm
        self._parameters = parameters
        self.context = context
        self.feedback = feedback
        self.progress = Progress(lambda done: feedback.setProgress(100 * done), feedback.isCanceled)

    def _as(self, kind: str, name: str) -> Any:
        return getattr(self._algorithm, f"parameterAs{kind}")(self._parameters, name, self.context)

    def _raw(self, name: str) -> Any:
        value = self._parameters.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        if (isinstance(value, QVariant) and value.isNull()) or value is None or value == "":
            return self._algorithm.parameterDefinition(name).defaultValue()
        return value

    def text(self, name: str) -> str:
        return str(self._as("String", name) or "").strip()

    def is_given(self, name: str) -> bool:
        return bool(self._raw(name))

    def choices(self, name: str) -> list[str]:
        value = self._raw(name) or []
        return [str(each) for each in (value.split(",") if isinstance(value, str) else value)]

    def save_report(self, result: Any, table: Any, report: Callable[[Any], Any]) -> dict[str, Any]:
        from ..charts.report import save_result

        path = self.output_file("OUTPUT", REPORT)
        save_result(path, result, table, partial(report, result))
        return {"OUTPUT": str(path)}

    def flag(self, name: str) -> bool:
        return bool(self._as("Boolean", name))

    def number(self, name: str) -> float | None:
        value = self._raw(name)
        is_empty = value is None or (isinstance(value, QVariant) and value.isNull())
        return None if is_empty else float(self._as("Double", name))

    def output(self, name: str) -> Path:
        if name not in self._paths:  # a temporary output would get a new name at each call
            self._paths[name] = Path(self._as("FileOutput", name)).absolute()
        return self._paths[name]

    def crs(self, name: str) -> str:
        crs = self._as("Crs", name)
        return str(crs.authid() if crs.authid().startswith("EPSG") else crs.toWkt()) or "EPSG:4326"

    def raster(self, name: str) -> str:
        """Its file; empty if none is given."""
        layer = self._as("RasterLayer", name) if self.is_given(name) else None
        return str(self._raw(name) or "") if layer is None else str(layer.source())

    def model(self) -> str:
        return self.text("MODEL_FILE") or self.text("MODEL")

    def variants(self) -> dict[str, str]:
        return {name: value for name in VARIANTS if (value := self.text(name.upper()))}

    def area(self, name: str) -> tuple[float, float, float, float] | None:
        """West, south, east and north on WGS84."""
        if not self.is_given(name):
            return None
        wgs84 = QgsCoordinateReferenceSystem("EPSG:4326")
        box = self._algorithm.parameterAsExtent(self._parameters, name, self.context, wgs84)
        return box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()

    def named_inputs(self, *keys: str) -> tuple[list[str], Callable[[str], Input]]:
        """A different name for each of these inputs, and a function that opens one by it."""
        names: list[str] = []
        for key in keys:
            name = self.input_name(key)
            names.append(f"{name}|{key}" if name and name in names else name)
        return names, lambda name: self.input(keys[names.index(name)])

    def options(self, settings: type[Settings]) -> dict[str, Any]:
        """The values for a `Settings` class that differ from its defaults."""
        values = {}
        for name, option in settings.options().items():
            if not self._has(name.upper()):
                continue
            read = {bool: self.flag, str: self.text}.get(option.kind, self.number)
            value = read(name.upper())
            if value != option.default and value is not None:
                values[name] = option.kind(value)
        return values

    def input_name(self, name: str) -> str:
        """The file or layer of an input, for the record; empty if none is given."""
        value = self._raw(name)
        if plain_file(value):
            return str(value)
        layer = self._as("VectorLayer", name) if value else None
        if layer is not None and layer.providerType() == "ogr":
            return str(layer.source())
        source = self._as("Source", name) if value else None
        return "" if source is None else str(source.sourceName() or name)

    def input(self, name: str) -> Input:
        from ...core.formats.gis import needs_gis
        from ...core.formats.table import unique_names
        from ..files.layer_tables import features_table, folder_of, gis_file_table, to_wgs84

        if path := plain_file(self._raw(name)):
            return gis_file_table(path) if needs_gis(path) else path
        source = self._as("Source", name)
        if source is None:
            raise InputError("The input {name} cannot be opened.", "Choose it again.", name=name)
        title = Message('The layer "{name}"', name=source.sourceName())
        transform = None
        if source.wkbType() != QgsWkbTypes.Type.NoGeometry:
            transform = to_wgs84(source.sourceCrs(), title, self.context.transformContext())
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        features = source.getFeatures(QgsFeatureRequest(), unchecked)
        fields = unique_names(source.fields().names())
        reading = self.progress.quiet
        table = features_table(title, fields, features, source.featureCount(), transform, reading)
        return replace(table, folder=folder_of(self._as("VectorLayer", name)))

    def columns(self, name: str) -> dict[str, str]:
        pairs = [part.partition("=") for part in self.text(name).split(";") if part.strip()]
        if not all(equals for _, equals, _ in pairs):
            raise InputError("Write the columns like this: intensity=Iobs; lat=Y")
        return {role.strip().lower(): column.strip() for role, _, column in pairs}

    @contextmanager
    def accounting_for_options(self) -> Iterator[None]:
        """After the run, warn of each reading option that it was given and did not use."""
        from ...core.formats.ledger import keeping_ledger

        with keeping_ledger() as ledger:
            yield
        columns: dict[str, Any] = {"columns": {}, "event_columns": {}}
        for name in filter(self._has, ("COLUMNS", "SITE_COLUMNS", "EVENT_COLUMNS")):
            columns["event_columns" if "EVENT" in name else "columns"].update(self.columns(name))
        self.tell(ledger.unused_alerts(ReadOptions(**columns, **self.options(ReadOptions))))

    def observations(self) -> Observations:
        from ...core.formats.observations import read_observations

        options = ReadOptions(
            self.columns("COLUMNS"), self.columns("EVENT_COLUMNS"), **self.options(ReadOptions)
        )
        events = self.input("EVENTS") if self.input_name("EVENTS") else None
        observations = read_observations(self.input("OBSERVATIONS"), events, options)
        self.tell(observations.report())
        return observations

    def output_file(self, name: str, writable: Writable) -> Path:
        """Return a single-file output, having checked that it can be written and is no input."""
        path = self.output(name)
        format_of(path, writable)
        self.check_not_input([path], *filter(self._has, ("OBSERVATIONS", "EVENTS")))
        return path

    def write_table(
        self, name: str, table: Any, layers: str | StyledWriter, progress: Progress
    ) -> bool:
        """Write the output `name`, and return whether it is a GeoPackage with those `layers`."""
        from ..files.output import is_geopackage, write_table

        path = self.output(name)
        write_table(path, table, layers, progress, self.releasing([path]))
        return is_geopackage(path)

    def check_not_input(self, outputs: Iterable[Path], *inputs: str) -> None:
        """Nor one that this run has named before."""
        from ...core.support.guards import check_not_input

        self._outputs += outputs
        models = map(self.text, filter(self._has, ("MODEL_FILE", "MODEL_FILES", "PRIOR_MODEL")))
        check_not_input(
            self._outputs, [*map(self.input_name, inputs), *";".join(models).split(";")]
        )

    def _has(self, name: str) -> bool:
        return self._algorithm.parameterDefinition(name) is not None

    def releasing(self, files: Iterable[Path]) -> Any:
        """A function that closes the project's layers on files that are about to be replaced."""
        from ..layers.releasing import released

        return partial(released, self.context.project(), list(files))

    def tell(self, lines: Iterable[str]) -> None:
        lines = list(lines)
        self.warn(alert_texts(lines))
        for line in without_alerts(lines):
            self.feedback.pushInfo(tr_message(line, FrontEnd.PROCESSING))

    def warn(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.feedback.pushWarning(tr_message(line, FrontEnd.PROCESSING))
