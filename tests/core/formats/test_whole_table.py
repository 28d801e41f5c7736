"""What a cell means is decided from the whole table."""

import pytest
from isoseist.core import InputError, ReadOptions, read_events, read_observations, read_sites
from isoseist.core.formats.choose import holds_only_events
from isoseist.core.formats.recognise import read_tables
from isoseist.core.impact.exposure import read_exposure
from isoseist.core.support.alerts import alert_texts


def told(notes):
    return " ".join(notes)


@pytest.mark.parametrize(
    "place, counts, total, words",
    [
        ("42.35;13.40", ["1.250", "2.375"], 3.625, "the other columns have that decimal mark"),
        ("42.350;13.400", ["1.250", "2.375"], 3.625, "the other columns have that decimal mark"),
        ("42,35;13,40", ["1,250", "2,375"], 3.625, "the other columns have that decimal mark"),
        ("42,35;13,40", ["1.250", "2.375"], 3625, ""),
        ("42.35;13.40", ["1,250", "2,375"], 3625, ""),
        ("42.35;13.40", ["1.250", "1.002.375"], 1_003_625, ""),
        ("42;13", ["1.250", "2.375"], 3625, "nothing in the table shows"),
    ],
)
def test_the_table_has_one_decimal_mark(write, place, counts, total, words):
    path = write("lat;lon;class;buildings;pop\n" + "".join(f"{place};A;{n};{n}\n" for n in counts))
    exposure, sites = read_exposure(path), read_sites(path)
    assert exposure.buildings.sum() == sites.sites.population.sum() == total
    assert sites.sites.select([0]).population == sites.sites.population[0]
    for notes in ((*exposure.places.notes, *exposure.warnings), sites.notes):
        assert words in told(notes) and ("is read as" in told(notes)) == bool(words)


@pytest.mark.parametrize(
    "cell", ["48 Km.", "48km", "48*", "*48", "48 *", "48G", "48.0f", "(48)", "48 (fixed)", "48 km*"]
)
def test_a_marked_depth(write, cell):
    events, _ = read_events(write(f"date,lat,lon,depth,mag\n2020,40,142,{cell},5\n2021,4,1,.,.\n"))
    assert events["depth_km"].fillna(-1).tolist() == [48, -1]


def test_a_depth_in_an_unknown_unit_is_still_refused(write):
    with pytest.raises(InputError, match=r'line 2.*"48 leagues"'):
        read_events(write("date,lat,lon,depth,mag\n2020,40,142,48 leagues,5\n"))


def dated(write, *dates):
    return write("date,lat,lon,i0\n" + "".join(f"{d},42,{n},9\n" for n, d in enumerate(dates, 1)))


def test_a_month_and_year_is_no_decimal_year(write):
    events, _ = read_events(dated(write, "14.06.1203", "10.1315", "03.1461", "6.1700", "1703"))
    assert events["date"].tolist() == ["1203-06-14", "1315-10", "1461-03", "1700-06", "1703"]
    events, _ = read_events(dated(write, "1203.4521", "1315.1315"))
    assert events["year"].tolist() == [1203, 1315]


@pytest.mark.parametrize("stray", ["3", "3.146", "14-06"])
def test_a_year_that_cannot_be_true_stops_the_reading(write, stray):
    with pytest.raises(InputError, match=r"line 3.*start in 1203"):
        read_events(dated(write, "1203-06-14", stray, "1703"))


@pytest.mark.parametrize(
    "ancient, year", [("0017", 17), ("17 AD", 17), ("79", 79), ("217 BC", -217)]
)
def test_an_ancient_year_is_believed(write, ancient, year):
    assert read_events(dated(write, ancient, "1203-06-14"))[0]["year"].tolist() == [year, 1203]


@pytest.mark.parametrize("header", ['"","x","y","z"', "N,X,Y,Z", "Survey of 1927\nn,x,y,z"])
def test_a_header_of_single_letters(write, header):
    path = write(f"{header}\n1,35.3,32.1,6\n2,35.5,32.4,5\n3,35.9,31.8,7\n")
    for chosen in ({"lat": "y", "lon": "x", "intensity": "z"}, {"intensity": "z"}):
        points = read_observations(path, None, ReadOptions(chosen)).points
        assert points[["lat", "intensity"]].to_numpy().tolist() == [[32.1, 6], [32.4, 5], [31.8, 7]]


@pytest.mark.parametrize("name", ["UTC time", "Time (UTC)", "Local time", "Hora local", "GMT hour"])
def test_two_earthquakes_of_one_day_are_no_duplicates(write, name):
    rows = "2021-10-24,07:45:32,28.55,-17.84,3.3\n2021-10-24,20:03:03,28.55,-17.84,4.2\n"
    events, notes = read_events(write(f"Date,{name},Latitude,Longitude,Magnitude\n{rows}"))
    assert len(events) == 2 and "duplicate" not in told(notes)


