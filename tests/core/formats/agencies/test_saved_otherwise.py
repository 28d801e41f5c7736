"""An agency's file reads the same after an editor or a spreadsheet has saved it."""

import json

import pandas as pd
import pytest
from isoseist.core import read_events, read_observations

EMSC = "#20200101_0000001\n#longitude,latitude,iraw,icorr\n15.1,45.1,4,4.4\n16.2,46.2,12,14.8\n"
DYFI = (
    "# Columns: Geocoded box,CDI,No. of responses,Latitude,Longitude,Suspect?\n"
    "A,4.4,5,45.1,15.1,0\nB,9.0,1,46.2,16.2,1\n"
)


def quoted(text):
    return "".join('"' + row.replace(",", '","') + '"\n' for row in text.splitlines())


@pytest.mark.parametrize("text", [EMSC, DYFI])
@pytest.mark.parametrize(
    "saved",
    [
        str.upper,
        str.lower,
        quoted,
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: "Felt reports\n\n" + text,
    ],
)
def test_web_reports_keep_their_survey_and_their_flags(write, text, saved):
    points = read_observations(write(saved(text))).rated().points
    assert points[["lat", "intensity", "survey"]].values.tolist() == [[45.1, 4.4, "web"]]


def test_a_row_of_dashes_is_no_earthquake(write):
    events, _ = read_events(write("date,lat,lon,mag\n,-,---,-\n2001-02-03,42.1,13.2,5.5\n"))
    assert events["magnitude"].tolist() == [5.5]


def test_a_geometry_type_is_known_in_any_case(write):
    def read(kind):
        geometry = {"type": kind, "coordinates": [13.2, 42.1]}
        feature = {"type": "Feature", "geometry": geometry, "properties": {"mag": 5.5}}
        return read_events(write(json.dumps(feature), "a.json"), is_catalogue=False)[0]

    pd.testing.assert_frame_equal(read("POINT"), read("Point"))
