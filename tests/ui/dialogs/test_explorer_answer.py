import pytest
from isoseist.core import Source, estimate_losses
from isoseist.core.online.cache import cached_files


def test_the_answer_follows_the_epicentre(explorer, shown, until):
    answer = explorer.panel.answer
    explorer.show_source(Source(35.7, 51.4, magnitude=7))
    expected = estimate_losses(shown())
    until(lambda: answer.losses == expected)
    assert answer.alert.text().startswith("Red alert.")
    assert "People are an estimate" in explorer.panel.places.people.text()
    explorer.panel.source.set_epicentre(0, -140)
    until(lambda: answer.losses.alert == "green")
    assert answer.people.text().startswith("Hardly anyone")


def test_one_button_asks_for_the_tiles_and_tells_of_those_that_fail(
    explorer, shown, until, server, monkeypatch
):
    monkeypatch.setenv("ISOSEIST_POPULATION_SERVER", server.url)
    asked = []
    monkeypatch.setattr(explorer.host, "agrees", lambda text: asked.append(text) or True)
    explorer.show_source(Source(33, 65, magnitude=4.5))
    before = estimate_losses(shown()).at_least(5)
    assert not server.asked
    explorer.panel.options.people.download.click()
    until(lambda: "R6_C25" in explorer.panel.download_problems.text())
    assert f"1 file of GHS-POP (CC BY 4.0), up to about 10 MB each, from {server.url}" in asked[0]
    assert not cached_files()
    assert estimate_losses(shown()).at_least(5) == pytest.approx(before)
