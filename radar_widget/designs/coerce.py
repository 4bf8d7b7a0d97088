"""Accepting a design in any of its forms."""

import os
from typing import Any

from .design import Design
from .reading import read_design

DesignLike = Any  # a Design, an (n, d) array-like, a data frame or a path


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
        return read_design(design, **options)
    return Design(design, **options)
