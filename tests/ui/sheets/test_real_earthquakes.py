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
        "Earthquake xx xx001",
        "2 reports, from 14 responses",
    ):
        assert words in text
    assert re.search(r"Issued on 2\d{3}-\d\d-\d\d \d\d:\d\d UTC", text)
    assert not re.search("(?i)scenario|would feel", text)
