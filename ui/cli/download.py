"""The command `isoseist download`."""

from __future__ import annotations

import argparse

from ...core.geography.population import ESTIMATE
from ...core.online.cache import cache_folder, cached_files, clear_cache
from ...core.online.faults import FAULTS, download_faults, faults_notice
from ...core.online.population import POPULATION, download_tiles, missing_tiles, population_notice
from ...core.scenarios.scenario import Scenario
from ...core.scenarios.shaken import shaken_residents
from ...core.support.errors import InputError
from ...core.support.language import tr
from ...core.support.messages import Message, count, sentences
from .arguments import idle_flags
from .headless import need_qgis
from .terminal import print_table, showing_progress, tell, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "what",
        choices=["faults", "population", "list", "clear"],
        help="Fetch the GEM Global Active Faults, or the tiles of GHS-POP that a scenario needs; "
        "or list the downloads, or remove them.",
    )
    parser.add_argument("--scenario", metavar="DIR", help="For population: a scenario's folder.")
    parser.add_argument("--server", default="", metavar="URL", help="A mirror to fetch from.")


def _download_population(arguments: argparse.Namespace) -> None:
    if not arguments.scenario:
        raise InputError("The tiles are those of a scenario.", "Give its folder with --scenario.")
    service = POPULATION.at(arguments.server)
    tiles = missing_tiles(shaken_residents(Scenario.load(arguments.scenario).plain, ESTIMATE))
    if not tiles:
        tell([Message("This scenario needs no further tile of GHS-POP.")])
        return
    need_qgis(Message("A population raster"))
    from ..files.population import decoded_tile

    tell([population_notice(service, tiles)])
    with showing_progress(tr("Downloading")) as progress:
        problems = download_tiles(tiles, decoded_tile, service, progress)
    if len(problems) == len(tiles):
        raise InputError(sentences(*problems), "Check the address of the server.")
    warn(problems)
    tell([Message("Make the scenario again to use them.")])


def run(arguments: argparse.Namespace) -> None:
    tell(idle_flags(arguments, ["scenario"] * (arguments.what != "population")))
    if arguments.what == "list":
        tell([Message("Downloads are kept in {folder}.", folder=cache_folder())])
        print_table([[str(path), f"{path.stat().st_size / 1e6:.1f} MB"] for path in cached_files()])
    elif arguments.what == "clear":
        tell([Message("Removed {files}.", files=count(clear_cache(), "file"))])
    elif arguments.what == "population":
        _download_population(arguments)
    else:
        service = FAULTS.at(arguments.server)
        tell([faults_notice(service)])
        with showing_progress(tr("Downloading")) as progress:
            print(download_faults(service, progress))
