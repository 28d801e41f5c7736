"""ZMAP, Nordic and NDK bulletins, written from their definitions. The earthquakes are made up."""

import pytest
from isoseist.core import InputError, ReadOptions, read_events

ZMAP = [
    "21.30 38.40 1995.4530 6 15 6.4 14.0 0 15 48.7",
    "-70.10 -33.80 2004.0000 1 1 5.2 104.0 0 0 0.0",
]


def origin(time="1995  615 0015 48.7", kind="L ", place=" 38.400  21.300 14.0", sizes=" 6.1LTST"):
    return f" {time} {kind}{place}  TST  8 0.3{sizes}".ljust(79) + "1"


def line(text, kind):
    return text.ljust(79) + kind


PHASES = [line(" STAT SP IPHASW D HRMM SECON", "7"), " AAAA SZ IP        015 52.10"]
NDK = """\
PDE  1995/06/15 00:15:48.7  38.40   21.30  14.0 6.0 6.5 GULF OF NOWHERE
M061595A         B: 60  130  45 S:  0    0   0 M: 40   70 135 CMT: 1 BOXHD:  4.3
CENTROID:      7.1 0.1  38.10 0.01   21.46 0.01  15.0  0.0 FIX  O-00000000000000
25 -5.300 0.030  5.400 0.030 -0.100 0.030 -2.500 0.100  0.300 0.100  0.200 0.030
V10   6.000 13 180  -0.100  2 270  -5.900 77  10   3.981 265 43 -103 102 48  -78
"""


@pytest.fixture
def read(write):
    def read(lines, **options):
        text = lines if isinstance(lines, str) else "\n".join(lines) + "\n"
        return read_events(write(text, "bulletin.txt"), ReadOptions(**options))

    return read


def in_exponents(row):
    return "   " + "   ".join(f"{float(cell):.7e}" for cell in row.split())


@pytest.mark.parametrize(
    "rows",
    [
        ZMAP,
        [row.replace(" ", "\t") for row in ZMAP],
        [row.replace(" ", ",") for row in ZMAP],
        [row.replace(" ", ", ") for row in ZMAP],
        [row.replace(" ", ";").replace(".", ",") for row in ZMAP],
        [row.rpartition(" ")[0] for row in ZMAP],
        [row + " 1.2 NaN 0.1" for row in ZMAP],
        [in_exponents(row) for row in ZMAP],
        ["Magnitude and depth of the catalogue", "", *ZMAP],
    ],
)
def test_a_zmap_catalogue_is_read_however_it_was_saved(read, rows):
    events, notes = read(rows)
    assert events[["date", "lat", "lon", "magnitude", "depth_km"]].values.tolist() == [
        ["1995-06-15", 38.4, 21.3, 6.4, 14],
        ["2004-01-01", -33.8, -70.1, 5.2, 104],
    ]
    assert any("read as a ZMAP catalogue" in note for note in notes)


def test_a_header_or_the_users_choice_outranks_zmaps_order(read):
    events, _ = read(["lat lon year month day mag depth hour minute second", *ZMAP])
    assert events["lat"].tolist() == [21.3, -70.1]
    chosen = {"lat": "column 1", "lon": "column 2", "year": "column 3", "magnitude": "column 6"}
    assert read(ZMAP, event_columns=chosen)[0]["lat"].tolist() == [21.3, -70.1]


@pytest.mark.parametrize(
    ("row", "cause"),
    [("21.3 38.4 1996.1 2 30 6.0 9 1 1 1", "1996 2 30"), ("21.3 38.4 1996.1 2 3", "9 numbers")],
)
def test_a_bad_zmap_row_is_named_by_its_line(read, row, cause):
    with pytest.raises(InputError, match=f"line 3.*{cause}"):
        read([*ZMAP, row])


def test_a_nordic_event_is_its_first_hypocentre_with_its_best_magnitude(read):
    events, notes = read(
        [
            "A title",
            origin(sizes=" 6.1LTST 5.9bTST"),
            origin(place=" " * 20, sizes=" 6.4WTST"),
            origin(time="1995  615 0015 50.1", place=" 39.000  22.000 33.0", sizes=" 6.9WXXX"),
            line(" 1995  615 0015 48.712  38.40123   21.30456   14.250", "H"),
            line("     265.0      43.0    -103.0", "F"),
            line(" ACTION:UPD".ljust(57) + "ID:19950615001548", "I"),
            *PHASES,
            "",
            origin(time="1996 12 1 2359 60.1", sizes="-0.7CTST")[:-1],
        ]
    )
    first, second = events.to_dict("records")
    assert events.index[0] == "19950615001548"
    assert (first["lat"], first["lon"], first["depth_km"]) == (38.40123, 21.30456, 14.25)
    assert (first["magnitude"], first["magnitude_type"], first["mechanism"]) == (
        6.4,
        "Mw",
        "normal",
    )
    assert (second["date"], second["magnitude"]) == ("1996-12-01", -0.7)
    assert first["nodal_plane"] == "265 43 -103"
    assert any("both are candidates" in note for note in notes)


def test_a_compact_nordic_bulletin_has_an_event_a_line_and_explosions_are_counted(read):
    days = [
        origin(time=f"1995  6{day:2} 0015 48.7", kind=kind)
        for day, kind in enumerate(["L ", "LE", "LQ", "LP", "D "], start=1)
    ]
    events, notes = read(days)
    assert events["date"].tolist() == ["1995-06-01", "1995-06-03", "1995-06-05"]
    assert any('1 "explosion", 1 "probable explosion"' in note for note in notes)


def test_nordic_events_with_one_id_or_no_blank_line_between_them_stay_apart(read):
    named = line(" ACTION:UPD".ljust(57) + "ID:19950615001548", "I")
    later = origin(time="1995  615 0016  2.0", sizes=" 5.0LTST")
    events, _ = read([origin(), named, *PHASES, later, named, *PHASES])
    assert events["magnitude"].tolist() == [6.1, 5.0]


def test_a_nordic_event_with_no_first_line_is_refused(read):
    with pytest.raises(InputError, match="line 3: an event of a Nordic bulletin must begin"):
        read([origin(), "", *PHASES])


def test_an_ndk_earthquake_has_its_hypocentre_and_the_magnitude_of_its_moment(read):
    events, _ = read("A title\n" + NDK + NDK.replace("M061595A", "M061595B").replace("25 ", "28 "))
    assert list(events.index) == ["M061595A", "M061595B"]
    assert events["magnitude"].tolist() == [6.33, 8.33]  # 3.981e25 dyne cm is 10^25.6
    first = events.iloc[0]
    assert (first["lat"], first["lon"], first["depth_km"]) == (38.4, 21.3, 14)
    assert (first["date"], first["name"]) == ("1995-06-15", "GULF OF NOWHERE")
    assert (first["magnitude_type"], first["mechanism"]) == ("Mw", "normal")
    assert first["nodal_plane"] == "265 43 -103"


def test_an_ndk_file_that_is_cut_short_is_refused_at_its_last_earthquake(read):
    with pytest.raises(InputError, match="line 6: the five lines"):
        read(NDK + NDK[:-20])
