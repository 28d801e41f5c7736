from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from isoseist.core import (
    Field,
    FitRequest,
    Grid,
    InputError,
    Observations,
    Scenario,
    ScenarioRequest,
    Sites,
    Source,
    ValidationSettings,
    compare,
    fit_model,
    load_model,
    predict_points,
    simulate,
)
from isoseist.core.geography import geodesy
from isoseist.core.geography.contours import positive_area
from isoseist.core.models.spatial_probit.ordinal_curve_fit import CurveData, _likelihood, fit_curve
from isoseist.core.models.spatial_probit.updated_decay import places_of
from isoseist.core.scores import point_scores
from isoseist.core.support.progress import SILENT
from isoseist.core.validation.comparison import scored_points
from isoseist.core.validation.held_out import event_folds
from scipy import stats
from shapely.geometry import Point

SOURCE, ITALY = Source(43, 13, 9), load_model("italy-spatial-probit")


def fit(observations):
    return fit_model(observations, FitRequest("spatial-probit")).model


def around(azimuth, distance_km):
    return Sites(*geodesy.forward(43, 13, azimuth, distance_km))


def test_the_gradient_matches_differences():
    rng = np.random.default_rng(29)
    size, distance_km = rng.integers(12, 20, 300) / 2, rng.uniform(0, 200, 300)
    felt = np.clip(
        np.round(2 * (size - np.log1p(distance_km / 8) + rng.normal(0, 0.7, 300))) / 2, 1, 12
    )
    data = CurveData(np.arange(300) % 10, size, *rng.normal(0, 0.2, (2, 300)), distance_km, felt)
    curve = fit_curve(data, True, SILENT)
    likelihood, x = _likelihood(curve, data), curve.parameters
    differences = [
        (likelihood(x - step)[0] - likelihood(x + step)[0]) / 2e-6 for step in 1e-6 * np.eye(len(x))
    ]
    assert likelihood.weights @ likelihood(x, True)[1] == pytest.approx(differences, abs=1e-4)


def test_a_planted_decay_correlation_and_region_are_recovered():
    rng, parts, events = np.random.default_rng(30), [], []
    for number in range(50):
        lat, lon, i0 = 40.0 + 4 * (number % 2), 13.0, float(rng.integers(7, 11))
        east, north = rng.uniform(-70, 70, (2, 100))
        apart = np.hypot(east[:, None] - east, north[:, None] - north)
        error = np.linalg.cholesky(
            0.1 + 0.3 * np.exp(-apart / 15) + 0.2 * np.eye(100)
        ) @ rng.normal(size=100)
        mean = i0 - 1.2 * np.log(np.hypot(np.hypot(east, north) / 8, 1)) + 0.8 * (number % 2) - 0.4
        y, x = geodesy.forward(lat, lon, np.degrees(np.arctan2(east, north)), np.hypot(east, north))
        parts.append(
            pd.DataFrame(
                {
                    "event_id": str(number),
                    "lat": y,
                    "lon": x,
                    "intensity": np.round(mean + error).clip(1, 12),
                }
            )
        )
        events.append({"event_id": str(number), "lat": lat, "lon": lon, "i0": i0})
    model = fit(Observations.from_tables(pd.concat(parts), pd.DataFrame(events)))
    at = np.array([15.0, 30, 70])
    for lat, offset in ((40, -0.4), (44, 0.4)):
        truth = 8 - 1.2 * np.log(np.hypot(at / 8, 1)) + offset
        assert model.decay(Source(lat, 13, 8)).by_distance(at).mean == pytest.approx(
            truth, abs=0.25
        )
    correlation = model.branches["i0"].correlation
    # The semivariance, of a total of 0.76. The regional offset is part of that total, so it
    # stays in what an earthquake's sites share.
    apart_km = np.array([3.0, 15, 60])
    found = correlation.of(apart_km, np.zeros(3))
    assert 1 - found == pytest.approx((0.5 - 0.3 * np.exp(-apart_km / 15)) / 0.76, abs=0.07)
    assert found[0] - found[2] > 0.2


@pytest.mark.parametrize(("truth", "reach_km"), [("etna-law", 20), ("albarello2004", 200)])
def test_two_small_fields_give_a_sensible_model(truth, reach_km):
    law = load_model(truth)
    model = fit(
        simulate(
            law, [Source(43, 13, 8), Source(43, 13, 9)], 25, reach_km, np.random.default_rng(31)
        )
    )
    assert list(model.branches) == ["i0"]
    at = np.array([0.2, 0.5, 1]) * reach_km
    for i0 in (7, 10):
        ours, true = (each.decay(Source(43, 13, i0)).by_distance(at).mean for each in (model, law))
        assert ours == pytest.approx(true, abs=0.8)


@pytest.mark.parametrize("name", ["italy", "central-asia"])
@pytest.mark.parametrize(
    ("size", "values"), [("i0", np.arange(2, 12.1, 0.5)), ("magnitude", np.arange(2, 9.6, 0.5))]
)
def test_it_stays_sensible_far_outside_its_data(name, size, values):
    at = np.append(0, np.geomspace(0.1, 5000, 200))
    forecasts = [
        load_model(name).decay(Source(0, 0, **{size: float(v)})).by_distance(at) for v in values
    ]
    assert all((np.diff(forecast.exceedance, axis=0) <= 1e-12).all() for forecast in forecasts)
    assert (np.diff([forecast.mean for forecast in forecasts], axis=0) > -0.03).all()
    assert forecasts[-1].at_least(3)[-1] < 0.01


