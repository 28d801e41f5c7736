"""The sources of an OpenQuake source model, in NRML 0.4 or 0.5."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from shapely.geometry import Polygon

from ...geography.geodesy import forward, inverse, unwrap
from ...ruptures.areas import AREA_LAWS
from ...ruptures.limits import checked
from ...seismicity import Depth, NodalPlane, RuptureStyle, SeismicSource
from ...support.arrays import FloatArray
from ...support.errors import InputError
from ...support.messages import Message, some
from ..containers.markup import Element
from .openquake_rates import (
    DISTRIBUTIONS,
    check_parts,
    number,
    numbers,
    on_shared_magnitudes,
    rates_of,
    rates_of_points,
    unsupported,
)
from .ruptures import openquake_planes

_SIZING = ("magScaleRel", "ruptAspectRatio")
_SCATTERED = (*_SIZING, "nodalPlaneDist", "hypoDepthDist")
# Each kind of source with all that it may hold, its geometry first.
_PARTS = {
    "pointSource": ("pointGeometry", *_SCATTERED, *DISTRIBUTIONS),
    "multiPointSource": ("multiPointGeometry", *_SCATTERED, "multiMFD"),
    "areaSource": ("areaGeometry", *_SCATTERED, *DISTRIBUTIONS),
    "simpleFaultSource": ("simpleFaultGeometry", *_SIZING, "rake", *DISTRIBUTIONS),
    "complexFaultSource": ("complexFaultGeometry", *_SIZING, "rake", *DISTRIBUTIONS),
    "characteristicFaultSource": ("surface", "rake", *DISTRIBUTIONS),
}
_SURFACES = ("simpleFaultGeometry", "complexFaultGeometry", "planarSurface", "kiteSurface")
# The attributes that can make the sources of a group depend on each other, with the value that
# leaves them independent.
_INDEPENDENT = {
    "src_interdep": "indep",
    "rup_interdep": "indep",
    "cluster": "false",
    "grp_probability": "1(\\.0*)?",
    "tom": "poissontom",
}
# The first setting whose words are in the name of a tectonic region is taken.
_REGION_WORDS = {
    "interface": "interface",
    "slab": "slab|deep",
    "volcano": "volcan",
    "stable": "stable|craton|shield|^scr$",
    "active": "active|shallow default|^asc$",
}
_SIDE_KM = 20.0  # between the corners that make the side of an area follow its geodesic
_MOST_NAMED_POINTS = 20


def setting_of_region(region: str) -> str:
    """Return the setting that a tectonic region's name tells, or else an empty text.

    >>> setting_of_region("Subduction IntraSlab"), setting_of_region("Zone C")
    ('slab', '')
    """
    found = (name for name, words in _REGION_WORDS.items() if re.search(words, region.lower()))
    return next(found, "")


def sources_in(model: Element, name: str) -> tuple[list[SeismicSource], list[str]]:
    """Return the sources of a <sourceModel> in the file `name`, and notes on them.

    Raises:
        InputError: For anything that is not supported, which it names with its line.
    """
    sources = []
    unknown_regions: dict[str, None] = {}
    for element, region in _members(model, name):
        own = element.get("name") or element.get("id") or element.tag
        try:
            sources.append(_source(element, own, setting_of_region(region)))
        except InputError as error:
            raise error.at(_where(name, element, own)) from None
        except (ValueError, IndexError):
            unread = InputError("Its geometry cannot be read.", "Correct it.")
            raise unread.at(_where(name, element, own)) from None
        if not sources[-1].setting:
            unknown_regions[f'"{region}"'] = None
    note = Message(
        "{name}: no setting is known for the tectonic region {regions}, so the place and the "
        "depth tell it.",
        name=name,
        regions=some(unknown_regions),
    )
    return _with_points_joined(sources), [note] * bool(unknown_regions)


def _where(name: str, element: Element, own: str) -> Message:
    return Message('{name}, line {line}, "{source}"', name=name, line=element.line, source=own)


def _members(model: Element, name: str) -> Iterator[tuple[Element, str]]:
    """Yield each source with its tectonic region. Only NRML 0.5 has groups."""
    for child in model.children:
        if child.tag != "sourceGroup":
            yield child, child.get("tectonicRegion")
            continue
        for attribute, plain in _INDEPENDENT.items():
            if not re.fullmatch(f"({plain})?", child.get(attribute).lower()):
                error = unsupported(f'<sourceGroup {attribute}="{child.get(attribute)}">')
                raise error.at(_where(name, child, child.get("name") or child.tag))
        for member in child.children:
            yield member, member.get("tectonicRegion") or child.get("tectonicRegion")


def _source(element: Element, name: str, setting: str) -> SeismicSource:
    if element.tag not in _PARTS:
        raise unsupported(f"<{element.tag}>")
    check_parts(element, _PARTS[element.tag])
    tags = [child.tag for child in element.children]
    if repeated := [tag for tag in tags if tags.count(tag) > 1]:
        raise InputError("It has <{tag}> twice.", "Correct it.", tag=repeated[0])
    geometry = element.at(_PARTS[element.tag][0])
    if "Fault" in element.tag:
        return _fault(element, geometry, name, setting)
    style = _scattered_style(element, geometry)
    lists = [numbers(each.text, each.tag) for each in geometry.all("pos", "posList")]
    places = [each.reshape(-1, 2)[:, ::-1] for each in lists]
    if element.tag == "areaSource":
        outline = (_rings(places),)
        return SeismicSource(name, setting, *rates_of(element), style, outline=outline)
    (points,) = places
    if element.tag == "pointSource":
        return SeismicSource(name, setting, *rates_of(element), style, points)
    rates = rates_of_points(element.at("multiMFD"), len(points))
    return SeismicSource(name, setting, *rates, style, points)


def _sizing(element: Element) -> tuple[str, float]:
    """Return a source's scaling law and aspect ratio."""
    law = element.value("magScaleRel")
    if law not in AREA_LAWS:
        raise unsupported(f"<magScaleRel>{law[:60]}</magScaleRel>")
    check_parts(element.at("ruptAspectRatio"), ())
    return law, number(element, "ruptAspectRatio")


