import pandas as pd
import pytest
from isoseist.core import InputError
from isoseist.ui.dialogs.locate import LocateDialog


def test_from_reports_to_an_updated_scenario(
    host, explorer, hand, finish, until, sample_files, write
):
    felt = pd.read_csv(sample_files[0]).query("event_id < 'synthetic-03'")
    dialog, host.explore = LocateDialog(host, host.window), explorer.show_source
    dialog.show()
    dialog.inputs.observations.choose(write(felt.to_csv(index=False)))
    finish(dialog)
    dialog.events.setCurrentIndex(1)
    until(dialog.scenario_button.isEnabled)
    assert "nine times in ten" in dialog.summary.text()
    dialog.chart.redraw()
    assert [axes.has_data() for axes in dialog.chart.figure.axes] == [True] * 3
    assert host.project.mapLayersByName("Where the epicentre lies")[0].featureCount() == 4
    row = pd.read_csv(host.results_folder() / "located.csv").iloc[1]

    hand.press(dialog.scenario_button)
    source = explorer.scenario.request.source
    assert (source.lat, source.magnitude) == (row["lat"], row["magnitude"])
    assert f"Updated with {row['reports']} reports" in explorer.scenario.decay.notes[0]


def test_the_ending_that_is_typed_decides(host, finish, sample_files, write, tmp_path):
    felt = pd.read_csv(sample_files[0]).query("event_id < 'synthetic-02'")
    dialog = LocateDialog(host, host.window)
    dialog.inputs.observations.choose(write(felt.to_csv(index=False)))
    dialog.output.setFilePath(str(tmp_path / "found.gpkg"))
    finish(dialog)
    assert [path.name for path in tmp_path.glob("found*g")] == ["found.gpkg"]
    dialog.output.setFilePath(str(tmp_path / "found.xlsx"))
    with pytest.raises(InputError, match="must end in"):
        dialog.work()
