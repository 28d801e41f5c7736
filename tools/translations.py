"""Bring each catalogue in resources/translations up to date with the messages in the source.

A new message gets an empty entry. One that has been reworded keeps its old translation, marked
as needing work. Give a language's code to start a catalogue for it.
"""

from __future__ import annotations

import ast
import difflib
import json
import re
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from isoseist.core.support import po_file
from isoseist.core.support.about import RESOURCES, ROOT
from isoseist.core.support.files import replacing

# The functions that take messages, and which of their positional arguments those are.
TAKE_MESSAGES = {
    **dict.fromkeys(("Message", "tr", "key_text", "labels", "check_number", "check_choice"), (0,)),
    **dict.fromkeys(
        ("InputError", "ColumnError", "SmootherError", "EditedError", "ServiceError"), (0, 1)
    ),
    "option": (1, 2),
}
_HEADER = (
    "Project-Id-Version: Isoseist\nLanguage: {code}\nMIME-Version: 1.0\n"
    "Content-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: 8bit\n"
    "Plural-Forms: nplurals=2; plural=(n != 1);\n"
)


@dataclass
class Found:
    """A message in the source: the files that have it, and hints for its translator."""

    plural: str = ""
    files: dict[str, None] = field(default_factory=dict)
    hints: dict[str, None] = field(default_factory=dict)


def shipped_sources() -> list[Path]:
    return [ROOT / "plugin.py", *sorted([*ROOT.glob("core/**/*.py"), *ROOT.glob("ui/**/*.py")])]


def calls(source: str) -> Iterator[tuple[str, ast.Call]]:
    """Each call of a plain name, in the order of the lines."""
    nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(nodes, key=lambda node: (node.lineno, node.col_offset)):
        yield getattr(call.func, "id", ""), call


def _texts(node: ast.AST | None) -> list[str]:
    if isinstance(node, ast.Dict):
        return [text for value in node.values for text in _texts(value)]
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def _in_source(source: str) -> Iterator[tuple[str, str, str]]:
    """Each message's text, plural and hint."""
    lines = source.split("\n")
    for name, call in calls(source):
        hint = lines[call.lineno - 2].partition("# Translators: ")[2]
        if name == "count":
            yield from ((f"{{count:,}} {n}", f"{{count:,}} {n}s", "") for n in _texts(call.args[1]))
        arguments = [call.args[n] for n in TAKE_MESSAGES.get(name, ()) if n < len(call.args)]
        if name == "option":
            arguments += [each.value for each in call.keywords if each.arg in ("choices", "unit")]
        for text in (text for argument in arguments for text in _texts(argument)):
            yield text, "", hint
            if name.endswith("Error"):
                hint = f"Follows: {text}"


def _in_model(content: str) -> Iterator[tuple[str, str, str]]:
    info = json.loads(content)["info"]
    relation = (info["i0_relation"] or {}).get("source", "")
    texts = info["title"], info["region"], info["source"], relation
    return ((text, "", "") for text in (*texts, *(each["data"] for each in info["records"])))


def extract() -> dict[str, Found]:
    messages: dict[str, Found] = {}
    for path in (*shipped_sources(), *sorted(RESOURCES.glob("models/*.json"))):
        read = _in_source if path.suffix == ".py" else _in_model
        for text, plural, hint in read(path.read_text(encoding="utf-8")):
            if re.search(r"[^\W\d]", re.sub(r"\{.*?\}", "", text)) or hint:
                found = messages.setdefault(text, Found(plural))
                found.files[path.relative_to(ROOT).as_posix()] = None
                found.hints[hint] = None
    return messages


def _written(keyword: str, text: str) -> list[str]:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n\n")
    if len(keyword) + len(escaped) <= 76 and "\n" not in escaped:
        return [f'{keyword} "{escaped}"']
    wrapper = textwrap.TextWrapper(
        77, drop_whitespace=False, break_long_words=False, break_on_hyphens=False
    )
    parts = (part for line in escaped.split("\n") for part in wrapper.wrap(line))
    return [f'{keyword} ""', *(f'"{part}"' for part in parts)]


def _block(entry: po_file.Entry) -> str:
    lines = [*entry.comments, *_written("msgid", entry.text)]
    if not entry.plural:
        return "\n".join([*lines, *_written("msgstr", entry.translations[0])])
    lines += _written("msgid_plural", entry.plural)
    for form, text in enumerate(entry.translations):
        lines += _written(f"msgstr[{form}]", text)
    return "\n".join(lines)


def merged(content: str, messages: dict[str, Found], code: str) -> str:
    """A catalogue with an entry for each message. A translator's own comments stay."""
    old = {entry.text: entry for entry in po_file.entries(content)}
    header = old.pop("", po_file.Entry(translations=[_HEADER.format(code=code)]))
    forms = int(re.findall(r"nplurals=(\d+)", header.translations[0] + "nplurals=2")[0])
    unused = [text for text in old if text not in messages]
    entries = [header]
    for text, found in messages.items():
        like = [text] if text in old else difflib.get_close_matches(text, unused, 1, 0.8)
        blank = po_file.Entry(text, found.plural, [""] * (forms if found.plural else 1))
        before = old[like[0]] if like and bool(old[like[0]].plural) == bool(found.plural) else blank
        is_fuzzy = any(before.translations) and not (before.is_translated and before.text == text)
        flags = ["fuzzy"] * is_fuzzy + ["python-brace-format"] * ("{" in text)
        comments = [line for line in before.comments if line[:2] in ("#", "# ")]
        comments += [f"#. {hint}" for hint in found.hints if hint][:3]
        comments += [f"#: {file}" for file in found.files][:3]
        comments += [f"#, {', '.join(flags)}"] * bool(flags)
        entries.append(po_file.Entry(text, found.plural, before.translations, comments))
    return "\n\n".join(map(_block, entries)) + "\n"


def main() -> None:
    messages = extract()
    folder = RESOURCES / "translations"
    for path in sorted({*folder.glob("*.po"), *(folder / f"{code}.po" for code in sys.argv[1:])}):
        content = merged(path.read_text("utf-8") if path.exists() else "", messages, path.stem)
        with replacing(path) as temporary:
            temporary.write_bytes(content.encode())
        left = sum(not entry.is_translated for entry in po_file.entries(content))
        print(f"{path.name}: {len(messages)} messages, {left} to translate.")


if __name__ == "__main__":
    main()
