"""A task prints a sheet in short steps on the GUI thread, and gets the same sheet."""

import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import pytest
from isoseist.core import Scenario, ScenarioRequest, Source
from isoseist.core.settings.maps import SheetOptions
from isoseist.core.support.errors import Cancelled
from isoseist.core.support.progress import Progress
from isoseist.ui.files.gui_thread import in_steps
from isoseist.ui.results.scenario import write_scenario
from isoseist.ui.sheets.export import export_sheet
from isoseist.ui.sheets.scenario import sheet_in_project
from qgis.core import QgsLayoutExporter, QgsLayoutItemMap
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QImage


@pytest.fixture
def in_a_task(until):
    def run(work, *arguments):
        with ThreadPoolExecutor(1) as executor:
            future = executor.submit(work, *arguments)
            until(future.done)
        return future.result()

    return run


def test_steps_run_on_the_gui_thread_and_what_they_yield_does_not(in_a_task):
    def steps():
        first = threading.current_thread()
        yielded = yield threading.current_thread
        with pytest.raises(ZeroDivisionError):
            yield lambda: 1 / 0
        return first, yielded, threading.current_thread()

    first, yielded, last = in_a_task(in_steps, steps())
    assert first is last is threading.main_thread() is not yielded


def test_cancelled_steps_tidy_up_on_the_gui_thread(in_a_task, until):
    ended_on = []

    def steps():
        try:
            yield lambda: Progress(is_cancelled=lambda: True)(0)
        finally:
            ended_on.append(threading.current_thread())

    with pytest.raises(Cancelled):
        in_a_task(in_steps, steps())
    assert ended_on == [threading.main_thread()]


@pytest.fixture
def layout(project, tmp_path):
    """A sheet of two pages."""
    scenario = Scenario(ScenarioRequest(Source(38.2, 15.6, magnitude=7), cell_km=2))
    write_scenario(scenario, scenario.towns(), tmp_path)
    return sheet_in_project(project, scenario, tmp_path, SheetOptions(content="both"))[0]


def test_a_task_saves_the_same_pictures(layout, in_a_task, tmp_path):
    def pixels(path):
        image = QImage(str(path)).scaledToWidth(400, Qt.TransformationMode.SmoothTransformation)
        return np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8).astype(int)

    gradual = sorted(in_a_task(export_sheet, layout, tmp_path / "gradual.png"))
    assert [path.name for path in gradual] == ["gradual.png", "gradual_2.png"]
    settings = QgsLayoutExporter.ImageExportSettings()
    settings.dpi = 200
    QgsLayoutExporter(layout).exportToImage(str(tmp_path / "own.png"), settings)
    for path, own in zip(gradual, ["own.png", "own_2.png"]):
        assert (np.abs(pixels(path) - pixels(tmp_path / own)) > 40).mean() < 0.002


def test_each_map_of_an_svg_is_clipped_to_its_frame(layout, in_a_task, tmp_path):
    """Or its sea would hide the headline."""
    in_a_task(export_sheet, layout, tmp_path / "sheet.svg")
    for number, name in enumerate(["sheet.svg", "sheet_2.svg"]):
        page = ElementTree.parse(tmp_path / name).getroot()
        clipped = []
        for clip in page.findall("{*}clipPath"):
            assert page.find(f"*[@clip-path='url(#{clip.get('id')})']//{{*}}path") is not None
            clipped.append([float(clip[0].get(side)) for side in ("x", "y", "width", "height")])
        frames = [
            [item.pagePos().x(), item.pagePos().y(), item.rect().width(), item.rect().height()]
            for item in layout.items()
            if isinstance(item, QgsLayoutItemMap) and item.page() == number
        ]
        assert frames
        in_mm = np.array(sorted(clipped)) * 25.4 / 200
        assert in_mm == pytest.approx(np.array(sorted(frames)), abs=0.01)


def test_a_task_prints_the_same_pages(layout, in_a_task, needs, pdf_text, tmp_path):
    needs("pdftoppm")

    def pixels(name):
        pages = subprocess.check_output(["pdftoppm", "-gray", "-r", "40", tmp_path / name])
        return np.frombuffer(pages, np.uint8).astype(int)

    in_a_task(export_sheet, layout, tmp_path / "gradual.pdf")
    export_sheet(layout, tmp_path / "whole.pdf")  # afterwards, to show that the layout is as it was
    apart = np.abs(pixels("gradual.pdf") - pixels("whole.pdf"))
    assert (apart > 40).mean() < 0.001
    words = (sorted(pdf_text(tmp_path / name).split()) for name in ("gradual.pdf", "whole.pdf"))
    assert next(words) == next(words)
