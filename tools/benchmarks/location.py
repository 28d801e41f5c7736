"""Locating one field."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from isoseist.core import Field, Source, load_model, locate, simulate

from .clock import Row, seconds


def measure() -> Iterator[Row]:
    model = load_model("auto")
    rng = np.random.default_rng(1)
    field = Field.of(simulate(model, [Source(35, 136, magnitude=6.5)], 500, 200, rng))
    first, later = (seconds(partial(locate, field, model), repeats) for repeats in (1, 5))
    yield (
        "Locating a field of 500 reports",
        f"{first:.2f} s",
        f"{later:.2f} s for each further field",
    )
