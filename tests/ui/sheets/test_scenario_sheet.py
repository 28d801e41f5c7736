"""What an official must find on a scenario's sheet."""

import itertools

import numpy as np
import pandas as pd
import pytest
from isoseist.core import Scenario, ScenarioRequest, Sites, Source
from isoseist.core.field import Field
from isoseist.core.intensity import ROMAN
from isoseist.core.scenarios.exposure import Affected
from isoseist.core.settings.maps import SheetOptions
from isoseist.core.support.errors import InputError
from isoseist.ui.charts.palette import DEGREE_COLOURS
from isoseist.ui.files.rasters import spatial_reference
from isoseist.ui.layers.frames import SEA
from isoseist.ui.results.scenario import write_scenario
from isoseist.ui.sheets import map_page
from isoseist.ui.sheets.export import export_sheet
from isoseist.ui.sheets.scenario import sheet_in_project
from osgeo import gdal
from pyproj import Transformer
from qgis.PyQt.QtGui import QColor, QImage

AQUILA = Source(42.342, 13.38, magnitude=6.3)


@pytest.fixture
def sheet(project, tmp_path, monkeypatch):
    """Returns the layout, the labels of its map, and the rows of its table."""
    placed, place = [], map_page.place_labels
    monkeypatch.setattr(map_page, "place_labels", lambda *a: placed.append(place(*a)) or placed[-1])

    def make(scenario, **options):
        if not (tmp_path / "scenario.json").exists():
            write_scenario(scenario, scenario.towns(), tmp_path)
        layout, _ = sheet_in_project(project, scenario, tmp_path, SheetOptions(**options))
        cells = layout.itemById("Places").multiFrame().tableContents()
        return layout, placed[-1], [[cell.content() for cell in row] for row in cells]

    return make


@pytest.mark.parametrize(
    "source", [AQUILA, Source(40.739, 13.903, 9), Source(40.87, 28.7, magnitude=7.3, strike=90)]
)
def test_every_tabled_place_and_zone_is_labelled_and_none_overprints(sheet, source):
    scenario = Scenario(ScenarioRequest(source))
    for orientation in ("portrait", "landscape"):
        _, labels, rows = sheet(scenario, orientation=orientation)
        texts = {label.text for label in labels}
        assert {scenario.town.names[0], "VI", "VII", "VIII", *(row[0] for row in rows[1:])} <= texts
        assert not any(a.box.meets(b.box) for a, b in itertools.combinations(labels, 2))


def test_it_frames_the_damage_and_leads_with_people(sheet, tmp_path):
    scenario = Scenario(ScenarioRequest(AQUILA))
    layout, _, rows = sheet(scenario)
    assert 60e3 < layout.itemById("Map").extent().height() < 130e3
    assert layout.itemById("Felt area").extent().width() == pytest.approx(
        2000 * scenario.radius_km, rel=0.05
    )
    assert rows[1][0] == "L'Aquila"
    assert {"Teramo", "Pescara"} <= {row[0] for row in rows + table(layout, "Large places")}
    people = pd.read_csv(tmp_path / "losses.csv")["people_7"][0]
    assert layout.itemById("Headline").text().startswith(f"About {round(people, -4):,} people")

    whole = sheet(scenario, frame="whole")[0]
    assert whole.itemById("Map").extent().width() == pytest.approx(
        2000 * scenario.radius_km, rel=0.05
    )
    own, _, rows = sheet(scenario, extent="13.6, 42.55, 13.85, 42.75")
    assert "Teramo" in [row[0] for row in rows]
    assert len({layout.name(), whole.name(), own.name()}) == 3
    with pytest.raises(InputError, match="is no area"):
        SheetOptions(extent="13, 43, 14, 42")


