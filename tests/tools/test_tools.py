import doctest
import importlib
import pkgutil

import isoseist.core
import pandas as pd


def test_the_import_check_catches_each_kind_of_mistake(python, root, write, tmp_path):
    for folder in ("core", "ui/maps"):
        (tmp_path / folder).mkdir(parents=True)
    write(
        "import numpy\nfrom qgis.core import Qgis\ndef f():\n    from ..ui.maps import x\n",
        "core/a.py",
    )
    write(
        "from ...core import a\nfrom ..dialogs import x\nimport core.a\nimport sklearn\n",
        "ui/maps/b.py",
    )
    ended = python(root / "tools/check_imports.py", tmp_path)
    places = [line.split(": ")[0] for line in ended.stdout.splitlines()]
    assert places == ["core/a.py:2", "core/a.py:4", *(f"ui/maps/b.py:{n}" for n in (2, 3, 4))]
    assert ended.returncode == 1


def test_the_sample_is_what_its_tool_draws(python, root, tmp_path, sample_files):
    assert python(root / "tools/build_sample.py", tmp_path).returncode == 0
    for path in sample_files:
        assert pd.read_csv(tmp_path / path.name).equals(pd.read_csv(path))


def test_the_examples_in_docstrings_run():
    found = pkgutil.walk_packages(isoseist.core.__path__, "isoseist.core.")
    modules = [isoseist.core, *(importlib.import_module(module.name) for module in found)]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) >= 8
