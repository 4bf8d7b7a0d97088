"""The factors of a space, in the terms that planning uses."""

# ruff: noqa: D101, D102

from typing import Any

import numpy as np


class Counted:
    ordered, weighted, when = True, False, None

    def __init__(self, factor: Any) -> None:
        self.count = len(getattr(factor, "levels", ())) or None
        self.scale = factor.scale

    def cell(self, u: Any) -> Any:
        return (u * self.count).astype(np.intp).clip(0, self.count - 1)

    def snap(self, u: Any) -> Any:
        return (self.cell(u) + 0.5) / self.count if self.count else u

    def centres(self) -> Any:
        return (np.arange(self.count) + 0.5) / self.count

    def shares(self) -> Any:
        return np.full(self.count, 1 / self.count)


class Resolved:
    conditional = correlated = correlations = ()

    def __init__(self, resolved: Any) -> None:
        self.own, self.domain, self.free = (
            resolved.factors,
            resolved.domain,
            resolved.free,
        )
        self.factors = [Counted(f) for f in self.own]

    def snap(self, unit: Any) -> Any:
        return np.column_stack(
            [f.snap(u) for f, u in zip(self.factors, unit.T, strict=True)]
        )

    def feasible(self, unit: Any) -> Any:
        return self.domain.contains(unit)

    def active_unit(self, unit: Any) -> Any:
        return np.ones(unit.shape, dtype=bool)

    def from_unit(self, unit: Any) -> Any:
        return np.column_stack(
            [f.from_unit(u) for f, u in zip(self.own, unit.T, strict=True)]
        )
