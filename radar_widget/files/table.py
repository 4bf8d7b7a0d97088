"""A table of runs, wherever it came from, before its factors are chosen."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..core.arrays import Floats
from ..core.text import cell


@dataclass
class TableColumn:
    """A column of a table."""

    name: str  # blank if the table gives none
    values: Floats  # NaN where a cell is no number
    texts: list[str]  # those cells, in order
    typed: bool = False  # its source tells words from numbers, so "1" is a word
    levels: tuple[Any, ...] = ()  # the categories of a frame's column


@dataclass
class Table:
    """Columns of equal length, and what is known of their source."""

    columns: list[TableColumn]
    has_header: bool
    place: Callable[[int, str], str] = cell  # names the cell of a run and a column
    notes: list[str] = field(default_factory=list)
    literal: bool = False  # every column is meant as a factor
    is_dakota: bool = False  # its header is written as Dakota's is
