import threading

import pytest
from isoseist.core import (
    Cancelled,
    FitRequest,
    Progress,
    compare,
    fit_model,
    load_model,
)
from isoseist.core.support.jobs import in_order


def test_steps_share_the_bar_by_their_costs():
    shown = []
    for step in Progress(shown.append).part(0.2, 1).parts(1, 0, 3):
        step(0.5)
    assert shown == pytest.approx([0.3, 0.4, 0.7])
    assert Progress().parts() == []


def test_a_quiet_step_can_only_be_cancelled():
    shown = []
    Progress(shown.append).quiet(0.5)
    assert shown == []
    with pytest.raises(Cancelled):
        Progress(shown.append, lambda: True).quiet(0.5)


def test_jobs_share_the_bar_by_their_costs():
    shown, is_seen = [], threading.Event()

    def report(done):
        shown.append(done)
        if done > 0.5:
            is_seen.set()

    def job(is_long, progress):
        progress(0.5)
        return is_seen.wait(10) if is_long else True

    assert list(in_order(job, [False, True], Progress(report), costs=[1, 9])) == [True, True]
    assert pytest.approx(0.55) in shown


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("beta-binomial", {"choose_bin": True}),
        ("spatial-probit", {}),
        ("ordered-probit", {}),
        ("world-probit", {}),
    ],
)
def test_a_fit_never_moves_the_bar_back(sample, method, settings):
    shown = []
    fit_model(sample, FitRequest(method, settings), Progress(shown.append))
    assert shown == pytest.approx(sorted(shown))
    assert 0.5 < shown[-1] <= 1


def test_a_model_that_is_only_scored_takes_little_of_the_bar(sample):
    shown = []
    candidates = {"as it is": load_model("albarello2004"), "fitted": FitRequest("spatial-probit")}
    compare(sample, candidates, progress=Progress(shown.append))
    assert shown == pytest.approx(sorted(shown))
    assert shown[len(sample.events) - 1] < 0.05
