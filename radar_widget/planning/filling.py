"""New runs, and new values of a factor, where those already there leave room."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats
from ..core.herding import Pool
from ..designs.sampled import SIZE
from .ordering import in_order_of
from .task import Task
from .weak_directions import ProjectedRuns, WeakDirection

_CANDIDATES = 8192
_EXCHANGES = 4  # passes in which each new run may give way to a better candidate
_MIN_STRATIFIED = 10  # with fewer runs, swaps cannot make up for values fixed first
_MAX_PICKED = 1024  # in a box, more runs would take too long to pick one at a time
_OVERALL = 0.3  # the discrepancy's weight beside that of the weak directions


def new_runs(task: Task, old: Floats, n: int) -> Floats:
    """Return `n` runs to go with `old`: a start for `optimise_order`."""
    if task.space._resolved.domain.is_box and (n > _MAX_PICKED or not len(old)):
        unit: Floats = task.rng.random((n, old.shape[1]))
    else:
        picker = Picker(task, old, n)
        for _ in range(n):
            picker.pick()
        for _ in range(round(_EXCHANGES * min(task.effort, 5, _MAX_PICKED / n))):
            picker.exchange()
        unit = picker.picked()
        if n >= _MIN_STRATIFIED:
            _stratify(task, old, unit)
    for j in task.free:
        if n >= _MIN_STRATIFIED or not len(old) or j in task.levels:
            unit[:, j] = in_order_of(new_values(task, j, old[:, j], n), unit[:, j])
    return unit


def _stratify(task: Task, old: Floats, unit: Floats) -> None:
    """Move the constrained factors' values towards their quantiles, within the domain.

    Left to the discrepancy alone, few runs would avoid the domain's edge.
    """
    constrained = [
        j for j in range(unit.shape[1]) if j not in (*task.free, *task.levels)
    ]
    if not constrained:
        return
    sample = task.sample(SIZE)[:, constrained]
    shares, wanted = (
        (np.arange(SIZE) + 0.5) / SIZE,
        np.empty((len(unit), len(constrained))),
    )
    for i, (j, distribution) in enumerate(
        zip(constrained, np.sort(sample.T), strict=True)
    ):
        even = new_values(
            task, j, np.interp(old[:, j], distribution, shares), len(unit)
        )
        wanted[:, i] = np.interp(even, shares, distribution)
    # A mixture leaves no room in one direction.
    _, widths, axes = np.linalg.svd(sample[:999] - sample[0], full_matrices=False)
    axes = axes[widths > 1e-9 * widths[0]]
    for share in np.tile([1, 0.5, 0.25], 8):
        moves = in_order_of(wanted, unit[:, constrained]) - unit[:, constrained]
        trial = unit.copy()
        trial[:, constrained] += share * moves @ axes.T @ axes
        inside = task.space._resolved.domain.contains(trial)
        unit[inside] = trial[inside]


def new_values(task: Task, j: int, old: Floats, n: int) -> Floats:
    """Return the `n` values that make a free factor most even, beside `old`."""
    if j in task.levels:
        centres = task.levels[j]
        counts = np.bincount((old * len(centres)).astype(int), minlength=len(centres))
        chosen = []
        # Spare runs go to levels far apart, as the golden ratio's multiples are.
        ties = (np.arange(len(centres)) * 0.6180339887 + task.rng.random()) % 1
        for _ in range(n):
            chosen.append(level := (counts + ties).argmin())
            counts[level] += 1
        return centres[chosen]
    if not len(old):
        return (np.arange(n) + 0.5) / n
    from scipy.optimize import isotonic_regression

    # The count of new values under t should follow the count that is missing there.
    # The nearest rising function gives the least Cramér-von Mises statistic.
    total = len(old) + n
    t = (np.arange(16 * total) + 0.5) / (16 * total)
    missing = total * t - np.searchsorted(np.sort(old), t)
    return np.interp(np.arange(n) + 0.5, isotonic_regression(missing).x, t)


class Picker:
    """Picks runs one at a time from a random sample of the space."""

    def __init__(self, task: Task, old: Floats, most: int) -> None:
        self.task, self.old = task, old
        self.candidates = task.sample(max(_CANDIDATES, 4 * most))
        self.pool = Pool(self.candidates, old, task.target)
        self.rows: list[int] = []
        self.projections: list[ProjectedRuns] = []
        self.cells = {
            j: (self.candidates[:, j] * len(centres)).astype(np.intp)
            for j, centres in task.levels.items()
            if j in task.free
        }

    def picked(self) -> Floats:
        """Return the new runs so far."""
        return self.candidates[self.rows]

    def aim_at(self, directions: Sequence[WeakDirection]) -> None:
        """Prefer, from now on, the candidates that fix these directions."""
        runs = np.vstack([self.old, self.picked()])
        self.projections = [
            ProjectedRuns(weak, runs, self.candidates) for weak in directions
        ]

    def pick(self) -> None:
        """Add the best candidate."""
        costs = self.pool.cost_deltas()
        if self.projections:
            aimed = sum(projection.cost_deltas() for projection in self.projections)
            costs = _OVERALL * _standardised(costs) + _standardised(np.asarray(aimed))
        # Levels stay balanced, as far as the candidates allow.
        span = np.ptp(costs)
        for j, cells in self.cells.items():
            used = (self.old[:, j] * len(self.task.levels[j])).astype(np.intp)
            size = len(self.task.levels[j])
            counts = np.bincount(np.r_[used, cells[self.rows]], minlength=size)
            costs += span * (counts[cells] > counts.min())
        costs[self.rows] = np.inf
        self.rows.append(row := int(costs.argmin()))
        self.pool.add(self.candidates[row])
        for projection in self.projections:
            projection.add(row)
        if self.task.report and len(self.rows) % 64 == 0:
            self.task.report(round(1000 * self.task.done), 1000)  # lets a caller stop

    def drop(self, i: int) -> None:
        """Take the i-th new run out."""
        row = self.rows.pop(i)
        self.pool.add(self.candidates[row], -1)
        for projection in self.projections:
            projection.remove(row)

    def exchange(self) -> None:
        """Take each new run out in turn, and pick again."""
        for _ in range(len(self.rows)):
            self.drop(0)
            self.pick()


def _standardised(costs: Floats) -> Floats:
    return (costs - costs.mean()) / (costs.std() or 1)
