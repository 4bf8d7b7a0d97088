"""Reordering runs for evenness, with the verdict in the loop."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from ..analysis.diagnosis import Diagnosis, Finding
from ..core.annealing import anneal, freezing_point
from ..core.arrays import Floats, Ints
from ..core.evenness import Target
from ..core.swaps import Penalty
from ..designs.design import Design
from ..designs.generators import sobol
from .task import Task
from .verdicts import count_findings, weak_findings
from .weak_directions import BallRadius, WeakDirection, move_costs, updated_directions

_MAX_REPAIR_PASSES = 6
_PATIENCE = 3  # repair passes in a row that may bring no gain
_REPAIR_EFFORT = 0.15
_WEIGHT = 0.1  # of a weak direction at first, as a multiple of the freezing point
_MINOR_RETRY_MAX_VALUES = 20_000
# In smaller designs annealing does about as well from any start, and the stripes of
# Sobol' points would survive it and show in the verdict.
SOBOL_START_MIN_RUNS = 2_000


def optimise_order(
    task: Task,
    unit: Floats,
    fixed: Floats,
    build: Callable[[Floats], Design],
    uneven: Collection[int] = (),
) -> Diagnosis:
    """Reorder the columns of `unit`, and return the verdict on the best design found.

    The runs in `fixed` stay. `build` makes the whole design from a reordered `unit`.
    """
    target = task.target
    if target.sample is None:
        # Against a uniform target, the optimiser would offset uneven columns with
        # correlations. So those columns are their own target.
        own = {j: np.r_[unit[:, j], fixed[:, j]] for j in uneven}
        target = Target({**target.levels, **own})
    unit = _annealed(task, target, _start(task, unit, fixed), fixed, [], _WEIGHT)
    best = verdict = task.judge(build(unit), 0.6)
    directions: list[WeakDirection] = []
    gained = -1
    for attempt in range(_MAX_REPAIR_PASSES):
        # A minor finding is worth one try, unless that takes long.
        if len(unit) < 2 or (
            best.passed and (attempt or unit.size > _MINOR_RETRY_MAX_VALUES)
        ):
            break
        findings = _fixable(task, verdict)
        if not findings:
            break
        directions = updated_directions(
            directions, findings, verdict.design.unit, task.space._resolved.domain
        )
        unit = _annealed(task, target, unit, fixed, directions, _WEIGHT * 2**attempt)
        verdict = task.judge(build(unit))
        if count_findings(verdict) < count_findings(best):
            best, gained = verdict, attempt
        elif attempt - gained >= _PATIENCE * max(task.effort, 1):
            break
    return best


def _fixable(task: Task, verdict: Diagnosis) -> list[Finding]:
    """Return the weak directions that another order could fix."""
    alone = [f for f in verdict.findings if len(f.columns) == 1]
    # A factor that fails by itself spoils every direction that it is part of.
    failing = {f.columns[0] for f in alone if f.severity == "major"}
    return [
        finding
        for finding in weak_findings(verdict)
        if len(finding.columns) > 1
        and failing.isdisjoint(finding.columns)
        and not set(finding.columns).isdisjoint(task.swappable)
    ]


def in_order_of(values: Floats, guide: Floats) -> Floats:
    """Return each column of `values`, ranked as the same column of `guide` is."""
    out = np.empty_like(values)
    order = np.argsort(guide, axis=0, kind="stable")
    np.put_along_axis(out, order, np.sort(values, axis=0), axis=0)
    return out


def _start(task: Task, unit: Floats, fixed: Floats) -> Floats:
    """Return a large design's values in the order of Sobol' points, if it is better."""
    if len(unit) <= SOBOL_START_MIN_RUNS or not task.space._resolved.domain.is_box:
        return unit
    other = in_order_of(unit, sobol(*unit.shape, scramble=True, rng=task.rng).unit)
    return min(unit, other, key=lambda x: task.evenness(np.vstack([fixed, x])))


def _annealed(
    task: Task,
    target: Target,
    unit: Floats,
    fixed: Floats,
    directions: Sequence[WeakDirection],
    weight: float,
) -> Floats:
    involved = {j for weak in directions for j in weak.columns}
    weight *= freezing_point(len(unit) + len(fixed), unit.shape[1])
    return anneal(
        unit,
        fixed,
        target,
        task.rng,
        columns=[j for j in task.swappable if j in involved or not directions],
        effort=_REPAIR_EFFORT * max(task.effort, 0.5) if directions else task.effort,
        penalty=_penalty(task, directions, weight),
        report=task.stage(0.3 if directions else 0.6),
    )


def _penalty(
    task: Task, directions: Sequence[WeakDirection], weight: float
) -> Penalty | None:
    """Return the cost of moves along the weak directions, and out of the domain."""
    domain = task.space._resolved.domain
    if domain.is_box and not directions:
        return None
    if task.space.domain == "ball":
        directions = [*directions, BallRadius(len(task.space.names))]

    def penalty(j: int, unit: Floats, rows: Ints, trial: Floats) -> Floats:
        costs = np.zeros(trial.shape[:2])
        for weak in directions:
            if j in weak.columns:
                costs += weight * move_costs(weak, unit, rows, trial)
        if j not in task.free:
            inside = domain.contains(trial.reshape(costs.size, -1))
            costs[~inside.reshape(costs.shape)] = np.inf
        return costs

    return penalty
