"""The alerts for a catalogue of which much, or one of the largest earthquakes, is left out."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from .intensity import roman
from .support.alerts import MOST_LEFT_OUT, alert
from .support.messages import Message, as_message, decimal, headed, joined, sentences, some

_LARGEST = 5  # how many earthquakes count as the largest, by magnitude and again by I0


def reasons_counted(reasons: Sequence[str]) -> Message:
    """Return how many earthquakes are left out for each reason, such as "3 (no date)"."""
    numbers = Counter(filter(None, reasons))
    parts = (Message("{number:,} ({reason})", number=n, reason=why) for why, n in numbers.items())
    return joined(parts, "; ")


def left_out_alerts(events: pd.DataFrame, reasons: Sequence[str]) -> list[str]:
    """Return an alert if over a tenth of `events` is left out, and one if any of the largest is.

    Args:
        events: A row for each earthquake, indexed by its id.
            The columns `magnitude`, `i0` and `date` are used where there are any.
        reasons: For each row, why it is left out, or an empty text if it is kept.
    """
    is_out = np.array([bool(reason) for reason in reasons], dtype=bool)
    alerts: list[str] = []
    if is_out.sum() > MOST_LEFT_OUT * len(is_out):
        share = Message(
            "{out:,} of {total:,} earthquakes are left out: {reasons}.",
            out=is_out.sum(),
            total=len(is_out),
            reasons=reasons_counted(reasons),
        )
        alerts.append(alert(share))
    known = events.reindex(columns=["magnitude", "i0", "date"])
    ranks = known[["magnitude", "i0"]].astype(float).rank(method="max", ascending=False)
    # Earthquakes that tie for first place are all the largest, however many they are.
    is_first = ranks.eq(ranks.min()) & (ranks.max() > ranks.min())
    rank = ranks.mask(is_first, 1).min(axis=1).to_numpy()
    rows = [row for row in np.argsort(rank, kind="stable") if is_out[row] and rank[row] <= _LARGEST]
    if rows:
        named = [_named(str(known.index[row]), known.iloc[row], reasons[row]) for row in rows]
        largest = Message("Left out, though among the largest: {events}.", events=some(named, 3))
        alerts.append(alert(largest))
    return alerts


def _named(event_id: str, event: pd.Series, reason: str) -> Message:
    has_magnitude = pd.notna(event["magnitude"])
    size = (
        sentences("M", decimal(event["magnitude"])) if has_magnitude else f"I0 {roman(event['i0'])}"
    )
    # A row that has no id is called after its line, such as "line 5".
    if numbered := re.fullmatch(r"(line|row|feature|record) (\d+)", event_id):
        event_id = sentences(as_message(numbered[1]), numbered[2])
    when = event["date"] if isinstance(event["date"], str) and event["date"] else event_id
    return sentences(size, joined(["(", headed(when, reason), ")"], ""))
