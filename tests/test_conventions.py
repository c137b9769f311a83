"""What lets a newcomer read the package: names that mean one thing, and docstrings."""

import ast
import inspect
from collections import defaultdict
from pathlib import Path

import pytest

from tests.support import reference

PACKAGE = Path(__file__).parent.parent / "boundary_model"
MODULES = {
    path.relative_to(PACKAGE).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in PACKAGE.rglob("*.py")
}
CLASSES = [
    (path, node)
    for path, tree in MODULES.items()
    for node in ast.walk(tree)
    if isinstance(node, ast.ClassDef)
]
FUNCTIONS = {name: value for name, value in reference.public_objects() if inspect.isroutine(value)}


def test_no_class_name_is_used_twice():
    homes = defaultdict(list)
    for path, node in CLASSES:
        homes[node.name.lstrip("_")].append(path)
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_every_module_and_class_says_what_it_is():
    described = [*MODULES.items(), *((f"{path}: {node.name}", node) for path, node in CLASSES)]
    assert [name for name, node in described if len((ast.get_docstring(node) or "").split()) < 2] == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_documents_each_argument_its_result_and_what_it_raises(name):
    signature = inspect.signature(FUNCTIONS[name])
    prose, sections = reference.docstring_parts(FUNCTIONS[name])
    documented = [entry.partition(": ")[0].lstrip("*") for entry in sections.get("Args", ())]
    assert prose
    assert documented == [argument for argument in signature.parameters if argument != "self"]
    assert signature.return_annotation is None or sections.keys() & {"Returns", "Yields"}
    assert "Raises" in sections
