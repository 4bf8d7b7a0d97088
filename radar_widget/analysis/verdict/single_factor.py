"""Defects of a single factor: naming the cause, and mending it for the search.

A bad column shows in every pair and triplet that holds it. Those are searched with
the column mended, so that it is reported once and hides nothing.
"""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.ordering import jitter
from ...designs.bounds import widened_range
from ...designs.design import Design
from ...designs.factors import LogFactor
from ...inference import pointwise
from ..diagnosis import Finding
from ..projection import Projection
from .repeats import count_distinct
from .severity import MISPLACED_SHARE, Message, acts_like, has_one_band, make_finding

_FEW_LEVELS = 20


@dataclass(frozen=True)
class BadFactor:
    """A column that is not uniform."""

    finding: Finding
    mended: Floats  # uniform, as the null laws need
    viewed: Floats  # without added noise, so that lines and planes stay sharp


def is_coarse(x: Floats) -> bool:
    """Tell whether the values repeat so much that they cannot be continuous."""
    return 2 * count_distinct(x) <= len(x)


def examine_factor(
    design: Design, j: int, x: Floats, u: Floats, statistic: str, pvalue: float
) -> BadFactor:
    """Explain column j, whose values are `x` as given and `u` in [0, 1]."""
    projection = Projection(u[:, None], [1], design.space._domain.over([j]))
    message, rescaled = _explain(design, j, x, u, projection)
    finding = make_finding(design, [j], projection, statistic, pvalue, message)
    if rescaled is not None:
        return BadFactor(finding, rescaled, rescaled)
    _, level, counts = np.unique(u, return_inverse=True, return_counts=True)
    below, ties = (np.cumsum(counts) - counts)[level], counts[level]
    n = len(u)
    ranks = (below + ties / 2) / n
    # A defect of fine grain leaves the large picture, and is best seen as it is.
    fine = (np.abs(ranks - u) <= MISPLACED_SHARE + ties / (2 * n)).all()
    return BadFactor(finding, (below + ties * jitter(n, j)) / n, u if fine else ranks)


def _explain(
    design: Design, j: int, x: Floats, u: Floats, projection: Projection
) -> tuple[Message, Floats | None]:
    """Return the message, and the column rescaled if that alone makes it uniform."""
    name, n, distinct = design.names[j], len(x), count_distinct(x)
    misplaced = f"{projection.misplaced_share:.0%} of the runs are misplaced"
    if name in design.discrete:
        counts = np.unique_counts(x).counts
        return Message(
            "uneven levels",
            f"{name} uses its levels unevenly, from {counts.min():,} to "
            f"{counts.max():,} times each.",
            "Give each level the same number of runs, unless that is intended.",
        ), None
    if distinct <= min(_FEW_LEVELS, n / 2):
        return Message(
            "few levels",
            f"{name} takes only {distinct} levels, so along it "
            f"{acts_like(projection)}.",
            f"If it is meant to, declare it with discrete=[{name!r}] (--discrete on "
            "the command line). If not, give each run its own value, as a Latin "
            "hypercube does.",
        ), None
    if distinct < 0.7 * n:
        return Message(
            "repeated values",
            f"{name} repeats its values: {distinct:,} are distinct among {n:,} runs.",
            "If they were rounded, export more digits. If the plan repeats them on "
            "purpose, as Saltelli's does, check its base sample instead.",
        ), None
    if design.domain == "box" and name not in design.marginals:
        if found := _wrong_scale(design, j, x, u):
            return found
        middle = np.mean(np.abs(u - (u.min() + u.max()) / 2) < np.ptp(u) / 4)
        if middle > 0.65:
            return Message(
                "bell-shaped",
                f"{name} crowds the middle of its range: {misplaced}.",
                "If it was drawn from a normal or another law, declare that with "
                f"marginals={{{name!r}: ...}}. If not, sample it uniformly.",
            ), None
    if has_one_band(projection) and projection.empty_share > projection.misplaced_share:
        below, above = (
            x[2 * u - 1 <= projection.band[0]],
            x[2 * u - 1 >= projection.band[1]],
        )
        low = below.max() if len(below) else design.bounds[j, 0]
        high = above.min() if len(above) else design.bounds[j, 1]
        return Message(
            "empty band",
            f"{name} has no run between {low:.4g} and {high:.4g}, which is "
            f"{projection.empty_share:.0%} of its range.",
            "Add runs there, or check whether failed runs were removed.",
        ), None
    if projection.misplaced_share < pointwise.quantile("ks", n, 0.05):
        return Message(
            "bunched",
            f"The values of {name} come in bunches, so along it "
            f"{acts_like(projection)}.",
            "Spread them evenly, as a Latin hypercube does, or add runs.",
        ), None
    return Message(
        "uneven",
        f"{name} is unevenly filled: {misplaced}, and {acts_like(projection)}.",
        "Check its bounds and declare its true law with log= or marginals=, or sample "
        "it again.",
    ), None


def _wrong_scale(
    design: Design, j: int, x: Floats, u: Floats
) -> tuple[Message, Floats | None] | None:
    name, (low, high) = design.names[j], widened_range(u)
    stretched = (u - low) / (high - low)
    span = f"from {x.min():.4g} to {x.max():.4g}"
    if name not in design.log and x.min() > 0:
        logged = LogFactor(name, *widened_range(x, log=True)).to_unit(x)
        if _is_uniform(logged) and _misplaced(logged) < 0.6 * _misplaced(stretched):
            return Message(
                "log-uniform",
                f"{name} looks log-uniform: its runs, {span}, are even on a log scale.",
                f"If that is intended, declare it with log=[{name!r}] (--log on the "
                "command line).",
            ), logged
    if np.ptp(u) < (0.98 if (fits := _is_uniform(stretched)) else 0.6):
        return Message(
            "unfilled bounds",
            f"{name} does not fill its bounds: its runs, {span}, cover {np.ptp(u):.0%} "
            f"of [{design.bounds[j, 0]:.4g}, {design.bounds[j, 1]:.4g}].",
            "Correct the bounds, or sample the whole range.",
        ), (stretched if fits else None)
    return None


def _misplaced(u: Floats) -> float:
    return Projection(u[:, None], [1]).misplaced_share


def _is_uniform(u: Floats) -> bool:
    projection = Projection(u[:, None], [1])
    return all(
        pointwise.tail(test, len(u), projection.value(test)) > 0.002
        for test in ("ks", "greenwood")
    )
