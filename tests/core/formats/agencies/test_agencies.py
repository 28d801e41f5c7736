"""QuakeML, ShakeMap, "Did You Feel It?", EMSC and OpenQuake."""

import json
import zipfile

import pytest
from isoseist.core import InputError, ReadOptions, read_events, read_observations, read_source

QUAKEML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<q:quakeml xmlns:q="q" xmlns:ms="ms"><eventParameters>
<event publicID="smi:x/query?eventId=77"><preferredOriginID>o2</preferredOriginID>
 <origin publicID="o1"><latitude><value>1</value></latitude></origin>
 <origin publicID="o2"><compositeTime><year><value>1349</value></year></compositeTime>
  <latitude><value>42</value></latitude><longitude><value>13</value></longitude>
  <depth><value>9500</value></depth></origin>
 <magnitude><mag><value>6.3</value></mag></magnitude></event></eventParameters>
<ms:macroseismicParameters><ms:macroseismicEvent>
 <ms:eventReference>smi:x/query?eventId=77</ms:eventReference>
 <ms:mdpSetReference>new</ms:mdpSetReference><ms:mdpSetReference>old</ms:mdpSetReference>
 <ms:preferredMDPSetID>new</ms:preferredMDPSetID></ms:macroseismicEvent>
<ms:macroseismicOrigin><ms:originReference>o2</ms:originReference><ms:epicentralIntensity>
 <ms:expectedIntensity><ms:class>9-10</ms:class></ms:expectedIntensity>
</ms:epicentralIntensity></ms:macroseismicOrigin>
<ms:mdpSet publicID="new"><ms:mdpReference>m1</ms:mdpReference></ms:mdpSet>
<ms:mdpSet publicID="old"><ms:mdpReference>m2</ms:mdpReference></ms:mdpSet>
{}
<ms:place publicID="p"><ms:preferredName><ms:name>Forlì</ms:name></ms:preferredName>
 <ms:referenceLatitude><value>42.5</value></ms:referenceLatitude>
 <ms:referenceLongitude><value>13.5</value></ms:referenceLongitude></ms:place>