def _scattered_style(element: Element, geometry: Element) -> RuptureStyle:
    planes = element.at("nodalPlaneDist")
    depths = element.at("hypoDepthDist")
    check_parts(planes, ["nodalPlane"])
    check_parts(depths, ["hypoDepth"])
    for depth in depths.children:
        for attribute in depth.attributes.keys() - {"probability", "depth"}:
            raise unsupported(f"<hypoDepth {attribute}>")
    if not planes.children:
        raise InputError("It has no nodal plane.", "Correct it.")
    angles = ("probability", "strike", "dip", "rake")
    return RuptureStyle(
        tuple(NodalPlane(*(number(each, name) for name in angles)) for each in planes.children),
        tuple(
            Depth(number(each, "probability"), number(each, "depth")) for each in depths.children
        ),
        number(geometry, "upperSeismoDepth"),
        number(geometry, "lowerSeismoDepth"),
        *_sizing(element),
    )


def _rings(rings: list[FloatArray]) -> tuple[FloatArray, ...]:
    """Return the rings of an area with their sides along geodesics, as OpenQuake has them."""
    found = []
    for ring in rings:
        for corner in (ring.min(axis=0), ring.max(axis=0)):
            checked("lat", corner[0])
            checked("lon", corner[1])
        sides = inverse(*ring.T, *np.roll(ring, -1, axis=0).T)
        steps = np.ceil(sides.distance_km / _SIDE_KM).astype(int)
        side = np.repeat(np.arange(len(ring)), steps)
        share = (np.arange(len(side)) - (np.cumsum(steps) - steps)[side]) / steps[side]
        lat, lon = forward(
            ring[side, 0], ring[side, 1], sides.azimuth[side], share * sides.distance_km[side]
        )
        found.append(np.column_stack([lat, unwrap(lon, rings[0][0, 1])]).round(6))
    area = Polygon(found[0], found[1:])
    if not (area.is_valid and area.area > 0):
        raise InputError("Its outline crosses itself, or encloses nothing.", "Correct it.")
    west = min(ring[:, 1].min() for ring in found)
    turn = 360 * ((west < -180) - (west > 180).astype(int))
    return tuple(np.add(ring, [0, turn]) for ring in found)


def _fault(element: Element, geometry: Element, name: str, setting: str) -> SeismicSource:
    floats = element.tag != "characteristicFaultSource"
    if not floats:
        check_parts(geometry, _SURFACES)
    planes = tuple(openquake_planes(element))
    mechanism = (NodalPlane(1.0, 0.0, 90.0, number(element, "rake")),)
    style = RuptureStyle(mechanism)
    if floats:
        area_law, aspect = _sizing(element)
        style = replace(style, area_law=area_law, aspect=aspect)
    return SeismicSource(name, setting, *rates_of(element), style, planes=planes, floats=floats)


def _with_points_joined(sources: list[SeismicSource]) -> list[SeismicSource]:
    """Join many single points that break alike into one source, which is far quicker to sum."""
    groups: dict[object, list[SeismicSource]] = {}
    for source in sources:
        is_point = len(source.points) == 1 and source.rates.ndim == 1
        groups.setdefault((source.setting, source.style) if is_point else source, []).append(source)
    joined = []
    for group in groups.values():
        if len(group) <= _MOST_NAMED_POINTS:
            joined += group
            continue
        sizes, rates = on_shared_magnitudes([(each.sizes, each.rates) for each in group])
        points = np.concatenate([each.points for each in group])
        name = f"{group[0].name} … {group[-1].name}"
        joined.append(replace(group[0], name=name, sizes=sizes, rates=rates, points=points))
    return joined
