"""The names of the months, and the calendar that spreadsheets show."""

from __future__ import annotations

import unicodedata

_MONTHS = (
    "january gennaio janvier enero",
    "february febbraio fevrier febrero",
    "march marzo mars",
    "april aprile avril abril",
    "may maggio mai mayo",
    "june giugno juin junio",
    "july luglio juillet julio",
    "august agosto aout",
    "september settembre septembre septiembre setiembre",
    "october ottobre octobre octubre",
    "november novembre noviembre",
    "december dicembre decembre diciembre",
)
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii".split()
_FIRST_GREGORIAN_DAY = 2_299_161  # 15 October 1582, as a Julian day number
SPREADSHEET_EPOCH = 2_415_019  # 30 December 1899


def plain_letters(text: str) -> str:
    """In lower case and without accents."""
    return "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    ).lower()


def month_of(word: str, roman: bool = False) -> int:
    """From a name or its first three letters or more; 0 if it is none."""
    word = plain_letters(word).rstrip(".")
    if roman and word in _ROMAN:
        return _ROMAN.index(word) + 1
    months = [n for n, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return months[0] if len(months) == 1 and len(word) >= 3 else 0


def day_number(year: int, month: int, day: int) -> int:
    """The Julian day number of a Gregorian date, in which 1 BC is the year 0."""
    years = year + 4800 - (month < 3)
    months = (month + 9) % 12
    leap_days = years // 4 - years // 100 + years // 400
    return day + (153 * months + 2) // 5 + 365 * years + leap_days - 32_045


def shown_date(number: int) -> tuple[int, int, int]:
    """Year, month and day as a spreadsheet shows them: Julian before 15 October 1582.

    >>> shown_date(day_number(1457, 1, 3)), shown_date(day_number(1976, 5, 6))
    ((1456, 12, 25), (1976, 5, 6))
    """
    centuries = 0
    days = number + 32_082
    if number >= _FIRST_GREGORIAN_DAY:
        centuries = (4 * (number + 32_044) + 3) // 146_097
        days = number + 32_044 - 146_097 * centuries // 4
    years = (4 * days + 3) // 1461
    days -= 1461 * years // 4
    months = (5 * days + 2) // 153
    year = 100 * centuries + years - 4800 + months // 10
    return year - (year <= 0), (months + 2) % 12 + 1, days - (153 * months + 2) // 5 + 1


def iso_date(year: int, month: int = 0, day: int = 0) -> str:
    """Without the parts that are 0. A negative year is BC."""
    parts = [f"{year:0{4 + (year < 0)}d}", f"{month:02d}", f"{day:02d}"]
    return "-".join(parts[: 1 + bool(month) + bool(month and day)])
