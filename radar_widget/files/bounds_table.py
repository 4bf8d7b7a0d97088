"""From the rows of a bounds file to the name, ends and scale of each factor."""

import math
from typing import Any, NamedTuple

from ..core.text import quoted
from .bounds_laws import CALL, Pair, read_scale, usual_law
from .bounds_layout import FORM, Places, placed_rows
from .bounds_levels import Levels, is_stepped, is_whole, listed_levels, whole_levels
from .cells import Row, is_missing, is_number
from .notation import Notation, find_notation
from .pattern import is_summary_label


class Entry(NamedTuple):
    """One factor of a bounds file."""

    name: str  # blank if the file gives none
    ends: Pair | None
    log: bool = False
    law: Any = None  # a frozen distribution of scipy.stats
    levels: Levels = ()


def bounds_entries(
    rows: list[Row], separator: str | None, notes: list[str]
) -> list[Entry]:
    """Return the factors that the rows describe, and add any guess to `notes`."""
    body = placed_rows(rows, separator, notes)
    if not body:
        raise ValueError(f"No bounds were found. {FORM}")
    numbers = [
        row._replace(cells=[row.cells[j] for j in at.numbers(row)]) for row, at in body
    ]
    notation = find_notation(numbers, separator)
    entries = [_entry(row, at, notation, notes) for row, at in body]
    if _is_total(entries):
        notes.append(f"Line {body[-1][0].line} adds up the others, and is skipped.")
        entries.pop()
    return entries


def _entry(row: Row, at: Places, notation: Notation, notes: list[str]) -> Entry:
    def pair(*roles: str) -> Any:
        return tuple(notation.number(at.cell(row, role)) for role in roles)

    name, kind, word = (at.cell(row, role) for role in ("name", "type", "law"))
    ends, line = pair("low", "high"), f"Line {row.line} ({quoted(row.text)})"
    if is_whole(word):
        kind, word = word, ""
    elif is_missing(word) and usual_law(kind) == "logunif":
        word = kind
    elif is_missing(word) and usual_law(kind) not in (None, "unif"):
        notes.append(
            f"{line} has the type {quoted(kind)}, which is not used. If it is the "
            "factor's distribution, head that column 'distribution'."
        )
    moments = pair("mean", "sd") if "mean" in at.roles else None
    is_blank = all(is_missing(at.cell(row, role)) for role in ("low", "high"))
    levels = listed_levels(at.levels(row), notation)
    if len(levels) > 1 and is_blank:
        return Entry(name, None, levels=levels)
    # Beside bounds, "5" or "5 levels" is their number, and "1 to 5" their range.
    vague = len(levels) == 1 or any(isinstance(x, str) and is_number(x) for x in levels)
    if vague or (is_stepped(kind) and not levels):
        advice = "Under 'levels', list two or more, as in 'tin zinc' or '1 2 5'."
        if is_blank:
            raise ValueError(f"{line} does not list its levels. {advice}")
        notes.append(f"{line} lists no levels, so only its bounds are used. {advice}")
        levels = ()
    if is_blank and (moments or CALL.fullmatch(word) or "low" not in at.roles):
        ends = None
    for role, value in zip(("low", "high"), ends or (), strict=False):
        if math.isnan(value):
            raise ValueError(
                f"The bound at line {row.line}, column {at.roles[role] + 1} is "
                f"{quoted(at.cell(row, role))}, not a finite number. {FORM}"
            )
    more = [notation.number(row.cells[j]) for j in at.more]
    try:
        ends, log, law = read_scale(at.cell(row, "log"), word, ends, more, moments)
    except ValueError as error:
        raise ValueError(f"On line {row.line} ({quoted(row.text)}): {error}") from None
    if ends and ends[0] >= ends[1]:
        raise ValueError(
            f"Line {row.line} has the bounds {ends[0]:g} and {ends[1]:g}. Put the "
            "lower one first, and remove a factor that does not vary."
        )
    if is_whole(kind) and not levels:
        levels = whole_levels(ends) if ends and not (log or law) else ()
        if not levels:
            notes.append(
                f"{name} is taken as continuous: whole numbers need a linear scale, "
                "and at most 10,000 of them. Round any new values, or list its levels."
            )
    if levels:
        return Entry(name, ends, levels=levels)
    return Entry(name, ends, log, law)


def _is_total(entries: list[Entry]) -> bool:
    *others, last = entries
    if not (others and last.ends and is_summary_label(last.name)):
        return False
    sums = (sum(entry.ends[k] for entry in others if entry.ends) for k in (0, 1))
    return all(
        math.isclose(a, b, rel_tol=1e-3) for a, b in zip(sums, last.ends, strict=True)
    )
