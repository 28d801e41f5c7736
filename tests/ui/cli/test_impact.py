import json

import pandas as pd
import pytest
from isoseist.core.support.about import RESOURCES

TOWN = RESOURCES / "sample" / "synthetic-town.csv"


def test_from_a_scenario_to_tables_layers_and_a_page(cli, tmp_path, project, pdf_text, write):
    cli("scenario --lat 43.02 --lon 12.879 --i0 9 --cell 2 --out", tmp_path / "s")
    ring = [[12.8, 43], [12.935, 43], [12.935, 43.1], [12.8, 43.1], [12.8, 43]]
    feature = {
        "properties": {"name": "=West [% 1 %]"},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    zones = write(json.dumps({"type": "FeatureCollection", "features": [feature]}), "z.geojson")
    command = "impact", tmp_path / "s", "--exposure", TOWN, "--zones", zones, "--out"
    out, err = cli(*command, tmp_path / "d", "--pdf")
    assert "5% to 95%" in out
    assert "synthetic" in err
    totals = json.loads((tmp_path / "d/impact.json").read_text())["totals"]
    assert list(totals) == [
        *(f"d{k}" for k in range(6)),
        "unusable",
        "homeless",
        "injured",
        "deaths",
    ]
    assert all(own["p05"] <= own["p50"] <= own["p95"] for own in totals.values())
    for name in ("sites.csv", "zones.csv"):
        assert pd.read_csv(tmp_path / "d" / name)["deaths"].sum() == pytest.approx(
            totals["deaths"]["mean"]
        )
    text = " ".join(pdf_text(tmp_path / "d/sheet.pdf").split())
    for words in (
        "No prediction of any one building",
        "buildings would be unusable; it could be",
        "Dolce et al.",
        "=West [% 1 %]",
    ):
        assert words in text
    assert project.read(str(tmp_path / "d/impact.qgz"))
    (layer,) = project.mapLayersByName("Unusable buildings, by zone")
    assert layer.renderer().classAttribute() == "unusable_share"
    project.clear()

    cli(*command, tmp_path / "e", "--table", tmp_path / "d/damage-table.csv")
    assert json.loads((tmp_path / "e/impact.json").read_text())["totals"] == totals
    assert "holds a scenario" in cli(*command, tmp_path / "s", status=2)[1]


def test_from_a_hazard_map(cli, tmp_path, catalogue_file, pdf_text):
    cli("hazard", catalogue_file, "--cell 5 --out", tmp_path / "h")
    out, _ = cli("impact", tmp_path / "h", "--exposure", TOWN, "--pdf --out", tmp_path / "d")
    assert "Mean a year" in out
    assert json.loads((tmp_path / "d/impact.json").read_text())["per"] == "year"
    assert "In an average year" in pdf_text(tmp_path / "d/sheet.pdf")


def test_the_sheet_says_what_its_figures_rest_on(cli, tmp_path, pdf_text, write):
    def sheet(*flags):
        cli("impact", tmp_path / "s", *flags, "--fields 100 --pdf --out", tmp_path / "d")
        return " ".join(pdf_text(tmp_path / "d/sheet.pdf").split())

    cli("scenario --lat 43.02 --lon 12.879 --i0 9 --cell 2 --out", tmp_path / "s")
    text = sheet("--time day")
    for words in ("Rough: no buildings were given", "% B, ", "in Italy", "casualties are by day"):
        assert words in text
    types = tmp_path / "types.csv"
    pd.read_csv(tmp_path / "d/type-classes.csv")[["type"]].assign(A=1).to_csv(types, index=False)
    assert "100% A in Italy" in sheet("--types", types)
    houses = write("lat,lon,cost_EUR\n43.02,12.9,90000\n")
    text = sheet("--exposure", houses, "--shares", "A=0.7;B=0.3")
    for words in ("70% A, 30% B are assumed", "each row is one building", "Repair cost (EUR)"):
        assert words in text
