"""Conditional factors, each judged among the runs in which it is active.

Each part of the design gets a verdict of its own, with an equal share of the level.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ...analysis.findings import Finding, Problem
from ...analysis.parts import active_parts, separable
from ...analysis.progress import share_of
from ...core.text import listing
from ..contract import Check, Context, Result
from .repeats import NEAR_SHARE

_LEVEL = 1 - NEAR_SHARE  # all that is left, since no check of the runs follows


def _run(context: Context) -> Result:
    design, parts = context.design, active_parts(context.design, context.runs.rows)
    share = _LEVEL / sum(part.design is not None for part in parts)
    problems: list[Problem] = []
    pvalues, coarsest, notes, tested = [], [], [], []
    for i, part in enumerate(parts):
        names = listing([design.names[j] for j in part.own]) if part.own else ""
        if part.design is None:
            notes.append(f"Too few runs make use of {names} to test it.")
            continue
        step = share_of(context.report, i / len(parts), (i + 1) / len(parts))
        verdict = context.diagnose(part.design, share * context.alpha, step, True)
        where = ""
        if part.own:
            when = design.space._resolved.factors[part.own[0]].when
            assert when
            where = f"the {len(part.design):,} runs in which {when.given}"
        tested.append(f"Tested {names} among {where}." if where else verdict.tested)
        notes += [
            f"Among {where}: {note}" if where else note
            for note in verdict.notes
            if note not in part.design.notes
        ]
        pvalues.append(verdict.pvalue / share)
        coarsest.append(verdict._coarsest * len(design) / len(part.design))
        known = [{*problem.columns} for problem in problems]
        for problem in verdict.problems:
            columns = {part.columns[j] for j in problem.columns}
            if not any(columns <= each for each in known):
                problems.append(_in_whole(problem, part.columns, share, where))
    return Result(
        min(1.0, *pvalues),
        problems,
        notes=notes,
        tested=" ".join(tested),
        coarsest=float(np.fmin.reduce(coarsest)),
        final=True,
    )


def _in_whole(
    problem: Problem, columns: Sequence[int], share: float, where: str
) -> Problem:
    """Return a part's problem, with the columns and p-values of the whole design."""
    scope = f" This is among {where}." if where else ""

    @cache
    def moved(f: Finding) -> Finding:
        at = tuple(columns[j] for j in f.columns)
        return replace(
            f, columns=at, pvalue=f.pvalue / share, headline=f.headline + scope
        )

    return replace(
        problem,
        columns=tuple(columns[j] for j in problem.columns),
        findings=lambda: tuple(map(moved, problem.findings)),
        worst=moved(problem.worst),
        headline=problem.headline + scope,
    )


CHECK = Check(_run, lambda context: bool(separable(context.design)), work=100)
