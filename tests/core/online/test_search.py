"""Listing the earthquakes of a made-up agency."""

import random
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from isoseist.core import (
    EventSearch,
    InputError,
    event_service,
    read_events,
    read_source,
    search_events,
)
from isoseist.core.online.events.agencies import AGENCIES, identify
from isoseist.core.online.events.replies import origins_in
from isoseist.core.support.files import write_csv

QUERY, YEAR = "/fdsnws/event/1/query", EventSearch(None, datetime(2020, 1, 1), datetime(2021, 1, 1))
each_agency = pytest.mark.parametrize("agency", ["usgs", "emsc", "ingv"])


def service(server, agency="usgs"):
    return replace(event_service(agency).at(server.url), pause=0.01)


@pytest.fixture
def many(made_up):
    """Some share their instant, and some lie on either side of 180 degrees."""
    rng = random.Random(1)
    times = [YEAR.start + timedelta(seconds=rng.randrange(3 * 10**10) / 1000) for _ in range(90)]
    times += [YEAR.start, YEAR.end]
    return [
        made_up.event(n + 1, time, lon=rng.choice([13, 179.5, -179.5]), magnitude=4 + n % 3)
        for n, time in enumerate(times + rng.choices(times, k=60))
    ]


@each_agency
@pytest.mark.parametrize(("page", "most_rows"), [(1000, 1000), (20, 1000), (1000, 13)])
def test_no_row_is_lost_or_repeated(server, made_up, many, monkeypatch, agency, page, most_rows):
    monkeypatch.setitem(AGENCIES, agency, AGENCIES[agency]._replace(page_rows=page))
    made_up.Agency(server, agency, many, most_rows)
    table, _ = search_events(service(server, agency), YEAR)
    assert sorted(table["event_id"]) == sorted(made_up.id_of(agency, e["number"]) for e in many)
    assert table["time"].is_monotonic_decreasing
    assert set(table["depth_km"]) == {9}
    assert not any("offset" in each for each in server.asked)


@pytest.mark.parametrize("refusal", [(413, b""), (400, b"Error 400: exceeds search limit")])
def test_a_period_that_is_too_much_is_halved(server, made_up, many, refusal):
    agency = made_up.Agency(server, "ingv", many)

    def answer(asked):
        reply = agency.answer(asked)
        return refusal if isinstance(reply, bytes) and reply.count(b"\n") > 30 else reply

    server.routes[QUERY] = answer
    assert len(search_events(service(server, "ingv"), YEAR).table) == len(many)
    server.routes[QUERY], server.asked[:] = refusal, []
    with pytest.raises(InputError, match="too many earthquakes.*shorter period"):
        search_events(service(server, "ingv"), YEAR)
    assert len(server.asked) == 9


def test_a_damaged_page_is_asked_for_once_more(server, made_up, many):
    agency = made_up.Agency(server, "emsc", many, 50)
    server.routes[QUERY] = [agency.answer, b'{"features": [{', agency.answer]
    assert len(search_events(service(server, "emsc"), YEAR).table) == len(many)
    server.routes[QUERY] = [agency.answer, b"#EventID|Time|Latitude\n1|2020-01"]
    with pytest.raises(InputError, match="is damaged"):
        search_events(service(server, "emsc"), YEAR)


@each_agency
def test_area_magnitude_types_and_the_catalogue(server, made_up, many, tmp_path, agency):
    many[0].update(type="quarry blast", lon=179.5, magnitude=6)
    many[1].update(place="=1+1", lon=179.5, magnitude=6)
    made_up.Agency(server, agency, many)
    search = replace(YEAR, area=(179, 40, -179, 44), min_magnitude=5)
    table, notes = search_events(service(server, agency), search)
    assert len(table) == sum(e["lon"] != 13 and e["magnitude"] >= 5 for e in many[1:])
    assert "no earthquakes: 1 event" in notes[1]
    write_csv(tmp_path / "list.csv", table)
    assert len(read_events(tmp_path / "list.csv")[0]) == len(table)
    source = read_source(tmp_path / "list.csv", made_up.id_of(agency, 2)).source
    assert (source.name, source.agency, source.magnitude_type) == ("=1+1", agency.upper(), "Mw")


@each_agency
def test_an_empty_list_and_one_that_is_cut(server, made_up, many, agency):
    made_up.Agency(server, agency, many)
    table, notes = search_events(service(server, agency), replace(YEAR, min_magnitude=9))
    assert (len(table), notes) == (0, [f"{agency.upper()} lists 0 earthquakes."])
    table, notes = search_events(service(server, agency), YEAR, newest=10)
    assert (len(table), table["time"][0]) == (10, "2021-01-01T00:00:00.000Z")
    assert "Only the newest 10" in notes[1]


def test_the_recorded_lists(data):
    for name, rows in (
        ("feeds/usgs/search-15.geojson", 0),
        ("feeds/usgs/search-19.geojson", 3),
        ("feeds/emsc/quakeml-2012.xml", 3),
        ("formats/events/fdsn.txt", 2),
    ):
        assert len(origins_in((data / name).read_bytes(), "It")) == rows
    month = (data / "feeds/usgs/summary-4.5_month.geojson").read_bytes()
    assert len(origins_in(month, "It")) == month.count(b'"magType"')
    (origin,) = origins_in((data / "feeds/ingv/25883961.xml").read_bytes(), "It")
    assert (origin["depth_km"], origin["magnitude_type"]) == (1.37, "Md")


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (" official20110311054624120_30 ", ("usgs", "official20110311054624120_30")),
        ("https://earthquake.usgs.gov/earthquakes/eventpage/us1a#map", ("usgs", "us1a")),
        (
            "https://www.seismicportal.eu/eventdetails.html?unid=20170919_0000091",
            ("emsc", "20170919_0000091"),
        ),
        ("https://www.emsc-csem.org/Earthquake_information/earthquake.php?id=61", ("emsc", "61")),
        ("terremoti.ingv.it/en/event/25883961?tab=1", ("ingv", "25883961")),
        ("25883961", ("ingv", "25883961")),
    ],
)
def test_an_id_or_a_page(text, found):
    assert identify(text) == identify(text, found[0]) == found


@pytest.mark.parametrize("text", ["../us1", "us1&format=kml", "us1/..", "", "us1\nx", "1", "ü12"])
def test_an_id_cannot_change_the_address(text):
    with pytest.raises(InputError, match="neither the id nor the page"):
        identify(text, "usgs")
