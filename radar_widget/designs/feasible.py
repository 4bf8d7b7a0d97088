"""Uniform points where an excess is not above zero, however thin that set is.

Where rejection is too slow, subset simulation (Au and Beck) closes in on the set, and
differential evolution (ter Braak) spreads points over it. Its steps are differences
of points, so they fit any shape, and keep a mixture's sum.
"""

from collections.abc import Callable

import numpy as np

from ..core.arrays import Floats

Excess = Callable[[Floats], Floats]  # of each row

_POPULATION = 4096
_LEVELS = 40  # each keeps a quarter: together, 1e-24 of the box
_FEWEST = 200  # points from which the rest can be grown


def close_in(points: Floats, excess: Excess, rng: np.random.Generator) -> Floats:
    """Return some points of the set, given uniform ones around it. None if it fails."""
    values = excess(points)
    for _ in range(_LEVELS):
        if np.count_nonzero(values <= 0) >= _FEWEST:
            return points[values <= 0]
        best = np.argsort(values, kind="stable")[: _POPULATION // 4]
        best = best[values[best] < np.inf]
        if len(best) < _FEWEST:
            break
        level = float(values[best].max())
        points = points[np.resize(best, _POPULATION)]
        points = wander(points, points, excess, level, 5 * points.shape[1], rng)
        values = excess(points)
        if np.ptp(values) < 1e-9 * level or level < 1e-8:  # a floor, or no width
            break
    return points[:0]


def wander(
    points: Floats,
    guides: Floats,
    excess: Excess,
    level: float,
    steps: int,
    rng: np.random.Generator,
) -> Floats:
    """Move each point at random, in a way that leaves a uniform law as it is."""
    points, (n, k) = points.copy(), points.shape
    for _ in range(steps):
        first, second = rng.integers(len(guides), size=(2, n))
        # Mostly the best length for a convex set; at times a leap between its parts.
        length = np.minimum(rng.exponential(1.5 / k, (n, 1)), 1)
        trial = guides.take(first, axis=0) - guides.take(second, axis=0)
        trial *= length
        trial += points
        np.copyto(points, trial, where=(excess(trial) <= level)[:, None])
    return points
