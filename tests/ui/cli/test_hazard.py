import numpy as np
import pandas as pd
import pytest
from isoseist.core import Sites, load_hazard
from isoseist.ui.layers.hazard import HazardLayers
from osgeo import gdal

ASKED = "--model italy --start 1801 --end 1900 --years 50 --cell 4 --out"


def test_the_files_agree_with_one_another(pdf_text, cli, tmp_path, catalogue_file):
    sites, out = tmp_path / "in.csv", tmp_path / "out"
    sites.write_text("name,lat,lon\n<b>Here</b>,43.1,13.1\nNowhere,,\n=There,42.9,12.8\n")
    printed, notes = cli("hazard", catalogue_file, "--pdf --sites", sites, ASKED, out)
    assert printed.strip() == str(out)
    assert "3 of 4 earthquakes count" in notes
    table, hazard = pd.read_csv(out / "sites.csv"), load_hazard(out)
    assert table["name"].tolist() == ["<b>Here</b>", "Nowhere", "'=There"]
    exceedance = hazard.curves(Sites([43.1, 42.9], [13.1, 12.8])).exceedance
    assert table.loc[[0, 2], "exceed1":"exceed12"].to_numpy() == pytest.approx(exceedance)
    chance, degree, period = (
        gdal.Open(str(out / f"{name}.tif")).ReadAsArray()
        for name in ("hazard", "intensity", "return_period")
    )
    assert np.moveaxis(chance, 0, -1) == pytest.approx(
        hazard.curves(hazard.grid).exceedance, abs=1e-6
    )
    assert (degree == (chance >= 0.1).sum(axis=0)).all()
    assert chance[6] == pytest.approx(1 - np.exp(-50 / period[6]), abs=1e-4)
    layers = HazardLayers(hazard, out)
    assert layers.earthquakes.featureCount() == 3
    assert layers.sites.renderer().classAttribute() == "hazard_intensity"
    assert layers.periods.renderer().band() == 7
    text = " ".join(pdf_text(out / "sheet.pdf").split())
    for words in ("Not a building-code map", "catalogue.csv", "1801 to 1900", "<b>Here</b>"):
        assert words in text
    cli("hazard", catalogue_file, ASKED, out)
    assert not (out / "sheet.pdf").exists()


def test_a_folder_holds_one_kind_of_result(cli, tmp_path, catalogue_file):
    scenario = "scenario --model etna --lat 37.7 --lon 15.1 --i0 8 --cell 2 --out"
    cli(scenario, tmp_path / "s")
    cli("hazard", catalogue_file, ASKED, tmp_path / "h")
    assert "holds a scenario" in cli("hazard", catalogue_file, ASKED, tmp_path / "s", status=2)[1]
    assert "holds a hazard map" in cli(scenario, tmp_path / "h", status=2)[1]


def test_a_dask_cluster_gives_the_same_results(cli, tmp_path, catalogue_file, sample_files):
    distributed = pytest.importorskip("distributed")
    validate = "validate", sample_files[0], "--events", sample_files[1], "--model", "etna", "--json"
    cli("hazard", catalogue_file, ASKED, tmp_path / "threads")
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        there = f"--scheduler {cluster.scheduler_address}"
        cli("hazard", catalogue_file, there, ASKED, tmp_path / "dask")
        assert cli(*validate, there)[0] == cli(*validate)[0]
        assert cluster.scheduler.n_tasks > 2
    for name in ("hazard.tif", "sites.csv"):
        assert (tmp_path / "dask" / name).read_bytes() == (tmp_path / "threads" / name).read_bytes()


def test_a_lost_cluster_is_one_message(cli, tmp_path, catalogue_file, monkeypatch):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=1, processes=False, **local, protocol="tcp") as cluster:
        submit = distributed.cfexecutor.ClientExecutor.submit

        def then_close(*arguments):
            future = submit(*arguments)
            cluster.close()
            return future

        monkeypatch.setattr(distributed.cfexecutor.ClientExecutor, "submit", then_close)
        there = f"--scheduler {cluster.scheduler_address}"
        assert (
            "was lost" in cli("hazard", catalogue_file, there, ASKED, tmp_path / "out", status=2)[1]
        )
    assert not (tmp_path / "out").exists()


def test_a_cluster_without_isoseist_is_one_message(cli, tmp_path, catalogue_file):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=1, **local) as cluster, cluster.get_client() as client:
        client.run(exec, "import sys; sys.modules['isoseist'] = None")  # which hides a package
        there = f"--scheduler {cluster.scheduler_address}"
        said = cli("hazard", catalogue_file, there, ASKED, tmp_path / "out", status=2)[1]
    assert "does not have Isoseist" in said


def test_the_sheet_of_a_wide_map_shows_and_ranks_all_of_it(cli, write, pdf_text, tmp_path):
    strong = "".join(f"{1905 + 8 * n},38.3,27.1,7\n" for n in range(12))
    catalogue = write(f"date,lat,lon,magnitude\n{strong}1950,42,12,4.5\n1960,51,6,5\n")
    cli("hazard", catalogue, "--cell 25 --pdf --out", tmp_path / "wide")
    text = " ".join(pdf_text(tmp_path / "wide/sheet.pdf").split())
    assert text.count("İzmir") == 2  # in the table, and on the map
    assert "GERMANY" in text


def test_yearly_damage_and_dask_work_from_a_source_model(cli, tmp_path, source_models, write):
    distributed = pytest.importorskip("distributed")
    asked = "hazard", source_models / "characteristic-fault.xml", "--cell 5 --out"
    cli(*asked, tmp_path / "threads")
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        cli(*asked, tmp_path / "dask", "--scheduler", cluster.scheduler_address)
    made = [(tmp_path / name / "sites.csv").read_bytes() for name in ("threads", "dask")]
    assert made[0] == made[1]

    houses = write("lat,lon,A\n38.0,22.0,1000\n", "houses.csv")
    cli("impact", tmp_path / "threads", "--exposure", houses, "--out", tmp_path / "yearly")
    zones = pd.read_csv(tmp_path / "yearly" / "zones.csv")
    # Above the fault nearly every weak house is damaged, by 0.006 earthquakes a year.
    assert 1000 - zones["d0"].sum() == pytest.approx(6, rel=0.15)
