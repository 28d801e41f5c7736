from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from isoseist.core import (
    HazardRequest,
    HazardSettings,
    InputError,
    Sites,
    Source,
    hazard_of,
    load_hazard,
    load_model,
    prepare_hazard,
)
from isoseist.core.formats.zones import ZoneLayer
from isoseist.core.geography.grid import Grid
from isoseist.core.hazard.folder import write_tables
from isoseist.core.hazard.recurrence.bandwidth import best_smoothing
from isoseist.core.hazard.recurrence.law import Bins, PriorOnB, complete_from, fit_law
from scipy.optimize import minimize
from shapely.geometry import box

AREA = 20.0, 38.0, 23.0, 41.0
MIDDLE = Sites(39.5, 21.5)


def simulated(seed, count, smallest=4.5, largest=7.5, b=1.0, area=AREA, years=(1900, 2000)):
    random = np.random.default_rng(seed)
    tail = 10 ** (-b * (largest - smallest))
    return pd.DataFrame(
        {
            "event_id": [f"{seed}-{n}" for n in range(count)],
            "lat": random.uniform(area[1], area[3], count),
            "lon": random.uniform(area[0], area[2], count),
            "year": random.uniform(*years, count),
            "magnitude": (smallest - np.log10(random.uniform(tail, 1, count)) / b).round(2),
            "depth_km": 10.0,
        }
    )


def fitted(events, model="allen2012", zones=None, area=AREA, **settings):
    settings = HazardSettings(**{"recurrence": "gutenberg-richter", "end": 1999, **settings})
    return hazard_of(events, HazardRequest("", model, settings, area), zones=zones)


def true_rates(yearly, model="allen2012"):
    """From the model itself, for every cell of the area and every magnitude."""
    km = Grid(*AREA, 120, 120).distance_km(39.5, 21.5).ravel().astype(float)
    edges = np.linspace(4.5, 7.5, 31)
    shares = -np.diff(10**-edges)
    decays = (load_model(model).decay(Source(39.5, 21.5, None, m, 10)) for m in edges[1:] - 0.05)
    each = [decay.by_distance(km).exceedance.mean(axis=0) for decay in decays]
    return yearly * (shares / shares.sum()) @ each


def test_the_fit_is_the_maximum_of_the_poisson_likelihood():
    middles, years = np.arange(4.25, 7.5, 0.5), np.array([20, 20, 60, 60, 150, 400, 400.0])
    counts = np.array([130, 45, 38, 15, 9, 10, 2.0])

    def cost(law):
        a, b = law
        expected = years * 10 ** (a - b * middles) * (10 ** (b / 4) - 10 ** (-b / 4))
        return (expected - counts * np.log(expected)).sum()

    best = minimize(cost, [5, 1], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10}).x
    law = fit_law(Bins(middles, counts, years, 0.5))
    assert (law.a, law.b) == pytest.approx(best, abs=1e-4)
    # One standard error from the best b, the profile of the log likelihood is a half lower.
    assert cost((law.flatter().a, law.flatter().b)) - cost(best) == pytest.approx(0.5, abs=0.03)
    assert fit_law(
        Bins(middles, 0 * counts, years, 0.5), PriorOnB(0.9, 0.1), 0.5
    ).b == pytest.approx(0.9)


def test_unequal_periods_of_completeness_give_the_true_law():
    events = simulated(1, 12_000, b=0.9, years=(1600, 2000))
    events = events[(events["year"] >= 1950) | (events["magnitude"] >= 5.5)]
    given = fitted(events, complete="4.5=1950; 5.5=1600", complete_by="magnitude").recurrence
    estimated = fitted(events)
    for law in (given.law, estimated.recurrence.law):
        assert law.b == pytest.approx(0.9, abs=3 * law.b_error)
        assert law.rate_reaching(5) == pytest.approx(30 * 10**-0.45, rel=0.08)
    assert estimated.recurrence.completeness.steps[0][1] == pytest.approx(1950, abs=5)
    assert "estimated from the catalogue" in " ".join(estimated.summary)


def test_small_earthquakes_that_were_missed_do_not_flatten_the_law():
    events = simulated(2, 30_000, smallest=2.95)
    events["magnitude"] = events["magnitude"].round(1)
    chance = np.interp(events["magnitude"], (2.9, 4), (0, 1)) ** 3
    found = fitted(events[np.random.default_rng(3).random(len(events)) < chance]).recurrence
    assert 3.9 <= found.completeness.steps[0][0] <= 4.2
    assert found.law.b == pytest.approx(1, abs=0.06)
    assert found.law.rate_reaching(4.45) == pytest.approx(300 * 10**-1.5, rel=0.08)


