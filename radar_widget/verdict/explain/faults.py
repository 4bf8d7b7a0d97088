"""What can be wrong with one factor, what to do about it, and one problem for each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...analysis.findings import Finding, Kind, Severity
from ...analysis.projection import Projection
from ...analysis.remedy import EXTEND, RESPREAD, Advice, Remedy
from ...designs.design import Design
from ..evidence.repeats import count_distinct
from ..locate.findings import Description, make_finding
from .own_range import own_range, own_ranges

_Columns = Sequence[int]


@dataclass(frozen=True)
class Fault:
    """One cause. `several` is said of factors that share it, and may count {levels}."""

    cause: str
    kind: Kind
    several: str
    advice: Callable[[Design, _Columns], Advice]
    severity: Severity | None = None  # whatever its size
    quotes_worst: bool = True

    def finding(
        self,
        design: Design,
        j: int,
        projection: Projection,
        statistic: str,
        pvalue: float,
        headline: str,
    ) -> Finding:
        """Return this fault of column j."""
        words = Description(self.kind, self.cause, headline)
        advice, severity = self.advice(design, [j]), self.severity
        return make_finding(
            design, [j], projection, statistic, pvalue, words, advice, severity
        )


def _names(design: Design, columns: _Columns) -> list[str]:
    return [design.names[j] for j in columns]


def _declare_log(design: Design, columns: _Columns) -> Advice:
    options: dict[str, object] = {"log": _names(design, columns)}
    factors = design.space._resolved.factors
    if zero := [j for j in columns if factors[j].low <= 0 and not factors[j].guessed]:
        options["bounds"] = {
            design.names[j]: (own_range(design.points[:, j], True)[0], factors[j].high)
            for j in zero
        }
    remedy = Remedy("declare", options, "Use a log scale")
    return "If that is intended, declare it with ", remedy, "."


def _declare_distribution(design: Design, columns: _Columns) -> Advice:
    name, x = design.names[columns[0]], design.points[:, columns[0]]
    digits = 2 - int(np.floor(np.log10(x.std())))
    distribution = ", ".join(
        f"{round(float(v), digits) + 0:.12g}" for v in (x.mean(), x.std())
    )
    return (
        "If that is intended, declare the distribution, in a bounds file or as in "
        f"marginals={{{name!r}: scipy.stats.norm({distribution})}}. If not, use ",
        RESPREAD,
        ".",
    )


def declare_levels(design: Design, columns: _Columns) -> Remedy:
    """Return the remedy that declares these factors discrete."""
    options = {"discrete": _names(design, columns)}
    return Remedy("declare", options, "Declare the levels")


def _classical(design: Design) -> str:
    """Warn that new values would spoil what may be a design for a polynomial."""
    most = 7 if design.mixture else 5  # as in a simplex lattice, or a central composite
    if len(design.names) < 2 or any(count_distinct(x) > most for x in design.points.T):
        return ""
    plan = "simplex" if design.mixture else "factorial or response-surface"
    return (
        f"If this is a {plan} plan for a polynomial model, keep it: it is not meant to "
        "fill the space. "
    )


def _rounded(design: Design, columns: _Columns) -> Advice:
    if plan := _classical(design):
        return plan, "If not, give each run its own values with ", RESPREAD, "."
    return (
        "If they were rounded, export more digits. If not, give each run its own with ",
        RESPREAD,
        ".",
    )


def _levels(design: Design, columns: _Columns) -> Advice:
    return (
        _classical(design),
        "If no other values are possible, declare that with ",
        declare_levels(design, columns),
        ". If they are, give each run its own with ",
        RESPREAD,
        ".",
    )


def _own_range(design: Design, columns: _Columns) -> Remedy:
    options = {"bounds": own_ranges(design, columns)}
    return Remedy("declare", options, "Use the runs' own range")


def _ask_for_bounds(design: Design, columns: _Columns) -> Advice:
    # Constrained factors are even only within the bounds of all of them.
    constrained = design.space._resolved.constrained
    if not set(constrained).isdisjoint(columns):
        columns = sorted({*columns, *(j for j in constrained if is_assumed(design, j))})
    return (
        "Give the true bounds, to see whether the runs fill them. For the runs' own "
        "range, use ",
        _own_range(design, columns),
        ".",
    )


def is_assumed(design: Design, j: int) -> bool:
    """Tell whether a factor's scale rests on bounds that we guessed."""
    factor = design.space._resolved.factors[j]
    return factor.guessed and factor.bounded


