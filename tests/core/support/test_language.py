import ast
import copy
import json
import pickle
import re
import runpy

import pytest
from isoseist.core import (
    FitRequest,
    InputError,
    ModelInfo,
    Source,
    fit_model,
    load_model,
    read_observations,
    save_model,
)
from isoseist.core.support import language, po_file
from isoseist.core.support.about import RESOURCES, ROOT
from isoseist.core.support.language import FrontEnd, tr, tr_message, use_language
from isoseist.core.support.messages import Message, count, restored, stored_messages

TOOL = runpy.run_path(str(ROOT / "tools/translations.py"))
CATALOGUES = {path.stem: path.read_text("utf-8") for path in RESOURCES.glob("translations/*.po")}


def gaps(text):
    return set(re.findall(r"\{.*?\}", text))


@pytest.mark.parametrize("code", CATALOGUES)
def test_every_message_is_translated_and_none_is_stale(code):
    translated = {entry.text for entry in po_file.entries(CATALOGUES[code]) if entry.is_translated}
    assert len(translated) > 1000
    assert translated - {""} == set(TOOL["extract"]()), "run make translations"


@pytest.mark.parametrize("code", CATALOGUES)
def test_every_translation_has_its_gaps(code):
    for entry in po_file.entries(CATALOGUES[code]):
        for translation in entry.translations:
            assert gaps(translation) == gaps(entry.text), entry.text


def test_every_template_is_a_literal_with_a_value_for_each_gap():
    checked = 0
    for path in TOOL["shipped_sources"]():
        for name, call in TOOL["calls"](path.read_text("utf-8")):
            if name not in ("Message", "tr") and not name.endswith("Error"):
                continue
            place = f"{path.name}:{call.lineno}"
            if name in TOOL["TAKE_MESSAGES"] and path.parent.name != "support":
                assert not any(isinstance(a, (ast.JoinedStr, ast.BinOp)) for a in call.args), place
            texts = [a.value for a in call.args if isinstance(a, ast.Constant)]
            if name in TOOL["TAKE_MESSAGES"] and texts:
                given = {keyword.arg for keyword in call.keywords} - {"table", "of_events"}
                named = set(re.findall(r"\{(\w+)", " ".join(texts)))
                assert None in given or named == given, place
                assert (
                    "cli" in path.parts or "controls" in path.name or "--" not in str(texts)
                ), place
                checked += 1
    assert checked > 900


def test_messages_are_translated_and_users_words_are_not(italian, tmp_path):
    (tmp_path / "Depth {0}.csv").write_text("event_id,lat,lon,intensity\n1,43,13,VIIII\n")
    with pytest.raises(InputError) as raised:
        read_observations(tmp_path / "Depth {0}.csv")
    assert tr_message(str(raised.value)) == (
        'Depth {0}.csv, riga 2: intensity "VIIII" non è un grado. '
        "Scrivi da I a XII, da 1 a 12, o un intervallo come VII-VIII. "
        "Oppure fai mettere da parte tali righe "
        '("Accantona le righe illeggibili", sotto "Lettura").'
    )
    assert str(raised.value).startswith('Depth {0}.csv, line 2: intensity "VIIII" is not a degree.')
    assert tr_message(Source(43, 13, 9, depth_km=8).description) == (
        "I0 IX. Epicentro 43,000° N, 13,000° E, profondità 8 km. Sorgente puntiforme."
    )
    updated = Message("Updated with {reports} of this earthquake.", reports=count(1311, "report"))
    assert tr_message(updated).startswith("Aggiornato con 1\u00a0311 oss")
    assert tr_message(count(1, "row")) == "1 riga"
    with pytest.raises(InputError) as raised:
        Source(43, 13, "7,500,000")
    assert tr_message(str(raised.value)).startswith('I0 "7,500,000" non è un grado.')
    for typed in ("Move it to a drive within reach.", "Places", "Point source."):
        assert tr_message(typed) == typed
    use_language("xx")
    assert tr("Places") == "Places"


