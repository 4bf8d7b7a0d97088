"""`read_design`: from a file to a `Design`."""

import io
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ..core.columns import Columns, check_names, find_columns
from ..core.errors import CellError, Hint, InputError, Note
from ..core.text import listing
from ..files import doubts
from ..files.bounds_file import BoundsFile, as_bounds_file
from ..files.column_values import column_names, factor_values
from ..files.reader import Format, read_table
from ..files.roles import CONSTANT, COUNTER, find_roles
from ..files.source import Source, opened, source_name
from ..files.table import Table
from .design import Design
from .points import Runs, declared_levels, kept_notes
from .space import Space


def read_design(
    path_or_file: Source,
    *,
    columns: Columns | None = None,
    bounds: Any = None,
    sheet: str | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    header: bool | int | None = None,
    transpose: bool = False,
    **design_options: Any,
) -> Design:
    r"""Read a design from delimited text, an .xlsx workbook or an .npy file.

    The format, encoding, separator, decimal mark and header are found from the
    content. Whatever is skipped or guessed is recorded in the design's ``notes``.

    Parameters
    ----------
    path_or_file : path, or a file open as text or binary
        A row for each run and a column for each factor.
    columns : list of names or positions, optional
        The factors. Positions count every column of the file, from 0. By default:
        all but row numbers, run names, seeds and constants.
    bounds : optional
        As in `Design`. A bounds file may also be an open file.
    sheet : str, optional
        The name of a workbook's sheet. By default: the one with most rows of numbers.
    encoding : str, optional
        That of a text file, such as ``"cp932"``. Unicode and Windows-1252 need none.
    sep : str, optional
        The character between the cells of a text file. ``" "`` is any run of spaces.
    header : bool or int, optional
        Whether the table starts with a row of names; or that row's position, counted
        from 0 among those that are not blank.
    transpose : bool
        The file has a row for each factor, and a column for each run.
    **design_options
        ``names``, ``log``, ``discrete``, ``marginals``, ``domain``, ``constraints``
        and ``mixture``, as in `Design`.

    Returns
    -------
    Design

    Raises
    ------
    ValueError
        If the file is unreadable, ambiguous or too large, or if a factor has a missing
        or non-numeric cell. The message gives its line and column.

    Examples
    --------
    >>> import io
    >>> design = read_design(io.StringIO("run;T;p\n1;300,5;2\n2;350;1,5\n"))
    >>> design.names, design.points.tolist()
    (('T', 'p'), [[300.5, 2.0], [350.0, 1.5]])
    >>> design.notes[0]
    "Column 'run' holds row numbers, so it is left out."
    """
    bounds = as_bounds_file(bounds, encoding)
    if isinstance(path_or_file, io.TextIOBase):
        encoding = None  # it is decoded already
    form = Format(sheet, encoding, sep, header, transpose)
    names = design_options.pop("names", None)
    # An iterator would be spent by the first look at it.
    options: dict[str, Any] = {
        k: [*v] if isinstance(v, Iterator) else v for k, v in design_options.items()
    }
    declared = bounds._options() if isinstance(bounds, Space) else options
    discrete = _mentioned(declared.get("discrete")) | _with_levels(bounds)
    with opened(path_or_file) as stream:
        try:
            table = read_table(stream, form, discrete, columns is not None)
            runs, bounds = _runs(table, form, columns, names, bounds, declared)
            table.columns.clear()  # so that a large file is not held once more
            source = os.path.basename(source_name(path_or_file))
            return Design(runs._replace(source=source), bounds, **options)
        except CellError as error:
            error.place = table.place(error.row, error.name)
            raise


