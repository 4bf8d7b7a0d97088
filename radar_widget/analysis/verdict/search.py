"""Running a plan: every test on every subspace, with adjusted p-values."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ...core import fourier
from ...core.arrays import Floats, Ints, frozen
from ...core.domains import Domain
from ...core.sweep import sweep_worst
from ...core.workers import OnProgress, Workers
from ...inference import pointwise
from ...inference.simultaneous import RadarLaw
from ...inference.tables import any_of
from ..progress import share_of
from .plan import Plan

RADARS = ("ks", "greenwood")  # misplaced mass, and gaps

# How the chance of a false alarm is shared among the tests, by order.
_SHARES = {
    1: {"ks": 10, "greenwood": 7},
    2: {"ks": 13, "greenwood": 15, "fourier": 12, "correlation": 10},
    3: {"ks": 8, "greenwood": 10, "fourier": 15},
}


@dataclass
class Evidence:
    """What each test saw in each subspace of a plan."""

    plan: Plan
    runs: int
    # By test. A value is the statistic, the wave's amplitude or the correlation.
    values: dict[str, Floats] = field(default_factory=dict)
    pvalues: dict[str, Floats] = field(default_factory=dict)
    directions: dict[str, Floats] = field(default_factory=dict)  # the radars' worst

    def add(self, test: str, rows: Ints, values: Floats, pvalues: Floats) -> None:
        """Record a test's results in some subspaces."""
        self.values[test][rows], self.pvalues[test][rows] = values, pvalues

    @property
    def least(self) -> Floats:
        """Each subspace's smallest adjusted p-value."""
        return np.min(list(self.pvalues.values()), axis=0)


def shares(plans: Sequence[Plan]) -> list[dict[str, float]]:
    """Return, for each plan, the share of false alarms of each test that it runs."""
    chosen = [
        {
            test: weight
            for test, weight in _SHARES[plan.order].items()
            if plan.n_angles or test not in RADARS
        }
        for plan in plans
    ]
    total = sum(sum(each.values()) for each in chosen)
    return [{test: w / total for test, w in each.items()} for each in chosen]


def search(
    unit: Floats,
    domain: Domain,
    plan: Plan,
    share: dict[str, float],
    workers: Workers,
    report: OnProgress | None,
) -> Evidence:
    """Run the tests in `share`, and adjust each for the whole verdict."""
    unit = unit[plan.rows]
    n, found = len(unit), Evidence(plan, len(unit))
    count, done = len(plan.subspaces), 0
    for test in share:  # what is not searched shows nothing
        found.values[test], found.pvalues[test] = np.zeros(count), np.ones(count)
        if test in RADARS:
            found.directions[test] = np.ones((count, plan.order))
    for rows, part in domain.groups(plan.subspaces):
        step = share_of(report, done / count, (done + len(rows)) / count)
        subspaces, done = plan.subspaces[rows], done + len(rows)
        directions = part.grid(plan.order, plan.n_angles or 1)
        if plan.n_angles and len(directions):
            values, where = sweep_worst(
                unit,
                subspaces,
                part.law(directions),
                RADARS,
                workers,
                share_of(step, 0, 0.7),
            )
            for test, worst, at in zip(RADARS, values, where, strict=True):
                null = RadarLaw(test, n, plan.order, plan.n_angles, part)
                found.add(test, rows, worst, null.tail(worst))
                found.directions[test][rows] = directions[at]
        if "fourier" in share and len(directions):
            power, weight = _strongest_waves(
                unit, part, subspaces, plan.reach, share_of(step, 0.7, 1)
            )
            p = (pointwise.fourier_tail(power, n) / weight).clip(0, 1)
            found.add("fourier", rows, np.sqrt(power / n), p)
    if "correlation" in share:
        with np.errstate(invalid="ignore", divide="ignore"):  # a constant sample
            matrix = np.asarray(np.corrcoef(unit, rowvar=False))
        tied = np.array([domain.over([j]).cost > 0 for j in range(len(matrix))])
        # Constraints correlate the factors that they tie.
        rows = np.flatnonzero(~tied[plan.subspaces].all(axis=1))
        r = np.nan_to_num(matrix[*plan.subspaces[rows].T])
        found.add("correlation", rows, r, pointwise.correlation_tail(r, n))
    for test, p in found.pvalues.items():
        found.pvalues[test] = any_of(p, len(plan.subspaces) / share[test])
    return found


@lru_cache(maxsize=8)
def wave_weights(order: int, reach: int) -> Floats:
    """Return each frequency's share of false alarms. Long waves do the most harm."""
    weights = np.linalg.norm(fourier.frequencies(order, reach), axis=1) ** -order
    return frozen((weights / weights.sum()).astype(np.float32))


def _strongest_waves(
    unit: Floats, domain: Domain, subspaces: Ints, reach: int, report: OnProgress | None
) -> tuple[Floats, Floats]:
    """Return the power and the weight of each subspace's most significant wave."""
    weights = wave_weights(subspaces.shape[1], reach)
    count, means = len(subspaces), domain.wave_means(subspaces.shape[1], reach)
    step = max(1, int(4e8 / ((len(unit) + 200) * (len(weights) + 50))))
    power, best = np.empty(count), np.empty(count, dtype=np.intp)
    for start in range(0, count, step):
        part = slice(start, start + step)
        powers = fourier.powers(unit, subspaces[part], reach, means)
        best[part] = (powers + np.log(weights)).argmax(axis=1)
        power[part] = powers[np.arange(len(powers)), best[part]]
        if report:
            report(min(start + step, count), count)
    return power, weights[best].astype(float)
