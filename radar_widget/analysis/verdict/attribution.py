"""Choosing the significant subspaces that hold a defect of their own."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from .search import RADARS, Evidence
from .severity import CORRELATION, EFFECTIVE_SHARE, MISPLACED_SHARE

_BEYOND_PAIR = 1.5  # a triplet's radar holds its pairs', so it must go well past them
_BEYOND_WAVE = 0.1  # in amplitude
_MAJOR_WAVE = 0.7  # about the amplitude at which gaps open between planes


def own_defects(
    evidence: Evidence, lower: Evidence, alpha: float, unmended: Collection[int]
) -> list[tuple[int, list[str]]]:
    """Return (subspace, its significant tests), the largest first.

    `lower` is the evidence of the order below. Subspaces that hold an `unmended`
    column are passed over, since it would explain them.
    """
    subspaces = evidence.plan.subspaces
    significant = {test: p <= alpha for test, p in evidence.pvalues.items()}
    if evidence.plan.order == 3:
        _discount_pairs(significant, evidence, lower, alpha)
    chosen = np.any(list(significant.values()), axis=0)
    chosen &= ~np.isin(subspaces, list(unmended)).any(axis=1)
    found = np.flatnonzero(chosen)
    return [
        (int(i), [test for test, tells in significant.items() if tells[i]])
        for i in found[np.argsort(-_rough_size(evidence)[found], kind="stable")]
    ]


def _rough_size(evidence: Evidence) -> Floats:
    """Guess each subspace's size from the search, before its direction is refined."""
    major = {
        "ks": MISPLACED_SHARE,
        "greenwood": 2 / (EFFECTIVE_SHARE[evidence.plan.order] * evidence.runs + 2),
        "fourier": _MAJOR_WAVE,
        "correlation": CORRELATION,
    }
    return np.max([np.abs(v) / major[t] for t, v in evidence.values.items()], axis=0)


def _discount_pairs(
    significant: dict[str, NDArray[np.bool_]],
    triplets: Evidence,
    pairs: Evidence,
    alpha: float,
) -> None:
    """Strike out the tests of triplets that their bad pairs account for."""
    d = int(pairs.plan.subspaces.max()) + 1
    position = np.zeros((d, d), dtype=np.intp)
    position[*pairs.plan.subspaces.T] = np.arange(len(pairs.plan.subspaces))
    columns = triplets.plan.subspaces
    inside = position[columns[:, [0, 0, 1]], columns[:, [1, 2, 2]]]
    bad = (pairs.least <= alpha)[inside].sum(axis=1)
    for test in RADARS:
        if test in significant:
            largest = pairs.values[test][inside].max(axis=1)
            beyond = triplets.values[test] > _BEYOND_PAIR * largest
            significant[test] &= (bad == 0) | ((bad == 1) & beyond)
    # One bad pair leaves waves in all three columns as they were. The waves of two
    # bad pairs add up to such a wave, but it is no stronger than the weaker of them.
    weaker = np.median(pairs.values["fourier"][inside], axis=1)
    significant["fourier"] &= (bad < 2) | (
        triplets.values["fourier"] > weaker + _BEYOND_WAVE
    )
