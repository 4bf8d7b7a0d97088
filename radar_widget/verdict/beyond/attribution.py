"""Choosing the wide defects that nothing else accounts for."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...analysis.findings import Finding
from ..grouping import Pending
from .defect import LEAST_ORDER, WideDefect

_MOST = 5
_SHARP_WAVE = 0.7  # about the amplitude at which gaps open between planes
_CLOSE_FIT = 0.8
_BEYOND_TRIPLET = 0.2  # in R²


class _Told(NamedTuple):
    """A defect that is reported already."""

    columns: frozenset[int]
    major: bool
    empty_share: float


def own_defects(
    defects: Sequence[WideDefect], findings: Iterable[Finding | Pending]
) -> list[WideDefect]:
    """Return a few of `defects`: those that neither `findings` nor others explain."""
    told = [
        _Told(frozenset(f.columns), f.severity == "major", f.empty_share)
        for f in findings
        if len(f.columns) in (2, 3)
    ]
    sharp = {d.columns for d in defects if d.kind == "alignment" and _is_plain(d)}
    own: list[WideDefect] = []
    for defect in sorted(defects, key=_precedence):
        if len(own) == _MOST:
            break
        columns = frozenset(defect.columns)
        # Sharp planes and a close fit leave bands empty, and a band makes weak ones.
        echo = (defect.kind == "gap" and defect.columns in sharp) or any(
            len(columns - set(other.columns)) <= (defect.kind != other.kind)
            for other in own
        )
        if not echo and not _explained(defect, told):
            own.append(defect)
            told.append(_Told(columns, _is_plain(defect), 0.0))
    return own


def _is_plain(defect: WideDefect) -> bool:
    least = {"dependence": _CLOSE_FIT, "alignment": _SHARP_WAVE, "gap": 0.0}
    return defect.strength > least[defect.kind]


def _precedence(defect: WideDefect) -> tuple[bool, int, float, int]:
    kind = ["dependence", "alignment", "gap"].index(defect.kind)
    length = sum(k * k for k in defect.mode or ())
    return not _is_plain(defect), kind, -round(defect.strength, 2), length


def _explained(defect: WideDefect, told: list[_Told]) -> bool:
    columns = frozenset(defect.columns)
    if any(columns <= each.columns for each in told):
        return True
    if defect.kind == "dependence":
        # A column that follows a few others is correlated with each: this is the cause.
        shared = any(len(each.columns & columns) > 1 for each in told)
        return shared and defect.beyond_triplet < _BEYOND_TRIPLET
    sharp = defect.kind == "alignment" and _is_plain(defect)
    if defect.kind == "gap" and len(columns) >= LEAST_ORDER:
        told = [each for each in told if each.empty_share > defect.strength / 2]
    elif sharp:
        told = [each for each in told if each.major]
    # Waves add up, so bad pairs and triplets make waves across all of their columns.
    if columns <= frozenset().union(*(each.columns for each in told)):
        return True
    return not sharp and any(each.columns <= columns for each in told)
