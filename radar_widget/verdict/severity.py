"""How much a defect matters, and making a `Finding` of it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..analysis.findings import Finding, Kind, Severity
from ..analysis.projection import Projection
from ..core.arrays import Floats, frozen
from ..designs.design import Design

MISPLACED_SHARE = 0.1
CORRELATION = 0.5
_COSTLY_RUNS = 33  # effective runs under which a surrogate's error passes a tenth
COPIED = 0.99  # the correlation of columns that are called copies

BEYOND_DOUBT = 1e-12  # a p-value that no further search could change to any effect
IMPOSSIBLE = 1e-300  # the p-value of what continuous random runs never do


class Message(NamedTuple):
    """A defect in words."""

    cause: str
    headline: str
    advice: str
    kind: Kind = "uneven"


class Bars(NamedTuple):
    """A significant defect is major past any of these. benchmarks/cost.py says why."""

    effective_runs: float
    misplaced_share: float
    empty_share: float

    @classmethod
    def of(cls, n: int, order: int) -> "Bars":
        """Return the bars for n runs, along a direction that mixes `order` factors."""
        root = math.sqrt(n)
        band = min(max(0.1, 2.5 / root), 0.15)
        if order == 1:  # most responses follow single factors most, so more is asked
            return cls(min(0.4 * n, 10 * root), max(MISPLACED_SHARE, 1.36 / root), band)
        runs = max(_COSTLY_RUNS, 2.5 * root)
        return cls(min(0.35 * n, runs), max(MISPLACED_SHARE, 2 / root), band)


def _sizes(projection: Projection) -> tuple[float, float, float]:
    """Return the coarseness, the misplaced share and the empty one, over their bars."""
    n, runs = len(projection.u), max(projection.effective_runs, 1e-9)
    bars = Bars.of(n, len(projection.direction))
    return (
        bars.effective_runs / runs,
        projection.misplaced_share / bars.misplaced_share,
        # Few random runs leave wide bands too, so it must also cost a third of them.
        min(projection.empty_share / bars.empty_share, 2 / 3 * n / runs),
    )


def size_of(projection: Projection) -> float:
    """Return a defect's size, on a scale where 1 parts minor from major."""
    return max(_sizes(projection))


def severity_of(size: float) -> Severity:
    """Return what a defect of this size is called."""
    return "major" if size > 1 else "minor"


def has_one_band(projection: Projection) -> bool:
    """Tell whether one gap makes most of the excess of Greenwood's statistic."""
    n = len(projection.u)
    excess = projection.value("greenwood") - 2 / (n + 2)
    return bool(
        projection.empty_share > max(2 * np.log(n) / n, np.sqrt(max(excess, 0) / 2))
    )


def acts_like(projection: Projection) -> str:
    """Say what the runs are worth along a direction."""
    runs = f"the {len(projection.u):,} runs"
    if projection.effective_runs < 1.5:
        return f"{runs} act like a single one"
    return f"{runs} act like {projection.effective_runs:,.0f} random ones"


def is_coarse_along(projection: Projection) -> bool:
    """Tell whether the gaps are what is bad, more than the misplaced runs."""
    coarseness, misplaced, _ = _sizes(projection)
    lost = 1 - projection.effective_runs / len(projection.u)
    return bool(lost > 0.5 or (lost > 0.1 and coarseness > misplaced))


def how_bad(projection: Projection) -> str:
    """Quote the size that is bad: the runs' worth, or how many are misplaced."""
    if is_coarse_along(projection):
        return acts_like(projection)
    return f"{projection.misplaced_share:.0%} of the runs are misplaced"


def make_finding(
    design: Design,
    columns: Sequence[int],
    projection: Projection,
    statistic: str,
    pvalue: float,
    message: Message,
    *,
    direction: Floats | None = None,
    relation: tuple[int, ...] | None = None,
    correlation: float = 0.0,
) -> Finding:
    """Return the finding whose size is that of `projection`."""
    size = max(size_of(projection), abs(correlation) / CORRELATION)
    return Finding(
        columns=tuple(int(j) for j in columns),
        names=tuple(design.names[j] for j in columns),
        direction=frozen(
            np.array(projection.direction if direction is None else direction)
        ),
        relation=relation,
        statistic=statistic,
        pvalue=float(pvalue),
        severity=severity_of(size),
        effective_runs=max(projection.effective_runs, 0.0),
        empty_share=projection.empty_share,
        misplaced_share=projection.misplaced_share,
        **message._asdict(),
    )
