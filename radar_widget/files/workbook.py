"""Reading the rows of an .xlsx workbook."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any

from ..core.text import listing, quoted
from .cells import SAMPLE, Row, Sheet, is_number
from .source import FORMATS, check_bytes

_LAST_ROW = 1_048_576  # of any sheet


def workbook_sheet(stream: IO[bytes], name: str | None = None) -> Sheet:
    """Return the rows of the named sheet, or of the one with most rows of numbers."""
    import openpyxl

    with _reading():
        members = zipfile.ZipFile(stream).infolist()
    # zipfile never unpacks more than a member declares.
    check_bytes(sum(member.file_size for member in members), "The unpacked workbook")
    if not any(member.filename.startswith("xl/") for member in members):
        raise ValueError(f"This is a zip archive, but no .xlsx workbook. {FORMATS}")
    with _reading():
        book = openpyxl.load_workbook(
            stream, read_only=True, data_only=True, keep_links=False
        )
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if name is not None:
        if name not in sheets:
            raise ValueError(
                f"There is no sheet {name!r}. The sheets are {listing(list(sheets))}."
            )
        return Sheet(_rows(sheets[name]), "\t")
    sizes = {
        title: sum(any(map(is_number, r.cells)) for r in islice(_rows(sheet), SAMPLE))
        for title, sheet in sheets.items()
        if sheet.sheet_state == "visible"
    }
    if not any(sizes.values()):
        raise ValueError(
            "No sheet holds numbers. If its cells are formulas, open the workbook in a "
            "spreadsheet program and save it, so that their values are stored."
        )
    name = max(sizes, key=sizes.__getitem__)
    notes = []
    if others := [quoted(title) for title in sizes if sizes[title] and title != name]:
        notes.append(
            f"The sheet {quoted(name)} is read, and not {listing(others)}. To read "
            "another, give its name as sheet."
        )
    return Sheet(_rows(sheets[name]), "\t", notes=notes)


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs declare too few rows
    numbered = enumerate(islice(sheet.iter_rows(values_only=True), _LAST_ROW), start=1)
    width = 0
    while True:
        with _reading():
            batch = list(islice(numbered, 100))
        if not batch:
            return
        for number, values in batch:
            cells = ["" if value is None else str(value) for value in values]
            width = max(width, len(cells))
            if any(map(str.strip, cells)):
                cells += [""] * (width - len(cells))
                yield Row(number, cells, "\t".join(cells))


@contextmanager
def _reading() -> Iterator[None]:
    """Run the parser, which fails in many ways and warns about styles."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except Exception as error:
        raise ValueError(
            f"The workbook is damaged ({quoted(str(error))}). Save it again, or as CSV."
        ) from None
