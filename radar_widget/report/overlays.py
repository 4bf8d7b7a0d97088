"""The shape that shows a problem among the runs of a pair, however it is drawn."""

from typing import NamedTuple

from ..analysis.findings import Problem
from ..analysis.radial import Radial
from ..core.arrays import Floats
from ..designs.design import Design
from ..verdict.checks.crowding import CAUSE as CROWDED


class Overlay(NamedTuple):
    """Closed polygons in the unit square of two columns, broken by NaN."""

    columns: tuple[int, int]
    line: Floats
    filled: bool
    caption: str


def overlay_of(problem: Problem, design: Design) -> Overlay | None:
    """Return an empty corner, where runs fail, or the line that halves a crowd."""
    columns, d = problem.worst.columns, len(design.names)
    if problem._zone is not None and d > 1:
        first, *rest = columns
        pair = first, rest[0] if rest else (first + 1) % d
        what = "runs fail" if problem.kind == "failures" else "there is no run"
        caption = f"In the shaded region, {what}."
        return Overlay(pair, problem._zone.outline(pair), True, caption)
    if problem.worst.cause == CROWDED:
        ellipse = Radial.of(design.space, columns).halfway()
        if ellipse is not None:
            caption = "Half of the runs should lie inside the orange line."
            return Overlay((columns[0], columns[1]), ellipse[:, :2], False, caption)
    return None