</ms:macroseismicParameters></q:quakeml>"""
POINT = """<ms:mdp publicID="{}"><ms:placeReference>p</ms:placeReference><ms:intensity>
<ms:macroseismicScale>MCS</ms:macroseismicScale>
<ms:expectedIntensity><ms:class>{}</ms:class></ms:expectedIntensity></ms:intensity></ms:mdp>"""


def features(*pairs, **more):
    listed = [{"type": "Feature", "geometry": g, "properties": p} for g, p in pairs]
    return json.dumps({"type": "FeatureCollection", "features": listed, **more})


def point(*coordinates):
    return {"type": "Point", "coordinates": coordinates}


def rated(observations):
    return observations.rated().points[["lat", "lon", "intensity"]].to_numpy().tolist()


def test_quakeml_takes_what_is_preferred(write):
    text = QUAKEML.format(POINT.format("m1", "7-8") + POINT.format("m2", "9"))
    read = read_observations(write(text.encode("latin-1"), "no-ending"))
    assert (rated(read), len(read), read.scales) == ([[42.5, 13.5, 7.5]], 2, ("MCS",))
    assert read.points["place"][0] == "Forlì"
    event = read.events.loc["77", ["date", "lat", "depth_km", "magnitude", "i0"]]
    assert event.tolist() == ["1349", 42, 9.5, 6.3, 9.5]


def test_station_lists_give_macroseismic_stations_only(write):
    xml = """<shakemap-data><stationlist><station netid="NC" lat="1" lon="2" intensity="8"/>
    <station netid="CIIM" lat="38" lon="-122" intensity="4.3"/></stationlist></shakemap-data>"""
    event = write(
        '<earthquake id="n1" lat="38.2" lon="-122.3" mag="6" depth="11" year="2014"/>', "e.xml"
    )
    listed = features(
        (point(2, 1), {"station_type": "seismic", "intensity": 8}),
        (
            point(-122, 38),
            {"station_type": "macroseismic", "intensity": 4.3, "intensity_flag": "0"},
        ),
        (point(-121, 38), {"station_type": "macroseismic", "intensity": 9, "intensity_flag": "T"}),
    )
    for text, scales in ((xml, ("MMI",)), (listed, ())):  # the second names no network
        read = read_observations(write(text), event)
        assert (rated(read), read.scales) == ([[38, -122, 4.3]], scales)
        assert read.events.loc["n1", "depth_km"] == 11
        assert "Left out 1 instrumental station." in read.notes


def test_did_you_feel_it(write):
    text = (
        "# Columns: ZIP/Location,CDI,No. of responses,Latitude,Longitude,Suspect?,"
        "City,State[,cityid]\n"
        '"01020",3.4,1,42.0,-72.5,0,"A","MA"\n"B::Canada",9.1,1,44.0,-81.0,1,"B","",city_9\n'
    )
    ring = [[-73, 41.5], [-72, 41.5], [-72, 42.5], [-73, 42.5], [-73, 41.5]]
    cells = features(
        ({"type": "Polygon", "coordinates": [ring]}, {"cdi": 3.4, "nresp": 1, "name": "U<br>A"})
    )
    for content in (text, cells):
        read = read_observations(write(content))
        assert (rated(read), read.points["place"][0]) == ([[42, -72.5, 3.4]], "A")


def test_emsc_zipped_and_aggregated(tmp_path):
    rows = (
        "15.001,45.001,4,4.4\n15.002,45.002,5,5.7\n15.003,45.003,9,10.9\n16,46,2,2\n16,46,12,14.8\n"
    )
    with zipfile.ZipFile(tmp_path / "e.zip", "w") as archive:
        for name in ("20200101_0000001", "20200101_0000002"):
            archive.writestr(
                name, f"#{name}\n#thumbnails 1.0\n#longitude,latitude,iraw,icorr\n{rows}"
            )
    assert len(read_observations(tmp_path / "e.zip").rated()) == 8
    cells = read_observations(tmp_path / "e.zip", options=ReadOptions(aggregate_km=10.0))
    assert rated(cells) == [[45.002, 15.002, 5.7]] * 2 + [[46, 16, 2]] * 2
    assert cells.rated().to_table()["reports"].tolist() == [3, 3, 1, 1]
    raw = read_observations(tmp_path / "e.zip", options=ReadOptions({"intensity": "iraw"}))
    assert raw.points["intensity"][0] == 4


def test_fdsn_text_and_the_usgs_feed(write):
    text = "#EventID | Time | Latitude | Longitude | Depth/km | MagType | Magnitude\n"
    text += "u1|2012-04-11T08:38:37|2.5|93|26|MW|8.6\n"
    feed = json.loads(
        features(
            (point(93, 2.5, 26), {"mag": 8.6, "magType": "mw", "time": 1334133517000, "cdi": 9})
        )
    )
    feed["features"][0]["id"] = "u1"
    for content in (text, json.dumps(feed)):
        event = read_events(write(content))[0].loc["u1", ["date", "lat", "depth_km", "magnitude"]]
        assert event.tolist() == ["2012-04-11", 2.5, 26, 8.6]


# One fault, striking north for 0.2 degrees and dipping east, in each format.
CORNERS = [(100, 10, 0), (100, 10.2, 0), (100.1, 10.2, 10.96), (100.1, 10, 10.96), (100, 10, 0)]
HYPOCENTRE = '<magnitude>6.5</magnitude><hypocenter lat="10.01" lon="100.05" depth="8"/>'
PLANE = "".join(f'<corner lon="{x}" lat="{y}" depth="{z}"/>' for x, y, z in CORNERS[:4])
TRACE = "<posList>100 10 100 10.2</posList><dip>45</dip><upperSeismoDepth>0</upperSeismoDepth>"
RUPTURES = [
    features(
        ({"type": "MultiPolygon", "coordinates": [[CORNERS]]}, {"rupture type": "rupture extent"}),
        metadata={"mag": 6.5},
    ),
    "# longitude first\n" + "".join(f"{x} {y} {z}\n" for x, y, z in CORNERS),
    "".join(f"{y} {x} {z}\n" for x, y, z in CORNERS) + ">\n",
    f"<nrml><singlePlaneRupture>{HYPOCENTRE}<planarSurface>{PLANE}</planarSurface></singlePlaneRupture></nrml>",
    f"<nrml><simpleFaultRupture>{HYPOCENTRE}<simpleFaultGeometry>{TRACE}"
    "<lowerSeismoDepth>10.96</lowerSeismoDepth></simpleFaultGeometry></simpleFaultRupture></nrml>",
    features(({"type": "LineString", "coordinates": [[100.05, 10], [100.05, 10.2]]}, {"Mw": 6.5})),
]


@pytest.mark.parametrize("text", RUPTURES)
def test_ruptures(write, text):
    source = read_source(write(text), magnitude=6.5)[0]
    rupture = source.rupture
    assert (rupture.lat, rupture.lon) == pytest.approx((10.1, 100.05), abs=1e-3)
    assert (rupture.length_km, (rupture.strike + 1) % 360) == pytest.approx((22.12, 1), abs=0.02)
    assert source.lat == pytest.approx(10.01 if "hypocenter" in text else 10.1, abs=1e-3)


def test_a_fault_text_whose_axes_are_ambiguous(write):
    file = write("".join(f"{x - 87} {y + 33} {z}\n" for x, y, z in CORNERS))
    with pytest.raises(InputError, match="either of the first two columns"):
        read_events(file)
    assert read_events(file, ReadOptions(event_columns={"lat": "2"}))[0]["lat"].iloc[
        0
    ] == pytest.approx(43.1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><quakeml>&b;</quakeml>', "declares XML entities"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><quakeml/>'.encode("utf-16"), "declares XML entities"),
        ("<a>" * 101 + "</a>" * 101, "nested more deeply"),
        ('{"a":' + "[" * 100_000, "nested more deeply"),
        ("<quakeml>\n<event>", "line 2: the XML is damaged"),
        ('{"features": [1,', "JSON is damaged"),
        ('{"features": [7]}', "does not have the form"),
        ("<html/>", "does not read"),
        (b"\xd0\xcf\x11\xe0", "Save it as xlsx"),
        ("<quakeml/>", "has no earthquakes"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_observations(write(content))


@pytest.mark.parametrize(
    ("name", "rows", "used"),
    [
        ("italy/observations.csv", 35_058, 30_899),
        ("zone47/D47.dat", 1242, 1242),
        ("zone47/DZ47.dat", 5668, 5668),
        ("central-asia/observations.csv", 6221, 6221),
        ("central-asia/as-published.tsv", 6221, 6221),
        ("formats/asmi/macro_quakeml2.xml", 379, 320),
        ("formats/dyfi/cdi_geo.txt", 1414, 1414),
        ("formats/dyfi/cdi_zip.txt", 961, 961),
        ("formats/dyfi/dyfi_geo_10km.geojson", 1414, 1414),
        ("formats/shakemap/dyfi_dat.xml", 1641, 1641),
        ("formats/shakemap/amatrice2016_stationlist.json", 81, 80),
        ("formats/emsc/mt-export-single.zip", 22_557, 22_557),
        ("formats/quake-md/Obs.example.txt", 1412, 1081),
    ],
)
def test_real_observations(data, name, rows, used):
    read = read_observations(data / name)
    assert (len(read), len(read.rated())) == (rows, used)


@pytest.mark.parametrize(
    ("name", "events"),
    [
        ("italy/events.csv", 1021),
        ("italy/zonno2009.csv", 55),
        ("central-asia/events.csv", 75),
        ("catalogue/EPICA_v1.1.xlsx", 5703),
        ("formats/quake-md/Evt.example.txt", 2),
        ("formats/events/fdsn.txt", 2),
        ("formats/events/ingv_events.xml", 13),
        ("formats/events/usgs_event.xml", 2),
        ("formats/shakemap/event.xml", 1),
    ],
)
def test_real_events(data, name, events):
    read = read_events(data / name)[0]
    assert len(read) == events == read["lat"].count() == read["year"].count()


@pytest.mark.parametrize(
    ("name", "strike", "length_km"),
    [
        ("boat_fault.txt", 350, 10),
        ("earthquake_rupture_model_INGV.xml", 148, 13),
        ("izmit_rupture.json", 84, 143),
        ("ridgecrest_rupture.json", 318, 50),
    ],
)
def test_real_ruptures(data, name, strike, length_km):
    rupture = read_source(data / "formats/ruptures" / name, magnitude=6)[0].rupture
    assert (rupture.strike, rupture.length_km) == pytest.approx((strike, length_km), abs=0.6)
