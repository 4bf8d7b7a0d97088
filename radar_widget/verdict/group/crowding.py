"""Runs that crowd the middle of their domain, or its edges."""

from dataclasses import replace

import numpy as np

from ...analysis.findings import Finding, Problem
from ...analysis.formats import format_names
from ...analysis.remedy import worded
from ...designs.design import Design
from ..explain.advice import crowding_advice
from ..locate.findings import make_problem, severity_of
from ..thresholds import SeverityThresholds

_SAMPLE = 2_000
_SEED = 4_118_650_273


def crowding(
    design: Design, findings: tuple[Finding, ...], columns: list[int]
) -> Problem | None:
    """Return the findings as one problem of crowding in `columns`, if they are.

    No one direction shows all of it, so its size is the excess of runs in the inner or
    the outer half of the domain, by volume.
    """
    worst, *rest = findings
    domain, (n, d) = design.space._resolved.domain, design.unit.shape
    sample = domain.sample(_SAMPLE, d, np.random.default_rng(_SEED))[:, columns]
    centre = sample.mean(axis=0)
    # Mahalanobis's distance, so that a thin domain's middle is thin too.
    _, widths, axes = np.linalg.svd(sample - centre, full_matrices=False)
    wide = widths > 1e-7 * widths[0]
    usual, seen = (
        (x - centre) @ axes[wide].T / widths[wide] * _SAMPLE**0.5
        for x in (sample, design.unit[:, columns])
    )
    middle = np.median(np.linalg.norm(usual, axis=1))
    inner = float(np.mean(np.linalg.norm(seen, axis=1) < middle))
    excess, chance = abs(inner - 0.5), 1.5 / n**0.5
    # A band, or a lean to one side, moves runs between the halves as well.
    band = worst.empty_share * (worst.kind == "gap")
    leans = np.linalg.norm(seen.mean(axis=0)) > 0.25 + (wide.sum() / n) ** 0.5
    if excess < max(0.1, chance + band / 2) or leans:
        return None
    where, half = (
        ("in the middle", "inner") if inner > 0.5 else ("at the edge", "outer")
    )
    shown = format_names([design.names[j] for j in columns])
    severity = min(
        worst.severity,
        severity_of(excess / SeverityThresholds.of(n, 2).misplaced_share),
    )
    free = domain.over(columns).is_box
    advice = crowding_advice(severity, bool(design.mixture) and inner > 0.5, free)
    worst = replace(
        worst,
        kind="uneven",
        cause="crowded",
        severity=severity,
        headline=f"The runs are crowded {where} of the domain of {shown}: "
        f"{0.5 + excess:.0%} of them lie in the {half} half of its volume.",
        advice=worded(advice),
    )
    return make_problem(design, (worst, *rest), advice, columns=columns)
