"""What is said of a model where it is chosen."""

from __future__ import annotations

from ...core.models.auto import Auto
from ...core.models.base import Model
from ...core.models.misfits import type_misfit
from ...core.models.needs import way_for
from ...core.models.record import TrackRecord
from ...core.settings.fitting import SIZES
from ...core.source import Source
from ...core.support.messages import joined, sentences
from .controls import Note, as_tip


class ModelNote(Note):
    """Its scale, range and record in brief, and in full as a tip."""

    _described: object = None

    def describe(self, model: Model, source: Source | None = None) -> None:
        info = model.info
        record = _record_for(model, source)
        if (info, record) == self._described:  # as at each step of a drag
            return
        brief = [info.scale, info.region, info.ranges()]
        records = [each.description for each in info.records]
        if isinstance(model, Auto):
            self.say(info.source)
        elif record:
            self.say(joined([info.scale, record.brief], " · "))
        else:
            self.say(joined(filter(None, brief), " · "))
        self.setToolTip(as_tip(sentences(info.description, *records)))
        self._described = info, record

    def say(self, *texts: str) -> None:
        self._described = None
        super().say(*texts)


def _record_for(model: Model, source: Source | None) -> TrackRecord | None:
    """A model with a choice of sizes has a record for each, in the order of those."""
    records = model.info.records
    sizes = model.variants.get("size", ())
    if source is None or len(sizes) < 2 or len(records) < len(sizes):
        return next(iter(records), None)
    size = way_for(source, model.needs).size
    is_foreign = size == "magnitude" and type_misfit(model.info, source)
    if is_foreign and len(records) > len(sizes):
        return records[len(sizes)]
    return records[[each for each in SIZES if each in sizes].index(size)]
