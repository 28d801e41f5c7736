"""The yearly rate of each magnitude, from the distributions of OpenQuake's source models."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ...seismicity import gutenberg_richter
from ...support.arrays import FloatArray
from ...support.errors import InputError, check_number
from ..containers.markup import Element

Rates = tuple[FloatArray, FloatArray]  # the magnitudes, and the earthquakes a year of each

DISTRIBUTIONS = ("truncGutenbergRichterMFD", "incrementalMFD", "arbitraryMFD")
_MOST_DISTINCT, _ROUNDED_TO = 200, 0.05  # of the magnitudes that the points of one source share


def unsupported(what: str) -> InputError:
    """Return the error for a part of the format that is not read, which `what` names."""
    return InputError(
        "Isoseist does not support {what}.",
        "Take it out of the source model, or write it in another form.",
        what=what,
    )


def check_parts(element: Element, known: Collection[str]) -> None:
    """Refuse an element that has a child of any other name than those `known`."""
    for child in element.children:
        if child.tag not in known:
            raise unsupported(f"<{child.tag}>")


def numbers(text: str, name: str) -> FloatArray:
    """Return the numbers in a text. `name` is what an error calls it."""
    try:
        values = np.array(text.replace(",", " ").split(), dtype=float)
    except ValueError:
        values = np.zeros(0)
    if not (values.size and np.isfinite(values).all()):
        raise InputError("{name} is missing, or is not a number.", "Correct it.", name=name)
    return values


def number(element: Element, name: str) -> float:
    """Return the number in an element's attribute or child of this name."""
    first, *more = numbers(element.get(name) or element.value(name), name)
    if more:
        raise InputError("{name} is missing, or is not a number.", "Correct it.", name=name)
    return float(first)


def _truncated(a: float, b: float, smallest: float, largest: float) -> Rates:
    check_number("The a-value", a, -30, 15)
    check_number("The b-value", b, 1e-9, 5)
    check_number("The smallest magnitude", smallest, -2, 10)
    check_number("The largest magnitude", largest, smallest + 0.001, 10)
    return gutenberg_richter(a, b, smallest, largest)


def _incremental(first: float, width: float, rates: FloatArray) -> Rates:
    check_number("The width of a bin", width, 1e-6, 5)
    return (first + width * np.arange(len(rates))).round(6), rates


def _arbitrary(magnitudes: FloatArray, rates: FloatArray) -> Rates:
    if len(magnitudes) != len(rates):
        raise InputError("The rates are not as many as the magnitudes.", "Give one for each.")
    order = np.argsort(magnitudes)
    return magnitudes[order], rates[order]


def rates_of(source: Element) -> Rates:
    """Return the rates of a source that has one of the `DISTRIBUTIONS`."""
    found = [child for child in source.children if child.tag in DISTRIBUTIONS]
    if len(found) != 1:
        raise InputError("It needs one distribution of magnitudes.", "Correct it.")
    (law,) = found
    if law.get("slipRate"):
        raise unsupported(f"<{law.tag} slipRate>")
    if law.tag == "truncGutenbergRichterMFD":
        return _truncated(*(number(law, n) for n in ("aValue", "bValue", "minMag", "maxMag")))
    rates = numbers(law.value("occurRates"), "occurRates")
    if law.tag == "incrementalMFD":
        return _incremental(number(law, "minMag"), number(law, "binWidth"), rates)
    return _arbitrary(numbers(law.value("magnitudes"), "magnitudes"), rates)


def rates_of_points(law: Element, points: int) -> Rates:
    """Return the magnitudes of a <multiMFD>, and their rates by point."""

    def listed(name: str, size: int) -> FloatArray:
        """One value stands for all."""
        values = numbers(law.value(name), name)
        if len(values) not in (1, size):
            raise InputError(
                "{name} has {found:,} values, where {wanted:,} are needed.",
                "Correct it.",
                name=name,
                found=len(values),
                wanted=size,
            )
        return np.broadcast_to(values, size)

    def by_point(name: str) -> list[FloatArray]:
        lengths = listed("lengths", points)
        for length in (lengths.min(), lengths.max()):
            check_number("The number of magnitudes", length, 1, 500)
        ends = np.cumsum(lengths.astype(int))
        return np.split(listed(name, int(ends[-1])), ends[:-1])

    kind = law.get("kind")
    if kind == "truncGutenbergRichterMFD":
        columns = (listed(name, points) for name in ("a_val", "b_val", "min_mag", "max_mag"))
        return on_shared_magnitudes(list(map(_truncated, *columns)))
    if kind == "incrementalMFD":
        starts = listed("min_mag", points), listed("bin_width", points)
        return on_shared_magnitudes(list(map(_incremental, *starts, by_point("occurRates"))))
    if kind == "arbitraryMFD":
        each = map(_arbitrary, by_point("magnitudes"), by_point("occurRates"))
        return on_shared_magnitudes(list(each))
    raise unsupported(f'<multiMFD kind="{kind}">')


def on_shared_magnitudes(laws: list[Rates]) -> Rates:
    """Return the magnitudes that any of some points has, and a row of rates for each point."""
    magnitudes = np.concatenate([own for own, _ in laws])
    rates = np.concatenate([own for _, own in laws])
    check_number("The yearly rate", rates.min(), 0, 1e7)
    for magnitude in (magnitudes.min(), magnitudes.max()):
        check_number("Magnitude", magnitude, -2, 10)
    if len(np.unique(magnitudes)) > _MOST_DISTINCT:
        magnitudes = (np.rint(magnitudes / _ROUNDED_TO) * _ROUNDED_TO).round(6)
    shared, column = np.unique(magnitudes, return_inverse=True)
    row = np.repeat(np.arange(len(laws)), [len(own) for own, _ in laws])
    table = np.zeros((len(laws), len(shared)))
    np.add.at(table, (row, column), rates)
    return shared, table
