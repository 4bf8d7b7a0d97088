"""Judging a plan by the independent runs that it is built from."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...analysis.diagnosis import Diagnosis
from ...analysis.findings import Finding, Findings, Problem, worst_first
from ...analysis.findings import Structure as Name
from ...analysis.projection import Projection
from ...analysis.remedy import Advice
from ...core.arrays import Ints
from ...designs.design import Design
from ..factor_advice import ROUNDED, factor_problems
from ..repeats import count_distinct, find_repeats, repeats_problem
from ..severity import IMPOSSIBLE
from .structure import GOOD_RATIO, Judge

_DECLARED = ("scale", "bounds", "levels")
_PATTERNS = ("alignment", "gap", "lattice")
_FINE = 0.2  # of the runs: as many must be effective
_ON_PURPOSE = "The plan does that on purpose."


class Base(NamedTuple):
    """What is wrong with a plan's base samples."""

    faults: list[tuple[str, Problem]]  # each after the name of its sample; major first
    declarations: list[Problem]  # which a declaration mends, and leaves the plan whole


def judge_base(
    design: Design, samples: Mapping[str, Ints], alpha: float, judge: Judge
) -> Base:
    """Judge the named sets of rows, each with an equal share of `alpha`."""
    faults = []
    declared: dict[object, Finding] = {}
    for name, rows in samples.items():
        verdict = judge(design.space.design(design.points[rows]), alpha / len(samples))
        for problem in verdict.problems:
            remedy = problem.remedy
            if problem.kind in _DECLARED and remedy and remedy.action == "declare":
                declared |= {(f.columns, f.cause): f for f in problem.findings}
            elif _spares_a_mean(problem, verdict):
                faults.append((name, _as_minor(problem)))
            else:
                faults.append((name, problem))
    faults.sort(key=lambda each: (each[1].severity, each[1].worst.effective_runs))
    problems = factor_problems(design, declared.values())
    return Base(faults, [_without_mending(problem) for problem in problems])


def _without_mending(problem: Problem) -> Problem:
    """Keep the declaration alone, since new or reordered runs would break the plan."""
    assert problem.remedy
    advice = "If that is meant, use ", problem.remedy, ". If not, build the plan again."
    return replace(problem, _advice=advice)


def _spares_a_mean(problem: Problem, verdict: Diagnosis) -> bool:
    """Tell whether it is only a fine pattern, in a sample that is even overall.

    A plan estimates means, and those lose little by the stripes of a Sobol' set.
    """
    if problem.severity == "minor" or problem.kind not in _PATTERNS:
        return False
    enough = _FINE * len(verdict.design)
    return verdict.quality.discrepancy_ratio < GOOD_RATIO and all(
        f.severity == "minor"
        or (len(f.columns) > 1 and f.kind in _PATTERNS and f.effective_runs > enough)
        for f in problem.findings
    )


def _as_minor(problem: Problem) -> Problem:
    findings = tuple(replace(f, severity="minor") for f in problem.findings)
    return replace(problem, severity="minor", findings=findings, worst=findings[0])


def on_purpose(design: Design) -> Findings:
    """Return the repeats that make a plan what it is, as minor findings."""
    n, findings = len(design), []
    for j, name in enumerate(design.names):
        headline = (
            f"{name} repeats its values: {count_distinct(design.points[:, j]):,} are "
            f"distinct among {n:,} runs."
        )
        view = Projection(
            design.unit[:, [j]], [1], design.space._resolved.domain.over([j])
        )
        found = ROUNDED.finding(design, j, view, "greenwood", IMPOSSIBLE, headline)
        findings.append(replace(found, severity="minor", advice=_ON_PURPOSE))
    if repeats := find_repeats(design.points):
        advice = "Keep the rows, which the analysis needs, and reuse their results."
        found = repeats_problem(design, repeats).worst
        findings.append(replace(found, severity="minor", advice=advice))
    return tuple(findings)


def plan_problem(
    design: Design,
    kind: Name,
    faults: Sequence[Problem | Finding],
    headline: str,
    advice: Advice,
) -> Problem:
    """Return the one problem of a plan. Its `faults` come worst first."""
    own = on_purpose(design)

    def findings() -> Findings:
        each = (f.findings if isinstance(f, Problem) else [f] for f in faults)
        return (*worst_first([f for some in each for f in some]), *own)

    first = faults[0] if faults else own[0]
    columns = tuple(np.arange(len(design.names)).tolist())
    return Problem(
        *(kind, first.severity, columns, design.names, findings),
        worst=first.worst if isinstance(first, Problem) else first,
        headline=headline,
        _advice=advice,
    )
