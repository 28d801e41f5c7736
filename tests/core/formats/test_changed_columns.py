"""Renaming, reordering or adding columns gives the same result, or a message that names one."""

import numpy as np
import pandas as pd
import pytest
from isoseist.core import InputError, read_events, read_exposure, read_observations, read_sites

ROWS = 12
UNKNOWN_NAMES = ["qqq", "field_7", "Spalte", "value", "x1", "data"]
ADDED_NAMES = [
    *UNKNOWN_NAMES,
    *["mag_err", "depth error", "ML", "Mw", "I0", "Imax", "year", "id", "name", "type", "time"],
    *["latitude", "X", "n", "count", "class", "total", "intensity_2", "elevation", "distance"],
]


def places(rng):
    return {"lat": rng.uniform(42, 43, ROWS).round(3), "lon": rng.uniform(13, 14, ROWS).round(3)}


def catalogue(rng):
    return {
        "event_id": [f"e{n}" for n in range(ROWS)],
        "date": [f"{1900 + 7 * n}-0{1 + n % 9}-1{n % 10}" for n in range(ROWS)],
        **places(rng),
        "depth": rng.uniform(5, 30, ROWS).round(1),
        "magnitude": rng.uniform(4, 7, ROWS).round(1),
    }


def reports(rng):
    return {
        "event_id": ["a", "b"] * (ROWS // 2),
        **places(rng),
        "intensity": rng.integers(3, 9, ROWS),
        "magnitude": [5.5, 6.1] * (ROWS // 2),
    }


def buildings(rng):
    counts = rng.integers(1, 90, ROWS)
    return {**places(rng), "class": list("ABC") * 4, "buildings": counts, "occupants": 3 * counts}


def towns(rng):
    return {**places(rng), "population": rng.integers(100, 9000, ROWS)}


def read_catalogue(path):
    events, notes = read_events(path)
    return events[["date", "lat", "lon", "depth_km", "magnitude"]].to_csv(), notes


def read_reports(path):
    felt = read_observations(path)
    points = felt.points[["event_id", "lat", "lon", "intensity"]]
    return points.to_csv() + felt.events["magnitude"].to_csv(), felt.report()


def read_buildings(path):
    exposure = read_exposure(path)
    result = exposure.places.sites.lat, exposure.buildings, exposure.occupants
    return repr(result), [*exposure.places.notes, *exposure.warnings]


def read_towns(path):
    sites = read_sites(path)
    return repr((sites.sites.lat, sites.sites.lon, sites.sites.population)), sites.notes


KINDS = {
    "catalogue": (catalogue, read_catalogue),
    "reports": (reports, read_reports),
    "buildings": (buildings, read_buildings),
    "towns": (towns, read_towns),
}


def changed(table, rng):
    """Return the table with its columns shuffled and one renamed or added, and that one's name."""
    if rng.random() < 0.4:
        name = rng.choice(UNKNOWN_NAMES)
        table = table.rename(columns={rng.choice(table.columns): name})
    else:
        name = rng.choice([each for each in ADDED_NAMES if each not in table])
        values = [rng.uniform(1, 9, ROWS).round(1), rng.integers(1, 2000, ROWS), ["word"] * ROWS]
        table = table.assign(**{name: values[rng.integers(3)]})
    return table[rng.permutation(table.columns)], name


@pytest.mark.parametrize("kind", KINDS)
def test_the_order_and_case_of_the_columns_change_nothing(write, kind):
    make, read = KINDS[kind]
    rng = np.random.default_rng(0)
    table = pd.DataFrame(make(rng))
    expected, _ = read(write(table.to_csv(index=False)))
    for case in (str.upper, str.title, str.lower) * 2:
        shuffled = table[rng.permutation(table.columns)].rename(columns=case)
        assert read(write(shuffled.to_csv(index=False)))[0] == expected


@pytest.mark.parametrize("kind", KINDS)
def test_no_other_result_comes_in_silence(write, kind):
    make, read = KINDS[kind]
    rng = np.random.default_rng(1)
    table = pd.DataFrame(make(rng))
    expected, _ = read(write(table.to_csv(index=False)))
    silent = []
    for _ in range(60):
        other, name = changed(table, rng)
        try:
            result, said = read(write(other.to_csv(index=False)))
        except InputError as error:
            result, said = None, [str(error)]
        if result != expected and not any(name in text for text in said):
            silent.append((list(other.columns), other[name][0], said))
    assert not silent, "\n".join(map(str, silent))
