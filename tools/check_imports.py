"""Check that imports point one way: dialogs, processing, cli -> maps, charts -> core."""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

_NUMERIC = {"numpy", "scipy", "pandas", "shapely", "pyproj"}
_VISIBLE = _NUMERIC | {"qgis", "osgeo", "matplotlib"}
_DRAWING = {"core", "ui.maps", "ui.charts"}

# What each part may import, besides itself and the standard library.
ALLOWED = {
    "core": _NUMERIC,
    "ui.maps": _VISIBLE | _DRAWING,
    "ui.charts": _VISIBLE | _DRAWING,
    "ui.dialogs": _VISIBLE | _DRAWING,
    "ui.processing": _VISIBLE | _DRAWING,
    "ui.cli": _VISIBLE | _DRAWING | {"distributed"},
}


def part_of(module: tuple[str, ...]) -> str:
    return ".".join(module[: 2 if module[:1] == ("ui",) else 1])


def imported_parts(path: Path, package: tuple[str, ...]) -> Iterator[tuple[int, str]]:
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, _absolute(alias.name)) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.lineno, _absolute(node.module or "")
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1]
            base += tuple(node.module.split(".")) if node.module else ()
            yield from ((node.lineno, part_of((*base, alias.name))) for alias in node.names)


def _absolute(module: str) -> str:
    """All plugins share one interpreter, so a bare `core` or `ui` could be anyone's."""
    top = module.split(".")[0]
    return f"{top} by an absolute name" if top in ("core", "ui", "isoseist") else top


def violations(root: Path) -> Iterator[str]:
    standard = set(sys.stdlib_module_names)
    for path in sorted([*root.glob("core/**/*.py"), *root.glob("ui/**/*.py")]):
        package = path.relative_to(root).parts[:-1]
        own = part_of(package)
        for line, part in imported_parts(path, package):
            if part != own and part not in ALLOWED.get(own, set()) | standard:
                yield f"{path.relative_to(root)}:{line}: {own} may not import {part}"


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent
    found = list(violations(root))
    print("\n".join(found) or "Imports point one way.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
