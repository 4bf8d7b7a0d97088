"""Imports run one way, and every public name can be reached."""

import ast
import sys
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


@pytest.mark.parametrize("name", rw.__all__)
def test_public_names_load_and_are_documented(name):
    # A dataclass without a docstring is given its signature as one.
    assert not (getattr(rw, name).__doc__ or f"{name}(").startswith(f"{name}(")
