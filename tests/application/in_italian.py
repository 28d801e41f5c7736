"""Runs inside QGIS."""


def main(desktop):
    plugin = desktop.install(desktop.value("zip"))
    assert "Mappa di pericolosità" in [action.text() for action in desktop.menu().actions()]
    desktop.choose("scenario")
    explorer = plugin.windows.explorer
    explorer.panel.source.set_epicentre(95, 13)
    assert "Indica un numero da -90 a 90" in explorer.panel.problems.text()
    explorer.panel.source.set_epicentre(43, 13)
    explorer.panel.options.cell.setValue(2)
    viewed = []
    explorer.host.open_file = viewed.append  # no viewer is started
    desktop.press(explorer.panel.sheet)
    desktop.until(lambda: viewed)
    assert viewed[0].name == "sheet.pdf"
    assert not desktop.iface.openLayoutDesigners()
    explorer.panel.edit_sheet.click()
    desktop.until(desktop.iface.openLayoutDesigners)
    desktop.iface.openLayoutDesigners()[0].close()
