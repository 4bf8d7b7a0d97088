"""Choosing the significant subspaces that hold a defect of their own."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints, Mask
from .orders import RADARS
from .plan import Plan
from .search import Evidence
from .severity import BEYOND_DOUBT, CORRELATION, Bars

_BEYOND_PAIR = 1.5  # a triplet's radar holds its pairs', so it must go well past them
_BEYOND_WAVE = 0.1  # in amplitude


class Suspect(NamedTuple):
    """A subspace with a defect of its own, as the search saw it."""

    row: int  # in the plan
    columns: tuple[int, ...]
    tests: list[str]  # the significant ones
    pvalue: float
    size: float  # before its direction is refined
    correlation: float  # zero unless it is significant


def own_defects(
    evidence: Evidence, lower: Evidence, alpha: float, unmended: Collection[int]
) -> list[Suspect]:
    """Return the suspects, the largest first.

    `lower` is the evidence of the order below. A bad column that is `unmended` shows
    in every subspace that holds it, so those must go well past it.
    """
    subspaces, least = evidence.plan.subspaces, evidence.least
    significant = {test: p <= alpha for test, p in evidence.pvalues.items()}
    if not significant:
        return []
    if evidence.plan.order == 3:
        _discount_pairs(significant, evidence, lower, alpha)
    if unmended:
        clear = ~np.isin(subspaces, list(unmended)).any(axis=1)
        clear |= _beyond_lower(evidence, lower).any(axis=0)
        significant = {test: tells & clear for test, tells in significant.items()}
    found = np.flatnonzero(np.any(list(significant.values()), axis=0))
    sizes, suspects = _rough_size(evidence), []
    for i in found[np.argsort(-sizes[found], kind="stable")].tolist():
        tests = [test for test, tells in significant.items() if tells[i]]
        r = evidence.values["correlation"][i] if "correlation" in tests else 0.0
        columns = tuple(subspaces[i].tolist())
        suspects.append(Suspect(i, columns, tests, least[i], sizes[i], float(r)))
    return suspects


def _rough_size(evidence: Evidence) -> Floats:
    """Guess each subspace's size from the search, before its direction is refined."""
    bars = Bars.of(evidence.runs, evidence.plan.order)
    scales = {
        "ks": 1 / bars.misplaced_share,
        "greenwood": (bars.effective_runs + 2) / 2,
        "correlation": 1 / CORRELATION,
    }
    sizes = [np.abs(v) * scales[t] for t, v in evidence.values.items() if t in scales]
    if "fourier" in evidence.values:
        # Sharp planes k·u = c are worth about 2|k| runs, and blurred ones far more.
        sharpness = evidence.values["fourier"] ** 3
        sizes.append(bars.effective_runs * sharpness / (2 * evidence.mode_numbers))
    return np.max(sizes, axis=0)


def explained_by_pairs(plan: Plan, lower: Evidence | None) -> Mask:
    """Tell which subspaces are triplets whose radars would be discounted anyway."""
    if plan.order < 3 or lower is None:
        return np.zeros(len(plan.subspaces), dtype=bool)
    return np.sum((lower.least < BEYOND_DOUBT)[_inside(plan, lower)], axis=1) >= 2


def _inside(plan: Plan, lower: Evidence) -> Ints:
    """Return, for each subspace, the rows in `lower` of those that it holds."""
    columns = plan.subspaces
    if plan.order == 2:
        return columns
    d = int(lower.plan.subspaces.max()) + 1
    position = np.zeros((d, d), dtype=np.intp)
    position[*lower.plan.subspaces.T] = np.arange(len(lower.plan.subspaces))
    return position[columns[:, [0, 0, 1]], columns[:, [1, 2, 2]]]


def _beyond_lower(evidence: Evidence, lower: Evidence) -> Mask:
    """Tell, for each radar, where it goes well past those of fewer columns."""
    inside = _inside(evidence.plan, lower)
    beyond = np.zeros((len(RADARS), len(inside)), dtype=bool)
    for row, test in zip(beyond, RADARS, strict=True):
        if test in evidence.values and test in lower.values:
            largest = lower.values[test][inside].max(axis=1)
            row[:] = evidence.values[test] > _BEYOND_PAIR * largest
    return beyond


def _discount_pairs(
    significant: dict[str, Mask],
    triplets: Evidence,
    pairs: Evidence,
    alpha: float,
) -> None:
    """Strike out the tests of triplets that their bad pairs account for."""
    inside = _inside(triplets.plan, pairs)
    bad = (pairs.least <= alpha)[inside].sum(axis=1)
    for test, beyond in zip(RADARS, _beyond_lower(triplets, pairs), strict=True):
        if test in significant:
            significant[test] &= (bad == 0) | ((bad == 1) & beyond)
    if "fourier" not in significant or "fourier" not in pairs.values:
        return
    # One bad pair leaves waves in all three columns as they were. The waves of two
    # bad pairs add up to such a wave, but it is no stronger than the weaker of them.
    weaker = np.median(pairs.values["fourier"][inside], axis=1)
    significant["fourier"] &= (bad < 2) | (
        triplets.values["fourier"] > weaker + _BEYOND_WAVE
    )
