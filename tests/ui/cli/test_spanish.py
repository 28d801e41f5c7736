import re

from isoseist.core.support.language import use_language


def test_a_scenario_and_its_sheet_speak_spanish(cli, tmp_path, pdf_text):
    asked = "--language es scenario --lat 19.3 --lon -99.2 --magnitude 6.1 --cell 4 --pdf --out"
    try:
        _, said = cli(asked, tmp_path / "map")
    finally:
        use_language("en")
    assert "personas sentirían una sacudida dañina" in said
    text = " ".join(pdf_text(tmp_path / "map" / "sheet.pdf").split())
    for words in ("Un escenario: esto no ha ocurrido", "Ciudad de México", "Epicentro en México"):
        assert words in text
    assert text.startswith("M 6,1 ")
    assert "19,300° N" in text
    assert re.search(r"Hecho el \d\d/\d\d/20\d\d ", text)
    assert "19.3" in (tmp_path / "map" / "scenario.json").read_text("utf-8")
