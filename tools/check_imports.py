"""Check that imports point one way: from ui to core, and down the order of their folders."""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]

NOUNS = "*"  # the modules that lie loose in a package and have no line of their own

# Within each package, a part may import only from the lines below its own. Nouns may import one
# another, and folders on one line may not. A folder that is not listed is below them all.
ORDER = {
    "": ["ui", "core"],
    "core": [
        "validation",
        "fitting",
        "impact",
        "scenarios hazard classes location",
        "models",
        "online",
        "formats tectonics",
        NOUNS,
        "ruptures",
        "geography settings",
        "support",
    ],
    "core.models": ["world", "beta_binomial ordered_probit spatial_probit equations"],
    "core.formats": ["agencies", "containers", "roles", "cells"],
    "ui": ["dialogs processing cli", "widgets", "results", "sheets", "layers", "files", "charts"],
}

_NUMERIC = {"numpy", "scipy", "pandas", "shapely", "pyproj"}
_VISIBLE = _NUMERIC | {"qgis", "osgeo", "matplotlib"}
LIBRARIES = {"core": _NUMERIC, "ui": _VISIBLE, "ui.cli": _VISIBLE | {"distributed"}}


def _line_of(root: Path, package: Module, part: str) -> int | None:
    """None for a loose module of a package that orders its folders only."""
    lines = [line.split() for line in ORDER[".".join(package)]]
    if not any(part in line for line in lines):
        if root.joinpath(*package, part).is_dir():
            return len(lines)
        part = NOUNS
    return next((number for number, line in enumerate(lines) if part in line), None)


def _may_import(root: Path, module: Module, target: Module) -> bool:
    shared = next((n for n, pair in enumerate(zip(module, target)) if pair[0] != pair[1]), None)
    if shared is None or ".".join(module[:shared]) not in ORDER:
        return True
    package = module[:shared]
    own, other = (_line_of(root, package, each[shared]) for each in (module, target))
    if own is None or other is None:
        return True
    is_noun = not root.joinpath(*package, module[shared]).is_dir()
    return own < other or (own == other and is_noun)


def _refused(root: Path, module: Module, node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.ImportFrom) and node.level:
        base = module[: -node.level] + tuple(filter(None, (node.module or "").split(".")))
        targets = dict.fromkeys((*base, alias.name) for alias in node.names)
        if base == ("core",) and any(name not in _parts(root / "core") for _, name in targets):
            yield "core's public names, which hide where each comes from"
        elif not all(_may_import(root, module, target) for target in targets):
            yield ".".join(base)
    elif isinstance(node, (ast.Import, ast.ImportFrom)):
        libraries = LIBRARIES.get(".".join(module[:2]), LIBRARIES[module[0]])
        names = [node.module or ""] if isinstance(node, ast.ImportFrom) else []
        for top in (name.split(".")[0] for name in names or [each.name for each in node.names]):
            # All plugins share one interpreter, so a bare `core` or `ui` could be anyone's.
            if top in ("core", "ui", "isoseist"):
                yield f"{top} by an absolute name"
            elif top not in libraries and top not in sys.stdlib_module_names:
                yield top


def _parts(folder: Path) -> set[str]:
    return {path.stem for path in folder.iterdir()}


def violations(root: Path) -> Iterator[str]:
    for path in sorted([*root.glob("core/**/*.py"), *root.glob("ui/**/*.py")]):
        module = path.relative_to(root).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            for name in _refused(root, module, node):
                line = getattr(node, "lineno", 0)
                yield f"{path.relative_to(root)}:{line}: {'.'.join(module)} may not import {name}"


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent
    found = list(violations(root))
    print("\n".join(found) or "Imports point one way.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
