"""Files of buildings as they come, and the stock that stands in for none."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from isoseist.core import (
    Grid,
    ImpactSettings,
    InputError,
    ReadOptions,
    Scenario,
    ScenarioRequest,
    Source,
    TypeTable,
    estimate_impact,
    read_exposure,
    stock_for,
)
from isoseist.core.geography.population import ESTIMATE
from isoseist.core.impact.stock.national import national_stock
from isoseist.core.impact.zones import zones_of

SCENARIO = Scenario(ScenarioRequest(Source(42.35, 13.38, 10), "italy", radius_km=80))
QUICK = ImpactSettings(fields=100)


def table(header, *rows):
    placed = (f"{42.3 + n / 50},13.4,{row}" for n, row in enumerate(rows))
    return "\n".join([f"lat,lon,{header}", *placed])


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name.replace("_", "."), text)
    return content.getvalue()


def polygons(*features):
    features = [
        {"properties": values, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for values, ring in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def square(west, south, side=0.1):
    corners = (0, 0), (side, 0), (side, side), (0, side), (0, 0)
    return [[west + x, south + y] for x, y in corners]


@pytest.mark.parametrize(
    ("text", "shares", "by_class"),
    [
        (table("buildings,A,B,C", "4000,0.2,0.5,0.3", "1000,.4,.4,.2"), "", [1200, 2400, 1400]),
        (table("total,A,B", "40,25,75", "10,100,0"), "", [20, 30]),
        (table("buildings,A,B", "100,25,75"), "", [25, 75]),
        (table("buildings,A,B", "150,20,70"), "C=1", [20, 70, 60]),
        (table("A,B,C1,C2,D,elevation", "1,2,3,4,5,800"), "", [1, 2, 7, 5]),
        (table("class,bldg_count", "A,120.5", "B,0.5"), "", [120.5, 0.5]),
        (table("taxonomy,value-structural,value-number", "MUR+STRUB,9000,300"), "", [300]),
        (table("street,number,class", "Via Uno,118,A", "Via Due,240,B"), "", [1, 1]),
        (table("E,N", "368215,4689870", "372230,4684250"), "A=1", [2]),
        (table("nb", "1000", "500"), "A=1", [1500]),
        (
            table("BuildingClass,floors,year", "A-L,12,1950", "B-MH,3,1990", "C1-L,2,"),
            "",
            [1, 1, 1],
        ),
        (table("tipo muratura", "pietrame"), "", [1]),
        (table("class,d0,d1,d2,d3,buildings", "A,40,2,3,4,49"), "", [49]),
        (table("1,2,3-5,6+", "10,5,2,1"), "B=1", [0, 18]),
    ],
)
def test_buildings_are_counted_rightly(write, text, shares, by_class):
    found = read_exposure(write(text), shares).buildings.sum(axis=0)
    assert found == pytest.approx(np.pad(by_class, (0, 6 - len(by_class))))


@pytest.mark.parametrize(
    ("text", "shares", "words"),
    [
        (table("class,bina_sayisi", "A,120", "B,640"), "", '"bina_sayisi" could be'),
        (table("class,buildings,Einwohner", "A,1,7"), "", 'occupants, but "Einwohner"'),
        (table("A,B,C", "0.2,0.5,0.3"), "", "look like shares"),
        (table("buildings,A,B", "150,20,70"), "", 'do not add up to "buildings"'),
        (table("A,B,X9,C", "1,2,30,4"), "", r'"X9" \(30 buildings\)'),
        (table("taxonomy,number", "CR,5", "Igloo,70", "Yurt,9"), "", r'"Igloo" \(70 b.*"Yurt"'),
        (table("E,N", "368215,4689870"), "", "no vulnerability classes"),
        (table("zz,buildings", "MUR/H:1,4"), "A=1", '"zz" could be'),
    ],
)
def test_a_total_in_doubt_stops_the_run(write, text, shares, words):
    with pytest.raises(InputError, match=words):
        read_exposure(write(text), shares)


def test_each_doubt_can_be_settled(write):
    none = ReadOptions({"buildings": ""})
    assert read_exposure(write(table("class,zz", "A,120")), "", none).buildings.sum() == 1
    given = TypeTable.read(write("type,class\nX9,none\nIgloo,F", "types.csv"))
    assert read_exposure(write(table("A,X9,C", "1,30,4")), types=given).buildings.sum() == 5
    mixed = write(table("taxonomy,number", "CR,5", "Igloo,70"))
    assert read_exposure(mixed, types=given).buildings[1, 5] == 70
    assumed = read_exposure(mixed, "A=0.7; B=0.3")
    assert '"Igloo" (70 buildings)' in assumed.warnings[0]
    assert "70% A, 30% B are assumed" in assumed.assumptions[0]
    skipped = read_exposure(mixed, "", ReadOptions(skip_bad_rows=True))
    assert "1 row with 70 buildings set aside" in skipped.alerts[0]
    assert "shares is not used" in read_exposure(write(table("class", "A")), "B=1").warnings[0]


HEAD = """<nrml><exposureModel category="buildings"><conversions><area type="per_asset"/><costTypes>
<costType name="structural" type="per_area" unit="CHF"/>
<costType name="contents" type="per_asset" unit="CHF"/></costTypes></conversions>{}
</exposureModel></nrml>"""
ASSETS = "X,Y,KIND,number,area,structural,contents,day,night\n13.4,42.3,MUR,3,100,20,50,4,9"
FIELDS = (("lon", "X"), ("lat", "Y"), ("taxonomy", "KIND"))
LINKED = HEAD.format(
    "".join(f'<field oq="{a}" input="{b}"/>' for a, b in FIELDS) + "<assets>a.csv</assets>"
)
INLINE = HEAD.format(
    """<assets><asset id="1" number="3" area="100" taxonomy="MUR"><location lon="13.4" lat="42.3"/>
    <costs><cost type="structural" value="20"/><cost type="contents" value="50"/></costs>
    <occupancies><occupancy period="day" occupants="4"/><occupancy period="night" occupants="9"/>
    </occupancies></asset></assets>"""
)


@pytest.mark.parametrize("content", [INLINE, LINKED, zipped(e_xml=LINKED, a_csv=ASSETS)])
def test_openquake_exposure(write, content):
    write(ASSETS, "a.csv")
    exposure = read_exposure(write(content, "exposure"))
    assert list(exposure.totals.values()) == [3, 9, 9, 4, 3 * (100 * 20 + 50)]
    assert exposure.currency == "CHF"


def test_parts_of_one_stock_are_added_up_and_two_years_are_not(write):
    homes, shops = (table("taxonomy,use,buildings", f"CR,{use},5") for use in ("Res", "Com"))
    assert read_exposure(write(zipped(a_csv=homes, b_csv=shops))).totals["buildings"] == 10
    with pytest.raises(InputError, match="list the same places"):
        read_exposure(write(zipped(a_csv=homes, b_csv=homes.replace(",5", ",6"))))


def test_a_census_is_placed_by_its_districts(write):
    census = write("code,District,adobe,brick\n01,Città Alta,10,20\n02,Basso,1,2\n")
    with pytest.raises(InputError, match="has no coordinates. Give its districts") as raised:
        read_exposure(census)
    assert "class" not in str(raised.value)
    every = ({"name": "BASSO"}, square(13, 42)), ({"name": "Citta alta"}, square(13.4, 42.3))
    districts = write(polygons(*every), "districts.geojson")
    exposure = read_exposure(census, districts=districts)
    zones = estimate_impact(SCENARIO, exposure, zones_of(exposure, districts), QUICK).zone_table()
    assert zones["buildings"].tolist() == pytest.approx([3, 30])
    with pytest.raises(InputError, match='line 2: it has no position. Make its "District" match'):
        read_exposure(census, districts=write(polygons(every[0]), "one.geojson"))


def test_footprints_and_broken_polygons(write):
    footprints = [({"material": "brick"}, square(13.4 + n / 1000, 42.3, 1e-4)) for n in range(5)]
    exposure = read_exposure(write(polygons(*footprints)))
    assert (exposure.buildings.sum(), exposure.places.spread) == (pytest.approx(5), None)
    bow = [[13.3, 42.2], [13.5, 42.4], [13.5, 42.2], [13.3, 42.4], [13.3, 42.2]]
    exposure = read_exposure(write("lat,lon,class,buildings\n42.3,13.32,A,1\n42.3,13.48,A,9"))
    zones = zones_of(exposure, write(polygons(({"name": "Bow"}, bow)), "z.geojson"))
    assert (list(zones.names), "Bow crosses itself" in zones.warnings[0]) == (["Bow"], True)
    assert "crosses itself" in read_exposure(write(polygons(({"class": "A"}, bow)))).alerts[0]


def test_one_name_in_two_places(write):
    text = "lat,lon,class,province,municipality\n42.35,13.4,A,N,Pietro\n42.46,14.21,A,S,Pietro"
    assert zones_of(read_exposure(write(text))).names == ["Pietro (N)", "Pietro (S)"]
    one = zones_of(read_exposure(write(text.replace(",S,", ",N,"))))
    assert "Pietro (68 km)" in one.warnings[0]
    wide = table("class,zone", *["A,Wide"] * 60)
    assert not zones_of(read_exposure(write(wide))).warnings


@pytest.mark.parametrize("seed", range(4))
def test_what_goes_in_comes_out_by_zone_and_by_type(write, seed):
    rng = np.random.default_rng(seed)
    rows = pd.DataFrame(rng.uniform((41, 12), (44, 15), (60, 2)), columns=["lat", "lon"]).assign(
        taxonomy=rng.choice(["MUR", "CR/LWAL", "W", "MCF+CB"], 60),
        zone=rng.choice(list("xyz"), 60),
        **{name: rng.uniform(0, 500, 60) for name in ("number", "night", "cost_USD")},
    )
    impact = estimate_impact(SCENARIO, read_exposure(write(rows.to_csv(index=False))), None, QUICK)
    for key, found in (("zone", impact.zone_table()), ("taxonomy", impact.type_table())):
        grades = found.set_index(found.columns[0])[[f"d{k}" for k in range(6)]].sum(axis=1)
        assert grades.to_dict() == pytest.approx(rows.groupby(key)["number"].sum().to_dict())
        for name, own in impact.totals.items():
            assert found[name].sum() == pytest.approx(own["mean"], rel=1e-5)
    assert any("of the buildings, in " in warning for warning in impact.warnings)


def test_cost_and_casualties_by_day(write):
    exposure = read_exposure(
        write(table("class,buildings,night,day,value (EUR)", "A,10,50,20,7e9"))
    )
    night, day = (
        {k: own["mean"] for k, own in estimate_impact(SCENARIO, exposure, None, how).totals.items()}
        for how in (QUICK, ImpactSettings(fields=100, time="day"))
    )
    grades = np.array([night[f"d{k}"] for k in range(6)]) / 10
    assert night["cost"] == pytest.approx(7e9 * grades @ [0, 0.02, 0.1, 0.3, 0.6, 1], rel=1e-5)
    assert day["deaths"] == pytest.approx(20 * grades[4:] @ [0.01, 0.1], abs=1e-5)
    for own in (night, day):
        assert own["homeless"] + own["deaths"] == pytest.approx(5 * own["unusable"], abs=1e-4)
    with pytest.raises(InputError, match="no occupants by day"):
        only = read_exposure(write(table("class,night", "A,5")))
        estimate_impact(SCENARIO, only, None, ImpactSettings(time="day"))


def test_doubt_about_the_class_widens_the_range_and_keeps_the_mean(write):
    known = read_exposure(write(table("A,B,C", *["2500,5000,2500"] * 9)))
    doubtful = read_exposure(write(table("taxonomy,buildings", *["M5,10000"] * 9)))
    first, second = (
        estimate_impact(SCENARIO, each, None, ImpactSettings(fields=6000))
        for each in (known, doubtful)
    )
    narrow, wide = (each.totals["unusable"] for each in (first, second))
    assert wide["mean"] == pytest.approx(narrow["mean"])
    assert second.simulated[6] == pytest.approx(wide["mean"], rel=0.03)
    assert wide["p95"] - wide["p05"] > 1.05 * (narrow["p95"] - narrow["p05"])


def test_a_rough_stock_houses_everyone_as_its_country_does():
    area = Grid(19.75, 41, 20.25, 41.5, 1, 1)  # about Tirana
    stock = national_stock(area, ESTIMATE)
    assert stock.occupants.sum() == pytest.approx(ESTIMATE.residents(area).population.sum(), 1e-3)
    housed = np.asarray(stock.by_type(stock.occupants).sum(axis=0))[0] / stock.occupants.sum()
    codes = [name.partition(":")[0] for name in stock.types.names]
    # These are Albania's in PAGER's inventory.
    assert dict(zip(codes, housed)) == pytest.approx(
        {"C3": 0.36, "C3L": 0.31, "DS4": 0.29, "UFB3": 0.04}
    )
    with pytest.raises(InputError, match="Nobody lives"):
        national_stock(Grid(-140, 0, -139, 1, 1, 1), ESTIMATE)
    typed = stock_for(SCENARIO, ImpactSettings("F=1"))
    assert not typed.buildings[:, :5].any()


@pytest.mark.parametrize("source", [Source(-16.8, 179.9, magnitude=7), Source(78.2, 15.6, 9)])
def test_a_rough_stock_at_the_edges_of_the_map(source):
    scenario = Scenario(ScenarioRequest(source))
    impact = estimate_impact(scenario, stock_for(scenario, QUICK), None, QUICK)
    assert impact.totals["unusable"]["mean"] > 1
    assert impact.warnings[0].startswith("Rough")


@pytest.mark.parametrize("country", ["Albania", "Turkey"])
def test_the_national_models_match_a_plain_sum(data, country):
    path = data / f"exposure/Exposure_Model_{country}_Res.csv"
    people = [f"OCCUPANTS_PER_ASSET{when}" for when in ("", "_NIGHT", "_DAY")]
    sums = pd.read_csv(path)[["BUILDINGS", *people, "TOTAL_REPL_COST_EUR"]].sum()
    exposure = read_exposure(path)
    assert list(exposure.totals.values()) == pytest.approx(sums.tolist(), rel=1e-9)
    assert (exposure.currency, exposure.warnings) == ("EUR", ())


def test_the_census_workbook_asks_for_what_it_lacks(data):
    with pytest.raises(InputError, match=r'no coordinates.*"1" \(510,528 buildings\)'):
        read_exposure(data / "exposure/data_Albania_RES_census-buildings.xlsx")
