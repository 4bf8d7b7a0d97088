"""Runs that repeat earlier ones, exactly or nearly."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..analysis.findings import Finding, Kind, Problem
from ..analysis.remedy import DEDUPLICATE, EXTEND, IMPROVE, RESPREAD, Advice, worded
from ..core.arrays import Floats, Ints, frozen
from ..core.ordering import canonical_order
from ..core.text import counted
from ..designs.centres import centred_unit
from ..designs.design import Design
from .near_repeats import find_near_repeats
from .severity import IMPOSSIBLE, MISPLACED_SHARE

SHARE = 0.02  # of the false alarms, for near repeats
_SET_ASIDE = 0.05  # which runs are searched must not depend on alpha
_LEAST_DISTINCT = 8  # under this, repeats leave nothing to search

# Continuous random runs never repeat, so this test needs no share of the false
# alarms. The factor keeps it quiet about chance repeats among rounded values.
_CAUTION = 50


class Repeats(NamedTuple):
    """The first of each set of equal runs, and how unlikely the repeats are."""

    first: Ints
    pvalue: float


def count_distinct(x: Floats) -> int:
    """Return the number of different values."""
    return 1 + int(np.count_nonzero(np.diff(np.sort(x))))


def find_repeats(points: Floats, parts: Sequence[int] = ()) -> Repeats | None:
    """Return the repeats among the rows, if any. The columns `parts` are a mixture."""
    n = len(points)
    if any(count_distinct(x) == n for x in points.T):
        return None
    label, ties = np.zeros(n, dtype=np.intp), []
    for x in points.T:
        level = np.unique_inverse(x).inverse_indices
        ties.append(_equal_pairs(level))
        label = np.unique_inverse(label * n + level).inverse_indices
    observed = _equal_pairs(label)
    if not observed:
        return None
    from scipy.special import gammainc

    # Columns with few values make runs coincide by chance: a Poisson count.
    pairs = n * (n - 1) / 2
    if parts:  # runs that share all the other parts share the last
        del ties[min(parts, key=ties.__getitem__)]
    expected = pairs * np.prod([tied / pairs * (tied > observed) for tied in ties])
    pvalue = np.clip(_CAUTION * gammainc(observed, expected), IMPOSSIBLE, 1)
    return Repeats(np.sort(np.unique(label, return_index=True)[1]), float(pvalue))


def _equal_pairs(labels: Ints) -> int:
    counts = np.bincount(labels)
    return int(counts @ (counts - 1)) // 2


@dataclass(frozen=True)
class Repeated:
    """What repeats in a design, and the `rows` that are left to search."""

    rows: Ints
    searchable: bool
    notes: tuple[str, ...]
    _problems: tuple[Problem, ...]

    @property
    def pvalue(self) -> float:
        """The least, adjusted for the whole verdict."""
        return min((problem.worst.pvalue for problem in self._problems), default=1.0)

    def problems(self, alpha: float) -> list[Problem]:
        """Return those that are significant."""
        return [p for p in self._problems if p.worst.pvalue <= alpha]


def examine_repeats(design: Design) -> Repeated:
    """Look for repeats and near repeats, and set aside those that are significant."""
    points, (n, d) = design.points, design.points.shape
    rows = distinct = canonical_order(points)
    notes, problems = [], []
    if d == 1:  # the factor's own tests see them
        return Repeated(rows, True, (), ())
    if repeats := find_repeats(points, [*map(design.names.index, design.mixture)]):
        distinct = repeats.first[canonical_order(points[repeats.first])]
        problems.append(repeats_problem(design, repeats))
        if repeats.pvalue > _SET_ASIDE:
            notes.append(repeats_headline(n, repeats))
        elif len(distinct) < min(_LEAST_DISTINCT, n / 2):
            return Repeated(distinct, False, (), tuple(problems))
        else:
            rows = distinct
            notes.append(
                "Each repeated run was counted once in the rest of the search."
            )
    if near := find_near_repeats(centred_unit(design, distinct), SHARE):
        first, second = sorted(distinct[list(near.pair)].tolist())
        wasted = len(distinct) - len(near.kept)
        headline = (
            f"{counted(wasted, 'run')} of {n:,} nearly repeat{'s' * (wasted == 1)} "
            f"another: about {near.distance:.2g} from it and at most "
            f"{near.farthest:.2g}, where runs are usually {near.usual:.2g} apart (each "
            f"factor scaled to [0, 1]). The closest are rows {first} and {second} "
            "(counting from 0)."
        )
        advice = (
            "Such a run adds little, and makes a kriging model ill-conditioned. If the "
            "runs are not yet made, part them with ",
            RESPREAD if design.mixture else IMPROVE,
            "; if they are, fit to one run of each group.",
        )
        p = max(near.pvalue / SHARE, IMPOSSIBLE)
        problems.append(_problem(design, "near_repeats", wasted, p, headline, advice))
        if p <= _SET_ASIDE:
            rows = distinct[near.kept]
    return Repeated(rows, True, tuple(notes), tuple(problems))


def repeats_headline(n: int, repeats: Repeats) -> str:
    """Say how many runs repeat, and where the first is."""
    row = int(np.setdiff1d(np.arange(n), repeats.first)[0])
    return (
        f"The design has {counted(n - len(repeats.first), 'repeated run')}: only "
        f"{len(repeats.first):,} of its {n:,} runs are distinct, and the first repeat "
        f"is row {row} (counting from 0)."
    )


def repeats_problem(design: Design, repeats: Repeats) -> Problem:
    """Return the problem of exact repeats."""
    n, distinct = len(design), len(repeats.first)
    advice: Advice = (
        "A deterministic simulator learns nothing from a repeat. Unless they are there "
        "to measure noise, remove them with ",
        DEDUPLICATE,
        ".",
    )
    if distinct < min(_LEAST_DISTINCT, n / 2):
        advice = (
            "Check whether the sampler is stuck, or starts again from one seed. To "
            "go on from these runs, remove the repeats with ",
            DEDUPLICATE,
            ", then add new ones with ",
            EXTEND,
            ".",
        )
    headline = repeats_headline(n, repeats)
    return _problem(design, "repeats", n - distinct, repeats.pvalue, headline, advice)


def _problem(
    design: Design, kind: Kind, wasted: int, p: float, headline: str, advice: Advice
) -> Problem:
    """Return a problem whose size is the share of runs that add nothing."""
    n, d = design.points.shape
    finding = Finding(
        columns=tuple(range(d)),
        names=design.names,
        direction=frozen(np.full(d, d**-0.5)),
        relation=None,
        statistic="greenwood",
        pvalue=p,
        severity="major" if wasted > MISPLACED_SHARE * n else "minor",
        effective_runs=float(n - wasted),
        empty_share=0.0,
        misplaced_share=wasted / n,
        kind=kind,
        cause="repeated runs" if kind == "repeats" else "near repeats",
        headline=headline,
        advice=worded(advice),
    )
    return Problem(
        *(kind, finding.severity, finding.columns, finding.names, (finding,)),
        worst=finding,
        headline=headline,
        _advice=advice,
    )
