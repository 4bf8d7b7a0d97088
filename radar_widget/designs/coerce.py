"""Accepting a design in any of its forms."""

import os
from collections.abc import Mapping
from numbers import Number
from typing import Any

from ..core.columns import find_columns
from .design import Design, rebuilt, redescribed
from .space import Space

DesignLike = Any  # a Design, an (n, d) array-like, a data frame or a path


def is_several(value: object) -> bool:
    """Tell whether a mapping holds designs by label, and not one table's columns."""
    if not isinstance(value, Mapping):
        return False
    return not any(
        getattr(item, "ndim", None) == 1
        or (
            isinstance(item, list | tuple | range)
            and item
            and isinstance(item[0], Number | str)
        )
        for item in value.values()
    )


def as_design(design: DesignLike, min_runs: int = 2, **options: Any) -> Design:
    """Return a `Design`. `options` are those of `Design`, or of `read_design`."""
    if isinstance(design, Design):
        result = _with_options(design, options) if options else design
    elif isinstance(design, str | os.PathLike):
        from .reading import read_design  # slow to load, and arrays need none of it

        result = read_design(design, **options)
    else:
        result = Design(design, **options)
    if len(result) < min_runs:
        raise ValueError("The design has one run. Give at least 2 runs, one a row.")
    return result


def _with_options(design: Design, options: dict[str, Any]) -> Design:
    """Add options to a design's own."""
    for name in options.keys() & {"sheet", "encoding", "sep", "header", "transpose"}:
        raise ValueError(f"{name} applies to files only. Leave it out with a Design.")
    if "names" in options:
        raise ValueError(
            "A Design already has its names. Pass design.to_frame() to give new ones."
        )
    if isinstance(options.get("bounds"), Space):
        return rebuilt(design, **options)
    for key in ("log", "discrete", "marginals", "mixture"):
        if key in options:
            options[key] = _by_name(options[key], design.names)
    if isinstance(options.get("bounds"), Mapping) and "names" not in options["bounds"]:
        options["bounds"] = _by_name(options["bounds"], design.names)
    return redescribed(design, **{k: v for k, v in options.items() if v is not None})


def _by_name(option: Any, names: tuple[str, ...]) -> Any:
    """Return an option with its columns given by name."""
    if option is None:
        return None
    found = [names[j] for j in find_columns(option, names)]
    if isinstance(option, Mapping):
        return dict(zip(found, option.values(), strict=True))
    return found
