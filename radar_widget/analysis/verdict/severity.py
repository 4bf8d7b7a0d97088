"""How much a defect matters, and making a `Finding` of it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, frozen
from ...designs.design import Design
from ..findings import Finding, Kind
from ..projection import Projection

# A significant defect is major past any of these. The search for the worst oblique
# direction makes good designs look coarser, so there the bar is lower.
EFFECTIVE_SHARE = {1: 0.4, 2: 0.35, 3: 0.35}
MISPLACED_SHARE = 0.1
CORRELATION = 0.5

_KINDS: dict[str, Kind] = {
    "log-uniform": "scale",
    "bell-shaped": "scale",
    "unfilled bounds": "bounds",
    "few levels": "levels",
    "uneven levels": "levels",
    "repeated values": "repeated_values",
    "empty band": "gap",
    "lines": "alignment",
    "planes": "alignment",
    "correlation": "dependence",
    "copied columns": "dependence",
}
IMPOSSIBLE = 1e-300  # the p-value of what continuous random runs never do


class Message(NamedTuple):
    """A defect in words."""

    cause: str
    headline: str
    advice: str


def size_of(projection: Projection) -> float:
    """Return a defect's size, on a scale where 1 parts minor from major."""
    n = len(projection.u)
    coarseness = n / max(projection.effective_runs, 1e-9)
    # Few random runs misplace a tenth by chance. So that counts only past their 5%
    # point, 1.36 / √n, or where half of the runs' worth is lost as well.
    significant = max(projection.misplaced_share * n**0.5 / 1.36, coarseness / 2)
    return max(
        coarseness * EFFECTIVE_SHARE[len(projection.direction)],
        min(projection.misplaced_share / MISPLACED_SHARE, float(significant)),
    )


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
    major = size_of(projection) > 1 or abs(correlation) > CORRELATION
    return Finding(
        columns=tuple(int(j) for j in columns),
        names=tuple(design.names[j] for j in columns),
        direction=frozen(
            np.array(projection.direction if direction is None else direction)
        ),
        relation=relation,
        statistic=statistic,
        pvalue=float(pvalue),
        severity="major" if major else "minor",
        effective_runs=max(projection.effective_runs, 0.0),
        empty_share=projection.empty_share,
        misplaced_share=projection.misplaced_share,
        kind=_KINDS.get(message.cause, "uneven"),
        **message._asdict(),
    )
