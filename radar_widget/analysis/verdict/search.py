"""Running a plan: every test on every subspace, with adjusted p-values."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ...core import fourier
from ...core.arrays import Floats, frozen
from ...core.directions import grid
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
    if plan.n_angles:
        directions = grid(plan.order, plan.n_angles)
        law, part = domain.law(directions), share_of(report, 0, 0.7)
        values, where = sweep_worst(unit, plan.subspaces, law, RADARS, workers, part)
        for test, worst, at in zip(RADARS, values, where, strict=True):
            found.values[test], found.directions[test] = worst, directions[at]
            null = RadarLaw(test, n, plan.order, plan.n_angles, domain)
            found.pvalues[test] = null.tail(worst)
    if "fourier" in share:
        power, weight = _strongest_waves(unit, domain, plan, share_of(report, 0.7, 1))
        found.values["fourier"] = np.sqrt(power / n)
        found.pvalues["fourier"] = (pointwise.fourier_tail(power, n) / weight).clip(
            0, 1
        )
    if "correlation" in share:
        with np.errstate(invalid="ignore", divide="ignore"):  # a constant sample
            matrix = np.asarray(np.corrcoef(unit, rowvar=False))
        r = np.nan_to_num(matrix[*plan.subspaces.T])
        found.values["correlation"] = r
        found.pvalues["correlation"] = pointwise.correlation_tail(r, n)
    for test, p in found.pvalues.items():
        found.pvalues[test] = any_of(p, len(plan.subspaces) / share[test])
    return found


@lru_cache(maxsize=8)
def wave_weights(order: int, reach: int) -> Floats:
    """Return each frequency's share of false alarms. Long waves do the most harm."""
    weights = np.linalg.norm(fourier.frequencies(order, reach), axis=1) ** -order
    return frozen((weights / weights.sum()).astype(np.float32))


def _strongest_waves(
    unit: Floats, domain: Domain, plan: Plan, report: OnProgress | None
) -> tuple[Floats, Floats]:
    """Return the power and the weight of each subspace's most significant wave."""
    weights = wave_weights(plan.order, plan.reach)
    count, means = len(plan.subspaces), domain.wave_means(plan.order, plan.reach)
    step = max(1, int(4e8 / ((len(unit) + 200) * (len(weights) + 50))))
    power, best = np.empty(count), np.empty(count, dtype=np.intp)
    for start in range(0, count, step):
        part = slice(start, start + step)
        powers = fourier.powers(unit, plan.subspaces[part], plan.reach, means)
        best[part] = (powers + np.log(weights)).argmax(axis=1)
        power[part] = powers[np.arange(len(powers)), best[part]]
        if report:
            report(min(start + step, count), count)
    return power, weights[best].astype(float)