def _correct_bounds(design: Design, columns: _Columns) -> Advice:
    return (
        "Check whether failed runs were removed. If the bounds are wrong, correct "
        "them, for example with ",
        _own_range(design, columns),
        ". If they are right, fill them with ",
        RESPREAD,
        ", or with ",
        EXTEND,
        " if the runs are made.",
    )


def _correct_levels(design: Design, columns: _Columns) -> Advice:
    ends = {
        design.names[j]: (float(x.min()), float(x.max()))
        for j in columns
        for x in [design.points[:, j]]
    }
    return (
        "If levels are missing, add runs at them. If not, correct the bounds with ",
        Remedy("declare", {"bounds": ends}, "Use the levels' own range"),
        ".",
    )


def _says(*advice: str | Remedy) -> Callable[[Design, _Columns], Advice]:
    return lambda design, columns: advice


_FIX = "use ", RESPREAD, ", or ", EXTEND, " if the runs are made."

LOG_UNIFORM = Fault(
    "log-uniform",
    "scale",
    "look log-uniform: their runs are even on a log scale",
    _declare_log,
    quotes_worst=False,
)
BELL = Fault(
    "bell-shaped", "scale", "crowd the middle of their ranges", _declare_distribution
)
UNFILLED = Fault(
    "unfilled bounds", "bounds", "do not fill their bounds", _correct_bounds
)
ASSUMED = Fault(
    "assumed bounds",
    "bounds",
    "are even over their own ranges, but do not fill the bounds that were assumed",
    _ask_for_bounds,
    "minor",
    quotes_worst=False,
)
FEW_LEVELS = Fault(
    "few levels",
    "levels",
    "take only {levels} levels each",
    _levels,
    quotes_worst=False,
)
WHOLE = Fault(
    "whole numbers",
    "levels",
    "hold whole numbers, which repeat",
    _levels,
    quotes_worst=False,
)
UNEVEN_LEVELS = Fault(
    "uneven levels",
    "levels",
    "use their levels unevenly",
    _says("Unless that is intended, ", *_FIX),
)
UNUSED_BOUNDS = Fault(
    "missing levels",
    "levels",
    "have levels that leave much of their bounds unused",
    _correct_levels,
    "major",
)
SPACED = Fault(
    "unevenly spaced levels",
    "levels",
    "have unevenly spaced levels",
    _says(
        "The tests give each level an equal cell, so they cannot see this. It is "
        "harmless if no other values are possible; if they are, add runs in between."
    ),
    "minor",
)
ROUNDED = Fault("repeated values", "repeated_values", "repeat their values", _rounded)
STRAY = Fault(
    "stray values",
    "gap",
    "have values far from all the others",
    _says(
        "Check for a typing error, another unit, or a code for a missing value. "
        "Correct or remove such runs: they stretch the bounds that were estimated."
    ),
)
GAP = Fault(
    "empty band",
    "gap",
    "each leave a part of their range empty",
    _says("Check whether failed runs were removed, or fill the gap with ", EXTEND, "."),
)
BUNCHED = Fault(
    "bunched",
    "uneven",
    "have values that come in bunches",
    _says("To fix it, ", *_FIX),
)
UNEVEN = Fault(
    "uneven",
    "uneven",
    "are unevenly filled",
    _says("If the bounds and the distribution are as declared, ", *_FIX),
)
FAULTS = {f.cause: f for f in list(vars().values()) if isinstance(f, Fault)}