def test_one_report_matches_the_exact_posterior():
    """With one report the posterior can be had by rejection sampling."""
    sites, rng = around([90, 90], [40, 46]), np.random.default_rng(32)
    decay = ITALY.decay(SOURCE, Field(sites.select([0]), [7.0]))
    places = places_of(decay, sites, decay.correlation.reach_km)
    shared = decay.correlation.between(places, places)[0, 1]
    scores = rng.multivariate_normal([0, 0], [[1, shared], [shared, 1]], 400_000)
    cumulative = np.cumsum(ITALY.predict(SOURCE, sites).probabilities, axis=1)
    first, second = (
        np.searchsorted(cumulative[n], stats.norm.cdf(scores[:, n])) + 1 for n in (0, 1)
    )
    exact = np.bincount(second[first == 7], minlength=13)[1:] / (first == 7).sum()
    assert decay.at(sites).probabilities[1] == pytest.approx(exact, abs=0.01)


def test_the_map_bends_tightens_and_returns_far_away():
    reports = around(np.linspace(80, 100, 12), np.tile([45, 50, 55], 4))
    probes = around([90, 270, 90], [50, 50, 1200])
    plain, updated = (
        ITALY.predict(SOURCE, probes),
        ITALY.predict(SOURCE, probes, Field(reports, [8.0] * 12)),
    )
    assert (plain.mode[0] < 7, updated.mode[0]) == (True, 8)
    assert updated.probabilities[0].max() > 1.4 * plain.probabilities[0].max()
    shift = updated.mean - plain.mean
    assert shift[1] < 0.7 * shift[0]
    assert updated.probabilities[2] == pytest.approx(plain.probabilities[2], abs=0.005)


@pytest.mark.parametrize("wild", [1.0, 12.0])
@pytest.mark.parametrize("others", [0, 8])
def test_one_wild_report_does_not_wreck_it(wild, others):
    sites, probe = around(np.linspace(80, 100, others + 1), 30), around([81], [31])
    decay = ITALY.decay(SOURCE, Field(sites, [wild] + [7.0] * others))
    without = ITALY.predict(
        SOURCE, probe, Field(sites.select(slice(1, None)), [7.0] * others) if others else None
    )
    assert decay.at(probe).mean == pytest.approx(without.mean, abs=0.15)
    assert "1 report at odds" in decay.prepare()[0]


@pytest.mark.parametrize("lon", [13, 179.9])
def test_raster_sites_and_isoseismals_agree_with_reports(lon):
    rng = np.random.default_rng(33)
    lat, lons = geodesy.forward(43, lon, rng.uniform(0, 360, 80), rng.uniform(5, 70, 80))
    sites, source = Sites(lat, lons), Source(43, lon, 9)
    felt = np.clip(ITALY.predict(source, sites).mode + np.sign(lat - 43), 1, 12)
    scenario = Scenario(
        ScenarioRequest(source, radius_km=60, cell_km=0.5, observed="f"), field=Field(sites, felt)
    )
    rows, columns = rng.integers(0, 240, (2, 300))
    probes = Sites(scenario.grid.lats[rows], geodesy.unwrap(scenario.grid.lons[columns]))
    exact, raster = scenario.forecast(probes), scenario.forecast(scenario.grid)
    assert np.abs(raster.probabilities[rows, columns] - exact.probabilities).max() < 0.03
    zones = scenario.isoseismals
    assert all(zone.zone.is_valid for zone in zones)
    found = [
        [z.degree for z in zones if z.zone.contains(Point(x, y))]
        for x, y in zip(probes.lon, probes.lat)
    ]
    assert found == raster.mode[rows, columns, None].tolist()


def test_contours_of_any_field_are_valid_and_hold_the_right_cells():
    rng, grid = np.random.default_rng(34), Grid(0, 0, 9, 7, 9, 7)
    for _ in range(40):
        values = rng.normal(size=grid.shape).round(1)
        area = positive_area(values, grid)
        assert area.is_valid
        assert [[area.contains(Point(x, y)) for x in grid.lons] for y in grid.lats] == (
            values >= 0
        ).tolist()


def test_other_models_say_which_can_use_reports():
    with pytest.raises(InputError, match="such as italy"):
        load_model("etna").predict(SOURCE, around([0], [1]), Field(around([0], [2]), [7.0]))


def test_the_italian_protocol(italy):
    used = scored_points(italy, ValidationSettings(within_km=300.0, min_event_points=20))
    groups = used.points.groupby("event_id")
    is_large, is_given = (
        groups["lat"].transform("size").to_numpy() >= 40,
        groups.cumcount().to_numpy() % 2 == 0,
    )
    scores, with_reports, counts = [], [], 0
    for split in event_folds(used, 5):
        model = fit(used.select(split.train))
        record = compare(used.select(split.test), {"": model}).best
        scores += record.points["log_score"].tolist()
        counts += record.exceedance[["expected", "observed"]][4:8].to_numpy()
        rest, given = (used.select(split.test & is_large & half) for half in (~is_given, is_given))
        forecast = predict_points(model, replace(rest, cells=None), observed=given).forecast
        with_reports += point_scores(forecast.probabilities, rest.points["intensity"].to_numpy())[
            "log_score"
        ].tolist()
    assert np.mean(scores) <= 1.35
    assert counts[:, 0] / counts[:, 1] == pytest.approx(1, abs=0.1)
    assert np.mean(with_reports) <= 1.15
