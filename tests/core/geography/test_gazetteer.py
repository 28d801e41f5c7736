import numpy as np
import pandas as pd
import pytest
from isoseist.core import Grid
from isoseist.core.formats.cells.position import parse_position
from isoseist.core.geography import gazetteer
from isoseist.core.geography.gazetteer import nearest_town, search_towns, town_of, towns_in
from isoseist.core.support.about import RESOURCES
from isoseist.core.support.language import use_language


@pytest.mark.parametrize(
    ("text", "name", "country"),
    [
        ("cakovec", "Čakovec", "HR"),
        ("rome", "Rome", "IT"),
        ("Roma", "Rome", "IT"),
        ("NAPOLI", "Naples", "IT"),
        ("l aquila", "L'Aquila", "IT"),
        ("L’Aquila", "L'Aquila", "IT"),
        ("forli", "Forlì", "IT"),
        ("kahramanmaras", "Kahramanmaraş", "TR"),
        ("Αθήνα", "Athens", "GR"),
        ("etna", "Etna", "IT"),
        ("Vesuvio", "Vesuvius", "IT"),
    ],
)
@pytest.mark.parametrize("near", [None, (42, 12.5)])
def test_a_place_is_found_by_any_of_its_names(text, name, country, near):
    found = search_towns(text, near=near)
    assert (found.names[0], found.table["country"].iloc[0]) == (name, country)


def test_the_nearest_namesake_comes_first():
    assert search_towns("Roma", near=(-29.5, 27.7)).table["country"].iloc[0] == "LS"
    assert search_towns("Naples", near=(26, -81)).table["country"].iloc[0] == "US"
    assert len(search_towns("zzzzqq")) == len(search_towns(" ")) == 0


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("42.35, 13.38", (42.35, 13.38)),
        ("42.35,13.38", (42.35, 13.38)),
        ("42,35; 13,38", (42.35, 13.38)),
        ("-17 179.95", (-17, 179.95)),
        ("13.5E 42.25N", (42.25, 13.5)),
        ("42°21'N 13°24'E", (42.35, 13.4)),
        ("95, 13", None),
        ("San Marino", None),
    ],
)
def test_typed_positions(text, position):
    assert parse_position(text) == (position and pytest.approx(position))


def test_an_earthquake_is_named_after_a_town_and_not_a_hamlet():
    assert nearest_town(42.955, 12.703)[0] == "Foligno"
    assert nearest_town(42.37, 13.36)[0] != town_of(42.37, 13.36).names[0] == "L'Aquila"


# Round census figures for the built-up areas, in millions.
@pytest.mark.parametrize(
    ("lat", "lon", "millions"),
    [(41.01, 28.95, 14), (40.71, -74, 11), (48.85, 2.35, 10), (41.89, 12.48, 3.3)],
)
def test_nobody_is_counted_twice(lat, lon, millions):
    towns = towns_in(Grid.around(lat, lon, 25, 1))
    people = towns.population[towns.distance_km(lat, lon) < 25].sum()
    assert people / 1e6 == pytest.approx(millions, rel=0.2)


def test_a_city_and_its_districts_add_up_to_the_city():
    towns = towns_in(Grid.around(41.01, 28.95, 100, 1))
    whole = np.bincount(gazetteer.city_rows(towns), towns.population)
    assert towns.names[0] == "Istanbul"
    assert whole[0] == search_towns("Istanbul").population[0] > 2 * towns.population[0]


def test_names_follow_the_language():
    area = Grid.around(40.85, 14.27, 5, 1)
    use_language("it")
    try:
        assert towns_in(area).names[0] == search_towns("naples").names[0] == "Napoli"
        assert towns_in(area).table["name"].iloc[0] == "Naples"
    finally:
        use_language("en")
    assert towns_in(area).names[0] == "Naples"


@pytest.mark.parametrize("code", ["it", "es"])
def test_each_translated_name_is_one_that_geonames_has(code):
    for row in pd.read_csv(RESOURCES / "places" / f"names-{code}.csv").itertuples():
        found = search_towns(row.label).table
        assert ((found["name"] == row.name) & (found["country"] == row.country)).any(), row


def test_the_nearest_town_is_the_nearest_of_all():
    towns, rng = towns_in(Grid(-180, -90, 180, 90, 1, 1)), np.random.default_rng(4)
    for lat, lon in [
        (43, 13),
        (-17, 179.99),
        (90, 0),
        *rng.uniform((-70, -180), (70, 180), (5, 2)),
    ]:
        least_km = towns.distance_km(lat, lon).min()
        assert nearest_town(lat, lon)[1] == pytest.approx(least_km, rel=0.005)
