"""The GEM Global Active Faults (Styron & Pagani 2020), as a download."""

from __future__ import annotations

from pathlib import Path

from ..formats.faults import FaultMap
from ..formats.recognise import tables_in
from ..support.errors import InputError
from ..support.messages import Message
from ..support.progress import SILENT, Progress
from .cache import cache_folder, keep
from .service import Service

GEM = "gem"  # stands for the downloaded file, where a file of faults is asked for
FAULTS_FILE = "gem_active_faults_harmonized.geojson"
FAULTS_CREDIT = Message("the GEM Global Active Faults (Styron & Pagani 2020, CC BY-SA 4.0)")
FAULTS = Service("faults", "GitHub", "https://raw.githubusercontent.com")
_PATH = f"/GEMScienceTools/gem-global-active-faults/master/geojson/{FAULTS_FILE}"


def faults_notice(service: Service) -> Message:
    """Return what will be fetched, from whom, and how large it is."""
    return Message(
        "This downloads {what}, about 10 MB, from {server}.",
        what=FAULTS_CREDIT,
        server=service.server,
    )


def faults_file() -> Path:
    return cache_folder() / "faults" / FAULTS_FILE


def downloaded_faults() -> Path:
    """Return the file in the cache. Nothing is fetched."""
    if not faults_file().is_file():
        raise InputError(
            "The GEM faults have not been downloaded.", 'Run "isoseist download faults".'
        )
    return faults_file()


def download_faults(service: Service | None = None, progress: Progress = SILENT) -> Path:
    """Fetch the faults into the cache and return their file. A bad reply leaves the earlier one."""
    content = (service or FAULTS.at()).get(_PATH, progress.part(0, 0.9))
    try:
        FaultMap(tables_in(content, FAULTS_FILE)[0])
    except InputError as error:
        raise InputError(
            "The download is no map of faults: {cause}",
            "Check the address of the server, or try again later.",
            cause=error.cause,
        ) from None
    return keep(faults_file(), content)
