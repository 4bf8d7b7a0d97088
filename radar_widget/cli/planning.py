"""``radar-widget improve``, ``extend``, ``select`` and ``generate``."""

import argparse
import copy
import re
import secrets
from typing import TYPE_CHECKING, Any

from ..core.errors import InputError, as_flag, note_kind, spelled
from ..core.limits import check_integer
from ..core.text import counted, listing, note_lines, paragraph
from ..designs.design import Design
from ..designs.space import Space
from .options import (
    FOR_SPACES,
    add_design_options,
    as_keywords,
    design_options,
    open_design,
)
from .output import FAILED, PASSED, show

if TYPE_CHECKING:
    from ..analysis.diagnosis import Diagnosis

_COMMANDS = {
    "improve": "put each factor's values in a better order, before the runs are made",
    "extend": "add runs to those already made",
    "select": "choose rows, in an order of which every beginning is well spread",
    "generate": "make an optimised Latin hypercube",
}
_RUNS = {
    "extend": "new runs (default: as few as make the design pass)",
    "select": "rows to choose (default: all)",
    "generate": "runs to make",
}


def add_commands(commands: Any) -> None:
    """Add the commands to argparse's subparsers."""
    for name, text in _COMMANDS.items():
        parser = commands.add_parser(
            name,
            help=text,
            description=f"{text[0].upper()}{text[1:]}.",
            epilog="Exits with 0 if the result passes, 1 if not, and 2 on bad input.",
        )
        add = parser.add_argument
        if name != "generate":
            add("file", metavar="FILE", help="delimited text, .xlsx or .npy")
        add("-o", "--output", metavar="OUT", required=True, help=".csv, .xlsx or .npy")
        add("--force", action="store_true", help="replace OUT if it exists")
        if name in _RUNS:
            needed = name == "generate"
            add("--runs", type=int, metavar="N", required=needed, help=_RUNS[name])
        if name == "improve":
            add("--keep", metavar="0-49,60", help="rows already run, counted from 0")
            add("--respread", action="store_true", help="allow new values where needed")
        if name == "extend":
            add("--new-only", action="store_true", help="write the new runs alone")
        add("--seed", type=int, help="one seed gives one result (default: a new one)")
        scales = "has no effect here" if name == "select" else "scales the work"
        add("--effort", type=float, default=1, help=f"{scales} (default: 1)")
        add("--workers", type=int, metavar="N", help="threads (default: one a core)")
        own = len(parser._actions)
        add_design_options(parser)
        for action in parser._actions[own:]:
            if name == "generate" and action.dest not in FOR_SPACES:
                action.help = argparse.SUPPRESS
        parser.set_defaults(run=_plan)


def _plan(arguments: argparse.Namespace) -> int:
    from ..analysis.remedy import Terminal
    from ..designs.writing import check_design_path, write_design
    from ..verdict import diagnose

    # Refuse what can be refused before the long work.
    path = check_design_path(arguments.output)
    if path.exists() and not arguments.force:
        raise ValueError(f"{path} exists. Name another file, or give --force.")
    seed = secrets.randbelow(10**6) if arguments.seed is None else arguments.seed
    work = {"rng": seed, "effort": arguments.effort, "workers": arguments.workers}

    options, old = design_options(arguments), None
    if arguments.command == "generate":
        from ..planning import generate

        result = generate(
            _space(options), check_integer("--runs", arguments.runs, 2), **work
        )
    else:
        old = open_design(arguments.file, options)
        result = _mended(old, arguments, work)

    # The runs are saved first: nothing that happens later can lose them.
    written = copy.copy(result)
    if old is not None and getattr(arguments, "new_only", False):
        # One run makes a file, though no Design can be built of it.
        vars(written)["points"] = result.points[len(old) :]
    if count := len(written.points):
        write_design(written, path)
        ending = f"Wrote {counted(count, 'run')} to {path}, with --seed {seed}."
    else:
        ending = f"There is no new run, so {path} was not written."

    if old is not None:
        show(_in_short(diagnose(old, workers=arguments.workers)))
    result = copy.copy(result)  # less the note that the verdict's headline repeats
    vars(result)["notes"] = tuple(n for n in result.notes if note_kind(n) != "passes")
    is_whole = len(written.points) == len(result.points)
    space_options = {k: v for k, v in options.items() if k in FOR_SPACES}
    place = Terminal(str(path) if is_whole else None, space_options)
    after = diagnose(result, workers=arguments.workers)
    show(f"{'' if old is None else 'After: '}{after._text(place)}\n")
    lines = note_lines(_left_out(old, arguments.command)) if old is not None else []
    show("\n".join([*lines, paragraph(ending), ""]))
    return PASSED if after.passed else FAILED


