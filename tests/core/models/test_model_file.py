import json

import numpy as np
import pytest
from isoseist.core import (
    BetaBinomialSettings,
    InputError,
    Source,
    built_in_names,
    fit_beta_binomial,
    load_model,
    save_model,
)
from isoseist.core.models.model_file import model_from_json, model_to_json

SOURCE = Source(43, 13, 8.5, magnitude=5.8, depth_km=9)


def forecast(model):
    return model.decay(SOURCE).by_distance(np.array([0.0, 7, 33, 400])).probabilities


def test_a_saved_model_forecasts_the_same(sample, tmp_path):
    settings = BetaBinomialSettings(bin_km=5.0, prior="other-i0", forecast="predictive", cap=0.97)
    model = fit_beta_binomial(sample, settings).model
    save_model(model, tmp_path / "é model.json")
    again = load_model(tmp_path / "é model.json")
    assert (again.info, again.settings) == (model.info, settings)
    assert (forecast(again) == forecast(model)).all()


def test_newer_and_foreign_files_are_named_as_such(write):
    content = {**model_to_json(load_model("etna")), "format_version": 99}
    for text, message in (
        (json.dumps(content), "newer .* Update Isoseist"),
        (json.dumps(content)[:200], "damaged"),
        ("[1]", "not an Isoseist model"),
        ("[" * 100_000, "damaged"),
        ("", "damaged"),
    ):
        with pytest.raises(InputError, match=message):
            load_model(write(text, "model.json"))
    with pytest.raises(InputError, match="one of: italy"):
        load_model("itally")


@pytest.mark.parametrize("name", built_in_names())
def test_any_damage_gives_a_message_or_a_proper_distribution(name):
    rng, text, refused = np.random.default_rng(10), json.dumps(model_to_json(load_model(name))), 0
    for _ in range(150):
        node = content = json.loads(text)
        while True:
            key = rng.choice(list(node)) if isinstance(node, dict) else rng.integers(len(node))
            if not (isinstance(node[key], (dict, list)) and node[key] and rng.random() < 0.85):
                break
            node = node[key]
        node[key] = [None, "x", -1, float("nan"), [], {}, 1e300][rng.integers(7)]
        try:
            probabilities = forecast(model_from_json(content, "model.json"))
        except InputError:
            refused += 1
        else:
            assert probabilities.sum(axis=1) == pytest.approx(1)
            assert probabilities.min() >= 0
    assert refused > 50


def test_the_built_in_models_are_what_the_tool_builds(data, root, python, tmp_path):
    pytest.importorskip("osgeo", reason="Italy's outline comes from QGIS's world map")
    assert python(root / "tools/build_models.py", tmp_path, "--unscored").returncode == 0
    shipped = sorted(path.name for path in (root / "resources/models").iterdir())
    assert sorted(path.name for path in (tmp_path / "models").iterdir()) == shipped
    for path in (tmp_path / "models").iterdir():
        assert forecast(load_model(path)) == pytest.approx(
            forecast(load_model(path.stem)), abs=2e-3
        )


def test_the_record_of_a_built_in_model_is_what_the_tool_scores(data, root, python, tmp_path):
    pytest.importorskip("osgeo", reason="Italy's outline comes from QGIS's world map")
    assert python(root / "tools/build_models.py", tmp_path, "--only", "etna").returncode == 0
    (scored,) = load_model(tmp_path / "models/etna.json").info.records
    (shipped,) = load_model("etna").info.records
    assert scored.points == shipped.points
    assert scored.log_score == pytest.approx(shipped.log_score, abs=1e-3)


def test_the_tool_never_strips_the_shipped_models_of_their_records(root, python):
    pytest.importorskip("osgeo", reason="Italy's outline comes from QGIS's world map")
    ended = python(root / "tools/build_models.py", "--unscored", "--only", "no-such-model")
    assert ended.returncode == 2
    assert "Name another folder" in ended.stderr
