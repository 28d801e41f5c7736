import numpy as np
import pytest
from isoseist.core import SensitivitySettings, study_sensitivity
from isoseist.core.settings.validation import STUDIES
from isoseist.core.validation.sensitivity_data import Draw, OwnData, SyntheticData

QUICK = SensitivitySettings(points=600, folds=2, repeats=1)


@pytest.fixture(scope="module")
def table():
    return study_sensitivity(options=QUICK).table


def test_every_study_runs(table):
    assert list(table["study"].unique()) == list(STUDIES)
    assert table["error"].notna().mean() > 0.97
    assert table.groupby("study")["series"].nunique()[["sampling", "prior"]].tolist() == [4, 5]


def test_the_error_follows_the_noise(table):
    errors = table[table["study"] == "noise"].set_index("x")["error"]
    assert errors.is_monotonic_increasing
    assert errors.loc[1] == pytest.approx(np.sqrt(2 / np.pi), abs=0.07)  # the mean of |N(0, 1)|


def test_an_extended_source_beats_a_point(table):
    scores = table[table["study"] == "source"].set_index("x")["log_score"]
    assert scores["azzaro"] < scores["point"]


def test_the_seed_decides(table):
    again, other = (
        study_sensitivity(None, ["noise"], SensitivitySettings(600, 10.0, 2, 1, seed)).table
        for seed in (0, 1)
    )
    assert (
        again["error"].tolist()
        == table["error"][table["study"] == "noise"].tolist()
        != other["error"].tolist()
    )


def test_sampling_patterns_and_own_data(sample):
    for data in (SyntheticData(300), OwnData(sample, 10)):
        draws = (
            data.draw(Draw(300, pattern=p), "none", 10, np.random.default_rng(1))
            for p in ("near", "middle", "far")
        )
        near, middle, far = (points.distance_km.mean() for points in draws)
        assert near < middle < far
    result = study_sensitivity(sample, ["half-degrees", "source"], QUICK)
    assert len(result.table) == 7
    assert "no event has a strike" in result.notes[0]
