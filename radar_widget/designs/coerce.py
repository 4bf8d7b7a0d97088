"""Accepting a design in any of its forms."""

import os
from collections.abc import Mapping
from numbers import Number
from typing import Any

from .design import Design

DesignLike = Any  # a Design, an (n, d) array-like, a data frame or a path


def is_several(value: object) -> bool:
    """Tell a mapping from label to design from one table, such as a dict of lists."""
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


def as_design(design: DesignLike, **options: Any) -> Design:
    """Return a `Design`. `options` are those of `Design`, or of `read_design`."""
    if isinstance(design, Design):
        if options:
            raise ValueError(
                f"A Design already has its settings, so {', '.join(options)} cannot "
                "be given with it. Pass design.to_frame() to choose new ones."
            )
        if len(design) < 2:
            raise ValueError("The design has one run. Give at least 2.")
        return design
    if isinstance(design, str | os.PathLike):
        from .reading import read_design  # slow to load, and arrays need none of it

        return read_design(design, **options)
    return Design(design, **options)
