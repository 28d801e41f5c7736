"""Each way of installing gives an alert, damage and a location, outside the checkout."""

import configparser
import shutil
import subprocess
import sys
import zipfile

import pytest

AS_MODULE = "python3", "-m", "isoseist"


def run(*command, **more):
    ended = subprocess.run(list(map(str, command)), capture_output=True, text=True, **more)
    assert ended.returncode == 0, ended.stderr
    return ended.stdout


@pytest.fixture(scope="module")
def repository(root, tmp_path_factory):
    """A repository of the files as they now are, committed or not."""
    folder = tmp_path_factory.mktemp("repository") / "any-name"
    left_out = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")
    shutil.copytree(root, folder, ignore=left_out)
    git = "git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.org"
    for arguments in (["init"], ["add", "."], ["commit", "-m", "test"]):
        run(*git, *arguments)
    return folder


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_pip(repository, tmp_path, way, scenario_flags, bare_environment):
    clean = bare_environment()
    run("python3", "-m", "venv", "--system-site-packages", tmp_path / "venv", env=clean)
    pip, offline = tmp_path / "venv/bin/pip", ("--no-deps", "--no-build-isolation", "--no-index")
    package = f"git+file://{repository}"
    # From inside the checkout, conda's pip would find the package there and install nothing.
    outside = {"cwd": tmp_path, "env": clean}
    if way == "wheel":
        run(pip, "wheel", *offline, "-w", tmp_path, repository, **outside)
        (package,) = tmp_path.glob("*.whl")
    run(pip, "install", *offline, package, **outside)
    command = tmp_path / "venv/bin/isoseist"
    run(command, *scenario_flags, "IX", "--pdf", "--out", "out", **outside)
    assert (tmp_path / "out/sheet.pdf").stat().st_size > 10_000
    (package,) = tmp_path.glob("venv/lib/*/site-packages/isoseist")
    assert (package / "resources/translations/it.po").is_file()
    assert (package / "docs/tutorial.md").is_file()
    damage_and_location([command], package, tmp_path, clean)


def damage_and_location(command, package, folder, environment):
    sample = package / "resources/sample"
    lines = (sample / "synthetic-observations.csv").read_text("utf-8").splitlines()
    (folder / "felt.csv").write_text("\n".join(lines[:91]), "utf-8")
    for arguments in (
        ["scenario", *"--lat 43.02 --lon 12.879 --magnitude 7.6 --cell 5 --out s".split()],
        ["impact", "s", "--exposure", sample / "synthetic-town.csv", "--out", "d"],
        ["locate", "felt.csv", "--out", "located.csv"],
    ):
        run(*command, *arguments, cwd=folder, env=environment)
    assert (folder / "s/losses.csv").read_text().splitlines()[1].startswith("red")
    assert (folder / "d/impact.qgz").is_file()
    assert "radius90_km" in (folder / "located.csv").read_text()


def test_a_clone_in_the_plugins_folder(repository, tmp_path, qgis_process, bare_environment):
    plugins = tmp_path / ".local/share/QGIS/QGIS3/profiles/default/python/plugins"
    run("git", "clone", repository, plugins / "isoseist")
    qgis_process("plugins enable isoseist")
    qgis_process("run isoseist:scenario -- LAT=37.66 LON=15.15 I0=VIII MODEL=etna OUTPUT=out")
    assert (tmp_path / "out/intensity.tif").is_file()
    damage_and_location(AS_MODULE, plugins / "isoseist", tmp_path, bare_environment(plugins))


def test_the_zip_meets_the_rules_of_the_plugin_repository(root, tmp_path, bare_environment):
    archive = zipfile.ZipFile(run(sys.executable, root / "tools/package.py", tmp_path).strip())
    names = archive.namelist()
    assert next(tmp_path.iterdir()).stat().st_size < 23e6
    assert {name.split("/")[0] for name in names} == {"isoseist"}
    assert "isoseist/LICENSE" in names
    endings = {name.rpartition(".")[2] for name in names} - {"isoseist/LICENSE"}
    assert endings <= {"py", "txt", "md", "json", "csv", "gz", "svg", "po", "npz", "png", "tif"}
    assert not [name for name in names if "/." in name or "/tests/" in name]
    metadata = configparser.ConfigParser()
    metadata.read_string(archive.read("isoseist/metadata.txt").decode())
    general = metadata["general"]
    for key in "name description about author email repository tracker qgisMinimumVersion".split():
        assert general[key]
    assert f"isoseist/{general['icon']}" in names
    assert f'version = "{general["version"]}"' in (root / "pyproject.toml").read_text()
    archive.extractall(plugins := tmp_path / "plugins")
    damage_and_location(AS_MODULE, plugins / "isoseist", tmp_path, bare_environment(plugins))
