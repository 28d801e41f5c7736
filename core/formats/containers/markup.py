"""XML and JSON, parsed within limits. XML entity declarations are refused."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from typing import Any, Callable
from xml.parsers import expat

import numpy as np

from ...support.errors import InputError
from ..content import MAX_NESTING, decode

_JSON_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?', re.DOTALL)
_DECLARED_ENCODING = re.compile(rb"""\A\s*<\?xml[^>]*encoding=["']([\w-]+)""")


def _too_deep(name: str) -> InputError:
    return InputError(
        "{name} is nested more deeply than the limit of {limit} levels.",
        "Export it again.",
        name=name,
        limit=MAX_NESTING,
    )


def stream_xml(
    data: bytes,
    name: str,
    start: Callable[[str, dict[str, str], int], object],
    end: Callable[[str], object],
    text: Callable[[str], object],
) -> None:
    """Call back for each element, with its name less any prefix, its attributes and its line."""
    parser = expat.ParserCreate()
    depth = 0

    def on_start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_NESTING:
            raise _too_deep(name)
        start(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber)

    def on_end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2])

    def on_entity(*_: object) -> None:
        raise InputError(
            "{name} declares XML entities, which are unsafe.", "Export it without them.", name=name
        )

    parser.buffer_text = True
    parser.StartElementHandler = on_start
    parser.EndElementHandler = on_end
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = on_entity
    declared = _DECLARED_ENCODING.match(data[:200])
    encoding = declared[1].decode() if declared else ""
    content = decode(data, name, "" if re.match("(?i)utf|(us-)?ascii", encoding) else encoding)[0]
    try:
        parser.Parse(content.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(
            "{name}, line {line}: the XML is damaged ({reason}).",
            "Download or export it again.",
            name=name,
            line=error.lineno,
            reason=expat.ErrorString(error.code),
        ) from None


@dataclass
class Element:
    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    line: int = 0
    children: list[Element] = field(default_factory=list)
    text: str = ""

    def all(self, *tags: str) -> list[Element]:
        """Every element below this one that has one of these names, in document order."""
        found = []
        pending = self.children[::-1]
        while pending:
            element = pending.pop()
            if element.tag in tags:
                found.append(element)
            pending += element.children[::-1]
        return found

    def at(self, path: str) -> Element:
        """The first element along a path such as "latitude/value"; an empty one if none is."""
        element = self
        for tag in path.split("/"):
            element = next((child for child in element.children if child.tag == tag), _NOTHING)
        return element

    def value(self, path: str) -> str:
        return self.at(path).text.strip()

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip()


_NOTHING = Element("")


def parse_xml(data: bytes, name: str) -> Element:
    """The document, as an element above its root."""
    stack = [Element("document")]

    def start(tag: str, attributes: dict[str, str], line: int) -> None:
        stack.append(Element(tag, attributes, line))
        stack[-2].children.append(stack[-1])

    def text(content: str) -> None:
        if stack[-1].text or not content.isspace():
            stack[-1].text += content

    stream_xml(data, name, start, lambda tag: stack.pop(), text)
    return stack[0]


def parse_json(text: str, name: str) -> Any:
    outside = np.frombuffer(_JSON_STRING.sub("", text).encode(), dtype=np.uint8) | 0x20
    brackets = outside[(outside == ord("{")) | (outside == ord("}"))]  # [ and ] differ by one bit
    if brackets.size and np.cumsum(np.where(brackets == ord("{"), 1, -1)).max() > MAX_NESTING:
        raise _too_deep(name)
    try:
        return json.loads(text)
    except ValueError as error:
        line = getattr(error, "lineno", 1)
        raise InputError(
            "{name}, line {line}: the JSON is damaged.",
            "Download or export it again.",
            name=name,
            line=line,
        ) from None
