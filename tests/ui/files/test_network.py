import runpy
from pathlib import Path

import pytest
from isoseist.ui.files.network import qgis_transport

_SHARED = runpy.run_path(str(Path(__file__).parents[2] / "bad_days.py"))
globals().update({k: v for k, v in _SHARED.items() if k.startswith("test_") or k == "service"})


@pytest.fixture
def transport():
    return qgis_transport