def test_an_updated_map_shows_its_reports_and_names_a_wild_one(sheet):
    towns = Scenario(ScenarioRequest(AQUILA, radius_km=55)).towns().sites
    table = towns.table.rename(columns={"name": "place"})
    intensity = np.where(towns.names == "Teramo", 11, np.where(np.arange(len(towns)) < 8, 8, 5))
    field = Field(Sites(towns.lat, towns.lon, table, {"place": "place"}), intensity)
    layout, _, rows = sheet(Scenario(ScenarioRequest(AQUILA, observed="felt.csv"), field=field))
    assert rows[0][4] == "Observed"
    assert next(row for row in rows if row[0] == "L'Aquila")[4].endswith(")")
    assert "Teramo (XI)" in layout.itemById("Reports text").text()
    assert "Reports" in [layer.name() for layer in layout.itemById("Map").layers()]
    assert layout.project().mapLayersByName("Observed minus the forecast without reports")


def test_no_degree_is_blue():
    assert all(QColor(name).blue() <= QColor(name).green() for name in DEGREE_COLOURS[:6])


def test_no_line_runs_along_180(sheet, tmp_path):
    scenario = Scenario(ScenarioRequest(Source(-30, 180, magnitude=7), "allen2012"))
    write_scenario(scenario, scenario.towns(), tmp_path, prints=["map.png"])
    picture = QImage(str(tmp_path / "map.png"))
    is_dark = [
        min(picture.pixelColor(x, y).lightness() for x in range(597, 604))
        < picture.pixelColor(590, y).lightness() - 15
        for y in range(1200)
    ]
    assert np.mean(is_dark) < 0.1  # the star, and labels


def test_printing_again_adds_no_second_group_or_layer(sheet, project, tmp_path):
    scenario = Scenario(ScenarioRequest(AQUILA, radius_km=40))
    sheet(scenario, content="both")
    root = project.layerTreeRoot()
    before = len(root.findLayers())
    project.removeMapLayer(project.mapLayersByName("Isoseismals")[0].id())
    export_sheet(sheet(scenario, content="both")[0], tmp_path / "again.pdf")
    assert (len(root.findGroups()), len(root.findLayers())) == (1, before)


@pytest.mark.parametrize("crs", ["EPSG:4326", "ESRI:54009"])
def test_a_population_raster_replaces_the_towns(cli, tmp_path, crs):
    cell = 0.002 if crs == "EPSG:4326" else 200
    x, y = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(13.39, 42.35)
    people = np.full((41, 2001), -200, dtype=np.float32)
    people[20, 1000], people[20, 1150], people[20, 0] = 700, 50, 9999  # the last is off the map
    raster = gdal.GetDriverByName("GTiff").Create(
        str(tmp_path / "p.tif"), 2001, 41, 1, gdal.GDT_Float32
    )
    raster.SetGeoTransform([x - 1000.5 * cell, cell, 0, y + 20.5 * cell, 0, -cell])
    raster.SetProjection(spatial_reference(crs).ExportToWkt())
    raster.GetRasterBand(1).SetNoDataValue(-200)
    raster.WriteRaster(0, 0, 2001, 41, people.tobytes())
    del raster
    command = (
        "scenario --i0 9 --radius 50 --population",
        tmp_path / "p.tif",
        "--out",
        tmp_path / "s",
    )
    assert "750 on the mapped square" in cli(*command, "--lat 42.35 --lon 13.39")[1]
    counted = pd.read_csv(tmp_path / "s/people.csv")["people"]
    assert counted[counted > 0].tolist() == [50, 700]
    towns = pd.read_csv(tmp_path / "s/sites.csv").set_index("name")["population"]
    assert towns["L'Aquila"] == 700
    assert "does not reach" in cli(*command, "--lat 38 --lon 15", status=2)[1]
    (tmp_path / "p.tif").write_text("lat,lon\n")
    assert "cannot be read as a raster" in cli(*command, "--lat 38 --lon 15", status=2)[1]


def table(layout, name):
    return [
        [cell.content() for cell in row]
        for row in layout.itemById(name).multiFrame().tableContents()
    ]


