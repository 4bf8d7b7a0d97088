"""What is computed for given settings, and which of it the open tab needs."""

import math
from collections.abc import Callable
from typing import Any

from ...analysis.diagnosis import Diagnosis
from ...analysis.global_ratio import global_ratio
from ...analysis.radars import radar2d, radar3d
from ...analysis.scans import SUBSPACE, scan
from ...analysis.verdict import diagnose
from ...core.directions import grid_size
from ...core.limits import MAX_SUBSPACES
from ...core.workers import OnProgress, usable_cores
from .comparison import compare_radars, compare_table, rivals
from .jobs import Task
from .settings import Settings

_SCAN_AIM = 1e9  # projected values: a scan takes a coarser grid to stay under this
_SCAN_LIMIT = 3e10  # past this it is left to `scan`
_COARSER = {2: (360, 180, 90, 36), 3: (60, 30, 20, 12)}
_WORKERS = max(1, usable_cores() - 1)  # one core is left to the kernel and the browser


def _options(report: OnProgress) -> dict[str, Any]:
    return {"workers": _WORKERS, "progress": report}


def _radar(s: Settings, columns: tuple[int, ...] | None, n_angles: int) -> Task | None:
    if columns is None:
        return None
    radar = radar2d if len(columns) == 2 else radar3d
    return Task(
        (s.design, columns, s.statistic, n_angles),
        lambda report: radar(
            s.design,
            columns,
            statistic=s.statistic,
            n_angles=n_angles,
            **_options(report),
        ),
        f"Computing the {len(columns)}D radar",
        len(s.design) * grid_size(len(columns), n_angles),
    )


def _ratio(s: Settings) -> Task:
    return Task(
        (s.design, s.pair),
        lambda report: global_ratio(s.design, s.pair, **_options(report)),
        "Computing the global ratio",
        len(s.design) * 180,
    )


def _diagnosis(s: Settings) -> Task:
    return Task(
        (s.design, s.alpha),
        lambda report: diagnose(s.design, alpha=s.alpha, **_options(report)),
        "Checking the whole design",
        lane="verdict",
        keep=6,
    )


def _scan(s: Settings, order: int, n_angles: int) -> Task | None:
    count = math.comb(len(s.design.names), order)
    for angles in (n_angles, *(k for k in _COARSER[order] if k < n_angles)):
        cost = count * len(s.design) * grid_size(order, angles)
        if cost <= _SCAN_AIM:
            break
    if not 0 < count <= MAX_SUBSPACES or cost > _SCAN_LIMIT:
        return None
    return Task(
        (s.design, s.statistic, angles),
        lambda report: scan(
            s.design, order, statistic=s.statistic, n_angles=angles, **_options(report)
        ),
        f"Scanning every {SUBSPACE[order]}",
        cost,
        lane="scan",
    )


def _overlay(s: Settings) -> Task:
    return Task(
        (s.source, s.own, rivals(s), s.pair, s.statistic, s.n_angles),
        lambda report: compare_radars(s, **_options(report)),
        "Computing the designs' radars",
    )


def _table(s: Settings) -> Task:
    return Task(
        (s.source, s.own, rivals(s), s.alpha),
        lambda report: compare_table(s, **_options(report)),
        "Comparing the designs",
        lane="scan",
    )


def _report(diagnosis: Diagnosis) -> Task:
    def compute(report: OnProgress) -> str:
        from ...report.html import render

        return render(diagnosis)

    key = (diagnosis.design, diagnosis.alpha)
    return Task(key, compute, "Writing the report", lane="scan")


TASKS: dict[str, Callable[[Settings], Task | None]] = {
    "radar2d": lambda s: _radar(s, s.pair, s.n_angles),
    "radar3d": lambda s: _radar(s, s.triplet, s.n_angles_3d),
    "overlay": _overlay,
    "diagnosis": _diagnosis,
    "ratio": _ratio,
    "pairs": lambda s: _scan(s, 2, s.n_angles),
    "triplets": lambda s: _scan(s, 3, s.n_angles_3d),
    "table": _table,
}
_NEEDED = {
    "2d": ("radar2d", "diagnosis", "ratio", "pairs"),
    "3d": ("radar3d", "diagnosis", "triplets"),
    "compare": ("overlay", "diagnosis", "table"),
    "export": ("diagnosis",),
}


def wanted(settings: Settings, known: Callable[[Task], Any]) -> dict[str, Task]:
    """Return the open tab's tasks, the most urgent first.

    `known` gives a task's result if there is one, since the report follows the verdict.
    """
    made = {name: TASKS[name](settings) for name in _NEEDED[settings.tab]}
    tasks = {name: task for name, task in made.items() if task}
    if settings.tab == "export" and (verdict := known(tasks["diagnosis"])):
        tasks["report"] = _report(verdict)
    return tasks
