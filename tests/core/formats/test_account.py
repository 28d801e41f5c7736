"""Every column and row is accounted for, and so is every option."""

import pandas as pd
import pytest
from isoseist.core import (
    ReadOptions,
    Scenario,
    ScenarioRequest,
    Source,
    read_events,
    read_observations,
    read_sites,
)
from isoseist.core.field import Field
from isoseist.core.formats.ledger import keeping_ledger
from isoseist.core.hazard.folder import load_hazard, write_tables
from isoseist.core.hazard.preparation import prepare_hazard
from isoseist.core.hazard.study import HazardRequest
from isoseist.core.impact.exposure import read_exposure
from isoseist.core.left_out import left_out_alerts
from isoseist.core.support.alerts import alert_texts

QUAKES = pd.DataFrame(
    {
        "date": [f"{1900 + 3 * n}-05-06" for n in range(30)],
        "lat": [42 + n / 50 for n in range(30)],
        "lon": 13.0,
        "magnitude": [round(4.1 + n / 10, 1) for n in range(30)],
        "depth": 12.0,
    }
)
FELT = "lat,lon,intensity\n" + "".join(f"43.{n},13,{7 - n // 3}\n" for n in range(1, 9))


@pytest.fixture
def saved(write):
    return lambda table: write(table.to_csv(index=False))


def test_a_table_that_is_read_whole_needs_no_word(saved):
    assert len(read_events(saved(QUAKES))[1]) == 1  # the columns that were taken


@pytest.mark.parametrize(
    "column, renamed, option",
    [
        ("magnitude", "Richter value", "magnitude=Richter value"),
        ("magnitude", "zzz", "magnitude=zzz"),
        ("depth", "Tiefe", "depth_km=Tiefe"),
        ("date", "zzz", "date=zzz"),
    ],
)
def test_an_unused_column_that_could_fill_a_role_is_a_warning(saved, column, renamed, option):
    path = saved(QUAKES.rename(columns={column: renamed}).assign(remark="x", depth_error=2.5))
    (warning,) = alert_texts(notes := read_events(path)[1])
    assert f"--event-column {option})" in warning and "30 rows" in warning
    assert f'not used: "{renamed}", "remark", "depth_error".' in " ".join(notes)
    role = option.split("=")[0]
    events, notes = read_events(path, ReadOptions(event_columns={role: renamed}))
    assert events.equals(read_events(saved(QUAKES))[0]) and not alert_texts(notes)


def test_only_the_rows_that_lack_the_role_count(saved):
    gaps = QUAKES.assign(magnitude=QUAKES["magnitude"].mask(QUAKES.index < 2))
    assert not alert_texts(read_events(saved(gaps.assign(MMI=[None] * 2 + [6] * 28)))[1])
    (warning,) = alert_texts(read_events(saved(gaps.assign(MMI=[6] * 2 + [None] * 28)))[1])
    assert "no I0 in 2 rows" in warning and "i0=MMI" in warning


def test_reports_sites_and_buildings_are_accounted_for_too(write):
    felt = "lat,lon,intensity,Int_old,dist_km\n43,13,7,7,3\n43.1,13,,6,14\n"
    warnings = alert_texts(read_observations(write(felt)).report())
    assert ["intensity=Int_old" in each for each in warnings] == [True, False]
    sites = read_sites(write("lat,lon,Einwohner\n43,13,900\n"))
    assert "population=Einwohner" in alert_texts(sites.notes)[0]
    exposure = read_exposure(write("lat,lon,class,n_bldg\n43,13,A,900\n"))
    assert exposure.totals["buildings"] == 900


@pytest.mark.parametrize(
    "rows, expected",
    [
        ([], []),
        ([0, 1, 2], []),
        ([0, 1, 2, 3], ["4 of 30 earthquakes are left out: 4 (why)."]),
        ([24], []),
        ([25], ["Left out, though among the largest: M 6.6 (1975-05-06: why)."]),
    ],
)
def test_a_tenth_or_one_of_the_five_largest(rows, expected):
    reasons = ["why" * (row in rows) for row in range(30)]
    assert alert_texts(left_out_alerts(QUAKES, reasons)) == expected


def test_a_large_event_of_another_type_is_a_warning(saved):
    notes = read_events(saved(QUAKES.assign(status=[""] * 29 + ["rejected"])))[1]
    assert "M 7 (1987-05-06: rejected)" in alert_texts(notes)[0]


def test_a_hazard_map_keeps_its_alerts_first(saved, tmp_path):
    path = saved(QUAKES.assign(lat=QUAKES["lat"].mask(QUAKES.index == 29), Tiefe=1))
    hazard, sites, notes = prepare_hazard(HazardRequest(str(path), area=(12.9, 42, 13.1, 42.2)))
    assert "M 7 (1987-05-06: no epicentre)" in hazard.warnings[0] and not alert_texts(notes)
    write_tables(hazard, sites, hazard.at_sites(sites), tmp_path)
    assert load_hazard(tmp_path).warnings == hazard.warnings


def test_a_scenario_keeps_the_alerts_of_its_own_earthquake(write):
    rows = FELT.splitlines()
    felt = [f"event_id,{rows[0]}", *(f"{k},{row}" for k in "ab" for row in rows[1:])]
    observations = read_observations(write("\n".join([*felt, *["b,44,13,F"] * 3])))
    assert "3 of the 19 rows" in observations.report()[0]
    request = ScenarioRequest(Source(43, 13, 8), "italy", compare="felt.csv")
    assert not Scenario(request, None, Field.of(observations, "a")).alerts
    scenario = Scenario(request, None, Field.of(observations, "b"))
    again = Scenario.from_json(scenario.to_json(scenario.towns()), "")
    assert "3 of the 11 rows" in again.warnings[0] == scenario.warnings[0]


@pytest.mark.parametrize(
    "given, is_used",
    [
        ({"sheet": "Data"}, False),
        ({"date_order": "dmy"}, False),
        ({"event_columns": {"magnitude": "Mw"}}, False),
        ({"holds": "catalogue"}, False),
        ({"encoding": "cp1250"}, True),
        ({"scale": "MCS"}, True),
        ({"columns": {"intensity": "intensity"}}, True),
    ],
)
def test_an_option_is_used_or_reported(write, given, is_used):
    with keeping_ledger() as ledger:
        read_observations(write(FELT), None, options := ReadOptions(**given))
    assert len(ledger.unused_alerts(options)) == (not is_used)


def test_a_role_that_the_reader_has_no_use_for_is_reported(write):
    sites = read_sites(write(FELT), ReadOptions({"magnitude": "intensity"}))
    assert "--column magnitude=intensity is not used" in alert_texts(sites.notes)[0]


def test_the_magnitude_is_credited_to_a_column_that_gave_one(write):
    rows = "2001-01-22,42,13,4.1,ML,4.4,Mw\n2002-01-22,42.5,13,5.1,mb,5.4,Mw\n"
    events, notes = read_events(write("date,lat,lon,mag_1,type_1,mag_2,type_2\n" + rows))
    assert events["magnitude"].tolist() == [4.4, 5.4]
    (taken,) = (note for note in notes if note.startswith("Columns of"))
    assert 'magnitude from "mag_2"' in taken
    assert '"type_2"' in taken
    assert "_1" not in taken
