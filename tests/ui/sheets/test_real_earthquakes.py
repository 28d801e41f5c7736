"""What the sheet of a real earthquake says that it is."""

import re

EVENT = (
    '<earthquake id="xx001" netid="xx" lat="38.3" lon="-122.28" depth="10" mag="5.6" '
    'time="2021-03-04T02:17:09Z" locstring="[% 1+1 %] &lt;b&gt;Exampleton"/>'
)


def test_an_event_from_a_file(cli, write, tmp_path, pdf_text):
    reports = write("lat,lon,intensity,responses\n38.3,-122.3,7,10\n38.1,-122.25,5,4\n")
    flags = "--cell 2 --pdf --out", tmp_path / "out"
    cli("scenario --source", write(EVENT, "event.xml"), "--observed", reports, *flags)
    text = " ".join(pdf_text(tmp_path / "out/sheet.pdf").split())
    assert text.startswith("M 5.6 – [% 1+1 %] <b>Exampleton")
    for words in (
        "Rapid estimate of a real earthquake",
        "2021-03-04 02:17:09 UTC, or 2021-03-03 18:17 (UTC-8) local time in Napa",
        "Earthquake xx001, from network xx",
        "2 reports, from 14 responses",
    ):
        assert words in text
    assert re.search(r"Issued on 2\d{3}-\d\d-\d\d \d\d:\d\d UTC", text)
    assert not re.search("(?i)scenario|would feel", text)


def test_people_damage_and_sheets_run_on_a_shakemap(cli, write, made_up, root, tmp_path, pdf_text):
    grid = write(made_up.shakemap_grid(lat=43.0, lon=12.9), "grid.xml")
    spread = write(made_up.shakemap_grid("STDMMI", 0.1, lat=43.0, lon=12.9), "uncertainty.xml")
    flags = "--uncertainty", spread, "--cell 2 --pdf --content both --out", tmp_path / "out"
    assert "Red alert" in cli("scenario --shakemap", grid, *flags)[1]
    town = root / "resources/sample/synthetic-town.csv"
    cli("impact", tmp_path / "out", "--exposure", town, "--pdf --out", tmp_path / "damage")
    for folder in ("out", "damage"):
        text = " ".join(pdf_text(tmp_path / folder / "sheet.pdf").split())
        assert "The shaking is the ShakeMap by USGS" in text
        assert "soft soil" not in text
    _, error = cli("scenario --shakemap", grid, "--magnitude 7", *flags, status=2)
    assert "Drop --magnitude" in error
    assert "Give its grid too" in cli("scenario", *flags, status=2)[1]
