"""Terms that explain themselves on hover."""

from __future__ import annotations

import html
import re
from functools import lru_cache

from ...core.support.language import language, tr_message
from ...core.support.messages import Message

_TERMS: tuple[tuple[str, Message], ...] = (
    ("I0", Message("The epicentral intensity: the degree typical of the worst-hit area.")),
    ("Mw", Message("The moment magnitude, measured by instruments.")),
    ("Me", Message("A magnitude estimated from felt reports, as old earthquakes have.")),
    ("ML", Message("The local, or Richter, magnitude.")),
    ("MCS", Message("Mercalli-Cancani-Sieberg, the scale of intensity of Italian surveys.")),
    ("EMS-98", Message("The European Macroseismic Scale, which allows for the kind of building.")),
    ("MMI", Message("Modified Mercalli, the scale of intensity of ShakeMap.")),
    (
        Message("log score"),
        Message(
            "How surprised a model was by what was observed. Lower is better: 0 is certainty, and "
            "a blind guess among 12 degrees scores 2.48."
        ),
    ),
    (Message("mode"), Message("The single most probable degree.")),
    (Message("median"), Message("The degree that has an even chance of being reached.")),
    (Message("strike"), Message("The direction of a fault, clockwise from north.")),
    (Message("dip"), Message("How steeply a fault goes down, from the horizontal.")),
    (
        Message("return period"),
        Message("The mean time between two occurrences. It is no schedule."),
    ),
    (
        Message("completeness"),
        Message("From which year a catalogue misses no earthquake of a size."),
    ),
    (Message("residual"), Message("The observed degree minus the forecast one.")),
)


def tip(text: str, about: str = "") -> str:
    """A tool tip that shows `about` as typed, and explains the terms in it and in `text`."""
    return _tip(str(tr_message(text)), str(tr_message(about)), language())


@lru_cache(maxsize=256)  # the explorer asks for the same ones at each step of a drag
def _tip(text: str, about: str, _language: str) -> str:
    paragraphs = [html.escape(about)] * bool(about)
    whole = f"{text} {about}".replace("&", "")
    for term, meaning in _TERMS:
        word = tr_message(term)
        flags = re.IGNORECASE if isinstance(term, Message) else 0
        if re.search(rf"(?<!\w){re.escape(word)}s?(?!\w)", whole, flags):
            paragraphs.append(f"<b>{html.escape(word)}</b>: {html.escape(tr_message(meaning))}")
    return "".join(f"<p>{paragraph}</p>" for paragraph in paragraphs)
