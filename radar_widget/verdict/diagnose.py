"""`diagnose`: one calibrated verdict over factors, pairs, triplets and beyond."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from typing import Any

from ..analysis.diagnosis import Diagnosis
from ..analysis.findings import Problem
from ..analysis.progress import Progress, reporting, share_of
from ..analysis.scans import SUBSPACE
from ..core.arrays import Ints
from ..core.limits import check_integer, check_probability
from ..core.text import counted, listing
from ..core.workers import OnProgress, Workers, check_workers
from ..designs.coerce import DesignLike, as_design
from ..designs.design import Design
from . import repeats, single_factor, structures
from .attribution import explained_by_pairs
from .beyond import beyond_share
from .empty_ends import empty_ends
from .few_runs import few_runs_notes
from .grouping import described, joint_problems, lone_factors
from .orders import ORDERS
from .plan import make_plan
from .search import Evidence, search, shares
from .search_state import SearchState

_BEYOND_WORK = 0.15  # of the progress bar


def diagnose(
    design: DesignLike,
    *,
    alpha: float = 0.05,
    max_order: int | None = None,
    workers: Workers = None,
    progress: Progress = None,
    **options: Any,
) -> Diagnosis:
    """Judge a whole design: is it sound, where is it not, and what should be done.

    Every factor, pair and triplet is tested against independent uniform runs, for
    misplaced runs, gaps and alignments. So are directions that mix more factors. One
    p-value allows for the whole search, and the same runs in any order get the same.

    Parameters
    ----------
    design : Design, array_like, data frame or path
    alpha : float
        The chance of a finding on a truly random design is at most this.
    max_order : {1, 2, 3}, optional
        Stop at single factors, at pairs or at triplets. By default, directions that
        mix four factors or more are searched too.
    workers, progress
        As in `scan`.
    **options
        Those of `Design`, such as ``bounds``, ``log`` or ``discrete``, for runs that
        are not yet one.

    Returns
    -------
    Diagnosis

    Examples
    --------
    >>> from radar_widget import designs
    >>> verdict = diagnose(designs.randu(400, 3))
    >>> verdict.passed, verdict.problems[0].kind, verdict.findings[0].relation
    (False, 'alignment', (9, -6, 1))
    """
    alpha = check_probability("alpha", alpha)
    if max_order is not None:
        max_order = check_integer("max_order", max_order, 1, 3)
    workers, design = check_workers(workers), as_design(design, **options)
    with reporting(progress, "Verdict") as report:
        verdict = _diagnose(design, alpha, max_order, workers, report)
        if report:
            report(1000, 1000)
    return verdict


def _diagnose(
    design: Design,
    alpha: float,
    max_order: int | None,
    workers: Workers,
    report: OnProgress | None,
) -> Diagnosis:
    of_base = partial(_diagnose, max_order=max_order, workers=workers, report=report)
    if plan := structures.judge_plan(design, alpha, of_base):
        notes = (*design.notes, *plan.notes)
        return Diagnosis._of(
            design, alpha, plan.pvalue, plan.problems, notes, plan.tested
        )
    repeated = repeats.examine_repeats(design)
    state = SearchState(design, repeated.rows, alpha)
    tested, coarsest = "Too few runs are distinct to test anything else.", math.nan
    if repeated.searchable:
        tested, coarsest = _search(state, max_order, workers, report)
        state = _with_empty_ends(state, repeated.rows, max_order, workers)
    of_levels, level_notes = single_factor.level_problems(design)
    problems = [*repeated.problems(alpha), *of_levels, *_problems(state)]
    pvalue = min(state.pvalue, repeated.pvalue, *(p.worst.pvalue for p in problems))
    notes = (*design.notes, *repeated.notes, *level_notes, *state.notes)
    if not problems:
        notes += tuple(few_runs_notes(design))
    return Diagnosis._of(design, alpha, pvalue, problems, notes, tested, coarsest)


def _with_empty_ends(
    state: SearchState, rows: Ints, max_order: int | None, workers: Workers
) -> SearchState:
    """Search again, where a factor's empty end may be behind findings that hold it."""
    ends = empty_ends(state.design, state.points, state.unit)
    unseen = {j: note for j, note in ends.items() if (j,) not in state.findings}
    sides = [f for f in state.findings.values() if {*f.columns} & {*unseen}]
    if sides and not (state.pending or state.copies):
        first, state = state, SearchState(state.design, rows, state.alpha)
        state.blamed = dict.fromkeys(unseen, min(f.pvalue for f in sides))
        _search(state, max_order, workers, None)
        # The second search only explains the first, whose p-value stands.
        state.pvalue = first.pvalue
        for columns, found in state.findings.items():
            if columns in {(j,) for j in state.blamed}:
                alike = (f.severity for f in (found, *sides) if columns[0] in f.columns)
                state.findings[columns] = replace(found, severity=min(alike))
            elif found.pvalue < first.pvalue and found not in state.copies:
                state.findings[columns] = replace(found, pvalue=first.pvalue)
    state.notes += [note for j, note in unseen.items() if (j,) not in state.findings]
    return state


