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
