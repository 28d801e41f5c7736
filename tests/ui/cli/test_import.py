import pandas as pd
import pytest
from isoseist.core import Scenario
from osgeo import gdal


def test_a_file_with_no_epicentre_is_tidied(cli, write, tmp_path):
    file = write(
        "Luogo;Lat;Lon;Intensità\n=Forlì;44,2;-12,04;VII–VIII\nB;44;12;NF\n".encode("cp1252")
    )
    _, notes = cli("import", file, "--out", tmp_path / "tidy.csv")
    assert (tmp_path / "tidy.csv").read_text().splitlines()[:2] == [
        "event_id,place,lat,lon,intensity,intensity_text,set_aside",
        "felt,'=Forlì,44.2,-12.04,7.5,VII–VIII,",
    ]
    assert "2 rows read, 1 used, 1 set aside" in notes
    cli("import", tmp_path / "tidy.csv", "--out", tmp_path / "again.csv")
    assert (tmp_path / "again.csv").read_text() == (tmp_path / "tidy.csv").read_text()
    assert "is an input" in cli("import", file, "--out", file, status=2)[1]


@pytest.mark.parametrize(
    ("driver", "ending"),
    [
        ("GPKG", "gpkg"),
        ("ESRI Shapefile", "shp"),
        ("GeoJSON", "json"),
        ("XLSX", "xlsx"),
        ("ODS", "ods"),
    ],
)
def test_files_written_by_gdal(cli, sample_files, sample, tmp_path, driver, ending):
    points = gdal.OpenEx(
        str(sample_files[0]), open_options=["X_POSSIBLE_NAMES=lon", "Y_POSSIBLE_NAMES=lat"]
    )
    flat = ending in ("xlsx", "ods")
    more = (
        {}
        if flat
        else {
            "srcSRS": "EPSG:4326",
            "dstSRS": "EPSG:32633",
            "selectFields": ["event_id", "intensity"],
        }
    )
    assert gdal.VectorTranslate(str(tmp_path / f"in.{ending}"), points, format=driver, **more)
    cli("import", tmp_path / f"in.{ending}", "--out", tmp_path / "tidy.csv")
    columns = ["lat", "lon", "intensity"]
    assert pd.read_csv(tmp_path / "tidy.csv")[columns].to_numpy() == pytest.approx(
        sample.points[columns].to_numpy(), nan_ok=True
    )


def test_a_catalogue_is_imported_and_gives_a_scenario(cli, sample_files, tmp_path):
    assert "16 earthquakes" in cli("import", sample_files[1], "--out", tmp_path / "e.csv")[1]
    scenario = [
        "scenario --model italy --cell 2 --source",
        tmp_path / "e.csv",
        "--out",
        tmp_path / "s",
    ]
    assert "--event ID" in cli(*scenario, status=2)[1]
    cli(*scenario, "--event synthetic-03 --magnitude 6")
    source = Scenario.load(tmp_path / "s").request.source
    assert (source.lat, source.i0, source.magnitude) == (43.268, None, 6)
