"""The points among which new runs are chosen."""

from ..core.arrays import Floats
from .rows import is_first_copy
from .task import Task


def candidate_pool(task: Task, old: Floats, size: int) -> Floats:
    """Return up to `size` feasible points, in unit coordinates and in random order.

    They are on their levels, pass ``task.allowed``, and repeat neither each other nor
    a run of `old`. A small discrete space has fewer than `size`, and may have none.
    """
    unit = task.sample(size)
    if task.allowed:
        unit = unit[task.allowed(unit)]
    return unit[is_first_copy(unit, old)]