@pytest.mark.parametrize("model", ["allen2012", "world"])
def test_a_rich_catalogue_gives_the_true_hazard(model):
    hazard = fitted(simulated(4, 4000), model, max_magnitude=7.5, smoothing_km=30)
    assert hazard.curves(MIDDLE).rates[0, 6:9] == pytest.approx(
        true_rates(40, model)[6:9], rel=0.15
    )


def test_simulated_centuries_hold_the_truth_in_their_range():
    truth, ratios, held = true_rates(0.7)[7], [], []
    for seed in range(24):
        events = simulated(seed, np.random.default_rng(seed).poisson(70))
        hazard = fitted(events, start=1900, max_magnitude=7.5)
        curve = replace(hazard.curves(MIDDLE), spread=hazard.spread(MIDDLE))
        low, high = (end.rates[0, 7] for end in curve.range)
        ratios.append(curve.rates[0, 7] / truth)
        held.append(low < truth < high)
        assert high / low < 10
    assert 0.8 < np.median(ratios) < 1.25
    assert np.mean(held) > 0.8


def test_a_quiet_century_no_longer_reads_as_safe():
    quiet = simulated(5, 68, largest=5.8)
    law = fitted(quiet, max_magnitude=7.5)
    replayed = hazard_of(quiet, HazardRequest("", "allen2012", area=AREA))
    assert 0.5 < law.curves(MIDDLE).rates[0, 7] / true_rates(0.7)[7] < 2
    assert replayed.curves(MIDDLE).rates[0, 7] < 0.3 * true_rates(0.7)[7]
    assert "b has the prior 1.00 ± 0.15" in " ".join(law.notes)
    assert "once in 475 years" in " ".join(replayed.warnings)
    often = HazardRequest("", "allen2012", HazardSettings(probability=0.5), AREA)
    assert "once in" not in " ".join(hazard_of(quiet, often).warnings)


@pytest.mark.parametrize("true_km", [5, 30])
def test_the_smoothing_follows_the_clusters(true_km):
    random = np.random.default_rng(6)
    centres = random.uniform(-8, 8, (60, 2))[random.integers(0, 60, 300)]
    lat, lon = (centres + random.normal(0, true_km / 111, centres.shape)).T
    found = best_smoothing(lat, lon, random.uniform(1900, 2000, 300), np.full(300, 5))
    assert 0.7 * true_km < found.width_km < 1.6 * true_km
    assert found.gain > 2


def test_small_earthquakes_that_only_one_region_recorded_do_not_draw_its_neighbours_hazard():
    events = simulated(14, 12_000)
    events = events[(events["lon"] < 21.5) | (events["magnitude"] >= 5.5)]
    hazard = fitted(events, complete="4.5=1900", complete_by="magnitude")
    west, east = hazard.curves(Sites([39.5, 39.5], [20.7, 22.3])).rates[:, 7]
    assert west / east < 2  # it recorded ten times as many


def test_counts_that_do_not_follow_the_law_are_warned_of():
    events = simulated(14, 3000)
    events = events[(events["lon"] < 20.5) | (events["magnitude"] >= 5.3)]
    hazard = fitted(events, complete="4.5=1900", complete_by="magnitude")
    assert "do not follow the law" in " ".join(hazard.warnings)
    assert "do not follow" not in " ".join(fitted(simulated(14, 3000)).warnings)


def test_the_largest_magnitude_is_the_settings_and_never_below_the_largest_seen():
    def largest(hazard):
        return {s.setting: s.sizes[-1] for s in sorted(hazard.sources, key=lambda s: s.sizes[-1])}

    events = simulated(7, 60, largest=6)
    assert 7.7 < largest(fitted(events))["active"] < 7.8
    sweden = 13, 58, 16, 60
    assert 6.8 < largest(fitted(simulated(7, 60, 4.5, 6, area=sweden), area=sweden))["stable"] < 7
    # It came before its size was complete, and so adds no rate.
    events.loc[0, ["year", "magnitude"]] = 1500, 8.2
    given = {"complete": "4.5=1900", "complete_by": "magnitude"}
    assert largest(fitted(events, **given))["active"] > 8.2
    with pytest.raises(InputError, match=r"7\.5, is below the catalogue's M 8\.2"):
        fitted(events, max_magnitude=7.5, **given)


