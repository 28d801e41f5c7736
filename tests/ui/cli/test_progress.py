"""In a terminal the percentage only rises. How evenly it does is a benchmark."""

import re
import sys

import pytest
from isoseist.core import Progress, ScenarioRequest, Source
from isoseist.core.settings.maps import SheetOptions
from isoseist.ui.results.series import write_series

SCENARIO = "scenario --lat 43 --lon 13 --i0 9 --radius 40 --cell 0.5"


@pytest.fixture
def rises(cli, monkeypatch):
    def check(*arguments):
        monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
        shown = [int(each) for each in re.findall(r"\r[A-Za-z ]+ (\d+)%", cli(*arguments)[1])]
        assert shown == sorted(shown)
        assert len(set(shown)) > 4
        assert shown[0] < 15
        assert 80 < shown[-1] <= 100

    return check


def test_a_fit_and_its_scores_share_one_bar(rises, tmp_path, sample_files):
    felt, events = sample_files
    rises("fit", felt, "--events", events, "--validate --out", tmp_path / "model.json")


def test_a_scenario_and_its_damage(rises, tmp_path, write):
    reports = write("lat,lon,intensity\n43.1,13,7\n43,13.1,8\n", "reports.csv")
    town = write("lat,lon,class,buildings\n43.1,13,A,70\n43,13.1,B,80\n", "town.csv")
    rises(SCENARIO, "--pdf --png --observed", reports, "--out", tmp_path / "s")
    rises("impact", tmp_path / "s", "--pdf --exposure", town, "--out", tmp_path / "d")


def test_a_hazard_map(rises, tmp_path, catalogue_file):
    rises("hazard", catalogue_file, "--pdf --out", tmp_path / "h")


def test_a_series(tmp_path):
    shown, sources = [], [Source(43, lon, 8) for lon in (12.5, 13, 13.5)]
    request = ScenarioRequest(sources[0], "italy", radius_km=30, cell_km=1)
    write_series(request, sources, None, tmp_path, SheetOptions(), Progress(shown.append))
    assert shown == pytest.approx(sorted(shown))
    assert shown[-1] > 2 / 3
