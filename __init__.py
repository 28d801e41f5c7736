"""Isoseist: probabilistic macroseismic intensity for QGIS."""


def classFactory(iface: object) -> object:  # noqa: N802 (QGIS fixes the name)
    """Return the plugin. QGIS calls this when the plugin is enabled."""
    from .plugin import IsoseistPlugin

    return IsoseistPlugin(iface)
