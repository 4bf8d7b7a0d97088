"""Turning an array or any table in memory into checked points."""

from collections.abc import Collection, Iterable, Mapping, Sequence, Sized
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats
from ..core.columns import check_names, default_names, find_columns
from ..core.errors import CellError, Note
from ..core.limits import check_size
from ..core.text import listing
from ..files.bounds_file import BoundsFile
from ..files.column_values import factor_values
from ..files.table import Table
from ..files.typed import as_frame, frame_table, typed_column
from .study import StudyTable

if TYPE_CHECKING:
    from .space import Space


class Runs(NamedTuple):
    """Checked runs, whatever table they came from."""

    values: Floats
    names: tuple[str, ...]
    words: Mapping[int, tuple[Any, ...]]  # by column, whose values number them from 1
    named: bool = True  # False where the names are x1, x2 and so on by default
    notes: tuple[str, ...] = ()
    source: str = ""  # the name of their file
    study: StudyTable | None = None  # the table around them, with its failed rows


def check_runs(
    points: Any,
    names: Iterable[object] | None,
    space: "Space | None" = None,
    discrete: Any = None,
    bounds: Any = None,
) -> Runs:
    """Return a copy of the runs. In a known `space`, one run or one value will do."""
    if space:
        discrete = space._options().get("discrete", {})
    if isinstance(points, Runs):
        runs = points
    else:
        runs = _as_runs(points, names, space, discrete, bounds)
    values = runs.values
    if not np.isfinite(values).all():
        row, j = np.argwhere(~np.isfinite(values))[0]
        what = "NaN (missing)" if np.isnan(values[row, j]) else "infinite"
        remedy = "Give it a finite value, or remove that run."
        if runs.named and 0 < j == len(runs.names) - 1:
            remedy += f" If it holds results, give responses={[runs.names[j]]}."
        raise CellError("The value", row, runs.names[j], f"is {what}. {remedy}")
    if space:
        return _matched(runs, space.names)
    if len(values) < 2:
        raise ValueError("The design has one row. Give at least 2 runs, one a row.")
    for j in np.flatnonzero((values == values[0]).all(axis=0)):
        raise ValueError(
            f"Column {runs.names[j]!r} is constant: every run has {values[0, j]:g}. "
            "It is no factor of the design, so leave it out."
        )
    return runs


def _matched(runs: Runs, names: tuple[str, ...]) -> Runs:
    """Put the columns in the order of a space's factors."""
    if len(runs.names) != len(names) or (runs.named and {*runs.names} != {*names}):
        raise ValueError(
            f"The runs have the columns {listing(runs.names)}, and the space has "
            f"{listing(names)}. Give one column for each of its factors."
        )
    if not runs.named or runs.names == names:
        return runs._replace(names=names)
    order = find_columns(names, runs.names)
    words = {k: runs.words[j] for k, j in enumerate(order) if j in runs.words}
    return runs._replace(values=runs.values[:, order], names=names, words=words)


def declared_levels(discrete: Any, names: Sequence[str], bounds: Any) -> dict[int, Any]:
    """Return the discrete columns by position, each with its levels or None."""
    if isinstance(discrete, Mapping):
        own = dict(zip(find_columns(discrete, names), discrete.values(), strict=True))
    else:
        own = dict.fromkeys(find_columns(() if discrete is None else discrete, names))
    filed = bounds.levels(names) if isinstance(bounds, BoundsFile) else {}
    return own | {j: levels for j, levels in filed.items() if own.get(j) is None}


def kept_notes(
    table: Table, names: Sequence[str], declared: Collection[int]
) -> list[Note]:
    """Return a note on each column that would be left out of a file, but is kept."""
    from ..files.roles import find_roles  # slow to load, and arrays need none of it

    return [
        Note(
            f"Column {names[j]!r} looks as if it {role}, but is kept as a factor. If "
            "it is none, leave it out.",
            "doubt",
            [names[j]],
        )
        for j, role in enumerate(find_roles(table))
        if role and j not in declared
    ]


def as_table(points: Any, names: Any) -> Table:
    """Return a frame or an array as a table, under `names` if those are given."""
    frame = as_frame(points)
    if frame is not None and frame.size:
        table = frame_table(frame.copy())
    else:
        array = _as_array(points if frame is None else frame)
        if array.dtype.kind not in "biuf":
            array = np.array(points, dtype=object)
        elif isinstance(points, np.ma.MaskedArray):
            array = points.astype(float).filled(np.nan)
        table = Table([typed_column("", x) for x in array.T], False, literal=True)
    if names is not None:
        labels = check_names(names, len(table.columns))
        for column, name in zip(table.columns, labels, strict=True):
            column.name = name
        table.has_header, table.literal = True, False
    return table


def _as_runs(
    points: Any, names: Any, space: "Space | None", discrete: Any, bounds: Any
) -> Runs:
    frame, table = as_frame(points), None
    if frame is not None and frame.size:
        table = frame_table(frame)
    else:
        array = _as_array(points if frame is None else frame)
        if array.dtype.kind not in "biuf":
            cells = np.array(points, dtype=object).T
            table = Table([typed_column("", x) for x in cells], has_header=False)
    count = len(table.columns) if table else array.shape[1]
    if names is None and table and table.has_header:
        names = [column.name for column in table.columns]
    default = (
        space.names if space and len(space.names) == count else default_names(count)
    )
    checked = check_names(default if names is None else names, count)
    if table:
        if space:  # whose factors may stand in another order
            discrete = {k: v for k, v in discrete.items() if k in checked}
        levels = declared_levels(discrete, checked, bounds)
        values, words = factor_values(table, range(count), checked, levels)
        is_checked = table.has_header and not space
        notes = kept_notes(table, checked, levels) if is_checked else []
    else:
        values, words, notes = np.array(array, dtype=float, order="C"), {}, []
    if isinstance(points, np.ma.MaskedArray) and frame is None:
        values[np.ma.getmaskarray(points)] = np.nan
    return Runs(values, checked, words, names is not None, tuple(notes))


def _as_array(points: Any) -> NDArray[Any]:
    if len(shape := getattr(points, "shape", ())) == 2:
        check_size(*shape)  # before a mapped file is copied
    try:
        table = np.asarray(points)
    except ValueError:
        sizes = [len(row) if isinstance(row, Sized) else 1 for row in points]
        row = next((i for i, size in enumerate(sizes) if size != sizes[0]), 0)
        raise ValueError(
            f"Row {row} (counting from 0) does not hold one number for each column. "
            "Give every run the same number of values."
        ) from None
    if table.size == 0:
        raise ValueError(
            f"The design is empty (shape {table.shape}). Give a row for each run and "
            "a column for each factor."
        )
    if table.ndim != 2:
        kind = {0: f"of type {type(points).__name__}", 1: "one-dimensional"}
        raise ValueError(
            "A design is a two-dimensional table, with a row for each run and a column "
            f"for each factor. This is {kind.get(table.ndim, 'a deeper array')} "
            f"(shape {table.shape})."
        )
    check_size(*table.shape)
    return table
