"""Turning an array-like or a data frame into checked points."""

from collections.abc import Iterable, Mapping, Sized
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats
from ..core.columns import check_names, default_names, find_columns
from ..core.errors import CellError
from ..core.limits import check_size
from ..core.text import cell, listing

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


def check_runs(
    points: Any,
    names: Iterable[object] | None,
    space: "Space | None" = None,
    discrete: Any = None,
) -> Runs:
    """Return a copy of the runs. In a known `space`, one run or one value will do."""
    if space:
        discrete = space.discrete
    if isinstance(points, Runs):
        runs = points
    else:
        runs = _as_runs(points, names, space.names if space else None, discrete)
    values = runs.values
    if not np.isfinite(values).all():
        row, j = np.argwhere(~np.isfinite(values))[0]
        what = "NaN (missing)" if np.isnan(values[row, j]) else "infinite"
        remedy = "Give it a finite value, or remove that run."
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


def _as_runs(points: Any, names: Any, default: Any, discrete: Any) -> Runs:
    table = _as_table(points)
    labels = list(getattr(points, "columns", ()))
    # A frame made without names numbers its columns, and those are no names.
    if names is None and labels != list(range(len(labels))):
        names = labels
    if len(default or ()) != table.shape[1]:
        default = default_names(table.shape[1])
    checked = check_names(default if names is None else names, table.shape[1])
    words = {}
    if table.dtype.kind not in "biuf":
        table = np.array(points, dtype=object)
        for j in find_columns(() if discrete is None else discrete, checked):
            if all(isinstance(word, str) for word in table[:, j]):
                kind = points.dtypes.iloc[j] if labels else None
                words[j] = tuple(getattr(kind, "categories", sorted({*table[:, j]})))
                table[:, j] = [words[j].index(word) + 1 for word in table[:, j]]
        _check_numbers(table, checked)
    values = np.array(table, dtype=float, order="C")
    if isinstance(points, np.ma.MaskedArray):
        values[np.ma.getmaskarray(points)] = np.nan
    return Runs(values, checked, words, names is not None)


def _as_table(points: Any) -> NDArray[Any]:
    if len(shape := getattr(points, "shape", ())) == 2:
        check_size(*shape)  # before a frame or a mapped file is copied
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


def _check_numbers(table: NDArray[Any], names: tuple[str, ...]) -> None:
    for (row, j), value in np.ndenumerate(table):
        if not isinstance(value, Real | Decimal | np.bool_):
            what = "text" if isinstance(value, str) else "not a real number"
            raise ValueError(
                f"The value at {cell(row, names[j])} is {what}: {value!r:.60}. "
                "Correct it, or leave out that column if it is not a factor."
            )
