"""Linear constraints that the runs obey, and that the user has not declared.

A corner may be empty for many reasons. It is put down to a constraint only where runs
fill the rest right up to a straight edge, as uniform runs inside it would.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats, Ints
from ....core.ordering import canonical_order
from ....core.text import listing
from ....designs import feasible
from ....designs.constraints import quote
from ....designs.design import Design
from ....designs.factors import DiscreteFactor
from ...findings import Finding, Findings, Severity
from ...remedy import Advice, Remedy, worded
from ..factor_advice import is_assumed
from ..own_range import own_range
from ..repeats import count_distinct
from ..severity import Message
from .domain import Undeclared, edge_finding, is_accepted
from .halfspaces import HalfSpace, likely_halfspaces, loosened

_LEAST_RUNS, _FITTED = 20, 1_000
_MOST_FACTORS, _MOST_TRIED = 100, 24
_LEAST_LEVELS = 6
_REFERENCE = 3_000
_SURPRISE = 7.0  # -log of the chance that uniform runs miss what a constraint cuts off
_SOFT = 0.003  # the chance of so few runs at a true edge
_THIN = 0.1  # of a sum's variance for independent columns: under it, a dependence


@dataclass(frozen=True, eq=False)
class Constrained(Undeclared):
    """Half-spaces that hold every run."""

    planes: Sequence[HalfSpace]
    kind = "constraint"

    def explains(self, columns: Sequence[int], kind: str | None = None) -> bool:  # noqa: D102
        # A wrong scale or undeclared levels are faults inside the domain too.
        return kind not in ("levels", "repeated_values") and super().explains(columns)

    def _own(self) -> Findings:
        findings, advice = [], worded(self._advice())
        for plane, text in zip(self.planes, self.options["constraints"], strict=True):
            words = Message("constraint", f"Every run has {text}.", advice)
            columns = plane.columns.tolist()
            findings.append(
                edge_finding(self.design, columns, plane.weights, "gap", words)
            )
        return tuple(sorted(findings, key=lambda finding: -finding.empty_share))

    def _words(self, worst: Finding, severity: Severity) -> tuple[str, Advice]:
        texts, share = self.options["constraints"], worst.empty_share
        left = "nearly all" if share > 0.99 else f"{share:.0%}"
        headline = (
            f"Every run has {listing(texts, 6)}, and runs reach right up to "
            + ("that limit, which" if len(texts) == 1 else "those limits, of which one")
            + f" leaves {left} of the domain empty."
        )
        return headline, self._advice()

    def _advice(self) -> Advice:
        ranges = " Those bounds are the runs' own: give the true ones if you can."
        return (
            "If that is meant, declare it with ",
            Remedy("declare", self.options, "Declare the constraint"),
            f", to judge the runs within it.{ranges * ('bounds' in self.options)} If "
            "not, check whether failed runs were removed, or a response is among the "
            "factors.",
        )


def find_constraints(design: Design, taken: Collection[int]) -> Constrained | None:
    """Return the constraints among the columns that no other structure has `taken`."""
    if design.domain == "ball" or len(design) < _LEAST_RUNS:
        return None
    rows = canonical_order(design.points)[:_FITTED]
    x = design.points[rows]
    usable = _usable(design, x, taken)
    if not 2 <= len(usable) <= _MOST_FACTORS:
        return None
    tried = [
        loosened(plane._replace(columns=usable[plane.columns]), design.points)
        for plane in likely_halfspaces(x[:, usable])[:_MOST_TRIED]
    ]
    tried = [plane for plane in tried if not _is_thin(plane, x)]
    if not tried:
        return None
    sampler = _Sampler(design, design.unit[rows], tried)
    planes: list[HalfSpace] = []
    reference = sampler.within(planes)
    for plane in tried:
        kept = np.mean(plane.slack(reference) >= 0)
        if kept > math.exp(-_SURPRISE / len(x)):
            continue
        inside = sampler.within([*planes, plane])
        if _is_edge(plane.slack(x), plane.slack(inside)):
            planes, reference = [*planes, plane], inside
    if not planes:
        return None
    planes.sort(key=lambda plane: plane.columns.tolist())
    columns = tuple(sorted({j for plane in planes for j in plane.columns.tolist()}))
    options: dict[str, object] = {"constraints": [_text(design, p) for p in planes]}
    if bounds := sampler.bounds(planes, columns):
        options["bounds"] = bounds
    if not is_accepted(design, options):
        return None
    return Constrained(design, columns, options, planes)


def _usable(design: Design, x: Floats, taken: Collection[int]) -> Ints:
    """Return the columns that hold numbers, vary freely, and copy no earlier one."""
    columns = np.array(
        [
            j
            for j, factor in enumerate(design.space._factors)
            if j not in taken
            and not (isinstance(factor, DiscreteFactor) and factor.labels)
            and count_distinct(x[:, j]) >= _LEAST_LEVELS
        ],
        dtype=np.intp,
    )
    if len(columns) < 2:
        return columns
    scaled = x[:, columns] / np.abs(x[:, columns]).max(axis=0)
    copies = np.triu(np.abs(np.corrcoef(scaled.T)) > 0.99, 1)
    return columns[~copies.any(axis=0)]


def _is_thin(plane: HalfSpace, x: Floats) -> bool:
    """Tell whether the runs keep near one plane, on neither side of which they crowd."""
    slack = plane.slack(x)
    free = np.sum(x[:, plane.columns].var(axis=0) * plane.weights**2)
    lopsided = np.median(slack) < 0.35 * slack.max()
    return bool(slack.var() < _THIN * free and not lopsided)


def _is_edge(slack: Floats, reference: Floats) -> bool:
    """Tell whether the runs come as near to a plane, and as evenly, as uniform ones."""
    from scipy.special import gammaincc

    n, reference = len(slack), np.sort(reference)
    tie = 1e-9 * reference[-1]
    below, up_to = (np.searchsorted(reference, slack + e) for e in (-tie, tie))
    noise = np.random.default_rng(0).random(n)  # which parts the ties among levels
    places = np.sort(below + noise * (up_to - below)) / len(reference)
    runs = np.array([round(n**power) for power in (0.35, 0.5, 0.65)])
    # A constraint that is yet to be found may hide a part of this one's edge.
    soft = gammaincc(runs, 0.8 * n * places[runs - 1]).min() < _SOFT
    gaps = np.diff(places, prepend=0, append=1)
    return not soft and 2 / (gaps @ gaps) > min(0.35 * n, 30)


class _Sampler:
    """Draws uniform points within some planes, by a walk that starts from the runs."""

    def __init__(self, design: Design, unit: Floats, planes: Sequence[HalfSpace]) -> None:
        self.design, self.unit, domain = design, unit, design.space._domain
        named = {j for plane in planes for j in plane.columns.tolist()}
        tied = {j for j in range(unit.shape[1]) if not domain.over([j]).is_box}
        self.moved, self.is_tied = sorted(named | tied), bool(tied)

    def within(self, planes: Sequence[HalfSpace], own_range: bool = True) -> Floats:
        """Return points in the factors' units, within the runs' range or the bounds."""
        start = self.unit[:, self.moved]
        low, high = (start.min(axis=0), start.max(axis=0)) if own_range else (0, 1)

        def excess(points: Floats) -> Floats:
            inside = ((low <= points) & (points <= high)).all(axis=1)
            values = self._values(points[inside])
            holds = np.ones(len(values), dtype=bool)
            for plane in planes:
                holds &= plane.slack(values) >= -1e-12 * abs(plane.bound)
            if self.is_tied:
                whole = np.full(values.shape, 0.5)
                whole[:, self.moved] = points[inside]
                holds &= self.design.space._domain.contains(whole)
            inside[inside] = holds
            return np.where(inside, 0.0, 1.0)

        rng, k = np.random.default_rng(0), len(self.moved)
        if not self.design.mixture:
            points = low + (high - low) * rng.random((4 * _REFERENCE, k))
            if len(points := points[excess(points) == 0]) >= _REFERENCE / 2:
                return self._values(points)
        points = start[np.arange(_REFERENCE) % len(start)]
        return self._values(feasible.wander(points, start, excess, 0, 12 * k, rng))

    def _values(self, points: Floats) -> Floats:
        values = np.zeros((self.unit.shape[1], len(points)))
        for j, u in zip(self.moved, points.T, strict=True):
            values[j] = self.design.space._factors[j].from_unit(u)
        return values.T

    def bounds(
        self, planes: Sequence[HalfSpace], columns: Sequence[int]
    ) -> dict[str, tuple[float, float]]:
        """Return the runs' own ranges, if guessed bounds would leave empty room."""
        design = self.design
        assumed = [j for j in columns if is_assumed(design, j)]
        ranges = {
            j: own_range(design.points[:, j], design.names[j] in design.log)
            for j in assumed
        }
        if not ranges:
            return {}
        reference = self.within(planes, own_range=False)
        beyond = np.zeros(len(reference), dtype=bool)
        for j, (low, high) in ranges.items():
            beyond |= (reference[:, j] < low) | (reference[:, j] > high)
        if beyond.mean() < max(0.03, (len(ranges) + 2) / len(design)):
            return {}
        return {design.names[j]: ends for j, ends in ranges.items()}


def _text(design: Design, plane: HalfSpace) -> str:
    """Write a half-space as a person would: "a + 2*b <= 1", "a < b", "a + b >= 1"."""

    def side(sign: int) -> str:
        terms = zip(plane.columns, sign * plane.weights, strict=True)
        return " + ".join(
            f"{'' if w == 1 else f'{w:.12g}*'}{quote(design.names[j])}"
            for j, w in terms
            if w > 0
        )

    left, right, bound = side(1), side(-1), float(plane.bound)
    if not right:
        return f"{left} <= {_number(bound)}"
    if not left:
        return f"{right} >= {_number(0 - bound)}"
    if bound < 0:
        return f"{left} + {_number(-bound)} <= {right}"
    if bound > 0:
        return f"{left} <= {right} + {_number(bound)}"
    return f"{left} {'<' if plane.slack(design.points).min() > 0 else '<='} {right}"


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")
