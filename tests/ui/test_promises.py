"""What released versions offered and stored keeps working. `fixtures` only ever grows.

ISOSEIST_PIN=1 adds today's names to `interface.json`, for a release.
"""

import importlib
import inspect
import json
import os
import shutil
from pathlib import Path

import isoseist.core as core
import pandas as pd
import pytest
from isoseist.ui.cli.main import build_parser
from isoseist.ui.dialogs.explorer.kept_store import read_kept
from isoseist.ui.processing.provider import ALGORITHMS

FIXTURES = Path(__file__).parent / "fixtures"
V1, V2, V3 = (FIXTURES / f"version-{number}" for number in (1, 2, 3))


def interface():
    """For each function, command and algorithm, its parameters; a function's are in order."""
    found = {"models": core.built_in_names()}
    for name in core.__all__:
        value = getattr(core, name)
        if inspect.isclass(value):
            found[f"members of {name}"] = [each for each in dir(value) if each[0] != "_"]
        if not (inspect.isclass(value) and issubclass(value, Exception)):
            found[f"call {name}"] = list(inspect.signature(value).parameters)
    for name, command in build_parser()._subparsers._group_actions[0].choices.items():
        found[f"isoseist {name}"] = sorted(command._option_string_actions)
    for kind in ALGORITHMS:
        algorithm = kind()
        algorithm.initAlgorithm()
        parts = *algorithm.parameterDefinitions(), *algorithm.outputDefinitions()
        found[f"isoseist:{algorithm.name()}"] = sorted({part.name() for part in parts})
    return found


def test_no_name_flag_or_algorithm_has_gone():
    path, now = FIXTURES / "interface.json", interface()
    for key, names in json.loads(path.read_text()).items():
        names = names.split()
        if key.startswith("call "):
            assert now[key][: len(names)] == names, key
        assert set(names) <= set(now[key]), key
    if os.environ.get("ISOSEIST_PIN"):
        path.write_text(json.dumps({k: " ".join(v) for k, v in now.items()}, indent=1) + "\n")


def test_every_released_module_still_imports(python):
    for name in (FIXTURES / "modules.txt").read_text().split():
        assert importlib.import_module(f"isoseist.{name}").__name__.startswith("isoseist.")
    program = (
        "from isoseist.ui.maps.gui_thread import on_gui_thread\n"
        "import isoseist.core.errors\n"
        "from isoseist.core import InputError, files, jobs\n"
        "from isoseist.core.formats import dyfi\n"
        "from isoseist.core.language import tr\n"
        "from isoseist.core.models.beta_binomial import BetaBinomial\n"
        "from isoseist.core.series import folder_name, sources_of\n"
        "print(isoseist.core.errors.InputError is InputError, files.Staging, jobs.in_order)"
    )
    assert python("-c", program).stdout.startswith("True <class")
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("isoseist.core.never_there")


@pytest.mark.parametrize("name", json.loads((V1 / "forecasts.json").read_text()))
def test_a_model_file_of_version_1(name):
    source, sites = core.Source(43, 13, 8.5, 5.8), core.Sites([43.05, 43.5], [13, 13])
    expected = json.loads((V1 / "forecasts.json").read_text())[name]
    found = core.load_model(V1 / name).predict(source, sites).probabilities
    assert found.ravel() == pytest.approx(expected, abs=1e-6)


def same_table(made, stored):
    assert list(stored) == list(made)[: len(stored.columns)]
    assert made[list(stored)].select_dtypes("number").to_numpy() == pytest.approx(
        stored.select_dtypes("number").to_numpy(), abs=1e-4, rel=1e-5, nan_ok=True
    )


def test_a_scenario_of_version_1(cli, tmp_path):
    cli("scenario --again", V1 / "scenario", "--out", tmp_path)
    same_table(pd.read_csv(tmp_path / "sites.csv"), pd.read_csv(V1 / "scenario/sites.csv"))


def test_a_hazard_map_of_version_1():
    stored = pd.read_csv(V1 / "hazard/sites.csv")
    curves = core.load_hazard(V1 / "hazard").curves(core.Sites(stored["lat"], stored["lon"]))
    same_table(curves.to_table(0.1), stored.loc[:, "hazard_intensity":])