def test_each_front_end_names_its_own_control(write):
    with pytest.raises(InputError) as raised:
        read_observations(
            write("lat,lon,intensity,event_lat,event_lon\n43,13,7,43,13.1\n")
        ).usable()
    endings = {
        FrontEnd.COMMAND_LINE: "(--estimate-i0).",
        FrontEnd.WINDOW: '("Estimate a missing I0", under "Reading").',
        FrontEnd.PROCESSING: '("Estimate a missing I0").',
    }
    for front_end, ending in endings.items():
        assert tr_message(raised.value.message, front_end).endswith(ending)
    assert str(raised.value).endswith("(--estimate-i0).")


def test_a_message_survives_copying_and_the_way_to_a_worker(italian):
    error = InputError("{name} is empty.", "Split it.", name="{a}.csv").at(count(2, "row"))
    for made in (pickle.loads(pickle.dumps(error)), copy.deepcopy(error)):
        assert str(made) == "2 rows: {a}.csv is empty. Split it."
        assert tr_message(made.message) == "2 righe: {a}.csv è vuoto. Suddividilo."
    assert str(InputError("A program's own {text}.")) == "A program's own {text}."


def test_a_model_file_keeps_our_words_apart_from_the_users(italian, sample, tmp_path):
    path = tmp_path / "model.json"
    save_model(fit_model(sample, FitRequest("least-squares", region="Italy")).model, path)
    content, info = json.loads(path.read_text()), load_model(path).info
    assert content["info"]["source"] == "Fitted to synthetic-observations.csv."
    assert tr_message(info.source) == "Stimato su synthetic-observations.csv."
    assert tr_message(info.region) == "Italy"
    assert tr_message(load_model("italy").info.region) == "Italia"
    content["info"]["source"] = "Fitted to my own notes."
    path.write_text(json.dumps(content))
    assert tr_message(load_model(path).info.source) == "Fitted to my own notes."
    assert tr_message(ModelInfo("Depth").description).startswith("Depth. Scala: non indicata.")


def test_a_stored_message_may_only_fill_plain_gaps():
    stored = stored_messages([Message("{size:.1f} km", size=2)])
    assert restored("2.0 km", stored).values == {"size": 2}
    for template in ("{size.real}", "{size:>999999999}"):
        with pytest.raises(ValueError, match="plain gaps"):
            restored("", [{**stored[0], "template": template}])


POLISH = """\ufeffmsgid ""
msgstr ""
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && "
"(n%100<10 || n%100>=20) ? 1 : 2);\\n"

# Checked.
msgid "{count:,} point"
msgid_plural "{count:,} points"
msgstr[0] "{count:,} punkt"
msgstr[1] "{count:,} punkty"
msgstr[2] "{count:,} punktów"

#, fuzzy
msgid "Places"
msgstr "Doubtful"

msgid "{name} is empty."
msgstr "{nazwa} jest pusty."

msgid "The layer \\"{name}\\""
msgstr ""
"Warstwa "
"\\"{name}\\""

msgid "The rupture has no length!"
msgstr "Brak długości."

#~ msgid "Gone"
#~ msgstr "Nie ma"
"""


def test_a_catalogue_as_a_translator_may_leave_it(monkeypatch, tmp_path):
    (tmp_path / "translations").mkdir()
    (tmp_path / "translations/pl.po").write_bytes(POLISH.replace("\n", "\r\n").encode())
    monkeypatch.setattr(language, "RESOURCES", tmp_path)
    use_language("pl_PL")
    try:
        counts = [tr_message(count(number, "point")) for number in (1, 3, 12)]
        assert counts == ["1 punkt", "3 punkty", "12 punktów"]
        assert tr('The layer "{name}"', name="a") == 'Warstwa "a"'
        assert [tr("Places"), tr("Gone")] == ["Places", "Gone"]
        assert tr("{name} is empty.", name="a") == "a is empty."
    finally:
        use_language("en")


def test_extracting_adds_new_messages_and_keeps_a_translators_work():
    content = TOOL["merged"](POLISH, TOOL["extract"](), "pl")
    entries = {entry.text: entry for entry in po_file.entries(content)}
    assert entries["{count:,} point"].comments[0] == "# Checked."
    assert entries["{count:,} point"].translations[2] == "{count:,} punktów"
    assert entries["{count:,} row"].translations == ["", "", ""]
    reworded = entries["The rupture has no length."]
    assert reworded.translations == ["Brak długości."]
    assert not reworded.is_translated
    assert not entries["Places"].is_translated
    assert TOOL["merged"](content, TOOL["extract"](), "pl") == content
