from isoseist.ui.dialogs.compare import CompareDialog
from isoseist.ui.dialogs.sensitivity import SensitivityDialog


def test_comparing_models(host, hand, finish, look_through, project, tmp_path):
    dialog = CompareDialog(host, host.window)
    dialog.show()
    hand.press(dialog.inputs.sample)
    dialog.models.tick(["beta-binomial", "carletti2003", "bindi2011"])
    assert not dialog.save_button.isEnabled()
    finish(dialog)
    model = dialog.view.table.model()
    assert sorted(model.index(row, 0).data() for row in range(3)) == [
        "bindi2011",
        "carletti2003",
        "new beta-binomial",
    ]
    assert look_through(dialog.view) == 3
    finish(dialog, dialog.residual_button)
    finish(dialog, dialog.anomaly_button)
    assert [group.name() for group in project.layerTreeRoot().findGroups()] == [
        "Anomalies",
        "Residuals",
    ]
    dialog.save(tmp_path / "r.html")
    finish(dialog, None)
    assert "synthetic" in (tmp_path / "r.html").read_text()


def test_a_sensitivity_study_runs_and_can_be_cancelled(host, hand, until, finish, look_through):
    dialog = SensitivityDialog(host, host.window)
    dialog.show()
    hand.press(dialog.run_button)
    until(lambda: dialog.progress.value() > 0)
    hand.press(dialog.cancel_button)
    until(lambda: dialog.task is None)
    assert dialog.problem.text() == "Cancelled."
    dialog.own_data.setChecked(True)
    hand.press(dialog.inputs.sample)
    dialog.studies.tick(["noise", "half-degrees"])
    dialog.settings.editors["folds"].setValue(2)
    finish(dialog)
    assert look_through(dialog.view) == 2


def test_a_shakemap_opens_in_the_explorer_and_is_let_go_of(explorer, shown, until, write, made_up):
    write(made_up.shakemap_grid("STDMMI", 0.3), "uncertainty.xml")
    explorer.take_file(str(write(made_up.shakemap_grid(), "grid.xml")))
    until(lambda: explorer.keeper.task is None)
    assert shown().model.has_own_spread
    assert explorer.scenario.title == "M 6.3 – Made up"
    explorer.panel.source.magnitude.setValue(7)
    assert "of one earthquake only" in explorer.panel.problems.text()
    explorer.take_file(str(write("time,lat,lon,magnitude\n2021-01-02T03:04Z,38,15,5.123\n")))
    assert (shown().request.model, shown().request.source.time) == ("auto", "2021-01-02T03:04:00Z")
    explorer.panel.source.magnitude.setValue(7)
    assert not shown().request.source.is_real
