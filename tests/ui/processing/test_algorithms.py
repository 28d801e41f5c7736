import re

import pandas as pd
import pytest
from isoseist.core import Scenario, load_model
from isoseist.ui.processing.provider import ALGORITHMS
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingAlgRunnerTask,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsVectorLayer,
)

SMALL = {"LAT": 43.02, "LON": 12.879, "I0": "VIII-IX", "RADIUS_KM": 30, "CELL_KM": 1}


def test_every_algorithm_has_help_and_opens_its_dialogs(provider):
    from qgis.gui import QgsGui, QgsProcessingGui

    for algorithm in provider.algorithms():
        assert len(algorithm.shortHelpString()) > 80
        for parameter in algorithm.parameterDefinitions():
            for kind in ("Standard", "Batch", "Modeler"):
                registry = QgsGui.processingGuiRegistry()
                assert registry.createParameterWidgetWrapper(
                    parameter, getattr(QgsProcessingGui.WidgetType, kind)
                )


def test_a_scenario_arrives_grouped_and_can_be_written_again(run, project, tmp_path):
    for i0 in ("VII", "X"):
        results = run("scenario", **{**SMALL, "I0": i0}, NAME="Trial", OUTPUT=tmp_path)
    (group,) = project.layerTreeRoot().findGroups()
    assert (group.name(), len(group.findLayers())) == ("Trial", 5)
    zones = QgsVectorLayer(results["ISOSEISMALS"])
    assert zones.renderer().categories()[0].label() in ("IX", "X")


