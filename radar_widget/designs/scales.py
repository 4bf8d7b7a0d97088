"""Mapping each kind of factor into [0, 1], where it should be uniform."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ..core.arrays import Floats
from ..core.columns import Column, Columns, find_columns
from ..core.text import cell
from .bounds import check_inside

# Arbitrary, and unlikely to be the seed that made a user's design.
_JITTER_SEED = 7_302_118_409


class Distribution(Protocol):
    """Anything with a distribution function, such as ``scipy.stats.norm(0, 1)``."""

    def cdf(self, x: Any, /) -> Any:
        """Return P(X <= x) for an array x."""


@dataclass(frozen=True)
class Scales:
    """The positions of the columns that are not uniform between their bounds."""

    log: tuple[int, ...]
    discrete: tuple[int, ...]
    marginals: Mapping[int, Distribution]


def check_scales(
    names: Sequence[str],
    log: Columns | None,
    discrete: Columns | None,
    marginals: Mapping[Column, Distribution] | None,
) -> Scales:
    """Return the scales, if no column has two."""
    if not isinstance(marginals, Mapping | None):
        raise ValueError(
            "marginals must map a column to a distribution, as in "
            f"{{{names[0]!r}: scipy.stats.norm(300, 30)}}."
        )
    laws = marginals or {}
    scales = Scales(
        find_columns(() if log is None else log, names),
        find_columns(() if discrete is None else discrete, names),
        dict(zip(find_columns(laws, names), laws.values(), strict=True)),
    )
    declared = [*scales.log, *scales.discrete, *scales.marginals]
    for j in declared:
        if declared.count(j) > 1:
            raise ValueError(
                f"Column {names[j]!r} is in more than one of log, discrete and "
                "marginals. Keep the one that says how it was sampled."
            )
    return scales


def check_log(
    points: Floats, given: Floats, names: Sequence[str], log: Sequence[int]
) -> None:
    """Refuse a log column with a value or a bound that is not positive."""
    for j in log:
        row = int(points[:, j].argmin())
        if points[row, j] <= 0:
            raise ValueError(
                f"The value {points[row, j]:g} at {cell(row, names[j])} is not "
                "positive, so the column cannot be on a log scale. Take it out of log."
            )
        if given[j, 0] <= 0:
            raise ValueError(
                f"Column {names[j]!r} is on a log scale, so its lower bound must be "
                f"positive; got {given[j, 0]:g}."
            )


def to_unit(
    points: Floats, bounds: Floats, names: Sequence[str], scales: Scales
) -> Floats:
    """Return `points` mapped into the unit cube."""
    plain = not (scales.log or scales.discrete or scales.marginals)
    if plain and (bounds == (0, 1)).all() and 0 <= points.min() <= points.max() <= 1:
        return points  # a large design is not held twice
    unit: Floats = points - bounds[:, 0]
    unit /= bounds[:, 1] - bounds[:, 0]
    for j in scales.log:
        unit[:, j] = log_unit(points[:, j], *bounds[j])
    for j in scales.discrete:
        levels, level = np.unique(points[:, j], return_inverse=True)
        unit[:, j] = (level + jitter(len(points), j)) / len(levels)
    for j, law in scales.marginals.items():
        unit[:, j] = _through_cdf(points[:, j], law, names[j])
    return unit.clip(0, 1, out=unit)


def log_unit(x: Floats, low: float, high: float) -> Floats:
    """Map [low, high] to [0, 1] on a log scale."""
    result: Floats = (np.log(x) - np.log(low)) / (np.log(high) - np.log(low))
    return result


def jitter(n: int, column: int) -> Floats:
    """Return uniform noise for a column, the same on every call."""
    return np.random.default_rng([_JITTER_SEED, column]).random(n)


def _through_cdf(x: Floats, law: Distribution, name: str) -> Floats:
    problem = f"The marginal of column {name!r}"
    remedy = "Give a continuous distribution such as scipy.stats.norm(300, 30)."
    if hasattr(law, "pmf") and not hasattr(law, "pdf"):
        raise ValueError(f"{problem} is discrete. Declare the column in discrete.")
    try:
        u = np.asarray(law.cdf(x), dtype=float)
    except (AttributeError, TypeError) as error:
        raise ValueError(f"{problem} has no usable cdf ({error}). {remedy}") from None
    if u.shape != x.shape or not ((u >= 0) & (u <= 1)).all():
        raise ValueError(f"{problem} gives no probability for some runs. {remedy}")
    if callable(support := getattr(law, "support", None)):
        check_inside(x[:, None], np.array([support()], dtype=float), [name])
    return u
