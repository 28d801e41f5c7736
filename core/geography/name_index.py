"""Finding places by any of their names."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..support.calendars import plain_letters

_WHOLE, _BEGINNING, _WORD, _INSIDE = range(4)
_SHORTEST_INSIDE = 3
_FOLDED = str.maketrans({**dict(zip("ıøłđ-", "iold ")), **dict.fromkeys("'’‘`ʻ.")})


class NameIndex:
    """`others` has each place's other names in plain letters, with | between them."""

    def __init__(self, names: Sequence[str], others: Sequence[str]) -> None:
        own = [name.lower() if name.isascii() else plain_letters(name) for name in names]
        text = "".join(f"|{name}|{more}|\n" for name, more in zip(own, others))
        for letter, plain in _FOLDED.items():  # far quicker than `translate`
            text = text.replace(chr(letter), plain or "")
        self._text = text
        self._ends = np.cumsum([len(line) + 1 for line in text.split("\n")])

    def matches(self, text: str) -> dict[int, int]:
        """By row, how well it matches: 0 is best, and is for any whole name."""
        wanted = " ".join(plain_letters(text).translate(_FOLDED).replace("|", " ").split())
        if not wanted:
            return {}
        wanted = re.sub(r"\b(l|d|dell|nell|sant) (?=[aeiou])", r"\1", wanted)  # for an apostrophe
        lead = "|" * (len(wanted) < _SHORTEST_INSIDE)
        starts = [m.start() + len(lead) for m in re.finditer(re.escape(lead + wanted), self._text)]
        found: dict[int, int] = {}
        for start, row in zip(starts, np.searchsorted(self._ends, starts).tolist()):
            before = self._text[start - 1]
            after = self._text[start + len(wanted)]
            rank = {"|": _WHOLE if after == "|" else _BEGINNING, " ": _WORD}.get(before, _INSIDE)
            is_own = start == 1 or self._text[start - 2] == "\n"
            rank = 2 * rank + (rank != _WHOLE and not is_own)
            found[row] = min(rank, found.get(row, rank))
        return found