def test_a_catalogue_of_i0_gets_a_law_in_i0():
    events = simulated(8, 3000, 5.5, 11.5, b=0.45, area=(12, 42, 14, 43))
    events = events.assign(i0=events.pop("magnitude").round(), depth_km=np.nan)
    hazard = fitted(events, "auto", area=(12, 42, 14, 43))
    assert hazard.recurrence.law.b == pytest.approx(0.45, abs=0.03)
    assert hazard.sources[0].sizes.tolist() == [6, 7, 8, 9, 10, 11]
    site = Sites(42.5, 13)
    replayed = hazard_of(events, HazardRequest("", area=(12, 42, 14, 43))).curves(site).rates
    assert hazard.curves(site).rates[0, 5:8] == pytest.approx(replayed[0, 5:8], rel=0.25)
    assert hazard.disaggregate(42.5, 13).controlling(8).i0 >= 8


def test_each_zone_has_its_own_rate_and_an_empty_one_is_not_safe():
    shapes = [box(*AREA), box(23, 38, 24, 41), box(24, 38, 25, 41)]
    zones = ZoneLayer("zones", ["Busy", "Calm", "Empty"], shapes, ())
    calm, outside = (
        simulated(10, 40, area=shapes[1].bounds),
        simulated(11, 5, area=(18, 38, 19, 39)),
    )
    events = pd.concat([simulated(9, 2000), calm, outside], ignore_index=True)
    hazard = fitted(events, zones=zones, max_magnitude=7.5)
    yearly = pd.Series(
        {n: sum(s.rates.sum() for s in hazard.sources if s.name == n) for n in zones[1]}
    )
    assert yearly.tolist() == pytest.approx([20, 0.4, 0.005], rel=0.03)
    assert hazard.curves(MIDDLE).rates[0, 7] == pytest.approx(true_rates(20)[7], rel=0.15)
    assert "5 (in no zone)" in " ".join(hazard.notes)
    assert "half of one: Empty" in " ".join(hazard.notes)
    # The lowest degree comes with every earthquake, so only their count is in doubt.
    assert hazard.spread(MIDDLE)[0, 0] == pytest.approx(2040**-0.5, rel=0.05)


def test_what_cannot_be_fitted_or_used_is_refused():
    with pytest.raises(InputError, match="needs 10 earthquakes or more, and only 9 count"):
        fitted(simulated(12, 9))
    with pytest.raises(InputError, match="are for a recurrence law"):
        fitted(simulated(12, 50), recurrence="catalogue", max_magnitude=7.5)


def test_a_folder_has_the_range_and_opens_with_the_same_law(tmp_path):
    simulated(13, 50).to_csv(tmp_path / "catalogue.csv", index=False)
    settings = HazardSettings(recurrence="gutenberg-richter")
    request = HazardRequest(str(tmp_path / "catalogue.csv"), "auto", settings, (21, 39, 22, 40))
    hazard, sites, _ = prepare_hazard(request)
    curves = hazard.at_sites(sites)
    table = write_tables(hazard, sites, curves, tmp_path)
    assert (table["exceed8_low"] < table["exceed8"]).all()
    assert (table["exceed8"] < table["exceed8_high"]).all()
    again = load_hazard(tmp_path)
    assert again.recurrence.law == hazard.recurrence.law
    found = again.disaggregate(sites.sites.lat[0], sites.sites.lon[0]).curve
    assert found.rates[:10] == pytest.approx(curves.rates[0, :10], rel=0.03)
    assert found.spread[:10] == pytest.approx(curves.spread[0, :10], rel=0.03)


def test_the_threshold_rises_for_a_b_that_is_two_errors_of_the_difference_higher():
    middles = 4.05 + 0.1 * np.arange(40)
    counts = 200 * 10 ** -(middles - 4) * np.where(middles < 4.5, 0.72, 1)
    bins = Bins(middles, counts, np.full(40, 100.0), 0.1)
    every, larger = fit_law(bins), fit_law(bins.above(4.55))
    # The two fits share their large earthquakes, so the variance of the difference is small.
    rise, variances = larger.b - every.b, np.square([larger.b_error, every.b_error])
    assert 2 * np.sqrt(variances[0] - variances[1]) < rise < 2 * np.sqrt(variances.sum())
    assert complete_from(bins, 0.5, 0.5) == 4.5
