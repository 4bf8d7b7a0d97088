"""What the four functions share: a target distribution, a seed and a budget."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from numbers import Real

import numpy as np

from ..analysis.diagnosis import Diagnosis
from ..analysis.progress import Progress, reporting, share_of
from ..core.arrays import Floats, Mask, Seed
from ..core.evenness import Target, stratified
from ..core.workers import OnProgress, Workers, check_workers
from ..designs.centres import level_centres, snap
from ..designs.design import Design
from ..designs.sampled import SIZE, Sampled
from ..designs.space import Space
from ..verdict import diagnose

MAX_RUNS = 20_000
MAX_RUNS_IN_DOMAIN = 5_000  # a ball, or a constrained one
MAX_FACTORS = 100
MAX_VALUES = 400_000
MAX_EFFORT = 1_000

_TARGET_SIZES = 2_048, 16_384  # the fewest and most points that represent a domain
_QUICK_TRIPLETS = 50_000  # runs times triplets that the verdict searches in a moment


def max_runs(space: Space) -> int:
    """Return the most runs that the optimiser takes in a space."""
    most = MAX_RUNS if space._resolved.domain.is_box else MAX_RUNS_IN_DOMAIN
    return min(most, MAX_VALUES // len(space.names))


def check_size(space: Space, n: int) -> None:
    """Refuse a design that would take too long to optimise."""
    for count, limit, what in (
        (len(space.names), MAX_FACTORS, "factors"),
        (n, max_runs(space), "runs"),
    ):
        if count > limit:
            raise ValueError(
                f"The design would have {count:,} {what}, and the optimiser's limit in "
                f"this space is {limit:,}. Use fewer, or take scrambled Sobol' points, "
                "which do well at such sizes."
            )


@dataclass
class Task:
    """One call's work in a space."""

    space: Space
    runs: int  # in the result, roughly
    rng: np.random.Generator
    effort: float
    workers: Workers
    report: OnProgress | None
    done: float = 0.0  # of the progress bar
    # Which points, in unit coordinates, new runs may take. None allows the whole space.
    allowed: Callable[[Floats], Mask] | None = None

    def stage(self, share: float) -> OnProgress | None:
        """Return the report of a step that takes this share of what is left."""
        start, self.done = self.done, self.done + share * (1 - self.done)
        return share_of(self.report, start, self.done)

    def judge(
        self, design: Design, share: float = 0.3, *, brief: bool = False
    ) -> Diagnosis:
        """Return the verdict: on pairs alone if `brief`, or if the effort is low."""
        order = 2 if brief or self.checks_pairs_only(len(design)) else None
        progress = self.stage(share) or False
        return diagnose(
            design, max_order=order, workers=self.workers, progress=progress
        )

    def checks_pairs_only(self, n: int) -> bool:
        """Tell whether the full verdict on `n` runs is too slow for this effort."""
        triplets = math.comb(len(self.space.names), 3)
        return self.effort < 0.5 and n * triplets > _QUICK_TRIPLETS

    def points(self, unit: Floats) -> Floats:
        """Return runs in the factors' own units."""
        columns = zip(self.space._resolved.factors, unit.T, strict=True)
        return np.column_stack([f.from_unit(u) for f, u in columns])

    def design(self, unit: Floats, after: Design | None = None) -> Design:
        """Return the `Design` of new runs, which follow those of `after` if given."""
        points = self.points(unit)
        return self.space.design(
            points if after is None else np.vstack([after.points, points])
        )

    def sample(self, n: int) -> Floats:
        """Return uniform runs in unit coordinates."""
        domain, d = self.space._resolved.domain, len(self.space.names)
        whole = domain.over(range(d))
        if isinstance(whole, Sampled) and n <= SIZE:  # new draws may take long
            unit = whole.unit[self.rng.permutation(SIZE)[:n]].astype(float)
        else:
            unit = domain.sample(n, d, self.rng)
        return snap(unit, self.levels)

    @cached_property
    def levels(self) -> dict[int, Floats]:
        """The centres of the cells of each discrete factor."""
        return level_centres(self.space)

    @property
    def free(self) -> tuple[int, ...]:
        """The columns that the domain leaves uniform, and independent of the rest."""
        return self.space._resolved.free

    @cached_property
    def swappable(self) -> list[int]:
        """The columns in which runs can swap values: not a mixture's parts."""
        parts = self.space.mixture
        return [j for j, name in enumerate(self.space.names) if name not in parts]

    @cached_property
    def target(self) -> Target:
        """The distribution that the runs should follow."""
        return self._distribution()

    @cached_property
    def _independent_target(self) -> Target:
        """The same distribution from another sample, to which no run was fitted."""
        return self._distribution()

    def _distribution(self) -> Target:
        if self.space._resolved.domain.is_box:
            return Target(self.levels)
        size = int(np.clip(1 << (4 * self.runs).bit_length(), *_TARGET_SIZES))
        return Target(sample=stratified(self.sample(SIZE), size, self.rng))

    def evenness(self, unit: Floats) -> float:
        """Return the squared discrepancy over its mean for random runs."""
        random = self._independent_target.random_discrepancy(*unit.shape)
        return max(self._independent_target.discrepancy(unit), 0) / max(random, 1e-300)


@contextmanager
def working(
    label: str,
    space: Space,
    runs: int,
    rng: Seed,
    progress: Progress,
    effort: object = 1,
    workers: Workers = None,
) -> Iterator[Task]:
    """Check the common arguments, and yield the task with its progress bar."""
    if not isinstance(effort, Real) or not 0 < float(effort) <= MAX_EFFORT:
        raise ValueError(
            f"effort must be a number above 0 and at most {MAX_EFFORT:,} (2 does twice "
            f"the usual work); got {effort!r}."
        )
    workers = check_workers(workers)
    try:
        generator = np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            "The seed must be a whole number of at least 0, or a numpy Generator; "
            f"got {rng!r}."
        ) from None
    with reporting(progress, label) as report:
        yield Task(space, runs, generator, float(effort), workers, report)
        if report:
            report(1000, 1000)
