"""Entry point of ``python -m isoseist``."""

from .ui.cli.main import run_and_exit

run_and_exit()