def test_a_project_of_version_1(project, tmp_path):
    shutil.copytree(V1, tmp_path / "moved")
    assert project.read(str(tmp_path / "moved/project.qgz"))
    assert all(layer.isValid() for layer in project.mapLayers().values())
    (kept,) = read_kept(project)
    assert kept.folder == tmp_path / "moved/scenario"
    assert kept.scenario().request == core.Scenario.load(kept.folder).request
    assert len(kept.scenario().field.intensity) == 3


def test_a_scenario_and_its_model_of_version_2(cli, tmp_path):
    """With planes, web reports, a polygon of sites and options for reading."""
    stored = pd.read_csv(V2 / "scenario/sites.csv")
    cli("scenario --again", V2 / "scenario", "--out", tmp_path)
    same_table(pd.read_csv(tmp_path / "sites.csv"), stored)
    same_table(pd.read_csv(tmp_path / "people.csv"), pd.read_csv(V2 / "scenario/people.csv"))
    source, sites = core.Source(35, 136, magnitude=6.5), core.Sites([35.1], [136])
    expected = json.loads((V2 / "forecasts.json").read_text())
    found = core.load_model(V2 / "world-probit.json").predict(source, sites).probabilities
    assert found.ravel() == pytest.approx(expected, abs=1e-6)


def test_a_hazard_map_of_version_2():
    stored = pd.read_csv(V2 / "hazard/sites.csv")
    curves = core.load_hazard(V2 / "hazard").curves(core.Sites(stored["lat"], stored["lon"]))
    same_table(curves.to_table(0.1), stored.loc[:, "hazard_intensity":])


def test_a_damage_estimate_of_version_1(cli, tmp_path):
    files = "--exposure", V2 / "buildings.csv", "--table", V2 / "impact/damage-table.csv"
    cli("impact", V2 / "scenario", *files, "--out", tmp_path)
    made, stored = (
        json.loads((each / "impact.json").read_text()) for each in (tmp_path, V2 / "impact")
    )
    assert stored.keys() <= made.keys()
    for name, figures in stored["totals"].items():
        assert figures.keys() <= made["totals"][name].keys()
        # The homeless then took in the dead.
        dead = made["totals"]["deaths"]["mean"] * (name == "homeless")
        assert made["totals"][name]["mean"] + dead == pytest.approx(figures["mean"], abs=1e-3)


def test_a_table_of_located_earthquakes():
    (event,) = core.read_events(V2 / "located.csv")[0].itertuples()
    stored = pd.read_csv(V2 / "located.csv").iloc[0]
    assert (event.lat, event.magnitude, event.estimated) == (
        stored["lat"],
        stored["magnitude"],
        True,
    )


def test_a_scenario_of_version_3_and_its_losses(cli, tmp_path):
    """With a likely rupture on a plate boundary."""
    folder = V3 / "scenario"
    cli("scenario --again", folder, "--out", tmp_path)
    same_table(pd.read_csv(tmp_path / "sites.csv"), pd.read_csv(folder / "sites.csv"))
    stored, losses = json.loads((folder / "losses.json").read_text()), folder / "losses.json"
    assert core.Losses.read(losses).to_row().items() <= stored.items()


@pytest.mark.parametrize("name", ["blend", "real", "shakemap"])
def test_other_scenarios_of_version_3(name):
    """A blend of two models, and a made-up real earthquake with its reports or its ShakeMap."""
    scenario = core.Scenario.load(V3 / name)
    stored = pd.read_csv(V3 / name / "sites.csv")
    forecast = scenario.forecast(core.Sites(stored["lat"], stored["lon"]))
    same_table(forecast.to_table(), stored.loc[:, "distance_km":"p12"])
    assert (scenario.bulletin is not None) == scenario.request.source.is_real == (name != "blend")


@pytest.mark.parametrize("name", ["recurrence", "faults"])
def test_a_hazard_map_of_version_3(name):
    stored = pd.read_csv(V3 / name / "sites.csv")
    curves = core.load_hazard(V3 / name).curves(core.Sites(stored["lat"], stored["lon"]))
    same_table(curves.to_table(0.1), stored.loc[:, "hazard_intensity":"return12"])


def test_a_table_of_the_classes_of_types(cli, tmp_path):
    files = "--exposure", V3 / "buildings.csv", "--types", V3 / "type-classes.csv"
    cli("impact", V3 / "real", *files, "--out", tmp_path)
    same_table(pd.read_csv(tmp_path / "type-classes.csv"), pd.read_csv(V3 / "type-classes.csv"))
