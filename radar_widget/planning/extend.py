"""`extend`: new runs, where those already made leave the most to learn."""

from functools import partial
from typing import Any

from ..analysis.diagnosis import Diagnosis
from ..analysis.progress import Progress
from ..core.arrays import Seed
from ..core.limits import check_integer
from ..core.text import counted, listing
from ..core.workers import Workers
from ..designs.centres import centred_unit
from ..designs.coerce import DesignLike, as_design
from ..designs.design import Design, with_notes
from .filling import Picker, new_runs
from .ordering import optimise_order
from .task import Task, check_size, max_runs, working
from .undeclared import lost_structure
from .verdicts import (
    evenness_note,
    evenness_of,
    guessed_bounds,
    looks_logarithmic,
    major_problems,
    outcome,
    weak_findings,
)
from .weak_directions import WeakDirection, updated_directions

_GROWTH = 4  # the most new runs for each old one, when their number is not given
_STEP = 0.08  # the growth between two verdicts
_TRIES = 6  # failed attempts to pass with fewer runs, before giving up


def extend(
    design: DesignLike,
    n: int | None = None,
    *,
    effort: float = 1,
    rng: Seed = None,
    workers: Workers = None,
    progress: Progress = None,
    **options: Any,
) -> Design:
    """Add runs to those already made, aimed at what the verdict finds.

    To replace runs that crashed, leave them out and extend what remains.

    Parameters
    ----------
    design : Design, array_like, data frame or path
    n : int, optional
        The number of new runs. Left out: as few as can be found that make the design
        pass, which is none if it passes already.
    effort, rng, workers, progress
        As in `generate`.
    **options
        Those of `Design`, such as ``bounds`` or ``log``. With a `Design`, they are
        added to its own.

    Returns
    -------
    Design
        The old runs, bit for bit, then the new ones. Its notes say what is left wrong.

    Examples
    --------
    >>> from radar_widget import designs
    >>> len(extend(designs.latin_hypercube(20, 3, rng=0), 5, rng=0))
    25
    """
    design = as_design(design, **options)
    count, d = design.points.shape
    n = None if n is None else check_integer("n", n, 1)
    space, total = design.space, count + (n or 1)
    check_size(space, total)
    with working("Extending", space, total, rng, progress, effort, workers) as task:
        verdict = before = task.judge(design, 0.1)
        undeclared = [
            n for p in major_problems(before) if looks_logarithmic(p) for n in p.names
        ]
        if not before.passed and not undeclared:
            room = max_runs(space) - count
            verdict = _add_until_passing(
                task, before, n or min(_GROWTH * count + 20, room), not n
            )
        if n and (left := count + n - len(verdict.design)):
            made = verdict.design
            old = centred_unit(made)
            unit = new_runs(task, old, left)
            verdict = optimise_order(task, unit, old, partial(task.design, after=made))

        why = "Add more runs, or improve the design if it has not been run."
        if undeclared:
            why = (
                f"The runs look log-uniform in {listing(undeclared)}, which no new run "
                "can fix: declare the scale, and extend again."
            )
        elif not n and not verdict.passed:
            added, verdict = len(verdict.design) - count, before
            why = f"Even {counted(added, 'new run')} did not fix it."
        if any(problem.kind == "repeats" for problem in major_problems(verdict)):
            why = "No new run undoes a repeat: remove the repeats, and extend again."
        if added := len(verdict.design) - count:
            ratios = [evenness_of(task, v) for v in (verdict, before)]
            notes = [
                *lost_structure(before, verdict.design),
                f"Extended: {counted(added, 'new run')} after the first {count:,}.",
                evenness_note(*ratios),
                *outcome(task, verdict, why),
                *guessed_bounds(space, list(range(d))),
            ]
        else:
            more = " Give a number of runs to add some all the same."
            notes = ["No run was added." + more, *outcome(task, verdict, why)]
    return with_notes(space.design(verdict.design.points), notes)


def _add_until_passing(
    task: Task, verdict: Diagnosis, most: int, fewest: bool
) -> Diagnosis:
    """Add up to `most` aimed runs, until the design passes. Return its verdict."""
    design = verdict.design
    picker = Picker(task, centred_unit(design), most)
    directions: list[WeakDirection] = []

    def attempt(count: int, last: Diagnosis, exchange: bool) -> Diagnosis:
        """Return the verdict with `count` new runs, aimed at what `last` found."""
        findings, unit = weak_findings(last), last.design.unit
        directions[:] = updated_directions(
            directions, findings, unit, task.space._resolved.domain
        )
        picker.aim_at(directions)
        while len(picker.rows) > count:
            picker.drop(-1)
        while len(picker.rows) < count:
            picker.pick()
        if exchange:
            picker.exchange()
        return task.judge(task.design(picker.picked(), design), 0.08)

    while not verdict.passed and (count := len(picker.rows)) < most:
        step = max(1, round(_STEP * len(verdict.design)), 0 if fewest else most // 8)
        verdict = attempt(min(count + step, most), verdict, False)

    # Runs picked one by one did not know of the later ones. Picked again, fewer may do.
    last, enough, failures = verdict, len(picker.rows), 0
    step = max(1, enough // 8) if fewest else 0
    while (
        verdict.passed == fewest and enough > step and failures < _TRIES * task.effort
    ):
        last = attempt(enough - step, last, True)
        if last.passed:
            verdict, enough = last, enough - step
        else:
            failures += 1
            if step > 1 and failures % 2 == 0:
                step //= 2
    return verdict