def test_a_catalogue_with_greatest_intensities_is_no_list_of_reports(write):
    def is_catalogue(rows):
        path = write("year,month,day,hour,lat,lon,mb,MMI\n" + "\n".join(rows))
        return holds_only_events(read_tables(path, ReadOptions()), ReadOptions())

    pairs = [f"{1884 + n // 2},1,1,{3 + 9 * (n % 2)},{40 + n},-72,,6" for n in range(5)]
    assert is_catalogue([*pairs, "1968,11,9,17,38,-88,5.3,7"])
    sent = [f"{1984 + n // 9},1,1,{n % 9},{40 + n / 10},-72,{5 + n // 9},6" for n in range(18)]
    assert not is_catalogue(sent)


def sizes(events):
    return list(zip(events["magnitude"].fillna(0), events["magnitude_type"]))


@pytest.mark.parametrize(
    "header",
    ["mag_1,mag_type_1,mag_2,mag_type_2", "Magnitude 1,Type,Magnitude 2,Type", "mag1,t1,mag2,t2"],
)
def test_numbered_magnitudes_count_in_the_order_of_their_types(write, header):
    rows = [
        ",,7.4,ML,7.6,Mw",
        ",,,,5.9,ML",
        ",,,,,",
        "4.9,,5.1,ML,,",
        "5.6,6.0,6.2,Mw,,",
        "5,6,6.1,mb,,",
    ]
    text = "".join(f"{1900 + n},36,-120,{row}\n" for n, row in enumerate(rows))
    events, notes = read_events(write(f"year,lat,lon,mb,Ms,{header}\n{text}"))
    expected = [(7.6, "Mw"), (5.9, "ML"), (0, ""), (5.1, "ML"), (6.2, "Mw"), (6, "Ms")]
    assert sizes(events) == expected and not alert_texts(notes)


def test_types_may_stand_before_their_magnitudes(write):
    path = write("year,lat,lon,type1,mag1,type2,mag2\n1990,1,2,mb,5,MS,6\n1991,1,2,ML,4,,\n")
    assert sizes(read_events(path)[0]) == [(6, "Ms"), (4, "ML")]


def test_two_full_columns_of_different_types_need_no_question(write):
    assert sizes(read_events(write("year,lat,lon,mb,Ms\n1990,1,2,5,6\n"))[0]) == [(6, "Ms")]


def test_a_number_is_no_type_of_magnitude(write):
    def read(*types):
        rows = "".join(f"{1990 + n},28,-17,5.6,{kind}\n" for n, kind in enumerate(types))
        return read_events(write(f"year,lat,lon,Magnitude,Type Mag\n{rows}"))

    events, notes = read(4, 4)
    assert 'type of magnitude "4" is not known' in alert_texts(notes)[0]
    assert sizes(events) == [(5.6, '"4"')] * 2
    for types in (("ML", 4), ("", 5.1)):
        with pytest.raises(InputError, match=r"line 3.*is a number"):
            read(*types)


def test_me_is_an_energy_magnitude_at_an_event_service(write):
    def kind(header, cell):
        text = f"{header},latitude,longitude,mag\n2001-02-03T04:05:06Z,{cell},42,13,6.2\n"
        return read_events(write(text))[0]["magnitude_type"].iloc[0]

    assert kind("time,magType", "me") == kind("date,magnitude_type", "Me (energy)") == "Me (energy)"
    assert kind("date,magnitude_type", "me") == "Me"


@pytest.mark.parametrize(
    "name, second, is_kept",
    [
        ("000000", "2011-09-17,-41.7,174.4", True),
        ("NA", "2012-01-01,-41.7,174.3", True),
        ("a7", "2013-03-01,-38.0,177.0", True),
        ("a7", "2011-09-17,-38.0,177.0", False),
        ("a7", "2013-03-01,-41.7,174.4", False),
    ],
)
def test_different_earthquakes_with_one_id(write, name, second, is_kept):
    path = write(f"id,date,lat,lon,mag\n{name},2011-09-17,-41.7,174.3,4.7\n{name},{second},5.6\n")
    if not is_kept:
        with pytest.raises(InputError, match="line 3"):
            read_events(path)
        return
    events, notes = read_events(path)
    assert events["magnitude"].tolist() == [4.7, 5.6] and f'the id "{name}"' in told(notes)


def test_a_revised_magnitude_is_noted_and_another_refused(write):
    def read(*magnitudes):
        rows = "".join(f"a,-31,118,{m},-31.{n},118,5\n" for n, m in enumerate(magnitudes, 1))
        return read_observations(write(f"event,epi_lat,epi_lon,mag,lat,lon,intensity\n{rows}"))

    revised = read(5.1, 5.0, "", 5.0)
    assert revised.events["magnitude"].tolist() == [5.0] and len(revised.rated()) == 4
    assert "which is used, in line 2." in told(revised.notes)
    with pytest.raises(InputError, match="line 3"):
        read(5.0, 5.3)
