"""The rules for names and docstrings that ruff cannot check."""

import ast
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[1]
NODES = [
    (path.relative_to(ROOT), node)
    for package in ("sphinx_bst", "ipython_ext")
    for path in sorted((ROOT / package).rglob("*.py"))
    for node in ast.walk(ast.parse(path.read_text("utf-8")))
]
PUBLIC_CLASSES = [
    (path, node)
    for path, node in NODES
    if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
]


def test_every_public_class_has_a_docstring():
    assert [node.name for _, node in PUBLIC_CLASSES if not ast.get_docstring(node)] == []


def test_a_class_name_means_one_thing():
    paths = defaultdict(list)
    for path, node in PUBLIC_CLASSES:
        paths[node.name].append(path)
    assert {name: places for name, places in paths.items() if len(places) > 1} == {}
