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
from ..designs.rounds import with_points
from .failed_runs import keep_out_of_failures, replacements
from .filling import Picker, new_runs
from .goals import CANNOT_PASS, Choice, Goal, first_choice
from .guessed_bounds import guessed_bounds_notes, in_given_space, within_the_runs
from .ordering import optimise_order
from .shortfalls import shortfall_notes
from .task import Task, check_size, max_runs, working
from .undeclared import lost_structure, response_notes
from .verdicts import (
    evenness_note,
    evenness_of,
    is_settled,
    looks_logarithmic,
    major_problems,
    outcome,
    weak_findings,
)
from .weak_directions import WeakDirection, updated_directions

_GROWTH = 4  # the most new runs for each old one, when their number is not given
_RUNS_PER_FACTOR = 10  # in all, when a single run is extended by no given number
_STEP = 0.08  # the growth between two verdicts
_TRIES = 6  # failed attempts to pass with fewer runs, before giving up


def extend(
    design: DesignLike,
    n: int | None = None,
    *,
    goal: Goal | None = None,
    effort: float = 1,
    rng: Seed = None,
    workers: Workers = None,
    progress: Progress = None,
    **options: Any,
) -> Design:
    """Add runs to those already made, for an even spread or for a surrogate model.

    Failed runs stay in the table and do not count. If they cluster in a region, the
    new runs keep out of it. Where bounds were only guessed, new values stay within the
    range of the runs, unless those plainly fill the unit cube.

    Parameters
    ----------
    design : Design, array_like, data frame or path
    n : int, optional
        The number of new runs. Left out: as few as can be found that make the design
        pass, which is none if it passes already, but enough to replace runs that
        failed with no pattern. A single run is extended to ten runs for each factor.
    goal : {"even", "model"}, optional
        "even" aims at what the verdict finds, and suits averages and probabilities.
        "model" needs `n`, and puts each run where it most lowers the variance of a
        Gaussian process, which follows the results as far as it predicts them. By
        default it is "model" if `n` is given and the design has results, or cannot
        pass with `n` more runs. The notes say which.
    effort, rng, workers, progress
        As in `generate`.
    **options
        Those of `Design`, such as ``bounds`` or ``log``. With a `Design`, they are
        added to its own.

    Returns
    -------
    Design
        The old runs, bit for bit, then the new ones, in the same table. Its notes say
        what is left wrong.

    Examples
    --------
    >>> from radar_widget import designs
    >>> len(extend(designs.latin_hypercube(20, 3, rng=0), 5, rng=0))
    25
    """
    given = as_design(design, **options)
    design = within_the_runs(given)
    if n is not None:
        n = check_integer("n", n, 1)
    elif len(design) == 1:  # one run has no verdict to pass
        n = _RUNS_PER_FACTOR * len(design.names) - 1
    choice = first_choice(design, n, goal)
    total = len(design) + (n or 1)
    check_size(design.space, total)
    with working(
        "Extending", design.space, total, rng, progress, effort, workers
    ) as task:
        failures = keep_out_of_failures(task, design)
        before = task.judge(given, 0.1) if len(given) > 1 else None
        planned, how = _extension(task, design, n, before, choice, goal is None)
        after = in_given_space(task, given, planned) if planned else before
        assert after is not None  # a single run is always extended
        notes = _notes(task, given, n, before, planned, after, [*how, *failures])
    if before and not n and not is_settled(after):
        after = before
    return with_notes(with_points(after.design, after.design.points), notes)


