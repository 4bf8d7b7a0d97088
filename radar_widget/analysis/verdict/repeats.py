"""Runs that repeat earlier ones."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints, frozen
from ...core.text import counted
from ...designs.design import Design
from ..diagnosis import Finding
from .severity import IMPOSSIBLE, MISPLACED_SHARE

# Continuous random runs never repeat, so this test needs no share of the false
# alarms. The factor keeps it quiet about chance repeats among rounded values.
_CAUTION = 50


class Repeats(NamedTuple):
    """The first of each set of equal runs, and how unlikely the repeats are."""

    first: Ints
    pvalue: float


def count_distinct(x: Floats) -> int:
    """Return the number of different values."""
    return 1 + int(np.count_nonzero(np.diff(np.sort(x))))


def find_repeats(points: Floats) -> Repeats | None:
    """Return the repeats among the rows, or None if there are none."""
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
    expected = pairs * np.prod((np.array(ties) - observed) / pairs)
    pvalue = np.clip(_CAUTION * gammainc(observed, expected), IMPOSSIBLE, 1)
    return Repeats(np.sort(np.unique(label, return_index=True)[1]), float(pvalue))


def _equal_pairs(labels: Ints) -> int:
    counts = np.bincount(labels)
    return int(counts @ (counts - 1)) // 2


def repeats_headline(n: int, repeats: Repeats) -> str:
    """Say how many runs repeat, and where the first is."""
    row = int(np.setdiff1d(np.arange(n), repeats.first)[0])
    return (
        f"The design has {counted(n - len(repeats.first), 'repeated run')}: only "
        f"{len(repeats.first):,} of its {n:,} runs are distinct, and the first repeat "
        f"is row {row} (counting from 0)."
    )


def repeats_finding(design: Design, repeats: Repeats) -> Finding:
    """Return the finding. Its size is the share of runs that add nothing."""
    n, d = design.points.shape
    wasted = 1 - len(repeats.first) / n
    return Finding(
        columns=tuple(range(d)),
        names=design.names,
        direction=frozen(np.full(d, d**-0.5)),
        relation=None,
        statistic="greenwood",
        pvalue=repeats.pvalue,
        severity="major" if wasted > MISPLACED_SHARE else "minor",
        effective_runs=float(len(repeats.first)),
        empty_share=0.0,
        misplaced_share=wasted,
        kind="repeats",
        cause="repeated runs",
        headline=repeats_headline(n, repeats),
        advice="A deterministic simulator learns nothing from a repeat: remove the "
        "duplicates, unless they are there to measure noise.",
    )
