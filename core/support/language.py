"""Wording messages in the user's language, from the catalogues in `resources/translations`.

Column names, keys, stored files and `str(error)` stay in English.
"""

from __future__ import annotations

import gettext
import re
from dataclasses import dataclass, field
from enum import Enum
from numbers import Real
from typing import Any, Callable

from . import po_file
from .about import RESOURCES
from .messages import Control, Message


class FrontEnd(Enum):
    """Where a message is shown. Each value is the field of a `Control` that serves there."""

    WINDOW = "window"
    PROCESSING = "processing"
    COMMAND_LINE = "flag"


@dataclass
class _Catalogue:
    """`forms` has a template's translations, and `form_for` says which a count takes."""

    forms: dict[str, list[str]] = field(default_factory=dict)
    form_for: Callable[[int], int] = lambda count: count != 1
    code: str = "en"

    @classmethod
    def read(cls, content: str) -> _Catalogue:
        catalogue = cls()
        for entry in po_file.entries(content):
            if not entry.text:
                rule = re.search(r"plural=([^;\n]+)", "".join(entry.translations))
                formula = rule[1] if rule else "n != 1"
                catalogue.form_for = gettext.c2py(formula)  # type: ignore[attr-defined]
            elif entry.is_translated:
                catalogue.forms[entry.text] = entry.translations
                catalogue.forms[entry.plural or entry.text] = entry.translations
        return catalogue

    def template_of(self, message: Message) -> str:
        forms = self.forms.get(message.template, [message.template])
        form = self.form_for(message.values.get("count", 1)) if len(forms) > 1 else 0
        return forms[min(form, len(forms) - 1)]


_catalogue = _Catalogue()


def languages() -> list[str]:
    return ["en", *sorted(file.stem for file in (RESOURCES / "translations").glob("*.po"))]


def use_language(code: str) -> None:
    """Choose a language by its code, such as "it" or "it_IT". One that is not there is English."""
    global _catalogue
    known = [name for name in (code, code[:2].lower()) if name in languages()[1:]]
    path = RESOURCES / "translations" / f"{known[0]}.po" if known else None
    _catalogue = _Catalogue.read(path.read_text(encoding="utf-8")) if path else _Catalogue()
    _catalogue.code = known[0] if known else "en"


def language() -> str:
    """The code of the one in use."""
    return _catalogue.code


def tr(template: str, /, **values: Any) -> str:
    """A message that is shown at once, such as a label, in the chosen language."""
    return tr_message(Message(template, **values))


def tr_message(text: str, front_end: FrontEnd = FrontEnd.WINDOW) -> str:
    """A message in the chosen language. Any other text is the user's own, and stays as it is."""
    if not isinstance(text, Message):
        return text
    template = _catalogue.template_of(text)
    if not text.values:
        return template
    values = {name: _worded(value, front_end) for name, value in text.values.items()}
    try:
        return template.format(**values)
    except (KeyError, IndexError, ValueError, AttributeError):  # a slip in the translation
        return text.template.format(**values)


def grouped(number: float) -> str:
    """A whole number in groups of three digits. In Italian, 1,311 would read as a decimal."""
    return f"{_Number(number):,.0f}"


def written(number: float, form: str = "g") -> str:
    """Return a number in a format such as ".1f", with the marks of the language in use."""
    return format(_Number(number), form)


@dataclass(frozen=True)
class _Number:
    value: Any

    def __format__(self, form: str) -> str:
        # Translators: the mark between groups of three digits.
        between_groups = tr(",")
        # Translators: the decimal mark.
        point = tr(".")
        return format(self.value, form).translate({ord(","): between_groups, ord("."): point})


def _worded(value: Any, front_end: FrontEnd) -> Any:
    if isinstance(value, Control):
        value = getattr(value, front_end.value) or value.window
    if isinstance(value, Message):
        return tr_message(value, front_end)
    return _Number(value) if isinstance(value, Real) else value
