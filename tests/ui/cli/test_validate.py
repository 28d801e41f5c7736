import json

import numpy as np
import pandas as pd
import pytest
from qgis.core import QgsVectorLayer


def test_validate_agrees_with_predict(cli, sample_files, sample, tmp_path):
    data = [sample_files[0], "--events", sample_files[1], "--model albarello2004"]
    result = json.loads(cli("validate", *data, "--json")[0])
    cli("predict", *data, "--out", tmp_path / "t.csv")
    table = pd.read_csv(tmp_path / "t.csv")[sample.points["intensity"].notna()]
    observed, p = (
        sample.points["intensity"].dropna().to_numpy(),
        table.loc[:, "p1":"p12"].to_numpy(),
    )
    logs = [
        np.log(p[np.arange(len(p)), side(observed).astype(int) - 1]) for side in (np.floor, np.ceil)
    ]
    assert (result["points"], result["log_score"]) == (len(p), pytest.approx(-np.mean(logs)))
    assert result["discrepancy"] == pytest.approx(np.abs(observed - table["mode"]).mean())
    assert {"degree": 7, "expected": pytest.approx(p[:, 6:].sum())}.items() <= result["exceedance"][
        5
    ].items()


def test_reports_and_layers(cli, sample_files, tmp_path):
    data = [sample_files[0], "--events", sample_files[1]]
    cli("fit", *data, "--name <script>$x$ --out", tmp_path / "m.json")
    outputs = [
        part for name in ("r.html", "r.csv", "r.json") for part in ("--out", tmp_path / name)
    ]
    out, _ = cli(
        "validate",
        *data,
        "--model",
        tmp_path / "m.json",
        "--model pasolini2008 --model least-squares",
        *outputs,
        "--residuals",
        tmp_path / "r.gpkg",
        "--anomalies",
        tmp_path / "a.csv",
    )
    assert "in-sample" in out
    page = (tmp_path / "r.html").read_text()
    assert "<script>" not in page
    assert "&lt;script&gt;" in page
    assert page.count('src="data:image/png') == page.count("src=") == 3
    assert (
        len(pd.read_csv(tmp_path / "r.csv"))
        == len(json.loads((tmp_path / "r.json").read_text())["models"])
        == 3
    )
    assert QgsVectorLayer(str(tmp_path / "r.gpkg")).renderer().type() == "graduatedSymbol"
    assert pd.read_csv(tmp_path / "a.csv")["events"].min() == 3
    assert (
        "must end in"
        in cli("validate", *data, "--model italy --out", tmp_path / "r.doc", status=2)[1]
    )


def test_sensitivity(cli, tmp_path):
    out, notes = cli(
        "sensitivity --study bin --study source --study prior",
        "--points 60 --folds 2 --repeats 1 --json --out",
        tmp_path / "s.html",
    )
    assert len(json.loads(out)["cases"]) == 9 + 3 + 50
    assert "synthetic" in notes
    assert (tmp_path / "s.html").read_text().count("<img") == 3
