"""One earthquake with its products, from made-up agencies and from recorded replies."""

import json
from dataclasses import replace

import numpy as np
import pytest
from isoseist.core import (
    Cancelled,
    InputError,
    Progress,
    Scenario,
    event_service,
    fetch_earthquake,
    real_scenario,
)
from isoseist.core.online.transport import Limits
from isoseist.core.ruptures.nodal_planes import other_plane, plane_of_tensor

QUERY, CELLS = "/fdsnws/event/1/query", "/dyfi_geo_1km.geojson"


@pytest.fixture
def fetch(server):
    def fetch(event_id="us1", agency="usgs", **more):
        service = event_service(agency).at(server.url)
        service = replace(service, pause=0.01, limits=Limits(3_000_000, 20, 3))
        return fetch_earthquake(service, event_id, **more)

    return fetch


@pytest.fixture
def usgs(server, made_up):
    return made_up.Agency(server, "usgs")


@pytest.mark.parametrize(
    ("agency", "responses", "kinds"),
    [
        ("usgs", 160, "origin planes rupture reports"),
        ("emsc", 120, "origin planes reports"),
        ("ingv", None, "origin rupture reports"),
    ],
)
def test_all_that_an_agency_has(server, made_up, fetch, agency, responses, kinds):
    event_id = made_up.Agency(server, agency).id
    earthquake = fetch(event_id, agency)
    source, reports, _, _, bulletin = earthquake
    assert (source.size, source.depth_km, source.mechanism) == ("Mw 6.3", 9, "normal")
    assert (source.time, source.event_id) == ("2020-04-06T01:32:39Z", event_id)
    assert bool(source.planes) == ("rupture" in kinds) != bool(source.nodal_plane)
    assert (len(reports.intensity), set(reports.survey)) == (40, {"web"})
    assert responses == (None if reports.responses is None else reports.responses.sum())
    assert [each.kind for each in bulletin.products] == kinds.split()
    assert bulletin.products[0].version.endswith("7")
    assert bulletin.products[0].time.startswith("2020-04-06T02")
    assert all(map(bulletin.reply, bulletin.products))
    assert not bulletin.warnings
    scenario, sites = real_scenario(earthquake)
    assert len(scenario.reports_used.intensity) == 40
    again = Scenario.from_json(json.loads(json.dumps(scenario.to_json(sites))), "it")
    assert again.bulletin == replace(bulletin, replies=b"")


@pytest.mark.parametrize("agency", ["usgs", "ingv", "emsc"])
def test_with_its_shakemap(server, made_up, fetch, agency):
    earthquake = fetch(made_up.Agency(server, agency).id, agency, with_shakemap=True)
    scenario, _ = real_scenario(earthquake)
    if agency == "emsc":
        assert scenario.request.observed
        assert "EMSC has no ShakeMap" in scenario.warnings[0]
    else:
        assert (scenario.model.maker, scenario.model.map.spread.max()) == (agency.upper(), 0.4)
        assert scenario.request.compare


@pytest.mark.parametrize(
    ("answer", "words", "requests"),
    [
        ((404, b""), 'no earthquake "us1"', 1),
        ((204,), 'no earthquake "us1"', 1),
        ((409, b"Error 409"), "has deleted", 1),
        ((429, b"", {"Retry-After": 600}), "fewer requests", 1),
        ((503, b""), "down for now", 3),
        ("web_page", "a web page", 1),
        ("cut_short", "cut short", 3),
        ("endless", "over 3 MB", 1),
        (b'{"type": "Feat', "is damaged", 1),
        (b'{"type": "Feature", "properties": 1}', "is damaged", 1),
        ((302, b"", {"Location": "http://127.0.0.1:1/"}), "another host", 1),
    ],
)
def test_with_no_origin_there_is_one_message(server, fetch, answer, words, requests):
    server.routes[QUERY] = answer
    with pytest.raises(InputError, match=words):
        fetch()
    assert len(server.asked) == requests


def test_merged_withdrawn_and_unsized(server, made_up, usgs, fetch):
    earthquake = fetch("at1")
    assert earthquake.source.event_id == "us1"
    assert 'merged "at1" into the earthquake "us1"' in earthquake.bulletin.warnings[0]
    usgs.events[0]["magnitude"] = None
    with pytest.raises(InputError, match="no magnitude"):
        fetch()
    made_up.Agency(server, "emsc", [made_up.event(type="not existing")])
    with pytest.raises(InputError, match="has deleted"):
        fetch("1234", "emsc")  # the number that EMSC's website gives it
    assert "eventid=20200406_0000001" in server.asked[-1]