def test_bad_input_and_cancelling(run, tmp_path):
    with pytest.raises(QgsProcessingException, match="Latitude 95"):
        run("scenario", **{**SMALL, "LAT": 95}, OUTPUT=tmp_path)
    feedback = QgsProcessingFeedback()
    feedback.progressChanged.connect(lambda done: feedback.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("scenario", feedback, **SMALL, OUTPUT=tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_in_a_background_task(context, project, tmp_path, until):
    algorithm = QgsApplication.processingRegistry().algorithmById("isoseist:scenario")
    feedback, ended = QgsProcessingFeedback(), []
    task = QgsProcessingAlgRunnerTask(
        algorithm, {**SMALL, "OUTPUT": str(tmp_path)}, context, feedback
    )
    task.executed.connect(lambda ok, results: ended.append(ok))
    QgsApplication.taskManager().addTask(task)
    until(lambda: ended)
    assert ended == [True]
    assert project.count() == 5


def test_fit_scenario_and_sheet_chained_in_a_model(
    pdf_text, context, sample_files, tmp_path, project
):
    model, source = QgsProcessingModelAlgorithm(), QgsProcessingModelChildParameterSource
    steps = {
        "fit": {
            "OBSERVATIONS": str(sample_files[0]),
            "EVENTS": str(sample_files[1]),
            "SMOOTHER": "power",
            "BIN_KM": 5,
            "OUTPUT": str(tmp_path / "m.json"),
        },
        "scenario": {**SMALL, "MODEL_FILE": ("fit", "OUTPUT"), "LOAD": False},
        "sheet": {"SCENARIO": ("scenario", "SCENARIO"), "PAGE": "A3", "LAYOUT": False},
    }
    for name, values in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"isoseist:{name}")
        child.setChildId(name)
        for key, value in values.items():
            given = (
                source.fromChildOutput(*value)
                if isinstance(value, tuple)
                else source.fromStaticValue(value)
            )
            child.addParameterSources(key, [given])
        if name == "sheet":
            output = QgsProcessingModelOutput("sheet")
            output.setChildId(name)
            output.setChildOutputName("OUTPUT")
            child.setModelOutputs({"sheet": output})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    (destination,) = model.destinationParameterDefinitions()
    _, ok = model.run(
        {destination.name(): str(tmp_path / "s.pdf")}, context, QgsProcessingFeedback(), {}, False
    )
    assert ok
    assert "synthetic" in pdf_text(tmp_path / "s.pdf")
    assert project.count() == 0


def test_fit_takes_its_settings(run, sample_files, tmp_path):
    run(
        "fit",
        OBSERVATIONS=sample_files[0],
        EVENTS=sample_files[1],
        SMOOTHER="power",
        BIN_KM=5,
        OUTPUT=tmp_path / "m.json",
    )
    settings = load_model(tmp_path / "m.json").settings
    assert (settings.smoother, settings.bin_km, settings.max_distance_km) == ("power", 5, None)


def test_a_series_has_a_page_for_each_fault(pdf_text, run, tmp_path):
    faults = QgsVectorLayer(
        "LineString?crs=EPSG:4326&field=name:string&field=i0:string", "f", "memory"
    )
    for wkt, values in (
        ("LineString (13 42, 13.3 42.3)", ["Fucino", "XI"]),
        ("LineString (15 41, 15.4 40.8)", ["Irpinia", None]),
    ):
        feature = QgsFeature(faults.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        feature.setAttributes(values)
        faults.dataProvider().addFeature(feature)
    with pytest.raises(QgsProcessingException, match=r"Irpinia.*no size"):
        run("series", SOURCES=faults, OUTPUT=tmp_path)
    pdf = run("series", SOURCES=faults, I0="IX", RADIUS_KM=60, CELL_KM=1, OUTPUT=tmp_path)["PDF"]
    pages = pdf_text(pdf).split("\f")[:-1]
    assert [page.split()[0] for page in pages] == ["Fucino", "Irpinia"]
    source = Scenario.load(tmp_path / "002-irpinia").request.source
    assert (source.i0, round(source.length_km)) == (9, 40)


def test_a_sheet_is_left_in_the_project(run, project, tmp_path):
    scenario = run("scenario", **SMALL, OUTPUT=tmp_path)["SCENARIO"]
    run("sheet", SCENARIO=scenario, OUTPUT=tmp_path / "out.png")
    assert (
        len(project.layoutManager().printLayouts())
        == len(project.layerTreeRoot().findGroups())
        == 1
    )
    assert (tmp_path / "out.png").is_file()


def test_import_then_fit_from_the_layer(run, project, sample_files, sample, tmp_path):
    run("import", OBSERVATIONS=sample_files[0], EVENTS=sample_files[1], OUTPUT=tmp_path / "o.gpkg")
    (layer,) = project.mapLayersByName("Synthetic observations")
    run("fit", OBSERVATIONS=layer, OUTPUT=tmp_path / "m.json")
    assert load_model(tmp_path / "m.json").info.points == len(sample.rated())


def test_validation_algorithms(run, project, sample_files, tmp_path):
    data = {"OBSERVATIONS": sample_files[0], "EVENTS": sample_files[1]}
    models = ["least-squares", "bindi2011"]
    results = run(
        "validate", **data, MODELS=models, OUTPUT=tmp_path / "r.html", RESIDUALS=tmp_path / "r.gpkg"
    )
    assert results["BEST"] == "new least-squares"
    run("anomalies", **data, MODEL="albarello2004", MIN_EVENTS=2, OUTPUT=tmp_path / "a.gpkg")
    assert len(project.layerTreeRoot().findGroups()) == 2
    run("sensitivity", STUDIES=["source"], REPEATS=1, OUTPUT=tmp_path / "s.csv")
    assert len((tmp_path / "s.csv").read_text().splitlines()) == 4


def test_classes_and_transfer(run, project, sample_files, tmp_path):
    data = {"OBSERVATIONS": sample_files[0], "EVENTS": sample_files[1]}
    run(
        "classify",
        **data,
        CLASSES=2,
        OUTPUT=tmp_path / "c.html",
        EPICENTRES=tmp_path / "c.gpkg",
        MODELS=tmp_path / "classes",
    )
    assert project.mapLayersByName("Epicentres")[0].featureCount() == 16
    run(
        "transfer",
        **data,
        LIBRARY=tmp_path / "classes",
        MODEL=tmp_path / "m.json",
        OUTPUT=tmp_path / "t.csv",
    )
    assert load_model(tmp_path / "m.json").k == pytest.approx(1, abs=0.5)


def test_a_probit_and_a_scenario_with_reports(run, sample_files, tmp_path):
    run(
        "fit",
        OBSERVATIONS=sample_files[0],
        EVENTS=sample_files[1],
        METHOD="spatial-probit",
        OUTPUT=tmp_path / "m.json",
    )
    run(
        "scenario",
        **SMALL,
        MODEL_FILE=tmp_path / "m.json",
        OBSERVED=sample_files[0],
        EVENT="synthetic-03",
        OUTPUT=tmp_path / "s",
    )
    assert "Updated with" in Scenario.load(tmp_path / "s").decay.notes[0]


def test_hazard_of_a_source_model(run, tmp_path, source_models):
    made = run("hazard", SOURCE_MODEL=source_models / "point.xml", CELL=5, OUTPUT=tmp_path / "map")
    yearly = 10 ** (3.8 - 5) - 10 ** (3.8 - 7.2)
    assert pd.read_csv(made["TABLE"])["return1"].to_numpy() == pytest.approx(1 / yearly, rel=1e-3)


def test_hazard(run, tmp_path, catalogue_file):
    made = run(
        "hazard",
        CATALOGUE=catalogue_file,
        START=1801,
        END=2000,
        YEARS=100,
        CELL=5,
        AREA="12.5,13.5,42.5,43.5 [EPSG:4326]",
        OUTPUT=tmp_path / "hazard",
    )
    table = pd.read_csv(made["TABLE"])
    assert table["lat"].between(42.5, 43.5).all()
    assert table["exceed1"].to_numpy() == pytest.approx(0.776870, abs=1e-6)  # 1 - exp(-3 / 2)


def test_the_forms_and_the_log_in_italian(italian, english_in, run, sample_files, tmp_path):
    texts = set()
    for kind in ALGORITHMS:
        algorithm = kind()
        algorithm.initAlgorithm()
        texts |= {algorithm.displayName(), algorithm.shortHelpString()}
        for part in algorithm.parameterDefinitions():
            # The values of a choice are its fixed names, which the help explains.
            texts |= {part.description(), re.sub(r"[\w-]+: ", "", part.help())}
    feedback = QgsProcessingFeedback()
    felt = {"OBSERVATIONS": sample_files[0], "EVENTS": sample_files[1]}
    run("fit", feedback, **felt, OUTPUT=tmp_path / "a.json")
    with pytest.raises(QgsProcessingException, match='"Fattore di scala k"') as raised:
        run("fit", **felt, K=2, OUTPUT=tmp_path / "a.json")
    ours = feedback.textLog().partition("Results:")[0].splitlines()
    assert english_in([*texts, *ours, str(raised.value)]) == {}


def test_a_plane_in_a_projected_layer_is_a_rupture(run, tmp_path):
    layer, feature = QgsVectorLayer("PolygonZ?crs=EPSG:32633", "planes", "memory"), QgsFeature()
    corners = (
        "500000 4650000 -2000, 540000 4650000 -2000, 540000 4640000 -12000, 500000 4640000 -12000"
    )
    feature.setGeometry(QgsGeometry.fromWkt(f"POLYGON Z(({corners}, 500000 4650000 -2000))"))
    layer.dataProvider().addFeature(feature)
    run("scenario", MODEL="allen2012-rrup", RUPTURE=layer, MAGNITUDE=7, CELL_KM=5, OUTPUT=tmp_path)
    source = Scenario.load(tmp_path).request.source
    assert (source.surface.top_km, source.surface.bottom_km) == (2, 12)
    assert (source.rupture.strike, source.rupture.length_km) == pytest.approx((90, 40), abs=0.2)
    near = pd.read_csv(tmp_path / "sites.csv").query("projection_km < 30")
    assert near.eval("sqrt(rupture_km**2 - projection_km**2)").between(1.9, 17).all()
    assert len(near) > 3
    run(
        "series",
        MODEL="allen2012-rrup",
        SOURCES=layer,
        MAGNITUDE=7,
        CELL_KM=5,
        OUTPUT=tmp_path / "all",
    )
    (folder,) = (tmp_path / "all").glob("001*")
    assert Scenario.load(folder).request.source == source


def test_a_rupture_across_180_degrees_is_cut_there(run, tmp_path):
    fault = {"LAT": -17, "LON": 179.95, "STRIKE": 80, "MECHANISM": "reverse", "MAGNITUDE": 7.2}
    run("scenario", MODEL="allen2012-rrup", **fault, CELL_KM=5, OUTPUT=tmp_path)
    for name in ("rupture", "projection"):
        (feature,) = QgsVectorLayer(f"{tmp_path}/scenario.gpkg|layername={name}").getFeatures()
        boxes = [part.boundingBox() for part in feature.geometry().asGeometryCollection()]
        assert sorted(round(box.center().x()) for box in boxes) == [-180, 180]


def test_damage_from_a_layer_can_be_written_again(run, project, tmp_path):
    scenario = run("scenario", **SMALL, LOAD=False, OUTPUT=tmp_path / "s")["SCENARIO"]
    layer = QgsVectorLayer("Point?crs=EPSG:32633&field=buildings:integer", "Blocks", "memory")
    feature = QgsFeature(layer.fields())
    feature.setGeometry(QgsGeometry.fromWkt("Point (330000 4766000)"))
    feature.setAttributes([200])
    layer.dataProvider().addFeature(feature)
    unusable = []
    for shares in ("A=1", "D=1"):
        made = run(
            "impact", SCENARIO=scenario, EXPOSURE=layer, SHARES=shares, OUTPUT=tmp_path / "d"
        )
        unusable.append(pd.read_csv(tmp_path / "d/zones.csv")["unusable"].sum())
    assert unusable[0] > 5 * unusable[1]
    assert made["IMPACT"].endswith("impact.json")
    assert len(project.layerTreeRoot().findGroups()) == 1


def test_locating(run, project, sample_files, tmp_path):
    pd.read_csv(sample_files[0])[:90].to_csv(reports := tmp_path / "felt.csv", index=False)
    made = run(
        "locate", OBSERVATIONS=reports, OUTPUT=tmp_path / "e.csv", LAYERS=tmp_path / "l.gpkg"
    )
    assert pd.read_csv(made["OUTPUT"])["lat"][0] == pytest.approx(42.171, abs=0.1)
    assert project.count() == 4


@pytest.mark.parametrize(
    "name, output",
    [("import", "OUTPUT"), ("locate", "OUTPUT"), ("anomalies", "OUTPUT"), ("fit", "OUTPUT")],
)
def test_an_outputs_ending_decides_its_format(run, sample_files, write, tmp_path, name, output):
    felt = pd.read_csv(sample_files[0]).query("event_id < 'synthetic-03'").to_csv(index=False)
    given = {"OBSERVATIONS": write(felt), "EVENTS": sample_files[1]}
    if name == "anomalies":
        given["MIN_EVENTS"] = 1
    mine = write("mine", "mine.xlsx")
    with pytest.raises(QgsProcessingException, match="must end in"):
        run(name, **given, **{output: mine})
    assert mine.read_text() == "mine"
    if name != "fit":
        for file, driver in (("a.gpkg", "GPKG"), ("a.csv", "CSV"), ("a.geojson", "GeoJSON")):
            run(name, **given, **{output: tmp_path / file})
            assert QgsVectorLayer(str(tmp_path / file)).storageType() == driver


def test_a_scenario_from_a_shakemap(run, write, made_up, tmp_path):
    grid = write(made_up.shakemap_grid(), "grid.xml")
    assert run("scenario", SHAKEMAP=grid, CELL_KM=5, OUTPUT=tmp_path / "out")["ALERT"] == "red"
    with pytest.raises(QgsProcessingException, match="brings its own earthquake"):
        run("scenario", SHAKEMAP=grid, MAGNITUDE=5, OUTPUT=tmp_path / "out")


@pytest.mark.parametrize("agency", ["usgs", "emsc", "ingv"])
def test_real_earthquakes(run, server, made_up, tmp_path, agency):
    event_id, where = made_up.Agency(server, agency).id, {"AGENCY": agency, "SERVER": server.url}
    run("events", **where, START="2020", AREA="12,14,41,43", OUTPUT=tmp_path / "list.csv")
    assert event_id in (tmp_path / "list.csv").read_text()
    outputs = run("event", **where, ID=event_id, CELL_KM=4, OUTPUT=tmp_path / "out")
    assert Scenario.load(outputs["SCENARIO"]).reports_used is not None
