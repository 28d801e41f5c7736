"""A single-file output has the format of its ending, and never destroys a file of another."""

import json
import shutil
import sqlite3
import subprocess
import zipfile
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest
from isoseist.core import InputError, load_model, read_observations, save_model
from isoseist.core.support.files import write_csv, write_json
from isoseist.ui.files.geopackage import Features, write_geopackage
from qgis.core import QgsApplication, QgsVectorLayer

FELT = "event_id,lat,lon,intensity,event_lat,event_lon,i0\n" + "".join(
    f"a,{43 + n / 20},{13 + n % 3 / 10},{8 - n // 3},43,13,8\n" for n in range(12)
)
# Each command, the layer that it writes, and that layer's rows.
TABLES = [
    ("import --out", "observations", 12),
    ("import --out other.csv --events-out", "events", 1),
    ("predict --out", "forecasts", 12),
    ("locate --out", "events", 1),
    ("validate --model italy --residuals", "residuals", 12),
]


@pytest.fixture
def run(cli, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    felt = write(FELT)

    def run(command, path, status=0):
        name, flags = command.split(" ", 1)
        return cli(name, felt, flags, path, status=status)[1]

    return run


def users_package(path, layer="wells"):
    write_geopackage(path, [Features.of_points(layer, pd.DataFrame({"lat": [1.0], "lon": [2.0]}))])
    with closing(sqlite3.connect(path)) as package, package:
        package.execute("UPDATE gpkg_contents SET description = ''")
    return path


@pytest.mark.parametrize("command, layer, rows", TABLES)
def test_the_ending_decides_the_format(run, tmp_path, command, layer, rows):
    mine = users_package(tmp_path / "mine.GPKG")
    for path in (mine, mine, "a.tsv", "a.geojson", "a.txt"):
        run(command, path)
    counts = [QgsVectorLayer(f"{mine}|layername={n}").featureCount() for n in ("wells", layer)]
    assert counts == [1, rows]
    assert pd.read_csv("a.tsv", sep="\t").equals(pd.read_csv("a.txt"))
    features = json.loads((tmp_path / "a.geojson").read_text("utf-8"))["features"]
    assert len(features) == len(pd.read_csv("a.txt")) == rows
    assert features[0]["geometry"]["coordinates"] == pytest.approx([13, 43], abs=0.3)


@pytest.mark.parametrize(
    "command", [*(each[0] for each in TABLES), "fit --out", "locate --out a.csv --layers"]
)
def test_another_format_is_refused_and_stays(run, write, command):
    for name in ("mine.xlsx", "mine.shp", "mine.qgz", "mine.csv.gz", "mine.gpkg", "mine.backup"):
        mine = write(b"PK\3\4\0\0", name)
        assert name in run(command, mine, status=2)
        assert mine.read_bytes() == b"PK\3\4\0\0"
    assert "must end in" in run(command, "new.gpkg|layername=a", status=2)


def test_a_users_only_layer_or_unlisted_table_is_kept(run, tmp_path):
    mine = users_package(tmp_path / "mine.gpkg", "observations")
    assert "did not write" in run("import --out", mine, status=2)
    run("import --out", ours := tmp_path / "ours.gpkg")
    with closing(sqlite3.connect(ours)) as package, package:
        package.execute("CREATE TABLE diary AS SELECT 'mine' AS entry")
        package.execute("UPDATE gpkg_contents SET description = ''")  # as in release 0.1.0
    run("import --out", ours)
    with closing(sqlite3.connect(ours)) as package:
        assert package.execute("SELECT entry FROM diary").fetchall() == [("mine",)]


def test_what_is_written_reads_back(run, tmp_path):
    expected = read_observations(tmp_path / "felt.csv").to_table()
    for name in ("a.tsv", "a.geojson"):
        run("import --out", name)
        pd.testing.assert_frame_equal(read_observations(tmp_path / name).to_table(), expected)


def test_python_programs_are_guarded_too(write):
    mine = write("mine", "mine.xlsx")
    for save in (
        lambda: write_csv(mine, pd.DataFrame()),
        lambda: write_json(mine, {}),
        lambda: save_model(load_model("italy"), mine),
    ):
        with pytest.raises(InputError, match="must end in"):
            save()
    assert mine.read_text() == "mine"


def test_a_file_that_is_only_read_is_not_changed(cli, run, tmp_path, monkeypatch):
    world = tmp_path / "resources/data/world_map.gpkg"
    world.parent.mkdir(parents=True)
    shutil.copy(Path(QgsApplication.pkgDataPath()) / world.relative_to(tmp_path), world)
    monkeypatch.setattr(QgsApplication, "pkgDataPath", lambda: str(tmp_path))
    run("import --out", felt := tmp_path / "felt.gpkg")

    def state():
        return [(path.read_bytes(), path.stat().st_mtime_ns) for path in (world, felt)]

    before = state()
    # The antipode of Spain is New Zealand, which the base map filters out.
    cli("scenario --lat 40 --lon -4 --i0 8 --cell 20 --pdf --png --out result --sites", felt)
    with zipfile.ZipFile("result/scenario.qgz") as project:
        assert b"subset=fid NOT IN" in project.read("scenario.qgs")
    assert state() == before


def test_a_flag_that_is_given_in_vain_is_reported(cli, tmp_path):
    flags = "--sheet Data", "--column lat=Y", "--page A3", "--event a"
    _, told = cli("scenario --lat 43 --lon 13 --i0 8 --cell 20", *flags, "--out", tmp_path)
    for flag in flags:
        assert f"Warning: {flag.split()[0]} is not used" in told


def test_a_sheet_says_at_the_top_what_is_left_out(cli, catalogue_file, tmp_path, needs):
    _, told = cli("hazard", catalogue_file, "--cell 40 --pdf --out", tmp_path / "map")
    assert told.startswith("Warning: 1 of 4 earthquakes are left out")
    needs("pdftotext")
    page = subprocess.check_output(["pdftotext", "-layout", tmp_path / "map/sheet.pdf", "-"])
    assert b"1 of 4 earthquakes are left out" in b" ".join(page.split(b"\n")[:5])