@pytest.mark.parametrize(
    ("source", "first"),
    [
        (Source(42.791, 13.096, magnitude=6.5), "Norcia"),
        (Source(-36.1, -72.9, magnitude=8.8), "Concepción"),
    ],
)
def test_each_heading_is_true_of_its_rows(sheet, tmp_path, source, first):
    scenario = Scenario(ScenarioRequest(source))
    layout, _, (header, *strongest) = sheet(scenario)
    large, affected = table(layout, "Large places"), Affected.of(scenario, scenario.towns())
    assert (header, strongest[0][0]) == (["Place", "Residents", "Intensity", "Could be"], first)
    degrees = [ROMAN.index(row[2]) + 1 for row in strongest]
    assert degrees == sorted(affected.forecast.mode, reverse=True)[: len(degrees)]
    people = [int(row[1].replace(",", "")) for row in large]
    assert people == sorted(people, reverse=True)
    others = ~np.isin(affected.sites.names, [row[0] for row in strongest + large])
    assert affected.people[others & (affected.forecast.mode >= 7)].max() <= 1.05 * people[-1]
    for _, residents, degree, span in strongest + large:
        low, high = (ROMAN.index(each) for each in (span.split()[0], span.split()[-1]))
        assert low <= ROMAN.index(degree) <= high
        assert len(residents.replace(",", "").rstrip("0")) <= 2


def test_the_worst_hit_shore_is_named_when_the_epicentre_is_at_sea(sheet):
    layout, _, _ = sheet(Scenario(ScenarioRequest(Source(-16.6, 179.9, magnitude=7), cell_km=2)))
    assert "The worst-hit zone, VIII," in layout.itemById("Places note").text()


def test_the_countryside_is_named_when_no_town_is_in_the_worst_zone(sheet):
    layout, labels, _ = sheet(Scenario(ScenarioRequest(Source(33.02, 69.46, None, 6, 4))))
    assert layout.itemById("Title").text().startswith("M 6 in Afghanistan")
    assert "land about the star" in layout.itemById("Places note").text()
    assert {"AFGHANISTAN", "PAKISTAN"} <= {label.text for label in labels}
    assert layout.itemById("Model") is None


def test_the_sea_is_not_coloured_as_shaken_land(project, tmp_path):
    scenario = Scenario(ScenarioRequest(Source(0, -140, magnitude=7)))
    write_scenario(scenario, scenario.towns(), tmp_path)
    layout = sheet_in_project(project, scenario, tmp_path, SheetOptions())[0]
    picture = QImage(str(export_sheet(layout, tmp_path / "sea.png")[0]))
    middle = layout.itemById("Map").sceneBoundingRect().center() * (picture.width() / 210)
    seen = [picture.pixelColor(int(middle.x()) + n, int(middle.y()) + 60) for n in range(-300, 300)]
    assert np.mean([each.name() == SEA for each in seen]) > 0.97  # all but the graticule


def test_observed_is_the_median_of_a_towns_reports(sheet):
    turns = np.linspace(0, 2 * np.pi, 30)
    lat, lon = 45.466 + 0.01 * np.sin(turns), 16.378 + 0.014 * np.cos(turns)
    field = Field(Sites([45.4662, *lat], [16.3785, *lon]), np.array([2] + [6] * 20 + [7.1] * 10))
    request = ScenarioRequest(Source(45.43, 16.21, None, 5.5, 10), observed="felt.csv")
    rows = sheet(Scenario(request, field=field))[2]
    assert next(row for row in rows if row[0] == "Sisak")[-1] == "VI (31)"


def test_the_degrees_keep_their_order_in_grey():
    linear = (np.array([QColor(name).getRgbF()[:3] for name in DEGREE_COLOURS])) ** 2.2
    lightness = np.cbrt(linear @ [0.2126, 0.7152, 0.0722])
    assert (np.diff(lightness) < 0).all()
    assert (np.diff(lightness)[4:] < -0.04).all()  # from V, where the difference matters
