"""Entry point of ``python -m isoseist``."""

import sys

from .ui.cli.main import main

sys.exit(main())
