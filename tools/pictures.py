"""Regenerate the pictures in docs/ by doing what the tutorial says in the real QGIS."""

from __future__ import annotations

import runpy
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

TOOLS = Path(__file__).resolve().parent


def main(desktop: Any) -> None:
    """Runs inside QGIS."""
    from qgis.core import QgsProject

    out = Path(desktop.value("out"))
    plugin = desktop.install(desktop.value("zip"))

    def finish(dialog: Any) -> None:
        desktop.press(dialog.run_button)
        desktop.until(lambda: dialog.task is None)
        dialog.tell(dialog.report.toPlainText().replace(str(desktop.home), "~").splitlines())

    desktop.hide_panel("Browser")
    desktop.choose("scenario")
    explorer = plugin.windows.explorer
    panel = explorer.panel
    printed: list[Path] = []
    explorer.host.open_file = printed.append  # so that no viewer is started
    desktop.settle()
    desktop.click_map(43.02, 12.879)
    panel.source.set_epicentre(43.02, 12.879)
    panel.source.magnitude.setValue(6.0)
    panel.options.title.setText("Colfiorito 1997")
    explorer.refresh()
    explorer.host.zoom_to(11.6, 42.0, 14.2, 44.0)
    desktop.settle()
    desktop.until(lambda: explorer.overlay.picture.scenery and panel.places.sites.size)
    desktop.picture(out / "explorer.png")

    desktop.press(panel.keep)
    desktop.until(lambda: explorer.keeper.task is None)
    desktop.iface.messageBar().clearWidgets()
    desktop.picture(out / "kept.png")

    desktop.press(panel.sheet)
    desktop.until(lambda: printed)
    draw_page(printed.pop(), out / "sheet")

    panel.tabs.setCurrentIndex(3)
    desktop.press(panel.damage.sample)
    desktop.until(lambda: panel.damage.impact)
    panel.damage.keep.click()
    desktop.until(lambda: printed)
    draw_page(printed.pop(), out / "damage")

    desktop.choose("locate")
    dialog = plugin.windows.dialogs["locate"]
    desktop.press(dialog.inputs.sample)
    desktop.press(dialog.run_button)
    desktop.until(dialog.scenario_button.isEnabled)
    dialog.tell(dialog.report.toPlainText().replace(str(desktop.home), "~").splitlines())
    desktop.picture(out / "locate.png", dialog)
    dialog.close()
    QgsProject.instance().clear()

    desktop.choose("import")
    dialog = plugin.windows.dialogs["import"]
    desktop.press(dialog.inputs.sample)
    finish(dialog)
    dialog.events.choose("synthetic-05")
    desktop.picture(out / "import.png", dialog)
    dialog.close()
    desktop.iface.messageBar().clearWidgets()

    desktop.choose("fit")
    fit = plugin.windows.dialogs["fit"]
    desktop.press(fit.inputs.sample)
    finish(fit)
    desktop.picture(out / "fit.png", fit)
    fit.close()

    desktop.choose("compare")
    compare = plugin.windows.dialogs["compare"]
    desktop.press(compare.inputs.sample)
    finish(compare)
    desktop.picture(out / "compare.png", compare)
    compare.close()

    QgsProject.instance().clear()
    explorer.host.ensure_base_map()
    desktop.choose("hazard")
    hazard = plugin.windows.dialogs["hazard"]
    hazard.catalogue.choose(desktop.value("catalogue"))
    hazard.settings.editors["complete"].setText("V=1850; VI=1780; VII=1650; VIII=1500; IX=1200")
    hazard.name.setText("Italy, from EPICA (Rovida & Antonucci, INGV)")
    hazard.area.choose("canvas")
    hazard.settings.editors["decluster"].setChecked(True)
    desktop.picture(out / "hazard-window.png", hazard)
    explorer.close()
    desktop.canvas.setFixedSize(540, 570)
    desktop.settle()
    hazard.host.zoom_to(6.5, 36.5, 18.6, 46.8)
    finish(hazard)
    desktop.canvas.setMaximumSize(5000, 5000)
    desktop.settle()
    desktop.click_map(42.35, 13.4)
    desktop.until(lambda: hazard.task is None)
    desktop.iface.messageBar().clearWidgets()
    desktop.picture(out / "hazard.png")
    desktop.press(hazard.sheet_button)
    desktop.until(lambda: printed)
    draw_page(printed.pop(), out / "hazard-sheet")


def draw_page(pdf: Path, picture: Path) -> None:
    subprocess.run(["pdftoppm", "-r", "90", "-png", "-singlefile", pdf, picture], check=True)


if __name__ == "__main__":
    target = (
        Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else TOOLS.parent / "docs" / "pictures"
    )
    from datasets import data_folder

    catalogue = data_folder() / "catalogue" / "EPICA_v1.1.xlsx"
    target.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        archive = subprocess.check_output([sys.executable, TOOLS / "package.py", home], text=True)
        run = runpy.run_path(str(TOOLS / "desktop.py"))["run"]
        run(
            Path(__file__).resolve(),
            Path(home),
            zip=archive.strip(),
            out=target,
            catalogue=catalogue,
        )
