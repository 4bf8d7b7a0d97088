"""The domain that constraints and a mixture leave of a box."""

# ruff: noqa: D102 (the base class documents each method)

import math
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints, Mask
from ..core.distributions import ProjectionCdf
from ..core.domains import BOX, Domain
from ..core.text import listing
from . import feasible
from .constraints import Constraint
from .factors import Factor
from .mixture import Mixture
from .sampled import SIZE, Memory, Sampled

MAX_CONSTRAINED = 100
_SEED = 5_871_203_946
_RARE = 1 / 32  # under this share of the box, rejection gives way to a random walk
_ROUNDING = 1e-9  # of a constraint's usual size
_STEPS = 30  # of the walk, for each factor


class Region(Domain):
    """The space's own law, kept to where the constraints hold.

    Only the `tied` columns, which a constraint or the mixture names, are sampled.
    """

    name, is_box, cost = "constrained", False, Sampled.cost

    def __init__(
        self,
        factors: tuple[Factor, ...],
        constraints: tuple[Constraint, ...],
        mixture: Mixture | None,
    ) -> None:
        self.factors, self.constraints, self.mixture = factors, constraints, mixture
        parts = mixture.parts if mixture else ()
        self.constrained = sorted(
            {*parts, *(j for c in constraints for j in c.columns)}
        )
        if len(self.constrained) > MAX_CONSTRAINED:
            raise ValueError(
                f"The constraints use {len(self.constrained)} factors. The limit is "
                f"{MAX_CONSTRAINED}. A function counts as using all: write it as text."
            )
        self._parts = [self.constrained.index(j) for j in parts]
        self._widths = np.array([factors[j].high - factors[j].low for j in parts])
        self._room = (
            mixture.total - sum(factors[j].low for j in parts) if mixture else 0
        )
        self._views: dict[tuple[int, ...], Sampled] = {}
        self._memory = Memory()

    def __reduce__(self) -> tuple[Any, ...]:
        return make_region, (self.factors, self.constraints, self.mixture)

    def over(self, columns: Sequence[int]) -> Domain:
        key = tuple(int(j) if j in self.constrained else -1 for j in columns)
        if max(key) < 0:
            return BOX
        if key not in self._views:
            sample = [
                self._reference[self.constrained.index(j)]
                if j >= 0
                else _free_column(i)
                for i, j in enumerate(key)
            ]
            self._views[key] = Sampled(sample, self._convex, self._memory)
        return self._views[key]

    def groups(self, subspaces: Ints) -> Iterator[tuple[Ints, Domain]]:
        keys = np.where(np.isin(subspaces, self.constrained), subspaces, -1)
        _, label, counts = np.unique(keys, False, True, True, axis=0)
        order = np.argsort(label.ravel(), kind="stable")
        for rows in np.split(order, counts.cumsum()[:-1]):
            yield rows, self.over(subspaces[rows[0]].tolist())

    def count_groups(self, order: int) -> int:
        k, d = len(self.constrained), len(self.factors)
        ways = (math.comb(k, t) * math.comb(order, t) for t in range(1, order + 1))
        return min(sum(ways), math.comb(d, order))

    def distribution(self, directions: Floats) -> ProjectionCdf:
        return self.over(range(len(self.factors))).distribution(directions)

    def with_width(self, directions: Floats) -> Floats:
        return self.over(range(len(self.factors))).with_width(directions)

    def support(self, direction: Floats) -> tuple[float, float]:
        return self.over(range(len(self.factors))).support(direction)

    def contains(self, unit: Floats) -> Mask:
        constrained = unit[:, self.constrained]
        balance = np.abs(constrained[:, self._parts] @ self._widths - self._room)
        inside = (self._excess(constrained) <= 0) & (balance <= _ROUNDING * self._room)
        return inside & BOX.contains(unit)

    def sample(self, n: int, d: int, rng: np.random.Generator) -> Floats:
        unit = rng.random((n, d))
        if self._share >= _RARE:
            k, batch = (
                len(self.constrained),
                min(int(1.2 * n / self._share) + 50, 4 * SIZE),
            )
            unit[:, self.constrained] = self._reject(lambda: rng.random((batch, k)), n)
        else:
            guides = self._reference.T.copy()
            unit[:, self.constrained] = self._wander(rng.choice(guides, n), guides, rng)
        return unit

    def admit(self, points: Floats, unit: Floats) -> Floats:
        values = {j: points[:, j] for j in self.constrained}
        names = [factor.name for factor in self.factors]
        for constraint, size in zip(self.constraints, self._sizes, strict=True):
            broken = np.flatnonzero(constraint.excess(values, self.factors) > size)
            for row in broken[:1]:
                run = [
                    f"{names[j]} = {self.factors[j].shown(points[[row], j])[0]}"
                    for j in constraint.columns
                ]
                more = f", as do {len(broken) - 1:,} more" * (len(broken) > 1)
                raise ValueError(
                    f"Row {row} (counting from 0), with {listing(run)}, breaks the "
                    f"constraint {constraint}{more}. Remove such runs, or loosen the "
                    "constraint: it must allow for any rounding, and < allows no tie."
                )
        if not self.mixture:
            return unit
        self.mixture.check_runs(points, names)
        # Rounding would give the runs a width where the domain has none.
        unit, parts = unit.copy(), list(self.mixture.parts)
        sums = (unit[:, parts] @ self._widths)[:, None]
        off = np.abs(sums - self._room) > 1e-12 * self._room
        unit[:, parts] *= np.where(off & (sums > 0), self._room / sums.clip(1e-300), 1)
        return unit.clip(0, 1)

    def check_room(self) -> None:
        """Refuse a domain that is empty, or too thin to sample."""
        if not (self._share >= _RARE or len(self._seeds)):
            stated = [
                *map(str, self.constraints),
                *["the mixture"] * bool(self.mixture),
            ]
            functions = any(c.term is None for c in self.constraints)
            hint = " Where a function leaves under 1/1,000 of the box, use a text."
            raise ValueError(
                f"No run within the bounds was found that satisfies {listing(stated)}: "
                "the domain is empty, or too thin to sample. Check the signs and the "
                f"units, or loosen a constraint.{hint * functions}"
            )

    def idle_notes(self) -> list[str]:
        """Say which constraints rule out no run, as after a slip in the units."""
        inside = (np.abs(self._trial - 0.5) <= 0.5).all(axis=1)
        if inside.sum() < 1000 or not self.constraints:
            return []
        values = self._values(self._trial[inside])
        return [
            f"The constraint {constraint} rules out nothing within the bounds, or "
            "nearly so. If it should, check its sign and its units."
            for constraint in self.constraints
            if (constraint.excess(values, self.factors) <= 0).all()
        ]

    def _proposed(self, cube: Floats) -> Floats:
        """Map uniform points to uniform ones with the mixture's sum, part by part."""
        left = np.full(len(cube), float(self._room))
        for i, (at, width) in enumerate(zip(self._parts, self._widths, strict=True)):
            later = len(self._parts) - 1 - i
            rest = left * (1 - cube[:, at]) ** (1 / later) if later else 0 * left
            cube[:, at], left = (left - rest) / width, rest
        return cube

    def _values(self, constrained: Floats) -> dict[int, Floats]:
        columns = zip(
            self.constrained,
            np.ascontiguousarray(constrained.T).clip(0, 1),
            strict=True,
        )
        return {j: self.factors[j].from_unit(u) for j, u in columns}

    @cached_property
    def _sizes(self) -> list[float]:
        """The excess of each constraint that rounding could explain."""
        values, sizes = self._values(self._trial[:1000]), []
        for constraint in self.constraints:
            excess = constraint.excess(values, self.factors)
            finite = excess[np.isfinite(excess)]
            ends = np.quantile(finite, [0.25, 0.75]) if len(finite) else [0]
            sizes.append(_ROUNDING * (float(np.ptp(ends)) or 1.0))
        return sizes

    def _excess(self, constrained: Floats) -> Floats:
        """Return the largest excess of each point, over its bounds and constraints."""
        worst = np.abs(np.ascontiguousarray(constrained.T) - 0.5).max(axis=0) - 0.5
        values = self._values(constrained) if self.constraints else {}
        for constraint, size in zip(self.constraints, self._sizes, strict=True):
            excess = constraint.excess(values, self.factors)
            np.maximum(worst, excess * (_ROUNDING / size), out=worst)
        return worst

    def _reject(self, draw: Any, n: int) -> Floats:
        kept: list[Floats] = []
        while sum(map(len, kept)) < n:
            points = self._proposed(draw())
            kept.append(points[self._excess(points) <= 0])
        return np.vstack(kept)[:n]

    def _wander(self, points: Floats, guides: Floats, rng: Any) -> Floats:
        steps = _STEPS * len(self.constrained)
        return feasible.wander(points, guides, self._excess, 0, steps, rng)

    @cached_property
    def _trial(self) -> Floats:
        return self._proposed(
            np.random.default_rng(_SEED).random((4096, len(self.constrained)))
        )

    @cached_property
    def _share(self) -> float:
        return float(np.mean(self._excess(self._trial) <= 0))

    @cached_property
    def _seeds(self) -> Floats:
        rng = np.random.default_rng(_SEED)
        points = self._proposed(rng.random((8 * SIZE, len(self.constrained))))
        return feasible.close_in(points, self._excess, rng)

    @cached_property
    def _reference(self) -> Floats:
        """The even sample, as [tied column][point]."""
        self.check_room()
        rng = np.random.default_rng(_SEED)
        if self._share >= _RARE:
            from scipy.stats import qmc

            engine = qmc.Sobol(len(self.constrained), rng=rng)
            points = self._reject(lambda: engine.random(SIZE), SIZE)
        else:
            points = self._seeds
            for size in (SIZE // 8, SIZE):  # few points first, to find the shape
                points = points[np.arange(size) % len(points)]
                points = self._wander(points, points, rng)
        return np.ascontiguousarray(points.T)

    @cached_property
    def _convex(self) -> bool:
        first, second = np.split(self._reference[:, :8000].T, 2)
        return bool((self._excess((first + second[::-1]) / 2) <= 1e-9).all())


@lru_cache(maxsize=64)
def _free_column(position: int) -> Floats:
    """Return a Kronecker sequence, which is even together with any other column."""
    steps = (k for k in range(2, 10**4) if all(k % (m * m) for m in range(2, 100)))
    root = math.sqrt(next(k for i, k in enumerate(steps) if i == position))
    return (np.arange(SIZE) + 0.5) * root % 1


_remembered = lru_cache(maxsize=4)(Region)


def make_region(
    factors: tuple[Factor, ...],
    constraints: tuple[Constraint, ...],
    mixture: Mixture | None,
) -> Region:
    """Return the region, with its sample and its laws if it was made lately."""
    # A function or a distribution may have changed since.
    fixed = all(c.term is not None for c in constraints) and all(
        isinstance(getattr(f, "distribution", None), Hashable) for f in factors
    )
    return (_remembered if fixed else Region)(factors, constraints, mixture)
