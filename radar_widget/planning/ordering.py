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
from .aims import Aim, Radius, more_aims, moving_prices
from .task import Task
from .verdicts import faults, weak_directions

_AIMED_PASSES, _PATIENCE = 6, 3  # in all, and in a row without a gain
_AIMED_EFFORT = 0.15
_WEIGHT = 0.1  # of an aim at first, as a multiple of the freezing point
_RETRIED = 20_000  # values
# Up to so many runs annealing does about as well from any start. Sobol's stripes would
# outlast it, and show in the verdict.
_MELTS = 2_000


def settle(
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
        # Against a uniform law, correlations would arise to make up for uneven columns.
        own = {j: np.r_[unit[:, j], fixed[:, j]] for j in uneven}
        target = Target({**target.levels, **own})
    unit = _annealed(task, target, _start(task, unit, fixed), fixed, [], _WEIGHT)
    best = verdict = task.judge(build(unit), 0.6)
    aims: list[Aim] = []
    gained = -1
    for attempt in range(_AIMED_PASSES):
        # A minor finding is worth one try, unless that takes long.
        if len(unit) < 2 or (best.passed and (attempt or unit.size > _RETRIED)):
            break
        weak = _mendable(task, verdict)
        if not weak:
            break
        aims = more_aims(aims, weak, verdict.design.unit, task.space._resolved.domain)
        unit = _annealed(task, target, unit, fixed, aims, _WEIGHT * 2**attempt)
        verdict = task.judge(build(unit))
        if faults(verdict) < faults(best):
            best, gained = verdict, attempt
        elif attempt - gained >= _PATIENCE * max(task.effort, 1):
            break
    return best


def _mendable(task: Task, verdict: Diagnosis) -> list[Finding]:
    """Return the weak directions that another order could mend."""
    alone = [f for f in verdict.findings if len(f.columns) == 1]
    # A factor that fails by itself spoils every direction that it is part of.
    spoilt = {f.columns[0] for f in alone if f.severity == "major"}
    return [
        finding
        for finding in weak_directions(verdict)
        if len(finding.columns) > 1
        and spoilt.isdisjoint(finding.columns)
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
    if len(unit) <= _MELTS or not task.space._resolved.domain.is_box:
        return unit
    other = in_order_of(unit, sobol(*unit.shape, scramble=True, rng=task.rng).unit)
    return min(unit, other, key=lambda x: task.evenness(np.vstack([fixed, x])))


def _annealed(
    task: Task,
    target: Target,
    unit: Floats,
    fixed: Floats,
    aims: Sequence[Aim],
    weight: float,
) -> Floats:
    aimed = {j for aim in aims for j in aim.columns}
    weight *= freezing_point(len(unit) + len(fixed), unit.shape[1])
    return anneal(
        unit,
        fixed,
        target,
        task.rng,
        columns=[j for j in task.swappable if j in aimed or not aims],
        effort=_AIMED_EFFORT * max(task.effort, 0.5) if aims else task.effort,
        penalty=_penalty(task, aims, weight),
        report=task.stage(0.3 if aims else 0.6),
    )


def _penalty(task: Task, aims: Sequence[Aim], weight: float) -> Penalty | None:
    """Return the price of moves along the weak directions, and out of the domain."""
    domain = task.space._resolved.domain
    if domain.is_box and not aims:
        return None
    if task.space.domain == "ball":
        aims = [*aims, Radius(len(task.space.names))]

    def penalty(j: int, unit: Floats, rows: Ints, trial: Floats) -> Floats:
        prices = np.zeros(trial.shape[:2])
        for aim in aims:
            if j in aim.columns:
                prices += weight * moving_prices(aim, unit, rows, trial)
        if j not in task.free:
            inside = domain.contains(trial.reshape(prices.size, -1))
            prices[~inside.reshape(prices.shape)] = np.inf
        return prices

    return penalty
