"""No Qt6 build of QGIS is at hand, so the source is searched for what Qt6 and PyQt6 removed."""

import ast
import re

import pytest
from qgis.PyQt import QtCore, QtGui, QtWidgets

REMOVED = re.compile(
    r"PyQt5|\bexec_\b|\bprint_\b|QRegExp|QDesktopWidget|QTextCodec|QtWebKit|QMatrix\b|\bqApp\b"
    r"|\.desktop\(\)|[lL]ayout(\(\))?\.setMargin\(|[mM]etrics(\(\))?\.width\(|\.delta\(\)|MidButton|setResizeMode"
    r"|setTabStopWidth|toTime_t|QVariant\(|HighQualityAntialiasing|resources_rc|\.setMapping\("
)
CLASSES = {**vars(QtCore), **vars(QtGui), **vars(QtWidgets)}


def findings(source):
    found = [match[0] for match in REMOVED.finditer(source)]
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            value = getattr(CLASSES.get(node.value.id), node.attr, None)
            if isinstance(value, int) and type(value) is not int:  # an enum without its scope
                found.append(ast.unparse(node))
    return found


@pytest.mark.parametrize("line", ["a = Qt.AlignLeft", "dialog.exec_()", "QFont.Bold", "QRegExp()"])
def test_the_search_finds_what_it_should(line):
    assert findings(line)


def test_the_source_uses_nothing_that_qt6_removed(root):
    paths = [root / "plugin.py", *root.glob("ui/**/*.py")]
    assert {p.name: found for p in paths if (found := findings(p.read_text("utf-8")))} == {}