def _in_short(verdict: "Diagnosis") -> str:
    """Return the verdict on the old runs, with only the advice that still applies."""
    lines = [paragraph(verdict.headline, "Before: ", "  ")]
    for i, problem in enumerate(verdict.problems[:3], 1):
        declare = problem.remedy and problem.remedy.action == "declare"
        advice = problem._advice_in("command") if declare else ""
        typed = [problem.remedy.spelled("command")] if problem.remedy else []
        text = f"{problem.headline} {advice}"
        lines.append(paragraph(text, f"  {i}. ", "     ", typed))
    # What was assumed in reading the file is not among the result's notes.
    design = verdict.design
    read = [n for n in design.notes if n not in design.space._resolved.notes]
    notes = [spelled(note, as_flag) for note in read if note_kind(note) != "left_out"]
    return "\n".join([*lines, *note_lines(notes), ""])


def _mended(old: Design, arguments: argparse.Namespace, work: dict[str, Any]) -> Design:
    from ..designs.design import with_notes
    from ..planning import extend, improve, select

    if arguments.command == "improve":
        keep = _rows(arguments.keep, len(old))
        return improve(old, keep=keep, respread=arguments.respread, **work)
    runs = arguments.runs
    if arguments.command == "extend":
        return extend(
            old, runs if runs is None else check_integer("--runs", runs, 1), **work
        )
    runs = len(old) if runs is None else check_integer("--runs", runs, 2, len(old))
    rows = select(old, runs, rng=work["rng"])
    chosen = listing([str(row) for row in rows], 30)
    note = f"Chose rows {chosen} of the file's runs, counting from 0."
    return with_notes(old.space.design(old.points[rows]), [note])


def _space(options: dict[str, Any]) -> Space:
    if not {"bounds", "factor"} & options.keys():
        raise ValueError(
            'Describe the factors: give --factor "temp=20:200" for each, or --bounds '
            "and a file."
        )
    for name in sorted(options.keys() - FOR_SPACES)[:1]:
        raise ValueError(f"--{name} describes a file of runs. Leave it out.")
    try:
        return Space(**as_keywords(options))
    except InputError as error:
        raise ValueError(spelled(error, as_flag)) from None


def _rows(text: str | None, count: int) -> list[int]:
    """Read "0-49,60"."""
    rows: list[int] = []
    for part in [] if text is None else text.split(","):
        span = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:-\s*([0-9]{1,9})\s*)?", part)
        if not span or not int(span[1]) <= (last := int(span[2] or span[1])) < count:
            raise ValueError(
                f"--keep takes rows from 0 to {count - 1}, and rising ranges of them, "
                f"such as 0-4,7; got {part!r:.40}."
            )
        rows += range(int(span[1]), last + 1)
    return rows


def _left_out(old: Design, command: str) -> list[str]:
    """Return a note on the file's columns that are no factors."""
    names = [
        name
        for note in old.notes
        if note_kind(note) == "left_out"
        for name in note.names  # type: ignore[attr-defined]
    ]
    why = ", and responses no longer match reordered runs" * (command == "improve")
    note = f"The output holds the factors only{why}. Left out: {listing(names, 40)}."
    return [note] if names else []
