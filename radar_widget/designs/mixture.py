"""Factors whose sum is fixed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.columns import find_columns
from ..core.text import listing
from .constraints import Constraint, quote
from .factors import Factor
from .points import Runs


@dataclass(frozen=True)
class Mixture:
    """The columns `parts`, which sum to `total`."""

    parts: tuple[int, ...]
    total: float

    def check_factors(self, factors: Sequence[Factor]) -> None:
        """Refuse parts that are not linear, or whose bounds leave no room."""
        chosen = [factors[j] for j in self.parts]
        for factor in chosen:
            if factor.scale != "linear":
                raise ValueError(
                    f"{factor.name!r} is part of a mixture, so it cannot be "
                    f"{factor.scale}. Leave out one of the two options."
                )
        least, most = sum(f.low for f in chosen), sum(f.high for f in chosen)
        if min(self.total - least, most - self.total) <= 1e-9 * (most - least):
            raise ValueError(
                f"Within their bounds, {listing([f.name for f in chosen])} sum to "
                f"between {least:g} and {most:g}, which leaves no room for a mixture "
                f"whose sum is {self.total:g}. Widen the bounds."
            )

    def check_runs(self, points: Floats, names: Sequence[str]) -> None:
        """Refuse a run whose sum is off by more than the rounding of a file."""
        x = points[:, self.parts]
        decimals = next((k for k in range(4) if np.array_equal(x.round(k), x)), 4)
        step = np.clip(10.0**-decimals, 0.001 * self.total, 0.02 * self.total)
        wrong = np.abs(x.sum(axis=1) - self.total) > 0.501 * step * len(self.parts)
        for row in np.flatnonzero(wrong)[:1]:
            raise ValueError(
                f"In row {row} (counting from 0), "
                f"{listing([names[j] for j in self.parts])} sum to {x[row].sum():.6g}, "
                f"and the mixture's sum is {self.total:.6g}. Correct the run, or name "
                "every part of the mixture."
            )


def find_mixture(
    given: Any,
    constraints: Sequence[Constraint],
    names: Sequence[str],
    bounds: Floats,
    runs: Runs | None,
) -> Mixture | None:
    """Return the mixture, with the sum that is stated or that runs or bounds show."""
    if isinstance(given, list | tuple) and any(np.ndim(part) for part in given):
        raise ValueError("A design may have one mixture. Give one list of its parts.")
    parts = tuple(sorted(find_columns(() if given is None else given, names)))
    stated = {Mixture(c.columns, c.total) for c in constraints if c.total is not None}
    if len(stated) > 1 or (parts and any(each.parts != parts for each in stated)):
        raise ValueError("A design may have one mixture. Keep one fixed sum.")
    if len(parts) == 1:
        raise ValueError(f"A mixture has two parts or more; got {names[parts[0]]!r}.")
    if not (stated or parts):
        return None
    if stated:
        mixture = stated.pop()
    elif runs is not None:
        sums = runs.values[:, parts].sum(axis=1)
        mixture = Mixture(parts, _roundest(sums))
        if (
            np.median(np.abs(sums - mixture.total))
            > 0.02 * len(parts) * mixture.total
            > 0
        ):
            raise ValueError(
                f"{listing([names[j] for j in parts])} have no fixed sum: it goes from "
                f"{sums.min():.6g} to {sums.max():.6g}. Name every part of the "
                "mixture. If the rest is a filler with no column, give a constraint "
                "on their sum instead."
            )
    else:
        mixture = Mixture(parts, _usual_total(bounds[list(parts)], names, parts))
    if not 0 < mixture.total < np.inf:
        raise ValueError(f"A mixture's sum must be positive; got {mixture.total:g}.")
    return mixture


def _roundest(sums: Floats) -> float:
    """Return the number with the fewest digits that most of the sums are near."""
    middle = float(np.median(sums))
    near = np.quantile(np.abs(sums - middle), 0.9) + 1e-9 * abs(middle)
    near = min(near, 0.01 * abs(middle))
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, 17))
    return next((total for total in rounded if abs(total - middle) <= near), middle)


def _usual_total(bounds: Floats, names: Sequence[str], parts: Sequence[int]) -> float:
    for total in (1.0, 100.0):
        low, high = np.where(np.isnan(bounds), [0, total], bounds).T
        if low.sum() < total < high.sum() and high.max() <= total:
            return total
    middle = float(np.nansum(bounds)) / 2
    example = _roundest(middle * np.array([0.9, 1, 1.1]))
    text = " + ".join(quote(names[j]) for j in parts)
    raise ValueError(
        "The bounds of the mixture fit neither a sum of 1 nor one of 100. Correct "
        f"them, or state the sum as a constraint, such as '{text} == {example:g}'."
    )
