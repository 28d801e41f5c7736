"""What a user is told: a template and its values, which `language` words when it is shown.

Text that is not a `Message` is the user's own, and is never altered. An f-string or `str.join`
would turn a message into such text, so put messages together with `Message` and `joined`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import reduce
from numbers import Integral, Real
from typing import Any, TypeVar

Key = TypeVar("Key")

_PLAIN_GAP = re.compile(r"\{\w+(:,?(\.\d\d?)?[fg%]?)?\}")


class Message(str):
    """As a string it is the English. A value may be another message, or a `Control`.

    >>> message = Message("Left out {points}.", points=count(1200, "point"))
    >>> print(message, message.template)
    Left out 1,200 points. Left out {points}.
    """

    template: str
    values: Mapping[str, Any]
    general: Message | None = None

    def __new__(cls, template: str, /, **values: Any) -> Message:
        message = super().__new__(cls, template.format(**values) if values else template)
        message.template = str(template)
        message.values = values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), dict(self.values)

    def in_general(self, general: Message) -> Message:
        """Add how it reads of many earthquakes at once, without the values of any one."""
        self.general = general
        return self


@dataclass(frozen=True)
class Control:
    """How a message names something that the user sets, which each front end calls differently.

    Processing falls back on the wording of a window, and Python on the flag.
    """

    flag: str
    window: str
    processing: str = ""
    python: str = ""

    def __str__(self) -> str:
        return str(self.python or self.flag)


def as_message(text: str) -> Message:
    """For a fixed text of the project's own, which is looked up whole."""
    return text if isinstance(text, Message) else Message(text)


def key_text(text: str) -> str:
    """Mark for translation a text that tables hold in English; `as_message` later shows it."""
    return text


def labels(texts: Mapping[Key, str]) -> dict[Key, Message]:
    """The label of each choice."""
    return {key: as_message(text) for key, text in texts.items()}


def joined(parts: Iterable[Any], separator: str = ", ") -> Message:
    values = {f"part{number}": part for number, part in enumerate(parts)}
    return Message(separator.join(f"{{{name}}}" for name in values), **values)


def sentences(*parts: str) -> Message:
    """One after another, without those that are empty."""
    return joined(filter(None, parts), " ")


def headed(heading: Any, text: Any) -> Message:
    return joined([heading, text], ": ")


def all_of(items: Iterable[str]) -> str:
    """With "and" between them. There must be at least one."""
    return reduce(lambda a, b: Message("{first} and {second}", first=a, second=b), items)


def some(items: Iterable[Any], most: int = 5) -> Message:
    """The first few items."""
    every: Any = items if hasattr(items, "shape") else list(items)
    first = joined(every[:most] if len(every) > most else every)
    if len(every) <= most:
        return first
    return Message("{items} and {more:,} more", items=first, more=len(every) - most)


def count(number: float, noun: str) -> Message:
    """A count in words, such as "1 point" or "1,200 points"."""
    whole = round(float(number))
    return Message("{count:,} " + noun + "s" * (whole != 1), count=whole)


def decimal(value: float, form: str = "g") -> Message:
    """Return a number that takes the decimal mark of the language in which it is shown."""
    return Message(f"{{value:{form}}}", value=value)


def day_words(day: date) -> Message:
    """Return a date that is written as the language in which it is shown writes dates."""
    year, month, day_of_month = day.isoformat()[:10].split("-")
    # Translators: how a date is written.
    return Message("{year}-{month}-{day}", year=year, month=month, day=day_of_month)


def stored_messages(texts: Iterable[str]) -> list[dict[str, Any]]:
    """For a file that holds these texts in English: what it takes to word them again."""
    return [_to_json(text) for text in texts if isinstance(text, Message) and text]


def all_restored(stored: Iterable[dict[str, Any]]) -> list[Message]:
    """Return the messages that `stored_messages` stored."""
    return [_from_json(each) for each in stored]


def restored(text: Any, stored: Iterable[dict[str, Any]]) -> Any:
    """The stored message that reads as `text`. Text that the user wrote or edited has none."""
    return next((message for message in all_restored(stored) if message == text), text)


def _to_json(value: Any) -> Any:
    if isinstance(value, Message):
        values = {name: _to_json(each) for name, each in value.values.items()}
        return {"template": value.template, "values": values}
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    return str(value)


def _from_json(content: Any) -> Any:
    if not isinstance(content, dict):
        return content
    template = content["template"]
    values = content["values"]
    if values and "{" in _PLAIN_GAP.sub("", template):
        raise ValueError("A stored message may only have plain gaps.")
    return Message(template, **{name: _from_json(each) for name, each in values.items()})
