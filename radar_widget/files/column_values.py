"""Naming the columns of a table, and taking the factors' values from it."""

from collections.abc import Collection, Sequence

import numpy as np

from ..core.arrays import Floats
from ..core.text import quoted
from .cells import is_missing, is_number
from .roles import is_category
from .table import Table


def column_names(table: Table, factors: Sequence[int]) -> list[str]:
    """Name every column. Factors without a heading are x1, x2, and so on."""
    rank = {j: k for k, j in enumerate(factors, start=1)}
    return [
        column.name or (f"x{rank[j]}" if j in rank else f"column {j + 1}")
        for j, column in enumerate(table.columns)
    ]


def factor_values(
    table: Table, chosen: Sequence[int], names: Sequence[str], discrete: Collection[int]
) -> tuple[Floats, dict[int, tuple[str, ...]]]:
    """Return the chosen columns, and the words of those that are numbered.

    `names` and the positions in `discrete` are those of the result.
    """
    columns, words, problems = [], {}, []
    for k, j in enumerate(chosen):
        column = table.columns[j]
        values = column.values
        if k in discrete and is_category(column):
            levels, codes = np.unique(column.texts, return_inverse=True)
            values, words[k] = codes + 1.0, tuple(levels.tolist())
        elif column.texts:
            problems.append((int(np.isnan(values).argmax()), k))
        columns.append(values)
    if problems:
        run, k = min(problems)
        column = table.columns[chosen[k]]
        raise ValueError(
            _bad_cell(column.texts[0], table.place(run, names[k]), is_category(column))
        )
    return np.column_stack(columns), words


def _bad_cell(text: str, place: str, all_words: bool) -> str:
    leave = "or choose the factors with columns to leave this one out"
    if is_missing(text) and not all_words:
        what = f"missing or not finite ({quoted(text)})" if text else "missing"
        return f"The value at {place} is {what}. Fill it in or remove the run, {leave}."
    start = f"The value {quoted(text)} at {place} is not a number"
    if is_number(text):
        return (
            f"{start} as the rest of the file writes them. Use one decimal mark "
            "throughout, no thousands separators, and values below 1e308."
        )
    if all_words and not any(map(str.isdigit, text)):
        return (
            f"{start}. If the column's words are the levels of a factor, declare it "
            f"discrete, {leave}."
        )
    return f"{start}. Write it as a plain number, {leave}."
