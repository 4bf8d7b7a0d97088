"""`read_design`: from a file to a `Design`."""

import io
import os
from typing import Any

from ..core.columns import Columns, check_names, find_columns
from ..core.errors import CellError, Note
from ..core.text import listing
from ..files.bounds_file import BoundsFile, as_bounds_file
from ..files.column_values import column_names, factor_values
from ..files.delimited import text_sheet
from ..files.npy import npy_table
from ..files.roles import bookkeeping, doubts
from ..files.source import Source, kind_of, opened, source_name
from ..files.table import Table, sheet_table
from ..files.transposed import transposed
from ..files.workbook import workbook_sheet
from .design import Design
from .points import Runs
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
    bounds = as_bounds_file(bounds)
    with opened(path_or_file) as stream:
        kind = kind_of(stream)
        if isinstance(path_or_file, io.TextIOBase):
            encoding = None  # it is decoded already
        if kind != "xlsx" and sheet is not None:
            raise ValueError("This is no workbook, so it has no sheet to choose.")
        if kind == "npy":
            table = npy_table(stream, transpose)
        else:
            if kind == "xlsx":
                rows = workbook_sheet(stream, sheet)
            else:
                rows = text_sheet(stream, encoding, sep)
            rows = transposed(rows) if transpose else rows
            table = sheet_table(rows, columns is None, header)
        name = os.path.basename(source_name(path_or_file))
        return _design(table, columns, bounds, design_options, name)


def _design(
    table: Table,
    columns: Columns | None,
    bounds: Any,
    options: dict[str, Any],
    source: str,
) -> Design:
    roles = [bookkeeping(table, j) for j in range(len(table.columns))]
    factors = [j for j, role in enumerate(roles) if role is None]
    names, notes = column_names(table, factors), list(table.notes)
    given = options.pop("names", None)
    # A bounds file may describe all the factors when only some are chosen.
    if isinstance(bounds, BoundsFile) and given is None and len(bounds) == len(factors):
        if not table.has_header:
            bounds, adopted = bounds.naming()
            for j, name in zip(factors, adopted, strict=True):
                names[j] = name
        elif columns is not None:
            bounds = bounds.in_order_of([names[j] for j in factors])

    if columns is None:
        chosen = factors
        for j, role in enumerate(roles):
            if role:
                label = repr(names[j]) if table.columns[j].name else j + 1
                text = f"Column {label} {role}, so it is left out."
                notes.append(Note(text, "left_out", [names[j]]))
    else:
        chosen = list(find_columns(columns, names))
        if others := [name for j, name in enumerate(names) if j not in chosen]:
            notes.append(
                Note(
                    f"Not chosen, and left out: {listing(others)}.", "left_out", others
                )
            )
    if not chosen:
        reason = " ".join(notes[len(table.notes) :][:3])
        raise ValueError(f"There is no factor. {reason} Choose some with columns.")
    if columns is None:
        notes += doubts(table, chosen, names)

    labels = check_names(
        [names[j] for j in chosen] if given is None else given, len(chosen)
    )
    if isinstance(bounds, Space) and given is None and not table.has_header:
        labels = check_names(bounds.names, len(chosen))
    discrete = bounds.discrete if isinstance(bounds, Space) else options.get("discrete")
    points, words = factor_values(
        table,
        chosen,
        labels,
        find_columns(() if discrete is None else discrete, labels),
    )
    table.columns.clear()  # so that a large file is not held once more
    try:
        return Design(
            Runs(points, labels, words, True, tuple(notes), source), bounds, **options
        )
    except CellError as error:
        error.place = table.place(error.row, error.name)
        raise
