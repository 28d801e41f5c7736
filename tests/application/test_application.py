"""The zip in the real QGIS application, each time with an empty profile."""

import zipfile
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.fixture(autouse=True)
def on_linux(needs):
    needs()


@pytest.fixture(scope="module")
def archive(root, python, tmp_path_factory):
    return python(root / "tools/package.py", tmp_path_factory.mktemp("zip")).stdout.strip()


@pytest.fixture
def in_qgis(needs, desktop_tools, archive, tmp_path):
    needs("xvfb-run")
    return lambda script, *more, **values: desktop_tools.run(
        HERE / script, tmp_path, *more, zip=archive, **values
    )


@pytest.mark.parametrize("script", ["scenario_from_the_menu.py", "without_scipy.py"])
def test_in_the_application(in_qgis, tmp_path, script):
    in_qgis(script)
    assert (tmp_path / "verdict.txt").read_text() == "ok"


def test_it_follows_the_language_of_qgis(pdf_text, in_qgis, tmp_path):
    in_qgis("in_italian.py", "it_IT")
    sheet = next(tmp_path.rglob("sheet.pdf"))
    text = " ".join(pdf_text(sheet).split())
    for words in ("Intensità più probabile", "Foligno, Italia", "Località più scosse sulla mappa"):
        assert words in text


def test_qgis_process(qgis_process, pdf_text, archive, tmp_path):
    profile = tmp_path / ".local/share/QGIS/QGIS3/profiles/default"
    zipfile.ZipFile(archive).extractall(profile / "python/plugins")
    for arguments in (
        "plugins enable isoseist",
        "run isoseist:scenario -- LAT=37.66 LON=15.15 I0=VIII MODEL=etna MAP=median OUTPUT=out",
        "run isoseist:sheet -- SCENARIO=out/scenario.json ORIENTATION=landscape OUTPUT=sheet.pdf",
    ):
        qgis_process(arguments)
    text = pdf_text(tmp_path / "sheet.pdf")
    assert "Median intensity (EMS-98)" in text


def test_napa_from_the_menu_to_a_pdf(pdf_text, in_qgis, server, made_up, data, tmp_path):
    made_up.replay(server, data)
    in_qgis("napa_in_three_clicks.py", server=server.url)
    text = " ".join(pdf_text(next(tmp_path.rglob("sheet.pdf"))).split())
    for words in ("Mw 6.0 – South Napa", "10:20:44 UTC, or 03:20 (UTC-7)", "3,929 reports"):
        assert words in text
