"""A factor: its name, bounds and scale. A new scale is a subclass of `Factor`."""

# ruff: noqa: D102 (the base class documents each method)

from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.errors import CellError
from ..core.text import listing
from .ticks import Ticks, log_values, round_values, tick_labels

_SLACK = 1e-9  # of the width: a run on the boundary may be a rounding error outside
_TAIL = 1e-16  # the ends of an unbounded law are taken this far into it


class Distribution(Protocol):
    """Anything with a distribution function, such as ``scipy.stats.norm(0, 1)``."""

    def cdf(self, x: Any, /) -> Any:
        """Return P(X <= x) for an array x."""


@dataclass(frozen=True)
class Factor:
    """A factor that is uniform between its bounds, and what every scale must answer."""

    name: str
    low: float
    high: float
    guessed: bool = False  # the bounds were not given
    scale: ClassVar[str] = "linear"
    caption: ClassVar[str] = ""  # beside its name on an axis
    bounded: ClassVar[bool] = True  # the bounds are the ends of the scale

    def to_unit(self, x: Floats) -> Floats:
        """Map values to [0, 1], where they should be uniform."""
        return (x - self.low) / (self.high - self.low)

    def from_unit(self, u: Floats) -> Floats:
        """Invert `to_unit`."""
        return (self.low + u * (self.high - self.low)).clip(self.low, self.high)

    def spread(self, u: Floats, noise: Floats) -> Floats:
        """Spread the runs that share a level over its cell, with uniform `noise`."""
        return u

    def check(self, x: Floats) -> None:
        """Refuse a value that the factor cannot take."""
        if self.bounded or not self.guessed:
            self._check_within(x, self.low, self.high)

    def shown(self, x: Floats) -> Any:
        """Return values as the user writes them."""
        return x

    def options(self) -> dict[str, Any]:
        """Return the options of `Design` that declare this scale."""
        return {}

    def ticks(self, most: int = 5) -> Ticks:
        """Return at most `most` positions in [0, 1], and their labels."""
        values = self._round_values(most)
        return self.to_unit(values).clip(0, 1), tick_labels(values)

    @property
    def span(self) -> str:
        """The range and the scale, in words."""
        return f"{self.low:.6g} to {self.high:.6g}{self.caption}"

    def _round_values(self, most: int) -> Floats:
        return round_values(self.low, self.high, most)

    def _check_within(self, x: Floats, low: float, high: float) -> None:
        slack = _SLACK * (high - low) if np.isfinite(high - low) else 0
        for row in np.flatnonzero((x < low - slack) | (x > high + slack))[:1]:
            raise CellError(
                f"The value {x[row]:.12g}",
                row,
                self.name,
                f"is outside its bounds [{low:.12g}, {high:.12g}]. Widen the bounds or "
                "correct the run.",
            )


@dataclass(frozen=True)
class LogFactor(Factor):
    """A factor whose logarithm is uniform."""

    scale, caption = "log", " (log scale)"

    def __post_init__(self) -> None:
        if self.low <= 0:
            raise ValueError(
                f"Column {self.name!r} is on a log scale, so its lower bound must be "
                f"positive; got {self.low:g}."
            )

    def to_unit(self, x: Floats) -> Floats:
        low, high = np.log([self.low, self.high])
        return (np.log(np.maximum(x, self.low)) - low) / (high - low)

    def from_unit(self, u: Floats) -> Floats:
        low, high = np.log([self.low, self.high])
        return np.exp(low + u * (high - low)).clip(self.low, self.high)

    def options(self) -> dict[str, Any]:
        return {"log": [self.name]}

    def _round_values(self, most: int) -> Floats:
        return log_values(self.low, self.high, most)


