"""An earthquake from a file is real if the file says when it struck."""

import random
from datetime import datetime, timedelta

import pytest
from isoseist.core import InputError, Scenario, ScenarioRequest, Source, read_source
from isoseist.core.formats.sources import given_source
from isoseist.core.geography import gazetteer
from isoseist.core.support.instants import parse_instant

SHAKEMAP = '<earthquake id="xx1" netid="xx" lat="38.3" lon="-122.2" mag="5.6" locstring="Ex" {}/>'
REAL = SHAKEMAP.format('time="2014-08-24T10:20:44Z"')


def table(header, cells):
    return f"{header},lat,lon,magnitude\n{cells},38.3,-122.2,5.6\n"


@pytest.mark.parametrize(
    "content",
    [
        REAL,
        SHAKEMAP.format('year="2014" month="8" day="24" hour="10" minute="20" second="44"'),
        table("time", "2014-08-24T10:20:44.07Z"),
        table("time", "2014-08-24 03:20:44-07:00"),
        table("time", "2014-08-25T00:05:44+1345"),
        table("time", "1408875644070"),
        table("date,time (UTC)", "24.08.2014,10:20:44"),
        table("date", "24 August 2014 10:20:44 am GMT"),
        table("year,month,day,hour utc,minute,second", "2014,8,24,10,20,44"),
        "#EventID|Time|Latitude|Longitude|MagType|Magnitude\n7|2014-08-24T10:20:44.07|38|-122|ML|5",
    ],
)
def test_one_instant_however_it_is_written(write, content):
    assert read_source(write(content)).source.time == "2014-08-24T10:20:44Z"


@pytest.mark.parametrize(
    "content",
    [
        table("date", "2014-08-24"),
        table("date", "2014-08"),
        SHAKEMAP.format('time="2014-08-24T10:20:44Z" event_type="SCENARIO"'),
        REAL.replace("xx1", "hayward_se"),
        SHAKEMAP.format('year="2014" month="8" day="24" hour="3" minute="20" timezone="PDT"'),
    ],
)
def test_what_has_no_known_instant_is_a_scenario(write, content):
    assert not read_source(write(content)).source.is_real


def test_a_time_with_no_zone_is_not_guessed_at(write):
    source, _, notes = read_source(write(table("date", "2014-08-24 10:20")))
    assert not source.is_real
    assert "has no zone" in notes[-1]


@pytest.mark.parametrize(
    ("name", "event_id", "time", "agency"),
    [
        ("feeds/ingv/25883961.xml", "25883961", "2021-01-01T02:40:31Z", "INGV"),
        ("feeds/emsc/quakeml-2012.xml", "20120404_0000041", "2012-04-04T14:21:42Z", "EMSC"),
        ("feeds/usgs/detail-nc72282711.geojson", "nc72282711", "2014-08-24T10:20:44Z", "nc"),
        ("formats/events/fdsn.txt", "3337497", "2012-04-11T08:38:37Z", "ISC"),
    ],
)
def test_the_agencies_own_files(data, name, event_id, time, agency):
    source = read_source(data / name, event_id).source
    assert (source.event_id, source.time, source.agency) == (event_id, time, agency)


def test_the_title_leads_with_the_magnitude_and_survives_storing(write):
    scenario = Scenario(ScenarioRequest(read_source(write(REAL)).source))
    stored = scenario.to_json(scenario.towns())
    assert (scenario.title, stored["format_version"]) == ("M 5.6 – Ex", 3)
    assert Scenario.from_json(stored, "it").request.source == scenario.request.source


def test_a_name_that_begins_with_a_distance_makes_no_range_of_magnitudes():
    source = Source(38, -122, magnitude=6, name="6.4 km NW of Ex", time="2014-08-24T10:20Z")
    assert Scenario(ScenarioRequest(source)).title == "M 6.0: 6.4 km NW of Ex"


def test_another_size_or_place_makes_it_a_scenario(write):
    assert given_source({"depth_km": 5, "name": "Mine"}, write(REAL))[0].is_real
    for change in ({"magnitude": 7}, {"lat": 38.4}):
        source, notes = given_source(change, write(REAL))
        assert (source.time, source.agency, source.event_id) == ("", "", "")
        assert "this is a scenario" in notes[-1]


@pytest.mark.parametrize(
    ("place", "utc", "local"),
    [
        ((38.2, -122.3), "2014-08-24T10:20", "2014-08-24 03:20"),  # Napa, in summer time
        ((28.2, 84.7), "2015-04-25T06:11", "2015-04-25 11:56"),  # Gorkha
        ((-43.5, 172.7), "2011-02-21T23:51", "2011-02-22 12:51"),  # Christchurch
    ],
)
def test_local_times_are_those_on_record(place, utc, local):
    town = gazetteer.town_of(*place)
    assert f"{gazetteer.local_time(town, parse_instant(utc)):%Y-%m-%d %H:%M}" == local
    assert gazetteer.local_time(town, datetime(1349, 9, 9)) is None


def test_instants_are_read_as_python_writes_them():
    rng = random.Random(1)
    for _ in range(200):
        instant = datetime(1900, 1, 1) + timedelta(seconds=rng.randrange(4 * 10**9))
        hours = rng.randint(-11, 13)
        text = f"{(instant + timedelta(hours=hours)).isoformat()}{hours:+03}:00"
        assert parse_instant(text) == instant
    assert parse_instant("2012", at_end=True) == datetime(2012, 12, 31, 23, 59, 59, 999000)
    with pytest.raises(InputError, match="is not a date"):
        Source(0, 0, magnitude=5, time="2014-02-30")
