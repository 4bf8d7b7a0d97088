"""Designs with an exact structure, each told as one problem."""

from collections.abc import Sequence

from ....designs.design import Design
from ...findings import Finding, Problem
from .plans import judge_plan, plan_kind
from .structure import Structure

__all__ = ["explain", "judge_plan", "plan_kind", "recognise"]


def recognise(design: Design, suspect: bool = True) -> list[Structure]:
    """Return the structures of a design, which is `suspect` if it has any finding."""
    return []


def explain(
    design: Design, findings: Sequence[Finding]
) -> tuple[list[Problem], list[Finding]]:
    """Return a problem for each structure, and the findings that none explains."""
    problems, rest = [], list(findings)
    for structure in recognise(design, bool(findings)):
        taken = [f for f in rest if structure.explains(f.columns, f.kind)]
        if problem := structure.problem(taken):
            problems.append(problem)
            rest = [f for f in rest if f not in taken]
    return problems, rest
