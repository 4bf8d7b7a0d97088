"""`diagnose`: one calibrated verdict over factors, pairs and triplets."""

from collections.abc import Sequence

from ...core.limits import check_integer, check_probability
from ...core.ordering import canonical_order
from ...core.text import counted, listing
from ...core.workers import Workers, check_workers
from ...designs.coerce import DesignLike, as_design
from ..diagnosis import Diagnosis
from ..progress import Progress, reporting, share_of
from ..scans import SUBSPACE
from .plan import Plan, make_plan
from .repeats import find_repeats, repeats_finding, repeats_headline
from .search import search, shares
from .search_state import MEND_LEVEL, SearchState

# Where each order's work ends on the progress bar, by the number of orders.
_MILESTONES = {1: (0, 1), 2: (0, 0.1, 1), 3: (0, 0.05, 0.3, 1)}


def diagnose(
    design: DesignLike,
    *,
    alpha: float = 0.05,
    max_order: int | None = None,
    workers: Workers = None,
    progress: Progress = None,
) -> Diagnosis:
    """Judge a whole design: is it sound, where is it not, and what should be done.

    Every factor, pair and triplet is tested against independent uniform runs, for
    misplaced mass and for alignments. One p-value allows for the whole search, and
    the same design always gets the same answer.

    Parameters
    ----------
    design : Design, array_like, data frame or path
    alpha : float
        The chance of a finding on a truly random design is at most this.
    max_order : {1, 2, 3}
        Stop at single factors, at pairs or at triplets.
    workers, progress
        As in `scan`.

    Returns
    -------
    Diagnosis

    Examples
    --------
    >>> from radar_widget import designs
    >>> verdict = diagnose(designs.randu(400, 3))
    >>> verdict.passed, verdict.findings[0].relation
    (False, (9, -6, 1))
    """
    alpha = check_probability("alpha", alpha)
    max_order = 3 if max_order is None else check_integer("max_order", max_order, 1, 3)
    workers, design = check_workers(workers), as_design(design)
    n, d = design.points.shape
    notes = list(design.notes)

    rows = canonical_order(design.points)
    repeats = find_repeats(design.points) if d > 1 else None
    if repeats and repeats.pvalue <= MEND_LEVEL:
        rows = repeats.first[canonical_order(design.points[repeats.first])]
        notes.append("Each repeated run was counted once in the rest of the search.")
    elif repeats:
        notes.append(repeats_headline(n, repeats))

    state = SearchState(design, rows, alpha)
    orders = range(1, min(max_order, d) + 1)
    plans = [make_plan(len(state.unit), d, order) for order in orders]
    with reporting(progress, "Verdict") as report:
        lower = None
        for plan, share in zip(plans, shares(plans), strict=True):
            step = share_of(report, *_MILESTONES[len(plans)][plan.order - 1 :][:2])
            first, second = share_of(step, 0, 0.8), share_of(step, 0.8, 1)
            found = search(state.searched, state.domain, plan, share, workers, first)
            if lower is None:
                state.judge_factors(found, second)
            else:
                state.judge_subspaces(found, lower, second)
            lower = found
            notes += plan.notes
        if report:
            report(1000, 1000)

    findings = list(state.findings.values())
    if repeats and repeats.pvalue <= alpha:
        findings.append(repeats_finding(design, repeats))
    findings.sort(key=lambda f: (f.severity != "major", f.effective_runs))
    if max_order < min(d, 3):
        skipped = "Triplets" if max_order == 2 else "Pairs and triplets"
        notes.append(f"{skipped} were not searched (max_order={max_order}).")
    pvalue = min(state.pvalue, repeats.pvalue if repeats else 1.0)
    all_notes = (*notes, *state.notes)
    return Diagnosis(
        design, alpha, pvalue, tuple(findings), all_notes, _tested(n, d, plans)
    )


def _tested(n: int, d: int, plans: Sequence[Plan]) -> str:
    searched = listing([counted(len(p.subspaces), SUBSPACE[p.order]) for p in plans])
    beyond = " Combinations of more than three factors are not searched."
    return (
        f"Tested {n:,} runs in {searched}, against uniform random runs, for misplaced "
        f"runs, gaps and alignments.{beyond if d > 3 else ''}"
    )
