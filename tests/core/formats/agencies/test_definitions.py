"""Each field of an agency's format means what that format's definition says. All are made up."""

import json

import pytest
from isoseist.core import InputError, read_events, read_observations
from isoseist.core.formats.sources import read_source


def told(notes):
    return " ".join(notes)


@pytest.mark.parametrize("column", ["mechanism", "setting"])
@pytest.mark.parametrize(
    "words, kind",
    [
        ("Subduction Intraslab", "slab"),
        ("Subduction InSlab", "slab"),
        ("subduction - intraplate", "slab"),
        ("Subduction Interface", "interface"),
    ],
)
def test_an_intraslab_earthquake_is_no_interface(write, column, words, kind):
    source = read_source(write(f"lat,lon,magnitude,{column}\n-33,-71,7.8,{words}\n")).source
    assert getattr(source, column) == kind


@pytest.mark.parametrize(
    "given, mechanism",
    [
        ({"mech": "NM"}, "normal"),
        ({"mech": "RS", "rake": 0}, "reverse"),
        ({"mech": "ALL", "rake": 0.0}, ""),
        ({"mech": "ALL", "rake": -90}, "normal"),
        ({"rake": 0}, "strike-slip"),
        ({}, ""),
    ],
)
def test_a_shakemap_origin_has_its_mechanism(write, given, mechanism):
    origin = {"id": "a", "lat": 38.5, "lon": 22.5, "depth": 12, "mag": 7, **given}
    attributes = " ".join(f'{key}="{value}"' for key, value in origin.items())
    point = {"geometry": {"type": "Point", "coordinates": [22.5, 38.5]}}
    rupture = {"metadata": {"reference": "", **origin}, "features": [point]}
    for text in (f"<earthquake {attributes}/>", json.dumps(rupture)):
        assert read_source(write(text)).source.mechanism == mechanism


def test_a_hypocentre_at_zero_is_a_place_beside_its_rupture(write):
    text = (
        "<nrml><simpleFaultRupture><magnitude>6.8</magnitude><rake>-90</rake>"
        '<hypocenter lat="0" lon="0" depth="9"/><simpleFaultGeometry><LineString>'
        "<posList>0 -0.1 0 0.3</posList></LineString><dip>90</dip><upperSeismoDepth>0"
        "</upperSeismoDepth><lowerSeismoDepth>15</lowerSeismoDepth></simpleFaultGeometry>"
        "</simpleFaultRupture></nrml>"
    )
    source = read_source(write(text)).source
    assert (source.lat, source.lon) == (0, 0)
    with pytest.raises(InputError, match="no position"):
        read_source(write("lat,lon,magnitude\n0,0,6\n"))


def test_emscs_ids_regions_and_type_codes(write):
    codes = "ke se fe de uk kn km kx sh ki si kr ls".split()
    features = [
        {
            "type": "Feature",
            "id": f"20170101_{n}",
            "geometry": {"type": "Point", "coordinates": [13.2, 42 + n / 10, -25.0]},
            "properties": {
                **{"source_id": f"60{n}", "unid": f"20170101_{n}", "evtype": code},
                **{"lat": 42 + n / 10, "lon": 13.2, "depth": 25.0, "mag": 5.1, "magtype": "mw"},
                **{"time": "2017-01-01T00:42:12.4Z", "flynn_region": "CENTRAL ITALY"},
            },
        }
        for n, code in enumerate(codes)
    ]
    events, notes = read_events(write(json.dumps({"features": features})))
    assert list(events.index) == [f"20170101_{n}" for n in range(5)]
    assert set(events["name"]) == {"CENTRAL ITALY"} and set(events["depth_km"]) == {25}
    assert all(f'1 "{code}"' in told(notes) for code in codes[5:])


def fault(write, **attributes):
    line = {"type": "LineString", "coordinates": [[35, -14], [35, -14.4]]}
    path = write(json.dumps({"features": [{"geometry": line, "properties": attributes}]}))
    return read_source(path, magnitude=7)


@pytest.mark.parametrize("dip", ["dip_int", "Dip_Best", "DIP_PREF", "average_dip", "MeanDip"])
@pytest.mark.parametrize("sense", ["Sense_Dom", "slip_sense"])
def test_a_faults_attributes_under_other_names(write, dip, sense):
    about = {"area": 820.0, "region": "Rift", "fault_name": "Long Scarp", "Dip_Min": 25}
    source = fault(write, **about, **{dip: 35, sense: "reverse"}).source
    assert (source.name, source.dip, source.mechanism) == ("Long Scarp", 35, "reverse")


def test_a_dip_under_an_unknown_name_is_a_warning(write):
    read = fault(write, area=820.0, dip_guess=35)
    assert read.source.name == "" and "Warning:" in told(read.notes)
    assert "dip=dip_guess" in told(read.notes)


def test_openquakes_table_of_stations(write):
    header = "STATION_ID,STATION_NAME,LATITUDE,LONGITUDE,STATION_TYPE,MMI_VALUE,MMI_STDDEV\n"
    seismic = "s,Vault,27.5,85.2,seismic,8.2,0.4\n"
    felt = "m1,Upper Ford,27.6,85.0,macroseismic,6,0.8\nm2,Lower Ford,27.4,85.1,macroseismic,7,1\n"
    read = read_observations(write(header + seismic + felt))
    assert read.points[["place", "intensity", "line"]].to_numpy().tolist() == [
        ["Upper Ford", 6, 3],
        ["Lower Ford", 7, 4],
    ]
    assert read.scales == ("MMI",) and "Left out 1 instrumental station." in read.notes
    with pytest.raises(InputError, match="no felt reports"):
        read_observations(write(header + seismic))
