"""Where a command's independent jobs run: on this machine's threads, or on a Dask cluster."""

from __future__ import annotations

import argparse
import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

from ...core.support.errors import InputError


def add_scheduler_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on this Dask cluster, whose workers must have the same Isoseist installed.",
    )


def _check_workers(client: Any, address: str) -> None:
    """Raise unless the scheduler and every worker can import Isoseist, as its jobs need them to."""
    package = __name__.partition(".")[0]
    for run in (client.run, client.run_on_scheduler):
        # A function of the standard library can be sent to a Python that lacks Isoseist.
        answer = run(find_spec, package)
        if not all(answer.values() if isinstance(answer, dict) else [answer]):
            raise InputError(
                "The cluster at {scheduler} does not have Isoseist.",
                "Install this version of Isoseist for its scheduler and every worker.",
                scheduler=address,
            )


@contextmanager
def executor_from(arguments: argparse.Namespace) -> Iterator[Executor | None]:
    if not arguments.scheduler:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask.", 'Install Isoseist\'s extra "dask".') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its failures are told here
    try:
        client = Client(arguments.scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            "No Dask scheduler answers at {scheduler}.",
            "Check the address.",
            scheduler=arguments.scheduler,
        ) from None
    with client:
        if not client.nthreads():
            raise InputError(
                "The cluster at {scheduler} has no workers.",
                "Start some.",
                scheduler=arguments.scheduler,
            )
        _check_workers(client, arguments.scheduler)
        try:
            yield client.get_executor(pure=False)
        except (InputError, MemoryError, KeyboardInterrupt):
            raise
        except BaseException as error:
            is_of_dask = type(error).__module__.startswith(("distributed", "asyncio", "concurrent"))
            if not is_of_dask and client.status == "running":
                raise
            raise InputError(
                "The cluster at {scheduler} was lost during the run.",
                "Earlier results are as they were. Start it again.",
                scheduler=arguments.scheduler,
            ) from None
