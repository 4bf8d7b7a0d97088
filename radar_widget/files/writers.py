"""Named columns as the bytes of a CSV file, a workbook or an .npy file.

A table that the reader's rules would take amiss, such as one with a factor called
``seed``, is marked `literal`: its first row is the names, each other row is a run and
each column is a factor. No other program is disturbed by the marks.
"""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.columns import default_names
from ..core.text import quoted

Cells = Mapping[str, NDArray[Any]]  # by name: floats, or words as objects

LITERAL_AUTHOR = "radar-widget (literal)"  # the mark of a workbook
LITERAL_VERSION = (3, 0)  # of an .npy file
LITERAL_END = "\r\n"  # of a quoted header, above runs that end in a line feed alone
FORMULA = re.compile(r"'*[=+\-@\t\r]")  # a spreadsheet would run what starts so
LAST_ROW = 1_048_576  # of any sheet


def csv_bytes(columns: Cells, literal: bool) -> bytes:
    """Return UTF-8 text. An apostrophe keeps a spreadsheet from running a word."""

    def write(rows: Any, end: str) -> None:
        quoting: Any = csv.QUOTE_NONNUMERIC if literal else csv.QUOTE_MINIMAL
        csv.writer(text, quoting=quoting, lineterminator=end).writerows(
            [f"'{c}" if isinstance(c, str) and FORMULA.match(c) else c for c in row]
            for row in rows
        )

    text = io.StringIO()
    write([columns], LITERAL_END if literal else "\n")
    write(_rows(columns), "\n")
    return text.getvalue().encode()


def unescaped(word: str) -> str:
    """Remove the apostrophe that `csv_bytes` adds."""
    return word[1:] if word[:1] == "'" and FORMULA.match(word) else word


def xlsx_bytes(columns: Cells, literal: bool) -> bytes:
    """Return a workbook of one sheet, with no formula in it."""
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    def cell(value: str | float) -> Any:
        # Left alone, openpyxl makes a formula of "=a" and rounds to 16 digits.
        result = WriteOnlyCell(sheet, str(value))
        result.data_type = "s" if isinstance(value, str) else "n"
        result.quotePrefix = isinstance(value, str) and bool(FORMULA.match(value))
        return result

    if max(map(len, columns.values())) >= LAST_ROW:
        raise ValueError(f"A sheet holds {LAST_ROW - 1:,} runs. Write CSV or .npy.")
    words = chain(columns, *({*x} for x in columns.values() if x.dtype == object))
    for word in filter(ILLEGAL_CHARACTERS_RE.search, words):
        raise ValueError(
            f"A workbook cannot hold the control character in {quoted(word)}. Remove "
            "it, or write CSV."
        )
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = LITERAL_AUTHOR if literal else "radar-widget"
    sheet = book.create_sheet("Design")
    sheet.freeze_panes = "A2"
    for row in chain([tuple(columns)], _rows(columns)):
        sheet.append([cell(value) for value in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def npy_bytes(columns: Cells, literal: bool) -> bytes:
    """Return a plain array, or an array of records if there are names or words."""
    fields = {k: x.astype(str) if x.dtype == object else x for k, x in columns.items()}
    array: NDArray[Any]
    if tuple(fields) == default_names(len(fields)) and all(
        x.dtype == float for x in fields.values()
    ):
        array = np.column_stack(list(fields.values()))
    else:
        kinds = [(name, x.dtype) for name, x in fields.items()]
        array = np.rec.fromarrays(list(fields.values()), dtype=np.dtype(kinds))
    # Only that version holds names beyond ASCII as they are.
    marked = literal or not "".join(fields).isascii()
    file = io.BytesIO()
    np.lib.format.write_array(file, array, LITERAL_VERSION if marked else None, False)
    return file.getvalue()


WRITERS: dict[str, Callable[[Cells, bool], bytes]] = {
    ".csv": csv_bytes,
    ".xlsx": xlsx_bytes,
    ".npy": npy_bytes,
}


def _rows(columns: Cells) -> Iterator[tuple[Any, ...]]:
    """Yield the runs, with the columns of whole numbers as integers."""
    cells = [x.astype(np.int64) if _is_whole(x) else x for x in columns.values()]
    for start in range(0, len(cells[0]), 10_000):
        yield from zip(
            *(x[start : start + 10_000].tolist() for x in cells), strict=True
        )


def _is_whole(x: NDArray[Any]) -> bool:
    if x.dtype == object or np.signbit(x[x == 0]).any():  # no integer is -0.0
        return False
    return bool((np.abs(x) <= 2**53).all() and (x == np.rint(x)).all())
