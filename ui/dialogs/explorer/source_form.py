"""The explorer's controls for the earthquake."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QPushButton

from ....core.geography.sites import Sites
from ....core.intensity import roman
from ....core.magnitudes import USUAL_TYPE
from ....core.ruptures.line import Rupture
from ....core.ruptures.plane import Plane, best_line, middle_of
from ....core.settings.sources import MAGNITUDE_TYPES, MECHANISMS, SETTINGS
from ....core.source import Source
from ....core.support.errors import InputError
from ....core.support.language import tr, tr_message
from ....core.support.messages import Message, labels
from ...widgets.controls import AngleBox, Choice, Form, NumberBox, as_tip, row
from .town_search import TownSearch

_LARGE = 7.0  # the magnitude from which the mechanism matters even without a rupture
_SAME_KM = 25.0  # an epicentre that is moved farther is another earthquake's
_SIZES = labels({"magnitude": "Magnitude", "i0": "I0", "both": "Both"})


class SourceForm(Form):
    """Shows only the controls that the model uses. A typed rupture is centred on the epicentre.

    Its own rows say where and how large. The panel folds `depth_form` and `rupture_form` away.
    """

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._inputs: frozenset[str] = frozenset()
        self._shape: dict[str, Any] = {}  # the values of a rupture that the boxes cannot hold
        self._taken: Source | None = None  # the last that was set whole, with all that has no box
        self.search = TownSearch()
        self.from_feature = QPushButton(tr("Selected"))
        self.from_feature.setToolTip(
            tr("Take the earthquake or fault selected in the active layer")
        )
        self.from_file = QPushButton("…")
        self.from_file.setToolTip(tr("Open an earthquake or a rupture"))
        self.from_file.setFixedWidth(28)
        self.lat, self.lon = AngleBox("NS", tr("latitude")), AngleBox("EW", tr("longitude"))
        self.size_kind = Choice(_SIZES)
        self.i0 = Choice({half / 2: roman(half / 2) for half in range(24, 3, -1)})
        self.magnitude = NumberBox(0, 99, 2, 0.1)
        self.magnitude_type = Choice({"": USUAL_TYPE, **{k: k for k in list(MAGNITUDE_TYPES)[1:]}})
        self.magnitude_type.setFixedWidth(self.fontMetrics().horizontalAdvance("MLH") + 36)
        for narrow in (self.size_kind, self.i0):
            narrow.setMinimumWidth(44)
        self.magnitude.setMinimumWidth(52)
        self.setting = Choice({"": Message("auto setting"), **SETTINGS})
        self.depth = NumberBox(-10, 999, 1, 1, " km", tr("usual"))
        self.has_rupture = QCheckBox()
        self.strike = NumberBox(0, 359.99, 2, 5, "°")
        self.strike.setWrapping(True)
        self.length = NumberBox(0, 9999, 3, 1, " km", tr("from size"))
        self.draw = QPushButton(tr("Draw trace"))
        self.pick_fault = QPushButton(tr("Pick fault"))
        self.draw.setCheckable(True)
        self.pick_fault.setCheckable(True)
        self.mechanism = Choice({"": Message("Not known"), **MECHANISMS})
        self.dip = NumberBox(0, 90, 1, 5, "°", tr("usual dip"))
        self.flip = QPushButton("⇄")
        self.flip.setFixedWidth(28)
        self.top = NumberBox(-10, 800, 1, 1, " km", tr("usual top"))
        self.bottom = NumberBox(-10, 800, 1, 1, " km", tr("usual bottom"))
        for widget, tip in (
            (self.draw, tr("Click the vertices of a trace on the map")),
            (self.pick_fault, tr("Click a fault in one of your layers.")),
            (self.mechanism, tr("Mechanism")),
            (self.dip, tr("Dip, to the right of the strike")),
            (self.flip, tr("Dip to the other side")),
            (self.top, tr("Top of the rupture in km")),
            (self.bottom, tr("Bottom of the rupture in km")),
            (self.lat, tr("Latitude; south is negative")),
            (self.lon, tr("Longitude; west is negative")),
            (self.size_kind, tr("Measure of size: a magnitude, I0 or both")),
            (self.i0, tr("Epicentral intensity")),
            (self.magnitude, tr("Magnitude")),
            (self.magnitude_type, tr("Type of magnitude: Mw is instrumental, Me from intensities")),
            (self.setting, tr("Tectonic setting")),
            (self.has_rupture, tr("Use a rupture. Hold Shift and drag on the map to draw one.")),
            (self.strike, tr("Strike, clockwise from north")),
            (self.length, tr("Rupture length")),
        ):
            widget.setToolTip(as_tip(tip))
            widget.setAccessibleName(tip)
        for box in (self.lat, self.lon, self.depth, self.dip, self.top, self.bottom):
            box.set_number(None)
        self.i0.choose(8.0)
        self.magnitude.setValue(6.0)

        self.add(tr("&Find"), row(self.search, self.from_feature, self.from_file))
        self.epicentre_row = self.add(tr("&Epicentre"), row(self.lat, self.lon))
        self.add(tr("Si&ze"), row(self.size_kind, self.i0, self.magnitude, self.magnitude_type))
        self.depth_form = Form()
        self.rupture_form = Form()
        self._depth_row = self.depth_form.add(tr("&Depth"), row(self.depth, self.setting))
        self._rupture_row = self.rupture_form.add(
            tr("&Rupture"), row(self.has_rupture, self.strike, self.length)
        )
        self._rupture_row.layout().setStretch(0, 0)

        self._fault_row = self.rupture_form.add("", row(self.draw, self.pick_fault))
        self._plane_row = self.rupture_form.add(
            tr("P&lane"), row(self.mechanism, self.dip, self.flip)
        )
        self._depths_row = self.rupture_form.add(tr("Depths"), row(self.top, self.bottom))

        for box in (self.lat, self.lon):
            box.valueChanged.connect(self._moved)
        for box in (self.strike, self.length):
            box.valueChanged.connect(self._straightened)
        for choice in (self.mechanism, self.magnitude_type, self.setting):
            choice.currentIndexChanged.connect(self._edited)
        self.flip.clicked.connect(self._flip)
        for box in (self.magnitude, self.depth, self.dip, self.top, self.bottom):
            box.valueChanged.connect(self._edited)
        self.size_kind.currentIndexChanged.connect(self._edited)
        self.i0.currentIndexChanged.connect(self._edited)
        self.has_rupture.toggled.connect(self._ticked)

    @property
    def _planes(self) -> tuple[Plane, ...]:
        return tuple(self._shape.get("planes", ()))

    @property
    def _is_exact(self) -> bool:
        return self.has_rupture.isChecked() and any(plane.has_depths for plane in self._planes)

    def _moved(self) -> None:
        """A straight rupture goes with its epicentre; a fault stays where it is."""
        self._shape = {"planes": self._planes} if self._planes else {}
        self._edited()

    def _ticked(self) -> None:
        """A rupture that comes back lies about the present epicentre."""
        if not self.signalsBlocked() and self._is_far_from_fault:
            self._shape = {}
        self._edited()

    @property
    def _is_far_from_fault(self) -> bool:
        lat = self.lat.number()
        lon = self.lon.number()
        size = self.size_given()
        with suppress(InputError):
            if self._planes and lat is not None and lon is not None:
                on_fault = Source(
                    lat, lon, size.get("i0"), size.get("magnitude"), planes=self._planes
                )
                return on_fault.is_far_from_rupture
        return False

    def _straightened(self) -> None:
        self._shape = {}
        self._edited()

    def _flip(self) -> None:
        if self._planes:
            self.set_planes(
                [replace(plane, trace=plane.trace[::-1]) for plane in self._planes], False
            )
            return
        shape = {"tips": self._shape["tips"][::-1]} if self._shape.get("tips") else {}
        self._set(strike=(self.strike.value() + 180) % 360)
        self._shape = shape
        self._edited()

    def _edited(self) -> None:
        self.i0.setVisible(self.size_kind.currentData() != "magnitude")
        for widget in (self.magnitude, self.magnitude_type):
            widget.setVisible(self.size_kind.currentData() != "i0")
        for box in (self.strike, self.length):
            box.setEnabled(self.has_rupture.isChecked())
        is_ticked = self.has_rupture.isChecked()
        on_surface = "surface" in self._inputs
        self.flip.setEnabled(is_ticked and not self._is_exact)
        self.dip.setEnabled(not self._is_exact)
        # A fault that the model passes over stays in sight, with a warning, until it is unticked.
        self.rupture_form.show_row(
            self._rupture_row, self._gives_rupture or "rupture" in self._inputs
        )
        self.rupture_form.show_row(self._fault_row, "rupture" in self._inputs)
        is_large = self.size_given().get("magnitude", 0) >= _LARGE
        is_set = self.mechanism.currentData() or self.dip.number() is not None
        self.rupture_form.show_row(
            self._plane_row, on_surface and bool(is_ticked or is_large or is_set)
        )
        self.rupture_form.show_row(
            self._depths_row, on_surface and is_ticked and not self._is_exact
        )
        self.changed.emit()

    def adapt(self, inputs: frozenset[str]) -> None:
        """Show the controls for a model's inputs, without a signal.

        A size in use stays even if the model cannot take it: the model then asks for its own.
        """
        self._inputs, was_blocked = inputs, self.blockSignals(True)
        in_use = self.size_kind.currentData() if self.lat.number() is not None else None
        self.size_kind.offer(
            (tr_message(label), size) for size, label in _SIZES.items() if size in (*inputs, in_use)
        )
        self.depth_form.show_row(self._depth_row, "depth" in inputs)
        self.setting.setVisible("setting" in inputs)
        self._edited()
        self.blockSignals(was_blocked)

    @property
    def _gives_rupture(self) -> bool:
        return self.has_rupture.isChecked() and bool("rupture" in self._inputs or self._planes)

    def size_given(self) -> dict[str, float]:
        sizes = {"i0": self.i0.currentData(), "magnitude": self.magnitude.value()}
        return {
            k: value for k, value in sizes.items() if self.size_kind.currentData() in (k, "both")
        }

    def source(self) -> Source | None:
        """None until there is an epicentre."""
        lat, lon = self.lat.number(), self.lon.number()
        if lat is None or lon is None:
            return None
        values: dict[str, Any] = self.size_given()
        values["magnitude_type"] = self.magnitude_type.currentData()
        if "depth" in self._inputs:
            values["depth_km"] = self.depth.number()
        if "setting" in self._inputs:
            values["setting"] = self.setting.currentData()
        if self._gives_rupture:
            centred = {"strike": self.strike.value(), "length_km": self.length.number()}
            values.update(self._shape or centred)
        if "surface" in self._inputs or (self._gives_rupture and self._shape):
            values["mechanism"] = self.mechanism.currentData()
            values["dip"] = None if self._is_exact else self.dip.number()
            if self._gives_rupture and not self._is_exact:
                values.update(top_km=self.top.number(), bottom_km=self.bottom.number())
        taken = self._taken
        if taken is None or Sites(lat, lon).distance_km(taken.lat, taken.lon)[0] >= _SAME_KM:
            return Source(lat, lon, **values)
        source = Source(lat, lon, nodal_plane=taken.nodal_plane, **values)
        return source.as_version_of(taken) if taken.is_real else source

    def _set(self, **numbers: float | None) -> None:
        was_blocked = self.blockSignals(True)
        for name, value in numbers.items():
            getattr(self, name).set_number(value)
        self.blockSignals(was_blocked)

    def reset(self) -> None:
        """For another project: only the size stays."""
        self._set(**dict.fromkeys(("lat", "lon", "depth", "dip", "top", "bottom", "length")))
        self.search.clear()
        self._taken = None
        self.has_rupture.setChecked(False)
        for choice in (self.mechanism, self.magnitude_type, self.setting):
            choice.setCurrentIndex(0)
        self._straightened()

    def set_epicentre(self, lat: float, lon: float) -> None:
        """Move it. A straight rupture goes with it, and a fault is let go of when it is far."""
        was_blocked = self.blockSignals(True)
        self._set(lat=lat, lon=lon)
        self._moved()
        if self._is_far_from_fault:
            self._let_go_of_rupture()
        self.blockSignals(was_blocked)
        self._edited()

    def set_place(self, lat: float, lon: float) -> None:
        """Put the earthquake somewhere. At a new place it does not keep the old rupture."""
        was_blocked = self.blockSignals(True)
        before = self.lat.number(), self.lon.number()
        if None not in before and not self._planes:
            with suppress(InputError):
                if Sites(*before).distance_km(lat, lon)[0] > _SAME_KM:
                    self._let_go_of_rupture()
        self.blockSignals(was_blocked)
        self.set_epicentre(lat, lon)

    def _let_go_of_rupture(self) -> None:
        self._set(**dict.fromkeys(("dip", "top", "bottom", "length")))
        self.mechanism.setCurrentIndex(0)
        self.has_rupture.setChecked(False)
        self._shape = {}

    def set_planes(self, planes: Sequence[Plane], is_new: bool) -> None:
        """A new rupture takes the epicentre to its middle; one that is edited leaves it be."""
        was_blocked = self.blockSignals(True)
        epicentre = self.lat.number(), self.lon.number()
        self.set_rupture(best_line(planes))
        lat, lon = middle_of(planes) if is_new else epicentre
        self._set(lat=lat, lon=lon)
        self._shape = {"planes": tuple(planes)}
        self.blockSignals(was_blocked)
        self._edited()

    def set_rupture(self, rupture: Rupture) -> None:
        strike = round(rupture.strike, 2) % 360
        self._set(lat=rupture.lat, lon=rupture.lon, strike=strike, length=rupture.length_km)
        was_blocked = self.blockSignals(True)
        self.has_rupture.setChecked(True)
        self.blockSignals(was_blocked)
        self._straightened()

    def set_source(self, source: Source) -> None:
        was_blocked = self.blockSignals(True)
        self.size_kind.offer((tr_message(label), size) for size, label in _SIZES.items())
        # A length that follows from the size in the controls is left to follow it.
        has_two_sizes = source.i0 is not None and source.magnitude is not None
        is_sized = source.tips or source.planes or source.length_km or source.mechanism
        rupture = source.rupture if is_sized or has_two_sizes else None
        if rupture is not None:
            self.set_rupture(rupture)
        elif source.strike is not None:
            self._set(strike=source.strike % 360, length=None)
        self.has_rupture.setChecked(rupture is not None or source.strike is not None)
        self._set(lat=source.lat, lon=source.lon, depth=source.depth_km)
        if source.magnitude is not None:
            self._set(magnitude=source.magnitude)
            self.size_kind.choose("magnitude")
            if self.magnitude_type.findData(source.magnitude_type) < 0:
                self.magnitude_type.addItem(source.magnitude_type, source.magnitude_type)
            self.magnitude_type.choose(source.magnitude_type)
        if source.i0 is not None:
            if self.i0.findData(source.i0) < 0:
                self.i0.addItem(roman(source.i0), source.i0)
            self.i0.choose(source.i0)
            self.size_kind.choose("both" if has_two_sizes else "i0")
        self._set(dip=source.dip, top=source.top_km, bottom=source.bottom_km)
        self.mechanism.choose(source.mechanism)
        self.setting.choose(source.setting)
        self._taken = source
        shape = {name: getattr(source, name) for name in ("planes", "tips", "strike", "length_km")}
        self._shape = shape if source.planes or source.tips else {}
        self.adapt(self._inputs)
        self.blockSignals(was_blocked)
        self._edited()
