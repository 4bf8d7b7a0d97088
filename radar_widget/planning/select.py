"""`select`: the rows of a design, in an order of which every beginning is even."""

import numpy as np

from ..analysis.progress import Progress
from ..core.arrays import Ints, Seed, frozen
from ..core.herding import Pool
from ..core.limits import check_integer
from ..designs.centres import centred_unit
from ..designs.coerce import DesignLike, as_design
from .task import MAX_FACTORS, working

MAX_WORK = 10**10  # values times rows chosen: some ten seconds
_SAMPLE_WORK = 2048  # a domain's sample costs as much as choosing this many


def select(
    design: DesignLike,
    n: int | None = None,
    *,
    rng: Seed = None,
    progress: Progress = None,
) -> Ints:
    """Choose well-spread rows: for a smaller budget, a test set or an early stop.

    Each row in turn is the one that brings those before it nearest to an even spread
    over the design's space. A repeated run comes after all the distinct ones.

    Parameters
    ----------
    design : Design, array_like, data frame or path
    n : int, optional
        How many rows; all by default.
    rng : int or numpy.random.Generator, optional
        Breaks ties, and samples a domain that is not a box.
    progress
        As in `scan`.

    Returns
    -------
    ndarray of int
        Row positions, counted from 0, for ``design.points[rows]`` or ``frame.iloc``.

    Examples
    --------
    >>> select([[0.1], [0.15], [0.5], [0.85]], 3, rng=0).tolist()[0]
    2
    """
    design = as_design(design)
    count, d = design.points.shape
    n = count if n is None else check_integer("n", n, 1, count)
    work = count * d * (n + _SAMPLE_WORK * (not design.space._resolved.domain.is_box))
    if work > MAX_WORK or d > MAX_FACTORS:
        raise ValueError(
            f"Choosing {n:,} of {count:,} runs in {d:,} factors is past the limits: "
            f"{MAX_FACTORS} factors, and {MAX_WORK:,} for the product of the three. "
            "Choose fewer, or from a random subset of the runs."
        )
    with working("Selecting", design.space, min(n, 500), rng, progress) as task:
        order = task.rng.permutation(count)
        unit = centred_unit(design)[order]
        pool = Pool(unit, unit[:0], task.target)
        # A price above any other puts off the repeats.
        barred = np.full(count, 1e30)
        barred[np.unique(unit, axis=0, return_index=True)[1]] = 0
        rows, report = np.empty(n, dtype=np.intp), task.stage(1)
        for i in range(n):
            rows[i] = row = (pool.prices() + barred).argmin()
            barred[row] = np.inf
            pool.add(unit[row])
            if report and i % 16 == 0:
                report(i, n)
    return frozen(order[rows])
