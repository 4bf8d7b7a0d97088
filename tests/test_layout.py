"""Imports run one way, and every public name can be reached."""

import ast
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import radar_widget as rw

ROOT = Path(rw.__file__).parent
LAYERS = [
    "core",
    "files",
    "designs",
    "inference",
    "surrogate",
    "analysis",
    "verdict",
    "planning",
    "report",
    "widget",
    "classroom",
    "cli",
]
WIDGET_LIBRARIES = {"bqplot", "ipyvolume", "ipywidgets", "traitlets"}


def imports(layer):
    for path in (ROOT / layer).rglob("*.py"):
        package = ".".join(path.relative_to(ROOT.parent).parts[:-1])
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{module}.{a.name}".split(".") for a in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_up_the_list(layer):
    found = list(imports(layer))
    ours = {parts[1] for parts in found if parts[0] == "radar_widget"}
    assert ours - {"__version__"} <= set(LAYERS[: LAYERS.index(layer) + 1])
    others = {parts[0] for parts in found} - sys.stdlib_module_names - {"radar_widget"}
    if layer == "core":
        assert others == {"numpy"}
    if layer == "cli":  # %radar turns a trait's error into a line of its own
        others.discard("traitlets")
    if layer != "widget":
        assert not others & WIDGET_LIBRARIES


def executed(node):
    """Yield the nodes that can run: all but those that only a type checker reads."""
    for child in ast.iter_child_nodes(node):
        if not (
            isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"
        ):
            yield child
            yield from executed(child)


def test_no_files_import_each_other_in_a_circle():
    """An import inside a function counts too."""
    paths = {
        ".".join(path.relative_to(ROOT.parent).with_suffix("").parts): path
        for path in ROOT.rglob("*.py")
    }
    modules = {name.removesuffix(".__init__") for name in paths}
    graph = {}
    for name, path in paths.items():
        found = graph[name.removesuffix(".__init__")] = set()
        for node in executed(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names} & modules
            elif isinstance(node, ast.ImportFrom):
                relative = "." * node.level + (node.module or "")
                base = resolve_name(relative, name.rpartition(".")[0])
                whole = (f"{base}.{alias.name}" for alias in node.names)
                found |= {each if each in modules else base for each in whole} & modules
    assert "radar_widget.designs.space" in graph["radar_widget.designs.design"]
    TopologicalSorter(graph).prepare()  # its CycleError lists the files


@pytest.mark.parametrize("name", rw.__all__)
def test_public_names_load_and_are_documented(name):
    # A dataclass without a docstring is given its signature as one.
    assert not (getattr(rw, name).__doc__ or f"{name}(").startswith(f"{name}(")
