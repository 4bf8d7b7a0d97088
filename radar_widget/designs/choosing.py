"""Giving each column of a table its role, and taking the factors' runs from it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..core.columns import Columns, check_names, find_columns
from ..core.errors import Hint, InputError, Note
from ..core.limits import check_size
from ..core.text import cell, listing
from ..files import doubts
from ..files.bounds_file import BoundsFile
from ..files.column_values import column_names, factor_values
from ..files.roles import CONSTANT, COUNTER, find_roles
from ..files.table import Table, TableColumn
from .description import Description
from .keys import GUESSED
from .keywords import declared_keys, declared_responses
from .points import column_rules, kept_notes
from .responses import (
    blank_columns,
    column_roles,
    failed_rows,
    find_responses,
    response_notes,
    unlisted_columns,
)
from .runs import Runs, check_fixed
from .study import StudyTable

_SCALES = ("log", "discrete", "marginals", "mixture")
_FIXED = "is a fixed input"


@dataclass(frozen=True)
class Choices:
    """What the user said about a table's columns and rows."""

    columns: Columns | None = None
    names: Any = None
    responses: Any = ()
    failed: Any = None
    scales: Mapping[str, Any] = field(default_factory=dict)  # options of `Design`
    header: bool | int | None = None
    transpose: bool = False


def table_runs(table: Table, bounds: Any, choices: Choices) -> tuple[Runs, Any]:
    """Return the factors of a table, and the bounds as they apply to those."""
    if len(table) < 2 and not (declared_keys(bounds) or np.ndim(bounds)):
        raise InputError(
            "Only one run was found. Give at least 2, with a row for each run.",
            Hint("If that row is a factor, give {}.", "transpose", True),
        )
    guesses = _guessed_roles(table, bounds, choices.scales)
    factors = [j for j, guess in enumerate(guesses) if guess is None]
    names, notes = column_names(table, factors), list(table.notes)
    columns, given = choices.columns, choices.names
    is_file = isinstance(bounds, BoundsFile) and given is None
    is_space = given is None and (
        isinstance(bounds, Description) or (is_file and bounds.exact)
    )
    if is_file and not table.has_header:
        bounds = _adopt_names(bounds, names, factors, choices)
    if columns is not None:
        columns = list(find_columns(columns, names))
        if not columns:
            raise ValueError("No column is chosen. Name the factors.")
    fixed = _fixed_columns(table, names, bounds)
    for j in fixed:
        guesses[j] = _FIXED
    if columns is not None:
        columns = [j for j in columns if j not in fixed]
    described = _described(bounds, choices.scales)
    declared = [j for j, name in enumerate(names) if name in described]
    estimated = _estimated(bounds) - {
        n for k in _SCALES for n in mentioned(choices.scales.get(k))
    }
    named = (
        [j for j in declared if names[j] not in estimated]
        if columns is None
        else columns
    )
    responses = find_responses(choices.responses, table, names, named, guesses)
    responses += [
        j
        for j, name in enumerate(names)
        if name in declared_responses(bounds) and j not in (*responses, *named)
    ]
    if is_file and bounds.exact:  # a column that was only guessed to be a factor
        results = {names[j] for j in responses}
        entries = tuple(e for e in bounds.entries if e.name not in results)
        bounds = replace(bounds, entries=entries)
    declared = [j for j in declared if j not in responses]
    failed, labels = failed_rows(choices.failed, table, names)
    for j in labels - {*named}:
        guesses[j] = "says which runs failed"
    factors = [j for j in factors if guesses[j] is None and j not in responses]

    suspects: dict[int, str] = {}
    if columns is None and given is None and table.has_header and not table.literal:
        if table.frame is None:
            blank = blank_columns(table, factors, named)
            if isinstance(bounds, Description | BoundsFile):
                unlisted = unlisted_columns(table, factors, declared)
                blank += blank_columns(table, unlisted, named, is_left_out=True)
            suspects = dict.fromkeys(blank, "blanks")
        for j in suspects:
            guesses[j] = "has blanks"
        factors = [j for j in factors if j not in suspects]

    # A bounds file may describe all the factors when only some are chosen.
    if is_file and not is_space and len(bounds) == len(factors):
        if table.has_header and columns is not None:
            bounds = bounds.in_order_of([names[j] for j in factors])
        if columns is None:
            named = declared = factors
    in_space = isinstance(bounds, Description) and given is None
    if (
        columns is None
        and isinstance(bounds, Description | BoundsFile)
        and given is None
    ):
        unlisted = unlisted_columns(table, factors, declared)
        suspects |= dict.fromkeys(unlisted, "unlisted")
        has_names = table.has_header or is_file
        if is_space and has_names and _described(bounds, {}) <= {*names}:
            columns = declared

    if columns is None:
        chosen = factors
        skipped = {*responses, *suspects, *fixed}
        notes += _guess_notes(table, choices, guesses, names, chosen, skipped)
    else:
        chosen = [j for j in columns if j not in responses]
        left = [j for j in range(len(names)) if j not in {*chosen, *responses, *fixed}]
        if others := [names[j] for j in left]:
            text = f"Not chosen, and left out: {listing(others)}."
            notes.append(Note(text, "left_out", others))
        if table.literal and choices.columns is None:
            known = {*range(len(names))} - {*chosen} | {*named}
            notes += kept_notes(table, names, known)
        if table.has_header:
            candidates = [j for j in left if guesses[j] is None]
            blank = blank_columns(table, candidates, named, is_left_out=True)
            suspects |= dict.fromkeys(blank, "blanks")
    if not table.has_header and choices.header is None and not table.literal:
        notes += doubts.first_row_doubts(table, chosen)
    notes += doubts.row_doubts(table, names)
    notes += response_notes(table, names, responses, suspects)
    if failed is None and not responses:
        notes += doubts.failure_doubts(table, chosen, names)

    check_size(len(table), len(chosen))
    if in_space and not table.has_header:
        given = bounds.names
    labelled = check_names(
        [names[j] for j in chosen] if given is None else given, len(chosen)
    )
    for j, name in zip(chosen, labelled, strict=True):
        names[j] = name
    levels, blanks = column_rules(labelled, bounds, choices.scales.get("discrete"))
    points, words = factor_values(table, chosen, labelled, levels, blanks)
    roles = column_roles(table, guesses, chosen, responses)
    study = StudyTable(
        _kept(table, chosen, points, words),
        tuple(names),
        tuple(roles),
        np.arange(len(table)),
        np.zeros(len(table), bool) if failed is None else failed,
        failed_is_given=failed is not None,
        named=frozenset(names[j] for j in named if j in chosen),
        suspects={names[j]: suspects[j] for j in sorted(suspects)},
    )
    runs = Runs(points, labelled, words, True, tuple(notes))
    return runs._replace(study=study.with_failures_found()), bounds


