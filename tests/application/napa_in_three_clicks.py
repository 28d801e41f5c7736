"""Runs inside QGIS, against a server that replays the USGS's recorded replies."""

from qgis.core import QgsSettings


def main(desktop):
    plugin = desktop.install(desktop.value("zip"))
    QgsSettings().setValue("isoseist/servers/usgs", desktop.value("server"))
    desktop.choose("events")
    window, opened = plugin.windows.dialogs["events"], []
    plugin.windows.host.open_file = opened.append
    desktop.press(window.run_button)
    desktop.until(lambda: len(window.listed))
    desktop.picture(desktop.home / "listed.png")

    napa = window.table.model().index(list(window.listed["name"]).index("South Napa"), 0)
    desktop.press(window.table.viewport(), window.table.visualRect(napa).center())
    desktop.press(window.print_button)
    desktop.until(lambda: opened)
    assert opened[0].name == "sheet.pdf"
    desktop.picture(desktop.home / "window.png", window)
    desktop.picture(desktop.home / "mapped.png")
    desktop.press(window.explore_button)
    desktop.until(lambda: plugin.windows.explorer.overlay.picture)
    assert plugin.windows.explorer.scenario.request.source.is_real
    assert len(plugin.windows.explorer.scenario.reports_used.intensity) == 3929
