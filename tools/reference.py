"""Write docs/reference.md: every command, Processing algorithm and public Python name."""

from __future__ import annotations

import argparse
import inspect
from collections.abc import Iterator
from functools import cached_property

from isoseist import core
from isoseist.core.support.about import ROOT
from isoseist.core.support.files import replacing
from isoseist.ui.cli.headless import start_qgis
from isoseist.ui.cli.main import COMMANDS, build_parser

PAGE = ROOT / "docs" / "reference.md"
_HEAD = """# Reference

`python tools/reference.py` writes this page from the code, so do not edit it.
[Command line and Python](commands.md) has examples.
The [glossary](glossary.md) explains the terms.
"""


def _cell(text: object) -> str:
    return " ".join(str(text).split()).replace("|", r"\|")


def _commands() -> Iterator[str]:
    yield "## Commands\n"
    for name in COMMANDS:
        (commands,) = (
            each
            for each in build_parser([name])._actions
            if isinstance(each, argparse._SubParsersAction)
        )
        parser = commands.choices[name]
        yield f"### isoseist {name}\n\n{_cell(parser.description or '')}\n"
        yield "| Argument | Meaning |\n| --- | --- |"
        for action in parser._actions:
            if action.dest != "help" and action.help != argparse.SUPPRESS:
                flags = ", ".join(action.option_strings) or action.metavar or action.dest
                meaning = _cell(action.help or "").replace("%%", "%")
                yield f"| `{flags}` | {meaning} |"
        yield ""


def _algorithms() -> Iterator[str]:
    from isoseist.ui.processing.provider import ALGORITHMS

    yield "## Processing algorithms\n"
    for kind in ALGORITHMS:
        algorithm = kind()
        algorithm.initAlgorithm()
        yield f"### isoseist:{algorithm.name()}\n\n{_cell(kind.about)}\n"
        yield "| Parameter | Meaning |\n| --- | --- |"
        for each in algorithm.parameterDefinitions():
            yield f"| `{each.name()}` | {_cell(each.description())} |"
        yield ""


def _members(kind: type) -> Iterator[str]:
    """Yield a row for each public method and property, with the first line of its docstring."""
    for name in vars(kind):
        member = getattr(kind, name)
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        if name.startswith("_") or not (
            is_method or isinstance(member, (property, cached_property))
        ):
            continue
        if about := inspect.getdoc(member):
            arguments = inspect.signature(member).parameters if is_method else ()
            call = f"({', '.join(each for each in arguments if each != 'self')})" * is_method
            yield f"| `{name}{call}` | {_cell(about.splitlines()[0])} |"


def _python() -> Iterator[str]:
    yield "## Python\n\nAll these are imported from `isoseist.core`.\n"
    for name in sorted(core.__all__, key=str.lower):
        defined = getattr(core, name)
        if not (inspect.isfunction(defined) or inspect.isclass(defined)):
            continue
        call = defined if inspect.isfunction(defined) else defined.__init__
        arguments = [each for each in inspect.signature(call).parameters if each != "self"]
        yield f"### {name}\n\n`{name}({', '.join(arguments)})`\n"
        yield f"```text\n{inspect.getdoc(defined)}\n```\n"
        if inspect.isclass(defined) and (members := list(_members(defined))):
            yield from ("| Member | Meaning |\n| --- | --- |", *members, "")


def page() -> str:
    """Return the page as Markdown. QGIS must have been started."""
    return "\n".join([_HEAD, *_commands(), *_algorithms(), *_python()])


if __name__ == "__main__":
    start_qgis()
    with replacing(PAGE) as temporary:
        temporary.write_bytes(page().encode())
