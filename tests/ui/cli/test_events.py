"""The commands for real earthquakes, against made-up agencies."""

import json
import zipfile

import pandas as pd
import pytest

each_agency = pytest.mark.parametrize("agency", ["usgs", "emsc", "ingv"])


@each_agency
def test_the_list_is_a_catalogue_and_its_earthquake_is_mapped(
    cli, server, made_up, tmp_path, agency
):
    made_up.Agency(server, agency)
    where, listed = f"--agency {agency} --server {server.url}", tmp_path / "list.csv"
    cli("events", where, "--area 12 41 14 43 --start 2020 --end 2020-04-06 --out", listed)
    (event_id,) = pd.read_csv(listed, dtype=str)["event_id"]
    assert "not used" not in cli("losses", listed, "--out", tmp_path / "losses.csv")[1]
    cli("hazard", listed, "--start 2000 --end 2020 --cell 20 --out", tmp_path / "hazard")
    _, notes = cli("event", event_id, where, "--cell 4 --out", tmp_path / "out")
    assert "Updated with 40 reports" in notes
    stored = json.loads((tmp_path / "out/scenario.json").read_bytes())["bulletin"]
    files = [each["file"] for each in stored["products"]]
    assert zipfile.ZipFile(tmp_path / "out/replies.zip").namelist() == files


def test_a_refresh_says_what_changed_and_loses_nothing(cli, server, made_up, tmp_path, pdf_text):
    usgs, out = made_up.Agency(server, "usgs", [made_up.event(magnitude=4.4)]), tmp_path / "out"
    command = f"event us1 --server {server.url} --cell 4 --out", out
    server.routes["/dyfi_geo_1km.geojson"] = server.routes["/dyfi_geo_10km.geojson"] = (204,)
    assert "has no felt reports" in cli(*command, "--pdf")[1]
    first = (out / "sheet.pdf").read_bytes()
    usgs.events[0]["magnitude"] = 6.8
    server.routes["/dyfi_geo_1km.geojson"] = made_up.cells()
    _, notes = cli(*command)
    assert "Magnitude: now Mw 6.8, and it was Mw 4.4." in notes
    assert "now 40 reports, from 160 responses, and it was 0 reports." in notes
    assert "and it was Green." in notes
    assert [path.read_bytes() for path in out.rglob("*.pdf")] == [first]

    whole = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
    server.routes["/fdsnws/event/1/query"] = "web_page"
    cli(*command, status=2)
    assert whole == {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}

    asked = len(server.asked)
    cli("scenario --again", out, "--pdf --out", out)  # with no network
    assert (len(server.asked), (out / "replies.zip").read_bytes()) == (
        asked,
        whole[out / "replies.zip"],
    )
    assert "Earthquake USGS us1" in pdf_text(out / "sheet.pdf")


def test_another_earthquake_in_the_folder_takes_nothing_over(cli, server, made_up, tmp_path):
    usgs = made_up.Agency(server, "usgs", [made_up.event(), made_up.event(2, lat=-20)])
    cli(f"event us1 --server {server.url} --cell 4 --out", tmp_path)
    usgs.products.pop("shakemap")
    server.routes["/dyfi_geo_1km.geojson"] = server.routes["/dyfi_geo_10km.geojson"] = (404, b"")
    assert "Since" not in cli(f"event us2 --server {server.url} --cell 4 --out", tmp_path)[1]
    stored = json.loads((tmp_path / "scenario.json").read_bytes())
    assert (stored["field"], stored["request"]["source"].get("planes")) == (None, None)


@pytest.mark.parametrize(
    "words",
    [
        "event ../us1 --agency usgs",
        "event us1 --shakemap --model world",
        "event us1 --model none",
        "events --agency usgs --start 2020-13-01",
        "events --agency usgs --start 2021 --end 2020",
        "events --agency usgs --area 10 45 12 40",
    ],
)
def test_bad_input_asks_nothing_of_the_server(cli, server, tmp_path, words):
    cli(words, "--server", server.url, "--out", tmp_path / "out.csv", status=2)
    assert (server.asked, list(tmp_path.iterdir())) == ([], [])
