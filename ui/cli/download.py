"""The command `isoseist download`."""

from __future__ import annotations

import argparse

from ...core.online.cache import cache_folder, cached_files, clear_cache
from ...core.online.faults import FAULTS, download_faults, faults_notice
from ...core.support.language import tr
from ...core.support.messages import Message, count
from .terminal import print_table, showing_progress, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "what",
        choices=["faults", "list", "clear"],
        help="Fetch the GEM Global Active Faults; or list the downloads, or remove them.",
    )
    parser.add_argument("--server", default="", metavar="URL", help="A mirror to fetch from.")


def run(arguments: argparse.Namespace) -> None:
    if arguments.what == "list":
        tell([Message("Downloads are kept in {folder}.", folder=cache_folder())])
        print_table([[str(path), f"{path.stat().st_size / 1e6:.1f} MB"] for path in cached_files()])
    elif arguments.what == "clear":
        tell([Message("Removed {files}.", files=count(clear_cache(), "file"))])
    else:
        service = FAULTS.at(arguments.server)
        tell([faults_notice(service)])
        with showing_progress(tr("Downloading")) as progress:
            print(download_faults(service, progress))
