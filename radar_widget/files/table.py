"""Turning the runs of a sheet into columns of numbers."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..core.arrays import Floats
from ..core.limits import MAX_FACTORS, check_size
from ..core.text import quoted
from .cells import Row, Sheet, is_number, trimmed
from .layout import Layout

_SPARE_ROWS = 1000  # titles and comments, which do not count towards the limits
_SPARE_COLUMNS = 10  # nor do run names and the like


@dataclass
class TableColumn:
    """A column of a file."""

    name: str  # blank if the file gives none
    values: Floats  # NaN where a cell is no number
    texts: list[str]  # those cells, in order


@dataclass
class Table:
    """The runs of a file, before the factors are told from the other columns."""

    columns: list[TableColumn]
    has_header: bool
    place: Callable[[int, str], str]  # names the cell of a run and a column
    notes: list[str] = field(default_factory=list)


def sheet_table(sheet: Sheet, every_column: bool, header: int | None) -> Table:
    """Read the runs. The number of columns is limited only if all are wanted."""
    layout = Layout(sheet, header)
    width = layout.width
    counted = len(layout.pattern.numeric)
    if not every_column or counted <= MAX_FACTORS + _SPARE_COLUMNS:
        counted = min(counted, MAX_FACTORS)
    try:
        check_size(sheet.length - _SPARE_ROWS, counted)
    except ValueError:
        check_size(sheet.length - bool(layout.header), counted)  # with the true count
    blocks, lines = [], []
    texts: list[list[str]] = [[] for _ in range(width)]
    count = 0
    for batch in layout.batches():
        count += len(batch)
        check_size(count, counted)
        rows = [r.cells if len(r.cells) == width else _fit(r, layout) for r in batch]
        block = np.empty((width, len(batch)))
        for j, cells in enumerate(zip(*rows, strict=True)):
            block[j] = layout.notation.numbers(cells)
            texts[j] += [cells[i].strip() for i in np.flatnonzero(np.isnan(block[j]))]
        blocks.append(block)
        lines.append(np.array([row.line for row in batch]))
    if count < 2:
        raise ValueError(
            f"{'Only one run was' if count else 'No runs were'} found. Give at least "
            "2, with a row for each run and a column for each factor."
        )
    line = np.concatenate(lines)
    names = layout.names or [""] * width
    columns = [
        TableColumn(*column)
        for column in zip(names, np.hstack(blocks), texts, strict=True)
    ]
    return Table(
        # Margins and spacers are no columns.
        [c for c in columns if c.name or len(c.texts) < count or any(c.texts)],
        has_header=layout.header is not None,
        place=lambda run, name: f"line {line[run]}, column {name!r}",
        notes=layout.notes(),
    )


def _fit(row: Row, layout: Layout) -> list[str]:
    """Pad or trim a row to the table's width, if no number can have moved."""
    width, names = layout.width, layout.names
    cells = row.cells if len(row.cells) < width else trimmed(row.cells)
    if len(cells) > width and (cells[width] or any(map(is_number, cells[width:]))):
        raise ValueError(
            f"Line {row.line} ({quoted(row.text)}) has {len(cells)} values, but the "
            f"table has {width} columns. Remove what is extra, from column "
            f"{width + 1} on."
        )
    if len(row.cells) <= layout.pattern.numeric[-1]:
        j = len(cells)
        name = repr(names[j]) if names and names[j] else j + 1
        raise ValueError(
            f"Line {row.line} ({quoted(row.text)}) has {j} of {width} values, so "
            f"column {name} is missing. Complete the run, or start the line with # if "
            "it is a comment."
        )
    return (cells + [""] * width)[:width]
