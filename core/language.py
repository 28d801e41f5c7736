"""Translation of what a user reads. Files and the Python interface stay in English."""

from __future__ import annotations

import json
from typing import Any

from .about import RESOURCES

_catalogue: dict[str, str] = {}


def use_language(code: str) -> None:
    """Choose a language by its code, such as "it" or "it_IT". One that is not there is English."""
    path = RESOURCES / "translations" / f"{code[:2].lower()}.json"
    _catalogue.clear()
    if code[:2].isalpha() and path.is_file():
        _catalogue.update(json.loads(path.read_text(encoding="utf-8")))


def tr(text: str, /, **values: Any) -> str:
    """The text in the chosen language, with `values` put in for its {names}."""
    translated = _catalogue.get(text, text)
    return translated.format(**values) if values else translated
