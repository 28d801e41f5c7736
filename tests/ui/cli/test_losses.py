import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from isoseist.core.online.cache import cached_files

PAKTIKA = "scenario --lat 33.02 --lon 69.46 --magnitude 5.2 --depth 4 --radius 20 --cell 5 --out"
EVENTS = "id,lat,lon,mw\nfirst,33.02,69.46,6\nunsized,40,20,\nlast,0,-140,7\n"
COLUMNS = {"event_id", "alert", "people_7", *(f"p_deaths_{10**n}" for n in range(5))}


def test_a_catalogue_gets_a_row_for_each_earthquake_that_can_be_used(cli, write, tmp_path):
    out, said = cli("losses", write(EVENTS), "--out", tmp_path / "losses.csv")
    table = pd.read_csv(out.strip())
    assert set(table) >= COLUMNS
    assert table["event_id"].tolist() == ["first", "last"]
    assert 'line 3 (earthquake "unsized")' in said
    assert "not the USGS's alert" in said


def test_a_catalogue_of_which_nothing_can_be_used_is_refused(cli, write, tmp_path):
    said = cli("losses", write("lat,lon,mw\n40,20,\n"), "--out", tmp_path / "l.csv", status=2)
    assert "line 2" in "".join(said)
    assert not (tmp_path / "l.csv").exists()


def raster(path, north, west, people, step=1 / 12):
    gdal = pytest.importorskip("osgeo.gdal")
    from isoseist.ui.files.rasters import WGS84, spatial_reference

    file = gdal.GetDriverByName("GTiff").Create(str(path), *people.shape[::-1], 1, gdal.GDT_Float64)
    file.SetGeoTransform([west, step, 0, north, 0, -step])
    file.SetProjection(spatial_reference(WGS84).ExportToWkt())
    file.GetRasterBand(1).WriteRaster(0, 0, *people.shape[::-1], people.astype(float).tobytes())
    file.FlushCache()
    return path


def zipped(content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("tile.tif", content)
    return packed.getvalue()


@pytest.fixture
def tile(tmp_path):
    """A made-up tile of GHS-POP with 10 people in each cell of 30", as the service packs it."""

    def tile(column):
        corner = 89.0995833 - 50, -180.0079166 + 10 * (column - 1)
        path = raster(tmp_path / "tile.tif", *corner, np.full((1200, 1200), 10), 1 / 120)
        return zipped(path.read_bytes())

    return tile


def losses(folder):
    return json.loads((folder / "losses.json").read_text())


def test_downloaded_tiles_are_used_from_then_on_and_a_raster_wins(cli, server, tile, tmp_path):
    folder = tmp_path / "s"
    assert "People are an estimate" in cli(PAKTIKA, folder)[1]
    assert (losses(folder)["people_from"], server.asked) == ("estimate", [])
    server.routes.update({f"_V1_0_R6_C{column}.zip": tile(column) for column in (25, 26)})
    said = cli("download population --scenario", folder, "--server", server.url)[1]
    assert "2 files of GHS-POP" in said
    assert server.asked[0].startswith("/ftp/jrc-opendata/GHSL/GHS_POP_GLOBE_R2023A/")
    assert "People are those of GHS-POP" in cli(PAKTIKA, folder)[1]
    cells_per_km2 = 120**2 / (110.9 * 93.4)
    on_map = pd.read_csv(folder / "people.csv")["people"].sum()
    assert on_map == pytest.approx(10 * cells_per_km2 * 40**2, rel=0.02)
    from_tiles = losses(folder)
    assert "no further tile" in cli("download population --scenario", folder)[1]
    assert len(server.asked) == 2

    own = raster(tmp_path / "own.tif", 37, 65, np.full((400, 450), 10 * 2.4**2 * 3), 1 / 50)
    cli(PAKTIKA, folder, "--population", own)
    assert losses(folder)["people_from"] == "own.tif"
    assert losses(folder)["people_6"] == pytest.approx(3 * from_tiles["people_6"], rel=0.03)
    assert losses(folder)["p_deaths_1"] > from_tiles["p_deaths_1"]


def test_beyond_a_small_raster_the_estimate_counts_and_is_named(cli, tmp_path):
    own = raster(tmp_path / "own.tif", 33.1, 69.4, np.full((8, 8), 500), 1 / 50)
    said = cli(PAKTIKA, tmp_path / "s", "--population", own)[1]
    assert pd.read_csv(tmp_path / "s/people.csv")["people"].sum() == pytest.approx(32_000, abs=5)
    assert losses(tmp_path / "s")["people_from"] == "own.tif + estimate"
    assert "are from the bundled estimate" in said


@pytest.mark.parametrize("trouble", ["missing", "cut", "text", "virtual", "elsewhere", "page"])
def test_a_bad_tile_is_named_and_the_estimate_stands_in(cli, server, tile, tmp_path, trouble):
    folder = tmp_path / "s"
    cli(PAKTIKA, folder)
    bad = {
        "missing": (404, b""),
        "cut": tile(25)[:3000],
        "text": zipped(b"II*\0 and no raster"),
        "virtual": zipped(b'<VRTDataset rasterXSize="1" rasterYSize="1"/>'),
        "elsewhere": tile(3),
        "page": "web_page",
    }
    server.routes.update({"_R6_C25.zip": bad[trouble], "_R6_C26.zip": tile(26)})
    said = cli("download population --scenario", folder, "--server", server.url)[1]
    assert "Tile R6_C25 of GHS-POP was not downloaded" in said
    assert len(cached_files()) == 1
    assert "estimate" in cli(PAKTIKA, folder)[1]
    cached_files()[0].write_bytes(b"damaged")
    cli(PAKTIKA, folder)
    assert losses(folder)["people_from"] == "estimate"
