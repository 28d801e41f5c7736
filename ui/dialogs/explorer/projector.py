"""Between positions on the Earth and on the canvas."""

from __future__ import annotations

from qgis.core import Qgis, QgsCoordinateTransform, QgsCsException, QgsPointXY
from qgis.PyQt.QtCore import QPointF

from ....core.geography.geodesy import unwrap
from ....core.ruptures.line import Point
from ..host import Host


class Projector:
    """Between latitude and longitude and the canvas's pixels; None where one has no other."""

    def __init__(self, host: Host) -> None:
        self._transform = host.to_canvas()
        self._pixels = host.canvas.getCoordinateTransform()
        is_geographic = self._transform.destinationCrs().isGeographic()
        self._centre_lon = host.canvas.center().x() if is_geographic else None

    def pixel(self, lat: float, lon: float) -> QPointF | None:
        try:
            point = self._transform.transform(QgsPointXY(lon, lat))
        except QgsCsException:
            return None
        if self._centre_lon is not None and abs(point.x() - self._centre_lon) >= 180:
            point.setX(float(unwrap(point.x(), self._centre_lon)))
        return self._pixels.transform(point).toQPointF()

    def position(self, x: float, y: float) -> Point | None:
        return lat_lon(self._transform, self._pixels.toMapCoordinatesF(float(x), float(y)))


def lat_lon(to_canvas: QgsCoordinateTransform, point: QgsPointXY) -> Point | None:
    try:
        found = to_canvas.transform(point, Qgis.TransformDirection.Reverse)
    except QgsCsException:
        return None
    is_on_earth = to_canvas.isValid() and abs(found.y()) <= 90 and abs(found.x()) <= 540
    return (found.y(), (found.x() + 180) % 360 - 180) if is_on_earth else None
