"""Exact repeats, and the chance that runs on few values would make as many."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ..thresholds import IMPOSSIBLE

# Continuous random runs never repeat, so this test needs no share of the level. The
# multiplier keeps it quiet about chance repeats among rounded values.
_CAUTION = 50


class Repeats(NamedTuple):
    """The first of each set of equal runs, and how unlikely the repeats are."""

    first: Ints
    pvalue: float


def count_distinct(x: Floats) -> int:
    """Return the number of different values."""
    return 1 + int(np.count_nonzero(np.diff(np.sort(x))))


def find_repeats(points: Floats, parts: Sequence[int] = ()) -> Repeats | None:
    """Return the repeats among the rows, if any. The columns `parts` are a mixture."""
    n = len(points)
    if any(count_distinct(x) == n for x in points.T):
        return None
    label, ties = np.zeros(n, dtype=np.intp), []
    for x in points.T:
        level = np.unique_inverse(x).inverse_indices
        ties.append(_equal_pairs(level))
        label = np.unique_inverse(label * n + level).inverse_indices
    observed = _equal_pairs(label)
    if not observed:
        return None
    from scipy.special import gammainc

    # Columns with few values make runs coincide by chance: a Poisson count.
    pairs = n * (n - 1) / 2
    if parts:  # runs that share all the other parts share the last
        del ties[min(parts, key=ties.__getitem__)]
    expected = pairs * np.prod([tied / pairs * (tied > observed) for tied in ties])
    pvalue = np.clip(_CAUTION * gammainc(observed, expected), IMPOSSIBLE, 1)
    return Repeats(np.sort(np.unique(label, return_index=True)[1]), float(pvalue))


def _equal_pairs(labels: Ints) -> int:
    counts = np.bincount(labels)
    return int(counts @ (counts - 1)) // 2
