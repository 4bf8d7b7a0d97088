"""Grouping the findings of single factors: one problem for each fault."""

from collections.abc import Iterable, Sequence

from ...analysis.findings import Finding, Problem, worst_first
from ...core.text import listing
from ...designs.design import Design
from ..evidence.repeats import count_distinct
from ..explain.faults import FAULTS, FEW_LEVELS, WHOLE
from ..locate.findings import columns_of, make_problem


def factor_problems(design: Design, findings: Iterable[Finding]) -> list[Problem]:
    """Return a problem for each cause among findings on single factors."""
    groups: dict[str, list[Finding]] = {}
    for finding in worst_first(findings):
        groups.setdefault(finding.cause, []).append(finding)
    if FEW_LEVELS.cause in groups:  # one declaration serves both
        groups[FEW_LEVELS.cause] += groups.pop(WHOLE.cause, [])
    return [_problem(design, group) for group in groups.values()]


def _problem(design: Design, findings: Sequence[Finding]) -> Problem:
    worst, columns = findings[0], columns_of(findings)
    if (fault := FAULTS.get(worst.cause)) is None:  # its check gave its own words
        return make_problem(design, findings, (worst.advice,))
    headline = worst.headline
    if len(columns) > 1:
        counts = [count_distinct(design.points[:, j]) for j in columns]
        levels = " to ".join(map(str, sorted({min(counts), max(counts)})))
        names = listing([design.names[j] for j in columns], 8)
        headline = f"{names} {fault.several.format(levels=levels)}."
        if fault.quotes_worst:
            headline += f" The worst is {worst.names[0]}. {worst.headline}"
    return make_problem(design, findings, fault.advice(design, columns), None, headline)
