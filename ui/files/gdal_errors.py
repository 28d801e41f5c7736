"""GDAL's failures as exceptions, without changing its global mode, which all plugins share."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from osgeo import gdal

from .gui_thread import Steps

# Whether GDAL raises is one setting for all of QGIS, so it is left alone and both ways are handled.
warnings.filterwarnings("ignore", r"Neither \w+\.UseExceptions", FutureWarning)


@contextmanager
def gdal_errors() -> Iterator[None]:
    """Raise OSError for the first failure that GDAL reports on this thread within the block."""
    failures: list[str] = []

    def collect(level: int, number: int, message: str) -> None:
        if level >= gdal.CE_Failure:
            failures.append(message)

    gdal.PushErrorHandler(collect)
    try:
        yield
    except (RuntimeError, AttributeError) as error:  # exception mode, or a call that gave None
        if not failures and isinstance(error, AttributeError):
            raise
        failures.append(str(error))
    finally:
        gdal.PopErrorHandler()
    if failures:
        raise OSError(failures[0])


@contextmanager
def gdal_quiet() -> Iterator[None]:
    """For calls whose failure shows in their result."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield
    finally:
        gdal.PopErrorHandler()


@contextmanager
def without_write_ahead_log() -> Iterator[None]:
    """QGIS would leave a GeoPackage in a mode that read-only and network folders cannot open.

    It is for staged files, which need not reach the disk until they are committed.
    """
    wanted = {"OGR_SQLITE_JOURNAL": "DELETE", "OGR_SQLITE_SYNCHRONOUS": "OFF"}
    earlier = {name: gdal.GetThreadLocalConfigOption(name, None) for name in wanted}
    for name, value in wanted.items():
        gdal.SetThreadLocalConfigOption(name, value)
    try:
        yield
    finally:
        for name, own in earlier.items():
            gdal.SetThreadLocalConfigOption(name, own)


def on_staged_files(steps: Steps[None]) -> Steps[None]:
    """Run the steps that open some staged files, `without_write_ahead_log`."""
    with without_write_ahead_log():
        yield from steps


def succeed(status: int | None) -> None:
    """Check the status that a GDAL or OGR call returns."""
    if status:
        raise RuntimeError(gdal.GetLastErrorMsg() or f"GDAL returned the status {status}")
