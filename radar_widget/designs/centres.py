"""Levels at the centres of their cells, without the noise that the radars need."""

from collections.abc import Mapping

import numpy as np

from ..core.arrays import Floats, Ints
from .design import Design
from .factors import DiscreteFactor
from .space import Space


def level_centres(space: Space) -> dict[int, Floats]:
    """Return the centres of the cells of each discrete factor."""
    return {
        j: (np.arange(len(factor.levels)) + 0.5) / len(factor.levels)
        for j, factor in enumerate(space._resolved.factors)
        if isinstance(factor, DiscreteFactor)
    }


def centred_unit(design: Design, rows: Ints | slice = slice(None)) -> Floats:
    """Return a copy of `design.unit`, with each level at its cell's centre."""
    unit = np.array(design.unit[rows])
    for j in level_centres(design.space):
        unit[:, j] = design.space._resolved.factors[j].to_unit(design.points[rows, j])
    return unit


def snap(unit: Floats, levels: Mapping[int, Floats]) -> Floats:
    """Move points to the centres of their levels' cells, in place."""
    for j, centres in levels.items():
        cells = (unit[:, j] * len(centres)).astype(np.intp)
        unit[:, j] = centres.take(cells, mode="clip")
    return unit
