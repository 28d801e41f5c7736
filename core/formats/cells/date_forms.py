"""The ways in which one cell can be a date. Its column decides among them."""

from __future__ import annotations

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from ...support.calendars import SPREADSHEET_EPOCH, day_number, month_of, plain_letters, shown_date
from ...support.numerals import DASHES

_ERA = re.compile(
    r"(?<![a-z])(?:(b\.? ?c\.?(?: ?e\.?)?|a\.? ?c\.?|av\.? ?j\.?[- ]?c\.?)"
    r"|a\.? ?d\.?|c\.? ?e\.?|d\.? ?c\.?|apr?\.? ?j\.?[- ]?c\.?)(?![a-z])"
)
_CLOCK = re.compile(
    r"(?:(?<=\d)t|[ ,_]+|^)(\d\d?[:h]\d\d?(?:[:m]\d\d?(?:[.,]\d+)?s?)?"
    r"|(?<=t)\d\d(?:\d\d){0,2}(?:\.\d+)?)"
    r"(?: ?[ap]m)?(?: ?(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?))*(?![\d:])"
)
_IDLE_WORDS = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|er|o)\b|\b(?:de|del|of|ca|c|circa|utc|gmt)\b|[?~°]"
)
_UNIX_EPOCH = 2_440_588


class Day(NamedTuple):
    """A month or day that is not known is 0."""

    year: int
    month: int = 0
    day: int = 0

    @property
    def is_possible(self) -> bool:
        """In the Julian calendar or the Gregorian."""
        february = 28 + (self.year % 4 == 0 or self.year < 0)
        days = {2: february, **dict.fromkeys((4, 6, 9, 11), 30)}.get(self.month, 31)
        return 0 <= self.month <= 12 and 0 <= self.day <= days and self.year > -10_000

    @property
    def is_future(self) -> bool:
        """By more than the day that time zones can make."""
        today = date.today()
        return self > (today.year, today.month, today.day + 1)


class Written(NamedTuple):
    """`readings` has the day under each form that the text fits, and `clock` the time of day.

    The forms are "plain", which leaves no doubt; "dmy" and "mdy"; "short", for a year of two
    digits; "year only", where words were passed over; and those of a bare number.
    """

    readings: dict[str, Day]
    clock: str = ""


def _of_number(text: str) -> dict[str, Day]:
    whole, _, fraction = text.partition(".")
    number = float(text)
    digits = len(whole)
    found = {}
    if len(whole.lstrip("-")) <= 4:
        year = int(whole)
        if fraction.strip("0"):
            first = day_number(year, 1, 1)
            within = int(number % 1 * (day_number(year + 1, 1, 1) - first))
            found["decimal year"] = Day(*shown_date(first + within)) if year > 1582 else Day(year)
            if len(fraction) == 4 and 0 < year <= 12:  # such as 10.1315, October 1315
                return {"plain": Day(int(fraction), year)}
            return {**found, "plain": Day(year, int(fraction))} if len(fraction) <= 2 else found
        return {"short" if digits <= 2 and year >= 0 else "plain": Day(year)}
    if digits == 5 and number > 0:
        return {"serial": Day(*shown_date(SPREADSHEET_EPOCH + int(number)))}
    if digits == 6 and 0 < int(whole[2:4]) <= 12 and 0 < int(whole[4:]) <= 31:
        return {"short": Day(0)}  # such as 970926
    if digits in (6, 8, 10, 12, 14) and number > 0:
        day = Day(int(whole[:4]), int(whole[4:6]), int(whole[6:8] or 0))
        if (
            int(whole[8:10] or 0) <= 24
            and int(whole[10:12] or 0) < 60
            and (day.month or digits < 10)
        ):
            found["stamp"] = day
    if digits in (7, 8) and number > 0:
        first = int(whole[:-6])
        second = int(whole[-6:-4])
        year = int(whole[-4:])
        found.update(
            {"packed dmy": Day(year, second, first), "packed mdy": Day(year, first, second)}
        )
    elif 1e8 <= abs(number) < 1e14:
        form, seconds = ("epoch s", number) if abs(number) < 1e10 else ("epoch ms", number / 1000)
        found[form] = Day(*shown_date(_UNIX_EPOCH + int(seconds // 86_400)))
    return found


def _of_parts(parts: list[str], has_era: bool) -> dict[str, Day]:
    months = [month_of(part, roman=len(parts) > 1) for part in parts]
    numbers = [part for part in parts if part.isdigit()]
    years = [part for part in numbers if len(part) > 2]
    if sum(map(bool, months)) == 2 and months[0] == 3:  # "mar" is also a Tuesday
        months[0] = 0
    if named := [month for month in months if month]:
        if has_era and not years:
            years = numbers[-1:]
        if len(named) == len(years) == 1 and len(numbers) <= 2:
            numbers.remove(years[0])
            return {"plain": Day(int(years[0]), named[0], *map(int, numbers))}
        return {"short": Day(0)} if numbers and not years else {}
    if len(numbers) < len(parts):
        return {"year only": Day(int(years[0]))} if len(years) == len(numbers) == 1 else {}
    values = [int(number) for number in numbers]
    if len(parts) > 1 and len(parts[0]) == 8:
        return _of_number(parts[0])
    if parts and (len(parts[0]) > 2 or (has_era and len(parts) == 1)):
        return {"plain": Day(*values[:3])} if len(years) <= 1 else {}
    if len(parts) == 2 and years:
        return {"plain": Day(values[1], values[0])}
    if len(parts) >= 3 and (len(parts[2]) > 2 or has_era):
        first, second, year = values[:3]
        return {"dmy": Day(year, second, first), "mdy": Day(year, first, second)}
    return {"short": Day(*values[:3])} if 1 <= len(parts) <= 3 else {}


@lru_cache(maxsize=1024)
def written_date(text: str) -> Written:
    """
    >>> written_date("26 settembre 1997, 09:40")
    Written(readings={'plain': Day(year=1997, month=9, day=26)}, clock='09:40')
    """
    if iso := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:[\d:.]*)Z?)?", text, re.ASCII):
        return Written({"plain": Day(int(iso[1]), int(iso[2]), int(iso[3]))}, iso[4] or "")
    plain = plain_letters(text.translate(DASHES)).strip()[:100]
    if re.fullmatch(r"-?\d{1,14}([.,]\d+)?", plain, re.ASCII):
        return Written(_of_number(plain.replace(",", ".")), plain * (len(plain) > 8))
    clock = _CLOCK.search(plain)
    era = _ERA.search(plain)
    plain = _IDLE_WORDS.sub(" ", _ERA.sub(" ", _CLOCK.sub(" ", plain)))
    is_bc = bool(era and era[1]) or bool(re.match(r"\s*-\d", plain))
    parts = re.findall(
        r"\d{1,14}|[^\W\d_]+", re.sub(r"\bx{2,}\b(?=[-/. x]*$)", "", plain), re.ASCII
    )
    readings = _of_parts(parts, bool(era) or is_bc)
    if is_bc:
        readings = {form: day._replace(year=-day.year) for form, day in readings.items()}
    return Written(readings, clock[1] if clock else " ".join(parts[3:]) * bool(readings))