def _runs(
    table: Table,
    form: Format,
    columns: Columns | None,
    given: Any,
    bounds: Any,
    options: Mapping[str, Any],
) -> tuple[Runs, Any]:
    """Return the factors of a table, and the bounds as they apply to those."""
    if len(table.columns[0].values) < 2 and not isinstance(bounds, Space):
        raise InputError(
            "Only one run was found. Give at least 2, with a row for each run.",
            Hint("If that row is a factor, give {}.", "transpose", True),
        )
    roles = _roles(table, bounds, options)
    factors = [j for j, role in enumerate(roles) if role is None]
    names, notes = column_names(table, factors), list(table.notes)
    # A bounds file may describe all the factors when only some are chosen.
    if isinstance(bounds, BoundsFile) and given is None and len(bounds) == len(factors):
        if not table.has_header:
            bounds, adopted = bounds.naming()
            for j, name in zip(factors, adopted, strict=True):
                names[j] = name
        elif columns is not None:
            bounds = bounds.in_order_of([names[j] for j in factors])
    in_space = isinstance(bounds, Space) and given is None
    if (
        in_space
        and columns is None
        and table.has_header
        and {*bounds.names} <= {*names}
    ):
        columns = [name for name in names if name in bounds.names]

    if columns is None:
        chosen = factors
        notes += _guesses(table, form, roles, names)
    else:
        chosen = list(find_columns(columns, names))
        if not chosen:
            raise ValueError("No column is chosen. Name the factors.")
        if others := [name for j, name in enumerate(names) if j not in chosen]:
            text = f"Not chosen, and left out: {listing(others)}."
            notes.append(Note(text, "left_out", others))
    if not table.has_header and form.header is None and not table.literal:
        notes += doubts.first_row_doubts(table, chosen)
    notes += doubts.row_doubts(table, names)
    notes += doubts.failure_doubts(table, chosen, names)

    if in_space and not table.has_header:
        given = bounds.names
    labels = check_names(
        [names[j] for j in chosen] if given is None else given, len(chosen)
    )
    levels = declared_levels(options.get("discrete"), labels, bounds)
    points, words = factor_values(table, chosen, labels, levels)
    return Runs(points, labels, words, True, tuple(notes)), bounds


def _roles(table: Table, bounds: Any, options: Mapping[str, Any]) -> list[str | None]:
    """Say what each column is if it is no factor. One that the caller describes is."""
    roles = find_roles(table)
    if table.literal:
        return [role if role == CONSTANT else None for role in roles]
    keys = ("log", "discrete", "marginals", "mixture")
    named = {name for key in keys for name in _mentioned(options.get(key))}
    described: Any = bounds.names if isinstance(bounds, Space) else ()
    if isinstance(bounds, BoundsFile):
        described = [entry.name for entry in bounds.entries]
        named |= _with_levels(bounds)
    elif isinstance(bounds, Mapping):
        named |= _mentioned(bounds)
    counters = roles.count(None) + roles.count(COUNTER) == len(described)
    for j, column in enumerate(table.columns):
        if column.name in named or (
            column.name and column.name in described and not column.texts
        ):
            roles[j] = roles[j] if roles[j] == CONSTANT else None
        elif roles[j] == COUNTER and counters and not table.has_header:
            roles[j] = None
    return roles


def _guesses(
    table: Table, form: Format, roles: list[str | None], names: list[str]
) -> list[Note]:
    """Return the notes on a choice of factors that the caller did not make."""
    notes = []
    for j, role in enumerate(roles):
        if role:
            column = table.columns[j]
            label = repr(names[j]) if column.name else j + 1
            value = f" ({column.values[0]:g})" if role == CONSTANT else ""
            text = f"Column {label} {role}{value}, so it is left out."
            unsure = role == COUNTER and not table.has_header
            hint = Hint("To keep it, give {}.", "columns") if unsure else None
            notes.append(Note(text, "left_out", [names[j]], hint))
    kept = [j for j, role in enumerate(roles) if role is None]
    if not kept:
        cause = f"There is no factor. {' '.join(notes[:3])}"
        raise InputError(cause, Hint("Choose some with {}.", "columns"))
    if table.literal:
        words = [
            j for j, column in enumerate(table.columns) if roles[j] or column.texts
        ]
        return notes + kept_notes(table, names, words)
    if not form.transpose:
        notes += doubts.shape_doubts(table, roles, kept)
    return [*notes, *doubts.column_doubts(table, roles, kept, names)]


def _with_levels(bounds: Any) -> set[str]:
    """Return the factors to which a bounds file gives levels."""
    entries = bounds.entries if isinstance(bounds, BoundsFile) else ()
    return {entry.name for entry in entries if entry.name and entry.levels}


def _mentioned(option: Any) -> set[str]:
    """Return the columns that an option names, before it is known which there are."""
    several = isinstance(option, Iterable) and not isinstance(option, str)
    return {*map(str, option if several else [] if option is None else [option])}