def _extension(
    task: Task,
    design: Design,
    n: int | None,
    before: Diagnosis | None,
    choice: Choice,
    may_switch: bool,
) -> tuple[Diagnosis | None, list[str]]:
    """Return the verdict with the new runs, if any, and notes on their goal."""
    if choice.goal == "even":
        planned = _even_extension(task, design, n, before)
        if not n and (due := replacements(design)):
            made = planned.design if planned else design
            if len(made) < len(design) + due:
                planned = _even_extension(task, design, due, before)
        fails = before and planned and not (is_settled(before) or is_settled(planned))
        if not (n and may_switch and fails):
            return planned, [choice.note]
        choice = CANNOT_PASS
    from .least_variance import runs_for_model  # scipy is slow to import

    assert n is not None  # `first_choice` saw to it
    unit, notes = runs_for_model(task, design, n)
    return task.judge(task.design(unit, design)), [choice.note, *notes]


def _even_extension(
    task: Task, design: Design, n: int | None, before: Diagnosis | None
) -> Diagnosis | None:
    """Return the verdict with runs added for an even spread, or None if none is."""
    verdict = None
    if before and not is_settled(before) and not _looks_logarithmic(before):
        start = before if before.design is design else task.judge(design, 0.1)
        most = min(_GROWTH * len(design) + 20, max_runs(task.space) - len(design))
        verdict = _add_until_passing(task, start, n or most, not n)
    made = verdict.design if verdict else design
    if n and (left := len(design) + n - len(made)):
        old = centred_unit(made)
        unit = new_runs(task, old, left)
        return optimise_order(task, unit, old, partial(task.design, after=made))
    return verdict if len(made) > len(design) else None


def _looks_logarithmic(verdict: Diagnosis | None) -> list[str]:
    """Return the names of the factors that fail for want of a declared log scale."""
    problems = major_problems(verdict) if verdict else []
    return [name for p in problems if looks_logarithmic(p) for name in p.names]


def _notes(
    task: Task,
    given: Design,
    n: int | None,
    before: Diagnosis | None,
    planned: Diagnosis | None,
    after: Diagnosis,
    how: list[str],
) -> list[str]:
    added = len(after.design) - len(given)
    why = "Add more runs, or improve the design if it has not been run."
    if names := _looks_logarithmic(before):
        why = (
            f"The runs look log-uniform in {listing(names)}, which no new run can "
            "fix: declare the scale, and extend again."
        )
    elif is_settled(after):
        why = ""
    elif planned is None or is_settled(planned):
        why = "It would pass within the range of its runs: give the true bounds."
    elif not n:
        why = f"Even {counted(added, 'new run')} did not fix it."
    if before and not n and not is_settled(after):
        added, after = 0, before
    if any(problem.kind == "repeats" for problem in major_problems(after)):
        why = "No new run undoes a repeat: remove the repeats, and extend again."
    if not added:
        return [
            *response_notes(before, "but were judged as factors"),
            "No run was added. Give a number of runs to add some all the same.",
            *outcome(task, after, why),
        ]
    ratios = [evenness_of(task, verdict) for verdict in (after, before) if verdict]
    assert planned is not None
    return [
        *response_notes(before, "and any that the new runs have are made up"),
        *(lost_structure(before, after.design) if before else ()),
        f"Extended: {counted(added, 'new run')} after the first {len(given):,}.",
        *how,
        evenness_note(*ratios),
        *outcome(task, after, why),
        *shortfall_notes(task, planned.design, len(given)),
        *guessed_bounds_notes(given.space, task.space, range(len(given.names))),
    ]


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

    while not is_settled(verdict) and (count := len(picker.rows)) < most:
        step = max(1, round(_STEP * len(verdict.design)), 0 if fewest else most // 8)
        verdict = attempt(min(count + step, most), verdict, False)

    # Runs picked one by one did not know of the later ones. Picked again, fewer may do.
    last, enough, failures = verdict, len(picker.rows), 0
    step = max(1, enough // 8) if fewest else 0
    while (
        is_settled(verdict) == fewest
        and enough > step
        and failures < _TRIES * task.effort
    ):
        last = attempt(enough - step, last, True)
        if is_settled(last):
            verdict, enough = last, enough - step
        else:
            failures += 1
            if step > 1 and failures % 2 == 0:
                step //= 2
    return verdict
