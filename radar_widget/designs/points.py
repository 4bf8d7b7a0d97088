"""Turning an array-like or a data frame into checked points."""

from collections.abc import Iterable, Sized
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats
from ..core.columns import check_names, default_names
from ..core.limits import check_size
from ..core.text import cell


def check_points(
    points: Any, names: Iterable[object] | None
) -> tuple[Floats, tuple[str, ...]]:
    """Return a float copy of `points`, and the names of its columns."""
    table = _as_table(points)
    labels = list(getattr(points, "columns", ()))
    if names is None:
        # A frame made without names numbers its columns, and those are no names.
        named = labels and labels != list(range(len(labels)))
        names = labels if named else default_names(table.shape[1])
    checked = check_names(names, table.shape[1])

    if table.dtype.kind not in "biuf":
        _check_numbers(np.asarray(points, dtype=object), checked)
    values = np.array(table, dtype=float, order="C")
    if isinstance(points, np.ma.MaskedArray):
        values[np.ma.getmaskarray(points)] = np.nan
    if not np.isfinite(values).all():
        row, j = np.argwhere(~np.isfinite(values))[0]
        what = "NaN (missing)" if np.isnan(values[row, j]) else "infinite"
        raise ValueError(
            f"The value at {cell(row, checked[j])} is {what}. Give it a finite value, "
            "or remove that run."
        )
    for j in np.flatnonzero((values == values[0]).all(axis=0)):
        raise ValueError(
            f"Column {checked[j]!r} is constant: every run has {values[0, j]:g}. "
            "It is no factor of the design, so leave it out."
        )
    return values, checked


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
    if len(table) < 2:
        raise ValueError("The design has one row. Give at least 2 runs, one a row.")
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