@dataclass(frozen=True)
class DiscreteFactor(Factor):
    """A factor with a few levels, each with an equal cell of [0, 1].

    Levels that are words have `labels`, and are held as the numbers 1, 2, 3 and so on.
    """

    levels: tuple[float, ...] = ()
    labels: tuple[Any, ...] = ()
    declared: bool = False  # in full, and not read off the runs
    scale, caption, bounded = "discrete", " (levels)", False

    def index(self, x: Floats) -> Ints:
        """Return the position in `levels` of the level nearest to each value."""
        order = np.argsort(self.levels)
        rising = np.array(self.levels)[order]
        return order[np.searchsorted((rising[1:] + rising[:-1]) / 2, x)]

    def to_unit(self, x: Floats) -> Floats:
        return (self.index(x) + 0.5) / len(self.levels)

    def from_unit(self, u: Floats) -> Floats:
        count = len(self.levels)
        return np.array(self.levels)[(u * count).astype(np.intp).clip(0, count - 1)]

    def spread(self, u: Floats, noise: Floats) -> Floats:
        return u + (noise - 0.5) / len(self.levels)

    def check(self, x: Floats) -> None:
        super().check(x)
        nearest = np.array(self.levels)[self.index(x)]
        for row in np.flatnonzero(~np.isclose(x, nearest, _SLACK, 0))[:1]:
            raise self.unknown(f"{x[row]:.12g}", row)

    def unknown(self, value: str, row: int) -> CellError:
        """Return the error for a value that is no level."""
        after = f"is none of its levels, {listing(self._texts())}. Correct the run, or "
        return CellError(f"The value {value}", row, self.name, f"{after}declare it.")

    def shown(self, x: Floats) -> Any:
        if not self.labels:
            return x
        import pandas as pd

        return pd.Categorical.from_codes(self.index(x), pd.Index(self.labels))

    def options(self) -> dict[str, Any]:
        levels = list(self.labels or self.levels) if self.declared else None
        return {"discrete": {self.name: levels}}

    def ticks(self, most: int = 5) -> Ticks:
        count = len(self.levels)
        step = -(-count // most)
        return (np.arange(0, count, step) + 0.5) / count, self._texts()[::step]

    @property
    def span(self) -> str:
        return f"{len(self.levels)} levels: {listing(self._texts(), 6)}"

    def _texts(self) -> list[str]:
        return [*map(str, self.labels)] or tick_labels(np.array(self.levels))


@dataclass(frozen=True)
class MarginalFactor(Factor):
    """A factor with a distribution of its own, cut to the probabilities `kept`."""

    distribution: Any = None
    kept: tuple[float, float] = (0.0, 1.0)
    scale, caption, bounded = "marginal", " (by quantile)", False

    def to_unit(self, x: Floats) -> Floats:
        distribution, problem = (
            self.distribution,
            f"The marginal of column {self.name!r}",
        )
        remedy = "Give a continuous distribution such as scipy.stats.norm(300, 30)."
        if hasattr(distribution, "pmf") and not hasattr(distribution, "pdf"):
            raise ValueError(f"{problem} is discrete. Declare the column in discrete.")
        try:
            with np.errstate(all="ignore"):  # far in a tail; the result is checked
                u = np.asarray(distribution.cdf(x), dtype=float)
        except (AttributeError, TypeError) as error:
            raise ValueError(
                f"{problem} has no usable cdf ({error}). {remedy}"
            ) from None
        if u.shape != x.shape or not ((u >= 0) & (u <= 1)).all():
            raise ValueError(f"{problem} gives no probability for some runs. {remedy}")
        return (u - self.kept[0]) / (self.kept[1] - self.kept[0])

    def from_unit(self, u: Floats) -> Floats:
        distribution, (low, high) = self.distribution, self.kept
        if invert := getattr(distribution, "ppf", None) or getattr(
            distribution, "icdf", None
        ):
            x = np.asarray(invert((low + u * (high - low)).clip(_TAIL, 1 - _TAIL)))
        else:
            x = self._bisect(u.clip(_TAIL, 1 - _TAIL))
        return x if self.guessed else x.clip(self.low, self.high)

    def check(self, x: Floats) -> None:
        super().check(x)
        if callable(support := getattr(self.distribution, "support", None)):
            self._check_within(x, *map(float, support()))

    def options(self) -> dict[str, Any]:
        return {"marginals": {self.name: self.distribution}}

    @property
    def span(self) -> str:
        return "its own distribution"

    def _round_values(self, most: int) -> Floats:
        low, high = self.from_unit(np.array([0.05, 0.95]))
        return round_values(low, high, min(most, 4))

    def _bisect(self, u: Floats) -> Floats:
        # On this scale, halving reaches any float from 1e-100 to 1e100 in 64 steps.
        t, step = np.zeros(u.shape), 240.0
        for _ in range(64):
            with np.errstate(all="ignore"):
                below = self.to_unit(1e-100 * np.sinh(t)) < u
            t, step = t + np.where(below, step, -step), step / 2
        return 1e-100 * np.sinh(t)