def mentioned(option: Any) -> set[str]:
    """Return the columns that an option names, before it is known which there are."""
    several = isinstance(option, Iterable) and not isinstance(option, str)
    return {*map(str, option if several else [] if option is None else [option])}


def with_levels(bounds: Any) -> set[str]:
    """Return the columns to which the bounds give levels, or a fixed word."""
    return {
        name
        for name, keys in declared_keys(bounds).items()
        if "levels" in keys or isinstance(keys.get("value"), str)
    }


def _adopt_names(
    bounds: BoundsFile, names: list[str], factors: Sequence[int], choices: Choices
) -> BoundsFile:
    """Give unnamed columns the names in a bounds file. Responses may follow them."""
    spare = len(factors) - len(bounds)
    has_responses = mentioned(choices.responses) or declared_responses(bounds)
    if spare > 0 and (_described(bounds, {}) <= {*names} or not has_responses):
        return bounds
    if spare >= 0:
        bounds, adopted = bounds.naming()
        for j, name in zip(factors, adopted, strict=False):
            names[j] = name
    return bounds


def _estimated(bounds: Any) -> set[str]:
    """Return the factors of a space of which nothing was declared, only estimated."""
    if not isinstance(bounds, Description | BoundsFile):
        return set()
    return {
        name
        for name, keys in declared_keys(bounds).items()
        if isinstance(guessed := keys.get(GUESSED, []), list)
        and all(key == GUESSED or key in guessed for key in keys)
    }


