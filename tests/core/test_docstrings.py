import ast
import inspect
import textwrap

from isoseist import core


def test_every_public_function_and_class_has_a_docstring_of_its_own():
    public = {name: getattr(core, name) for name in core.__all__}
    defined = {
        n: each for n, each in public.items() if inspect.isfunction(each) or inspect.isclass(each)
    }
    trees = {
        name: ast.parse(textwrap.dedent(inspect.getsource(each))) for name, each in defined.items()
    }
    assert len(trees) > 60
    assert [name for name, tree in trees.items() if not ast.get_docstring(tree.body[0])] == []


def test_so_has_every_method_and_property_of_those_classes():
    kinds = [each for name in core.__all__ if inspect.isclass(each := getattr(core, name))]
    members = [
        (kind, node)
        for kind in kinds
        for node in ast.parse(textwrap.dedent(inspect.getsource(kind))).body[0].body
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_")
    ]
    assert len(members) > 200
    assert [
        node.name for kind, node in members if not inspect.getdoc(getattr(kind, node.name))
    ] == []
