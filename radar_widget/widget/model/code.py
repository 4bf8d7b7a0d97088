"""The few lines of Python that reproduce the view."""

import os
from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

from ...core.columns import default_names
from ...designs.design import Design
from ...designs.gallery import GALLERY
from ...designs.space import Space
from .settings import Settings
from .sources import Source, Upload, file_name
from .steps import ACTIONS, Step


def python_for(s: Settings) -> str:
    """Return a script that makes the design, its verdict, its radars and the widget."""
    names = s.design.names
    pair = tuple(names[j] for j in s.pair)
    view: dict[str, Any] = {"pair": pair, "angle": round(s.angle, 2)}
    common = {"statistic": s.statistic, "n_angles": s.n_angles}
    lines = [
        "import radar_widget as rw",
        "",
        *_design_lines(s.source),
        _call("diagnosis = rw.diagnose", ["design"], {"alpha": s.alpha}),
        _call("radar = rw.radar2d", ["design", repr(pair)], common),
    ]
    if s.triplet:
        view["triplet"] = tuple(names[j] for j in s.triplet)
        view["n_angles_3d"] = s.n_angles_3d
        options = common | {"n_angles": s.n_angles_3d}
        arguments = ["design", repr(view["triplet"])]
        lines.append(_call("radar_3d = rw.radar3d", arguments, options))
    options = common | view | {"alpha": s.alpha}
    return "\n".join([*lines, _call("rw.RadarWidget", ["design"], options)])


def _design_lines(source: Source) -> list[str]:
    if source.recipe:
        entry = GALLERY[source.label]
        arguments, given = entry.arguments(*astuple(source.recipe))
        function = f"design = rw.designs.{entry.generator.__name__}"
        return [_call(function, [*map(repr, arguments)], given)]
    if source.parent and source.step:
        lines = [*_design_lines(source.parent), _step_line(source, source.step)]
    elif source.file is not None:
        path = repr(file_name(source.file))
        lines = [_call("design = rw.read_design", [path], source.options)]
    else:
        opened = _options_of(source.original) if source.ready_made else source.options
        lines = [
            "# `runs` is your array or data frame.",
            _call("design = rw.Design", ["runs"], opened),
        ]
    if source.edits:
        options = dict(source.edits)
        runs = f"design.to_frame()[{options.pop('columns')!r}]"
        lines.append(_call("design = rw.Design", [runs], options))
    return lines


def _step_line(source: Source, step: Step) -> str:
    if code := ACTIONS[step.action].code:
        given = ", ".join(f"{k}={_literal(v)}" for k, v in step.options.items())
        return f"design = {code.format(given)}"
    options = _options_of(source.original)
    options.pop("names", None)
    runs = "design.to_frame()"
    if "columns" in step.options:
        runs += f"[{list(source.original.names)!r}]"
    return _call("design = rw.Design", [runs], options)


def _options_of(design: Design) -> dict[str, Any]:
    options, names = design.space._options(), list(design.names)
    bounds = list(options.get("bounds", {}).values())
    if len(bounds) == len(names) and len(set(bounds)) == 1:
        options["bounds"] = bounds[0]
    default = design.names == default_names(len(names))
    return options if default else {"names": names} | options


def _space_options(space: Space) -> dict[str, Any]:
    bounds = {f.name: (f.low, f.high) for f in space._resolved.factors if f.bounded}
    return space._options() | {"bounds": bounds, "names": list(space.names)}


def _call(function: str, arguments: list[str], options: Mapping[str, Any]) -> str:
    parts = [*arguments, *(f"{k}={_literal(v)}" for k, v in options.items())]
    line = f"{function}({', '.join(parts)})"
    if len(line) <= 58:  # what the Export tab shows at 800 pixels
        return line
    rows = ["   "]
    for part in parts:
        if len(rows[-1]) + len(part) > 56 and rows[-1].strip():
            rows.append("   ")
        rows[-1] += f" {part},"
    return "\n".join([f"{function}(", *rows, ")"])


def _literal(value: Any) -> str:
    """Return Python for a value, or ``...`` for one that only the user can write."""
    if isinstance(value, Space):
        return _call("rw.Space", [], _space_options(value))
    if isinstance(value, range):
        return repr(value)
    if isinstance(value, Upload):
        value = value.name
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        pairs = (f"{_literal(k)}: {_literal(v)}" for k, v in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list | tuple | set):
        items = ", ".join(map(_literal, value))
        return f"({items})" if isinstance(value, tuple) and value[1:] else f"[{items}]"
    return repr(value) if isinstance(value, str | int | float | None) else "..."