@pytest.mark.parametrize(
    "answer", [(404, b""), "web_page", "endless", b'{"features": [1]}', (503, b"")]
)
def test_a_broken_product_is_named_and_an_earlier_copy_stands_in(server, usgs, fetch, answer):
    earlier = fetch().bulletin
    server.routes[CELLS] = server.routes["/dyfi_geo_10km.geojson"] = answer
    source, reports, _, _, bulletin = fetch()
    assert source.planes
    assert reports is None
    assert "The felt reports could not be had" in bulletin.warnings[0]
    kept = fetch(earlier=earlier)
    assert len(kept.reports.intensity) == 40
    assert "The copy in the result of" in kept.bulletin.warnings[1]
    assert fetch(earlier=replace(earlier, ids=("us2",))).reports is None


def test_the_cells_with_more_answers_win_and_another_host_is_left(server, made_up, usgs, fetch):
    server.routes[CELLS] = made_up.cells(40, responses=2)
    usgs.products["shakemap"] = [
        made_up.usgs_product("x", "download/rupture.json", host="http://127.0.0.1:1")
    ]
    source, reports, _, _, bulletin = fetch()
    assert (len(reports.intensity), source.nodal_plane) == (10, (140, 50, -90))
    assert (
        "rupture could not be had. rupture.json: USGS points to another host"
        in bulletin.warnings[0]
    )


def test_the_rupture_of_another_earthquake_gives_way_to_the_slip_model(
    server, made_up, usgs, fetch
):
    def patch(along, down):
        corners = [(along, down), (along + 1, down), (along + 1, down + 1), (along, down + 1)]
        ring = [[13 + 0.03 * d, 41.7 + 0.05 * a, 3000 * d] for a, d in [*corners, corners[0]]]
        slip = 1 if 4 <= along < 8 else 0.05
        return {"properties": {"slip": slip}, "geometry": {"coordinates": [ring]}}

    patches = [patch(along, down) for along in range(12) for down in range(4)]
    server.routes["/FFM.geojson"] = json.dumps({"features": patches}).encode()
    server.routes["/rupture.json"] = made_up.rupture(lat=10)
    usgs.products["finite-fault"] = [made_up.usgs_product("ff", "FFM.geojson")]
    source, _, _, _, bulletin = fetch()
    assert source.rupture.length_km == pytest.approx(0.2 * 111.1, rel=0.02)
    assert "far from the epicentre" in bulletin.notes[0]


def test_a_download_is_cancelled_midway(server, usgs, fetch):
    server.routes[CELLS] = "dripping"
    with pytest.raises(Cancelled):
        fetch(progress=Progress(is_cancelled=lambda: any(CELLS in n for n in server.asked)))


def test_the_planes_of_a_tensor_are_those_published_with_it():
    """Tohoku in the Global CMT catalogue, whose planes are 203/10/88 and 25/80/90."""
    plane = plane_of_tensor(1.730, -0.281, -1.450, 2.120, 4.550, -0.657)
    planes = sorted([list(plane), other_plane(plane).tolist()])
    assert np.array(planes) == pytest.approx(np.array([[25, 80, 90], [203, 10, 88]]), abs=1)


def test_napa_stands_by_its_reports(server, made_up, data, fetch):
    made_up.replay(server, data)
    earthquake = fetch("nc72282711")
    scenario, _ = real_scenario(earthquake)
    assert (scenario.title, len(scenario.field.intensity)) == ("Mw 6.0 – South Napa", 3929)
    assert scenario.request.source.planes
    gaps = scenario.forecast(scenario.field.sites).mode - scenario.field.intensity
    assert abs(gaps.mean()) < 0.3


@pytest.mark.parametrize(
    ("event_id", "plane", "has_reports"),
    [
        ("ci14745580", (41, 84, 0), True),
        ("ci3144585", (278, 42, 65), False),
        ("official20110311054624120_30", (192, 8, 78), False),
    ],
)
def test_recorded_earthquakes_with_fewer_products(
    server, made_up, data, fetch, event_id, plane, has_reports
):
    made_up.replay(server, data)
    scenario, _ = real_scenario(fetch(event_id))
    assert scenario.request.source.nodal_plane == plane
    assert (scenario.field is not None) == has_reports
    assert "The rupture could not be had" in scenario.warnings[0]
