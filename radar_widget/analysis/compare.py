"""Candidate designs side by side."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..core.limits import check_probability
from ..core.workers import OnProgress, Workers, check_workers
from ..designs.coerce import DesignLike, as_design
from ..designs.design import Design
from .diagnosis import Diagnosis
from .progress import Progress, reporting, share_of
from .verdict import diagnose

if TYPE_CHECKING:
    import pandas as pd

# Measures over all pairs of runs take n²·d steps, and are left out past this many.
_MOST_STEPS = 2e9
_TREE_FACTORS = 6  # up to here a k-d tree finds neighbours in far fewer


def compare(
    designs: Mapping[str, DesignLike],
    *,
    alpha: float = 0.05,
    workers: Workers = None,
    progress: Progress = None,
) -> pd.DataFrame:
    """Diagnose several designs, and rank them.

    Those that pass come first, by discrepancy. Those that fail follow, by effective
    runs.

    Parameters
    ----------
    designs : mapping from name to design
    alpha, workers, progress
        As in `diagnose`.

    Returns
    -------
    pandas.DataFrame
        A row for each design, indexed by its name, best first:

        - ``runs``, ``factors``
        - ``passed``, ``pvalue``: the verdict.
        - ``worst_finding``: its headline, or "" if there is none.
        - ``effective_runs``: those of the worst finding, else the number of runs.
        - ``discrepancy``: centred, in the unit cube, as `scipy.stats.qmc.discrepancy`
          gives it. Smaller is better. NaN in a ball.
        - ``min_distance``: between two runs in the unit cube. Larger is better.
        - ``notes``: what was assumed.

        The two measures are NaN where they would take more than a few seconds.

    Examples
    --------
    >>> from radar_widget import designs
    >>> table = compare(
    ...     {"grid": designs.factorial(8, 2), "halton": designs.halton(64, 2)}
    ... )
    >>> table.index.tolist()
    ['halton', 'grid']
    """
    import pandas as pd

    if not isinstance(designs, Mapping) or not designs:
        raise ValueError(
            'Give a mapping from name to design, as in compare({"old": a, "new": b}).'
        )
    alpha, workers = check_probability("alpha", alpha), check_workers(workers)
    checked = {}
    for name, design in designs.items():  # all of them, before any long work
        try:
            checked[name] = as_design(design)
        except ValueError as error:
            raise ValueError(f"Design {name!r}: {error}") from None
    rows = {}
    with reporting(progress, "Compare") as report:
        for i, (name, design) in enumerate(checked.items()):
            start, middle, end = ((i + f) / len(checked) for f in (0, 0.9, 1))
            step = share_of(report, start, middle) or False
            verdict = diagnose(design, alpha=alpha, workers=workers, progress=step)
            rows[name] = _row(verdict, share_of(report, middle, end))
    order = sorted(rows, key=lambda name: _rank(rows[name]))
    index = pd.Index(order, name="design", tupleize_cols=False)
    return pd.DataFrame([rows[name] for name in order], index=index)


def _row(verdict: Diagnosis, report: OnProgress | None) -> dict[str, Any]:
    design = verdict.design
    worst = verdict.findings[0] if verdict.findings else None
    return {
        "runs": len(design),
        "factors": len(design.names),
        "passed": verdict.passed,
        "pvalue": verdict.pvalue,
        "worst_finding": worst.headline if worst else "",
        "effective_runs": worst.effective_runs if worst else float(len(design)),
        "discrepancy": _discrepancy(design),
        "min_distance": _min_distance(design, report),
        "notes": " ".join(verdict.notes),
    }


def _rank(row: dict[str, Any]) -> tuple[float, ...]:
    discrepancy = math.inf if math.isnan(row["discrepancy"]) else row["discrepancy"]
    if row["passed"]:
        return 0, discrepancy, -row["effective_runs"]
    return 1, -row["effective_runs"], discrepancy


def _is_affordable(design: Design) -> bool:
    return len(design) * design.unit.size <= _MOST_STEPS


def _discrepancy(design: Design) -> float:
    from scipy.stats import qmc

    if design.domain == "ball" or not _is_affordable(design):
        return math.nan
    return float(qmc.discrepancy(design.unit.copy(), method="CD"))


def _min_distance(design: Design, report: OnProgress | None) -> float:
    from scipy.spatial import KDTree

    n, d = design.unit.shape
    if d > _TREE_FACTORS and not _is_affordable(design):
        return math.nan
    tree, least = KDTree(design.unit), math.inf
    for start in range(0, n, 1000):
        # Each run's nearest is itself. Only a second one nearer than `least` matters.
        runs = design.unit[start : start + 1000]
        distances, _ = tree.query(runs, k=[2], distance_upper_bound=least)
        least = min(least, float(distances.min()))
        if report:
            report(start + len(runs), n)
    return least
