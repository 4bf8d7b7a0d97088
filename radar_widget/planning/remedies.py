"""Carrying out the remedy that a verdict proposes for a problem."""

from typing import Any

import numpy as np

from ..core.text import counted
from ..designs.coerce import DesignLike, as_design
from ..designs.design import Design, redescribed, with_notes
from .extend import extend
from .improve import improve


def apply(design: DesignLike, remedy: Any, **options: Any) -> Design:
    """Return the design that a problem's remedy leads to.

    `options` are for `improve` or `extend`, and win over the remedy's own. The other
    remedies do no search, and ignore them.
    """
    design = as_design(design)
    if remedy.action == "declare":
        return redescribed(design, **remedy.options)
    if remedy.action == "deduplicate":
        return _deduplicated(design)
    planner = {"improve": improve, "extend": extend}[remedy.action]
    return planner(design, **{**remedy.options, **options})  # type: ignore[operator]


def _deduplicated(design: Design) -> Design:
    first = np.sort(np.unique(design.points, axis=0, return_index=True)[1])
    note = f"Removed {counted(len(design) - len(first), 'repeated run')}."
    return with_notes(design.space.design(design.points[first]), [note])