def _described(bounds: Any, scales: Mapping[str, Any]) -> set[str]:
    """Return the names that the user gave bounds or a scale to."""
    names = {name for key in _SCALES for name in mentioned(scales.get(key))}
    declared = declared_keys(bounds)
    return names | {name for name, keys in declared.items() if "value" not in keys}


def _fixed_columns(table: Table, names: Sequence[str], bounds: Any) -> list[int]:
    """Return the columns of fixed inputs, if they hold the values declared."""
    fixed = {
        n: keys["value"] for n, keys in declared_keys(bounds).items() if "value" in keys
    }
    found = [j for j, name in enumerate(names) if name in fixed]
    for j in found:
        value = fixed[names[j]]
        levels = {0: [value]} if isinstance(value, str | bool) else {}
        x, words = factor_values(table, [j], [names[j]], levels)
        check_fixed(names[j], value, x[:, 0], words.get(0))
    return found


def _guessed_roles(
    table: Table, bounds: Any, scales: Mapping[str, Any]
) -> list[str | None]:
    """Say what each column is if it is no factor. One that the user describes is."""
    roles = find_roles(table)
    described = _described(bounds, scales)
    for j, column in enumerate(table.columns):
        if column.name in described and roles[j] == CONSTANT:
            roles[j] = None
    if table.literal:
        return [role if role == CONSTANT else None for role in roles]
    named = {name for key in _SCALES for name in mentioned(scales.get(key))}
    named |= (
        described if isinstance(bounds, Mapping) else with_levels(bounds) & described
    )
    for j, column in enumerate(table.columns):
        has_words = column.texts and "when" not in declared_keys(bounds).get(
            column.name, ()
        )
        if column.name in named or (column.name in described and not has_words):
            roles[j] = None
    # Without names, the number of factors that the bounds describe tells what is one.
    if not table.has_header and isinstance(bounds, Description | BoundsFile):
        count = len(bounds.names if isinstance(bounds, Description) else bounds)
        for kinds in ((COUNTER,), (CONSTANT,), (COUNTER, CONSTANT)):
            if sum(role in (None, *kinds) for role in roles) == count:
                return [None if role in kinds else role for role in roles]
    return roles


def _kept(
    table: Table, chosen: Sequence[int], points: Any, words: Mapping[int, Any]
) -> Table:
    """Return the table to keep. It shares its factors with `points`, to save memory."""
    columns = list(table.columns)
    for k, j in enumerate(chosen):
        if k not in words:
            columns[j] = replace(columns[j], values=points[:, k])
    chosen_set = {*chosen}
    for j, column in enumerate(columns):
        if j not in chosen_set:  # a view would keep the reader's whole array alive
            columns[j] = TableColumn(**vars(column) | {"values": column.values.copy()})
    return replace(table, columns=columns, place=cell, notes=[])


def _guess_notes(
    table: Table,
    choices: Choices,
    guesses: list[str | None],
    names: list[str],
    kept: list[int],
    skipped: set[int],
) -> list[Note]:
    """Return the notes on a choice of factors that the user did not make."""
    notes = []
    for j, guess in enumerate(guesses):
        if guess and j not in skipped:
            column = table.columns[j]
            label = repr(names[j]) if column.name else j + 1
            value = f" ({column.values[0]:g})" if guess == CONSTANT else ""
            text = f"Column {label} {guess}{value}, so it is left out."
            unsure = guess == COUNTER and not table.has_header
            hint = Hint("To keep it, give {}.", "columns") if unsure else None
            notes.append(Note(text, "left_out", [names[j]], hint))
    if not kept:
        cause = f"There is no factor. {' '.join(notes[:3])}".strip()
        raise InputError(cause, Hint("Choose some with {}.", "columns"))
    if table.literal:
        words = [j for j, c in enumerate(table.columns) if j not in kept or c.texts]
        return notes + kept_notes(table, names, words)
    if not choices.transpose and table.frame is None:
        notes += doubts.shape_doubts(table, guesses, kept)
    has_responses = bool(mentioned(choices.responses))
    return [*notes, *doubts.column_doubts(table, guesses, kept, names, has_responses)]
