"""The installed command in a Python that has no QGIS; `make test-latest` makes such a one."""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
import pytest

pytestmark = pytest.mark.skipif(
    find_spec("qgis") is not None, reason="needs a Python with no QGIS: run make test-latest"
)


@pytest.fixture
def isoseist(tmp_path):
    script = Path(sys.executable).with_name("isoseist")
    # Windows' embeddable Python installs no scripts.
    start = [sys.executable, "-m", "isoseist"] if sys.platform == "win32" else [script]

    def run(*arguments, status=0):
        command = [*start, *map(str, arguments)]
        ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert ended.returncode == status, ended.stderr
        return ended

    return run


def test_fitting_validating_and_classifying(isoseist, sample_files):
    felt = sample_files[0], "--events", sample_files[1]
    for method in ("beta-binomial", "ordered-probit", "spatial-probit"):
        isoseist("fit", *felt, "--method", method, "--out", "model.json")
    scores = json.loads(isoseist("validate", *felt, "--model", "model.json", "--json").stdout)
    assert 0.5 < scores["log_score"] < 1.6
    classes = json.loads(isoseist("classify", *felt, "--classes", 2, "--json").stdout)["classes"]
    assert len(classes) == 16


def test_the_tables_of_scenarios_and_hazard(isoseist, tmp_path, catalogue_file):
    for column, arguments in (
        ("p7", "scenario --lat 43 --lon 13 --i0 9".split()),
        ("exceed7", ["hazard", catalogue_file]),
    ):
        notes = isoseist(*arguments, "--model", "italy", "--out", column).stderr.splitlines()
        assert sum("need QGIS" in line for line in notes) == 1
        assert 0.1 < pd.read_csv(tmp_path / column / "sites.csv")[column].max() < 1


def test_an_output_that_needs_qgis_is_an_error(isoseist, tmp_path, catalogue_file):
    scenario = "scenario --lat 43 --lon 13 --i0 9 --out result".split()
    for arguments in (
        [*scenario, "--pdf"],
        [*scenario, "--png"],
        [*scenario, "--sheet-as", "svg"],
        ["hazard", catalogue_file, "--pdf", "--out", "result"],
        ["impact", "any", "--exposure", catalogue_file, "--pdf", "--out", "result"],
        ["import", catalogue_file, "--out", "result.gpkg"],
    ):
        assert "needs QGIS" in isoseist(*arguments, status=2).stderr
    assert not list(tmp_path.glob("result*"))
