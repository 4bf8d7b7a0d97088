"""A mixture as a file gives it, with its parts rounded to a few decimals."""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.text import listing
from ..designs.design import Design
from .repeats import count_distinct

_LEAST_STEPS = 15  # that a part spans: with fewer, its values are levels
_TIED = 0.95  # the share of distinct values under which rounding shows
_SWEEPS = 12
_SEED = 6_204_771_935


class Searched(NamedTuple):
    """Some runs as the search takes them, and a note if that is not as given."""

    points: Floats
    unit: Floats
    notes: list[str]


def unrounded(design: Design, rows: slice | Ints) -> Searched:
    """Return these rows, with each mixture drawn among those that round to it.

    A part cannot be declared discrete, so its ties would else always be a defect.
    """
    points, unit = design.points[rows], design.unit[rows]
    parts = [design.names.index(name) for name in design.mixture]
    x = points[:, parts]
    if not (step := _step(x)):
        return Searched(points, unit, [])
    # A simplex lattice has few decimals too, but takes longer strides.
    strides = np.gcd.reduce(np.rint((x - x[0]) / step).astype(np.int64), axis=0)
    fine = (np.ptp(x, axis=0) >= _LEAST_STEPS * step) & (strides == 1)
    if fine.sum() < 2:
        return Searched(points, unit, [])
    low, high = design.bounds[parts].T
    least, most = ((x + side * step).clip(low, high) for side in (-0.5, 0.5))
    drawn = _within(least, most, unit[:, parts] @ (high - low) + low.sum())
    points, unit = points.copy(), unit.copy()
    points[:, parts] = np.where(fine, drawn, x)  # a coarse part is still told
    unit[:, parts] = ((drawn - low) / (high - low)).clip(0, 1)
    names = listing([design.names[j] for j in np.array(parts)[fine]])
    note = (
        f"The values of {names} are rounded to {step:g}. The tests spread them over "
        "that step, with a fixed seed."
    )
    return Searched(points, unit, [note])


def _step(x: Floats) -> float:
    """Return the unit of the last decimal, or 0 if it makes too few ties to matter."""
    if all(count_distinct(part) > _TIED * len(x) for part in x.T):
        return 0.0
    return next((10.0**-k for k in range(7) if np.abs(x.round(k) - x).max() < 1e-9), 0)


def _within(least: Floats, most: Floats, total: Floats) -> Floats:
    """Draw each row evenly between its limits, given its sum, by Gibbs sampling."""
    rng, width = np.random.default_rng(_SEED), most - least
    x = least + width * ((total - least.sum(axis=1)) / width.sum(axis=1))[:, None]
    for _ in range(_SWEEPS):
        order = rng.permutation(x.shape[1])
        for i, j in zip(order, np.roll(order, 1), strict=True):
            both = x[:, i] + x[:, j]
            low = np.maximum(least[:, i], both - most[:, j])
            high = np.minimum(most[:, i], both - least[:, j])
            x[:, i] = low + (high - low) * rng.random(len(x))
            x[:, j] = both - x[:, i]
    return x
