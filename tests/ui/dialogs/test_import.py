import pytest
from isoseist.core import read_observations
from isoseist.ui.dialogs.import_ import ImportDialog
from isoseist.ui.files.layer_tables import LayerSnapshot
from qgis.core import QgsMapRendererSequentialJob, QgsMapSettings
from qgis.PyQt.QtCore import QSize


@pytest.fixture
def dialog(host):
    dialog = ImportDialog(host, host.window)
    dialog.show()
    return dialog


def inked(layer):
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setExtent(layer.extent())
    settings.setOutputSize(QSize(200, 200))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    return sum(image.pixel(x, y) != 0xFFFFFFFF for x in range(200) for y in range(200))


def test_stepping_through_the_events(dialog, hand, until, project, sample):
    hand.press(dialog.inputs.sample)
    hand.press(dialog.run_button)
    until(lambda: dialog.task is None)
    assert "1,440 rows read" in dialog.report.toPlainText()
    (layer,) = project.mapLayersByName("Synthetic observations")
    everything = inked(layer)
    hand.press(dialog.next)
    assert dialog.events.currentData() == "synthetic-01"
    assert 0 < inked(layer) < everything * 0.7
    until(lambda: dialog.chart.figure.axes)
    assert len(dialog.chart.figure.axes[0].collections[0].get_offsets()) == len(
        sample.of_events(["synthetic-01"]).rated()
    )
    again = read_observations(LayerSnapshot(layer).table())  # a fit sees every event
    assert again.points["intensity"].equals(sample.points["intensity"])
    assert again.events.equals(sample.events)
    project.removeMapLayer(layer)
    hand.press(dialog.previous)


def test_a_qquake_layer_in_utm(scratch):
    fields = "&".join(
        f"field={name}"
        for name in (
            "EventID:string",
            "Lat:double",
            "Lon:double",
            "MDPExpectedIntensityClass:string",
        )
    )
    rows = [
        ("Point (327173 4765218)", "a", 42.0, 12.0, "7-8"),
        ("Point (337173 4775218)", "a", 42.0, 12.0, None),
    ]
    read = read_observations(
        LayerSnapshot(scratch(f"Point?crs=EPSG:32633&{fields}", *rows)).table()
    )
    assert read.points.loc[0, ["lat", "lon", "intensity"]].tolist() == pytest.approx(
        [43.02, 12.879, 7.5], abs=1e-3
    )
    assert read.events.loc["a", "lat"] == 42
    assert list(read.set_aside()) == ["no intensity"]


def test_the_explorer_opens_a_rupture_file(explorer, write):
    explorer.panel.map.models.choose("italy-beta-binomial")
    explorer.take_file(str(write("100 10 0\n100 10.4 0\n100 10.4 9\n100 10 9\n100 10 0\n")))
    assert explorer.scenario.decay.ellipses.length_km == pytest.approx(44.2, abs=0.1)
    assert "No size came" in explorer.panel.told.text()


def test_another_earthquake_lets_go_of_the_reports(explorer, write, until):
    options = explorer.panel.options
    explorer.take_file(str(write("lat,lon,magnitude\n38.3,-122.2,6\n", "first.csv")))
    options.field_input.choose(write("lat,lon,intensity\n38.4,-122.2,7\n38.6,-122,5\n"))
    until(lambda: options.field is not None)
    options.learn.setChecked(True)
    explorer.take_file(str(write("lat,lon,magnitude\n38.31,-122.2,6.1\n", "revised.csv")))
    assert explorer.scenario.request.observed
    explorer.take_file(str(write("lat,lon,magnitude\n45.4,16.2,6\n", "second.csv")))
    assert (explorer.scenario.request.observed, explorer.scenario.field) == ("", None)
    assert "no longer used" in explorer.panel.told.text()


def test_the_account_of_the_columns_can_be_changed(dialog, finish, until, write):
    def roles(of_events=False):
        until(lambda: not dialog.columns.is_busy)
        choices = dialog.columns.views[of_events].choices
        return {name: choice.currentText() for name, choice in choices.items()}

    def choose(name, role, of_events=False):
        dialog.columns.views[of_events].choices[name].choose(role)

    dialog.inputs.observations.choose(write("lat,lon,forza,town\n43,13,7,<b>A\n43.1,13,6,B\n"))
    assert set(roles().values()) == {"automatic"}
    assert "no column is known as the intensity" in dialog.columns.problems.text()
    choose("forza", "intensity")
    assert list(roles().values()) == ["Latitude", "Longitude", "Intensity", "Place"]
    assert dialog.columns.views[False].rows.item(1, 3).text() == "<b>A"
    choose("town", "")
    dialog.inputs.events.choose(write("lat,lon,mag,Tiefe\n43,13,5.5,9\n", "events.csv"))
    assert roles()["town"] == roles(True)["Tiefe"] == "not used"
    assert '"Tiefe"' in dialog.columns.problems.text()
    choose("Tiefe", "depth_km", of_events=True)
    assert roles(True)["Tiefe"] == "Depth in km" and not dialog.columns.problems.text()
    finish(dialog)
    assert dialog.observations.events["depth_km"].tolist() == [9]
    assert dialog.observations.points["place"].tolist() == ["", ""]
