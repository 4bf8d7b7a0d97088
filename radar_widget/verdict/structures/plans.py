"""Plans for sensitivity analysis, which repeat values on purpose."""

from typing import Literal

from ...designs.design import Design
from ..repeats import count_distinct
from .morris import Morris, find_morris
from .saltelli import Saltelli, find_saltelli
from .structure import Judge, Judged


def plan_kind(design: Design) -> Literal["saltelli", "morris"] | None:
    """Tell which plan the design is, if any. This searches nothing."""
    plan = _find_plan(design)
    return plan.kind if plan else None


def judge_plan(design: Design, alpha: float, judge: Judge) -> Judged | None:
    """Judge a plan as what it is. `judge` gives the verdict on a base sample."""
    plan = _find_plan(design)
    return plan.judged(design, alpha, judge) if plan else None


def _find_plan(design: Design) -> Saltelli | Morris | None:
    points, (n, d) = design.points, design.points.shape
    if d < 2 or count_distinct(points[:, 0]) > 0.7 * n:
        return None
    return find_saltelli(points) or find_morris(points)
