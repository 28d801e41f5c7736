import json
import os
import shutil
import sqlite3
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from isoseist.core import Grid
from isoseist.core.geography import geodesy
from isoseist.ui.charts.palette import DEGREE_COLOURS
from osgeo import gdal, ogr, osr
from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer

COLFIORITO = "scenario --model italy --lat 43.020 --lon 12.879 --i0 IX --radius 40 --cell 1"


def snapshot(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def read_raster(path, lat, lon):
    raster = gdal.Open(str(path))
    west, width, _, north, _, height = raster.GetGeoTransform()
    columns, rows = ((lon - west) % 360 / width).astype(int), ((lat - north) / height).astype(int)
    return raster.ReadAsArray()[..., rows, columns]


def check_agreement(cli, tmp_path, model, lat, lon, more="", column="mode"):
    """Sites at cell centres must show the same in the table, the points, rasters and polygons."""
    grid, rng = Grid.around(lat, lon, 150, 1), np.random.default_rng(11)
    rows, columns = np.clip(rng.normal(150, 55, (2, 400)), 0, 299).astype(int)
    lats, lons = grid.lats[rows], geodesy.unwrap(grid.lons[columns])
    pd.DataFrame({"lat": lats, "lon": lons}).to_csv(tmp_path / "in.csv", index=False)
    out = tmp_path / "out"
    cli(
        f"scenario --lat {lat} --lon {lon} --i0 9-10 --radius 150 --cell 1 {more} --model",
        model,
        "--sites",
        tmp_path / "in.csv",
        "--out",
        out,
    )
    table = pd.read_csv(out / "sites.csv")
    at_least = table[[f"p{k}" for k in range(12, 0, -1)]].cumsum(axis=1).to_numpy()[:, ::-1]
    assert pytest.approx(at_least, abs=0.002) == read_raster(out / "exceedance.tif", lats, lons).T
    assert (read_raster(out / "intensity.tif", lats, lons) == table[column]).mean() >= 0.995
    package = ogr.Open(str(out / "scenario.gpkg"))
    zones = [
        (zone["degree"], zone.GetGeometryRef().Clone()) for zone in package.GetLayer("isoseismals")
    ]
    assert all(shape.IsValid() for _, shape in zones)
    points = list(package.GetLayer("sites"))
    assert [point[column] for point in points] == table[column].tolist()
    assert [point.GetGeometryRef().GetX() for point in points] == pytest.approx(lons)
    inside = [[k for k, shape in zones if shape.Contains(p.GetGeometryRef())] for p in points]
    assert np.mean([found == [degree] for found, degree in zip(inside, table[column])]) >= 0.995
    assert table[column].nunique() >= 4


@pytest.mark.parametrize(
    ("lat", "lon", "more", "column"),
    [
        (43.02, 12.879, "", "mode"),
        (-17, 179.9, "--strike 80 --length 70 --map median", "median"),
        (-33.4, -70.6, "--probability 0.25", "at_probability_25"),
        (0, 0.01, "--map not-exceeded --probability 0.7", "not_exceeded_70"),
        (52, -179.7, "", "mode"),
    ],
)
def test_rasters_points_and_isoseismals_agree(cli, tmp_path, lat, lon, more, column):
    check_agreement(cli, tmp_path, "italy", lat, lon, more, column)


@pytest.mark.parametrize(("lat", "lon"), [(43.02, 12.879), (-38, 179.8)])
def test_from_the_italian_observations_to_a_map(cli, data, tmp_path, lat, lon):
    model = tmp_path / "italy.json"
    _, notes = cli(
        "fit",
        data / "italy/observations.csv",
        "--events",
        data / "italy/events.csv",
        "--method beta-binomial --out",
        model,
    )
    assert "35,058 rows read, 30,899 used" in notes
    check_agreement(cli, tmp_path, model, lat, lon)


def test_styles_travel_with_a_moved_folder(cli, tmp_path):
    out, _ = cli(COLFIORITO, "--strike 140 --length 30 --png --out", tmp_path / "first")
    assert out.strip() == str(tmp_path / "first")
    folder = Path(shutil.move(tmp_path / "first", tmp_path / "città è"))
    assert (folder / "scenario.gpkg").read_bytes()[18] == 1  # needs no write-ahead log
    raster = gdal.Open(str(folder / "intensity.tif"))
    assert osr.SpatialReference(raster.GetProjection()).GetAuthorityCode(None) == "4326"
    table = raster.GetRasterBand(1).GetColorTable()
    assert "#{:02x}{:02x}{:02x}".format(*table.GetColorEntry(8)) == DEGREE_COLOURS[7]
    bands = gdal.Open(str(folder / "exceedance.tif"))
    assert (bands.RasterCount, bands.GetRasterBand(7).GetDescription()) == (12, "P(I >= VII)")

    layers = [
        QgsVectorLayer(f"{folder}/scenario.gpkg|layername={n}") for n in ("sites", "isoseismals")
    ]
    pixels = QgsRasterLayer(str(folder / "intensity.tif"))
    legends = [{entry.label: entry.color.name() for entry in pixels.renderer().classes()}]
    for layer in layers:
        assert layer.labelsEnabled()
        categories = layer.renderer().categories()
        legends.append(
            {c.label(): c.symbol().symbolLayers()[-1].color().name() for c in categories}
        )
    assert [legend["VIII"] for legend in legends] == [DEGREE_COLOURS[7]] * 3
    assert "Foligno" in [feature["name"] for feature in layers[0].getFeatures()]

    project = QgsProject()
    assert project.read(str(folder / "scenario.qgz"))
    assert all(layer.isValid() for layer in project.mapLayers().values())
    assert len(project.layerTreeRoot().findGroups()[0].findLayers()) == 6
    project.clear()
    assert (folder / "map.png").stat().st_size > 20_000


def test_the_project_draws_the_raster_on_both_sides_of_180(cli, tmp_path):
    from qgis.PyQt.QtGui import QImage

    cli(
        "scenario --model italy --lat -25 --lon 180 --i0 10 --radius 100 --cell 1 --png --out",
        tmp_path,
    )
    picture = QImage(str(tmp_path / "map.png"))
    west, east = (picture.pixelColor(x, 610) for x in (40, 1160))
    assert west == east
    assert west.green() - west.blue() > 15  # not the colour of the sea


def test_a_probability_map_has_a_ramp(cli, tmp_path):
    cli(COLFIORITO, "--map at-least --degree VIII --out", tmp_path)
    layer = QgsRasterLayer(str(tmp_path / "exceedance.tif"))
    assert (layer.renderer().type(), layer.renderer().band()) == ("singlebandpseudocolor", 8)
    sites = QgsVectorLayer(f"{tmp_path}/scenario.gpkg|layername=sites")
    assert sites.renderer().classAttribute() == "at_least_8"


def test_rasters_in_another_crs(cli, tmp_path):
    cli(COLFIORITO, "--crs EPSG:32633 --out", tmp_path)
    raster = gdal.Open(str(tmp_path / "intensity.tif"))
    west, size, _, north, _, _ = raster.GetGeoTransform()
    rows, columns = np.nonzero(raster.ReadAsArray() >= 8)
    centre = west + (columns.mean() + 0.5) * size, north - (rows.mean() + 0.5) * size
    assert centre == pytest.approx((327_173, 4_765_218), abs=150)  # the epicentre in UTM 33


def test_odd_columns_and_names_are_carried_through(cli, write, tmp_path):
    sites = write('fid,geom,Name,NAME,lat,lon,"a""b; DROP"\nx,y,=1+1,007,43,13,Čakovec\n', "in.csv")
    cli(COLFIORITO, "--sites", sites, "--out", tmp_path / "out")
    with sqlite3.connect(tmp_path / "out/scenario.gpkg") as package:
        row = package.execute('SELECT fid, geom, Name, NAME_, "a""b; DROP" FROM sites').fetchone()
    assert row == ("x", "y", "=1+1", "007", "Čakovec")


def test_a_place_with_no_towns(cli, tmp_path):
    cli(
        "scenario --model italy --lat 89.9 --lon 0 --i0 7 --radius 50 --cell 1",
        "--pdf --content both --out",
        tmp_path,
    )
    assert len(pd.read_csv(tmp_path / "sites.csv")) == 0
    assert gdal.Open(str(tmp_path / "intensity.tif")).ReadAsArray().max() >= 6


def test_again_needs_nothing_but_the_folder(cli, write, tmp_path, sample_files):
    sites = write("name,lat,lon\nA,43.1,13\n", "in.csv")
    cli(
        COLFIORITO,
        "--sites",
        sites,
        "--compare",
        sample_files[0],
        "--event synthetic-03 --pdf --out",
        tmp_path / "a",
    )
    sites.unlink()
    first = snapshot(tmp_path / "a")
    cli("scenario --again", tmp_path / "a/scenario.json", "--out", tmp_path / "a")
    second = snapshot(tmp_path / "a")
    assert all(second[name] == first[name] for name in ("sites.csv", "intensity.tif"))
    assert set(first) - set(second) == {"sheet.pdf"}  # it would belong to the earlier run
    assert json.loads(second["scenario.json"])["model"]["info"]["scale"] == "MCS"
    assert ogr.Open(str(tmp_path / "a/scenario.gpkg")).GetLayerCount() == 5


def test_bad_input_gets_one_message_and_leaves_the_earlier_result(cli, write, tmp_path, root):
    out = tmp_path / "out"
    cli(COLFIORITO, "--out", out)
    before = snapshot(out)
    model = (root / "resources/models/etna.json").read_text()
    newer = write(model.replace('"format_version": 2', '"format_version": 9'), "newer.json")
    for flags, message in (
        (["--lat 95"], "Latitude 95"),
        (["--i0 13"], '"13" is not a degree'),
        (["--lat abc"], "not a number"),
        (["--model", write(model[:300], "cut.json")], "cut.json is damaged"),
        (["--model", newer], "Update Isoseist"),
        (["--model nowhere"], "one of: italy"),
        (["--sites", write("lat,lon\n", "none.csv")], "no site"),
        (["--cell 0.001"], "limit"),
        (["--radius -5"], "Radius"),
        (["--crs EPSG:0"], "CRS"),
        (["--sites", out / "sites.csv"], "is an input"),
        (["--probability 25"], "Probability"),
        (["--pdf --content both --degrees VI"], "three"),
        (["--map mode --degree 7"], "takes no --degree"),
    ):
        assert message in cli(COLFIORITO, *flags, "--out", out, status=2)[1]
    assert snapshot(out) == before
    for folder in (
        out / "sites.csv" / "below",
        Path("/proc/isoseist" if os.name != "nt" else "NUL/x"),
    ):
        assert "Cannot write in" in cli(COLFIORITO, "--out", folder, status=2)[1]


def test_warnings_reach_standard_error_of_a_real_process(python, tmp_path):
    flags = "scenario --model etna --lat -33,5 --lon -70 --i0 XI --cell 1 --out".split()
    ended = python("-m", "isoseist", *flags, tmp_path)
    assert (ended.returncode, ended.stdout) == (0, f"{tmp_path}\n")
    notes = [line for line in ended.stderr.splitlines() if not line.startswith("Warning: ")]
    assert len(notes) == 4  # the alert, the people, whose count that is, and what is left out
    assert "alert." in notes[0]
    assert "I0 XI is outside" in ended.stderr


def test_no_model_need_be_named(cli, tmp_path):
    flags = "--lat 36 --lon -97 --magnitude 5 --magnitude-type ML --survey web --cell 10"
    _, told = cli("scenario", flags, "--out", tmp_path)
    assert "Model world is used" in told
    assert "The magnitude is ML" in told
    stored = json.loads((tmp_path / "scenario.json").read_text())
    assert (stored["request"]["model"], stored["model"]["info"]["name"]) == ("auto", "world")
    assert stored["request"]["source"]["survey"] == "web"
    assert "Record on" in cli("models italy")[0]


def test_the_program_writes_only_its_result_and_ends_with_its_status(python, tmp_path):
    asked = "-m isoseist scenario --lat 42 --lon 13 --radius 30 --pdf --out map".split()
    refused = python(*asked, "--magnitude", 60, cwd=tmp_path)
    assert (refused.returncode, refused.stdout, len(refused.stderr.splitlines())) == (2, "", 1)
    ended = python(*asked, "--magnitude", 6, cwd=tmp_path, env={"PYTHONUNBUFFERED": ""})
    assert (ended.returncode, ended.stdout) == (0, "map\n")
    assert [path.name for path in tmp_path.iterdir()] == ["map"]


def test_the_project_names_its_projection(cli, tmp_path, project):
    cli("scenario --lat 42.35 --lon 13.38 --i0 8 --radius 30 --cell 1 --out", tmp_path)
    assert project.read(str(tmp_path / "scenario.qgz"))
    assert project.crs().description() == "Equidistant from 42.35, 13.38"
    assert "+proj=aeqd +lat_0=42.35 +lon_0=13.38" in project.crs().toProj()