def _search(
    state: SearchState,
    max_order: int | None,
    workers: Workers,
    report: OnProgress | None,
) -> tuple[str, float]:
    """Fill `state`. Return what was tested, and the radars' fewest effective runs."""
    (n, d), domain = state.unit.shape, state.domain
    orders = [order for order in ORDERS if order <= min(max_order or d, d)]
    plans = [make_plan(n, d, order, domain) for order in orders]
    wide = 0.0 if max_order else beyond_share(n, d, domain)
    level = 1 - wide - repeats.SHARE * (d > 1) - single_factor._NARROW_SHARE
    ends = [0, *accumulate(ORDERS[order].work for order in orders)]
    ends.append(total := ends[-1] + _BEYOND_WORK * bool(wide))
    steps = [share_of(report, a / total, b / total) for a, b in pairwise(ends)]

    seen: list[Evidence] = []
    for plan, share, step in zip(plans, shares(plans, level), steps, strict=False):
        first, second = share_of(step, 0, 0.8), share_of(step, 0.8, 1)
        idle = explained_by_pairs(plan, seen[-1] if seen else None)
        found = search(state.searched, domain, plan, share, idle, workers, first)
        state.notes += plan.notes
        if seen:
            state.judge_subspaces(found, seen[-1], second)
        else:
            state.judge_factors(found, second)
        seen.append(found)
    tested = _tested(len(state.design), seen)
    if not max_order:
        tested += f" {state.search_wide(wide, steps[-1])}"
    elif max_order < d:
        skipped = ["Pairs and triplets", "Triplets", "Larger sets"][max_order - 1]
        state.notes.append(f"{skipped} were not searched (max_order={max_order}).")
    coarsest = min(each.coarsest * n / each.runs for each in seen)
    return tested.strip(), coarsest


def _problems(state: SearchState) -> list[Problem]:
    """Group what the search found by cause: a structure, one factor, or several."""
    design, problems = state.design, []
    findings, pending = list(state.findings.values()), list(state.pending.values())
    for structure in structures.recognise(design, bool(findings)):
        taken = [f for f in findings if structure.explains(f.columns, f.kind)]
        later = [p for p in pending if structure.explains(p.columns)]
        everything = partial(described, taken, later) if later else None
        if problem := structure.problem(taken, everything):
            problems.append(problem)
            findings = [f for f in findings if f not in taken]
            pending = [p for p in pending if p not in later]
    alone = lone_factors(design, findings, state.copies)
    joint = [f for f in findings if f not in alone]
    return [
        *problems,
        *single_factor.factor_problems(design, alone),
        *joint_problems(design, joint, pending, state.copies, state.mended),
    ]


def _tested(n: int, seen: Sequence[Evidence]) -> str:
    plans = [each.plan for each in seen]
    searched = listing([counted(len(p.subspaces), SUBSPACE[p.order]) for p in plans])
    return (
        f"Tested {n:,} runs in {searched}, against uniform random runs, for misplaced "
        "runs, gaps and alignments."
    )
