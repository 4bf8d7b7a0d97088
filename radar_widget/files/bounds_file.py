"""Bounds files, and matching their rows to the columns of a design."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, product
from typing import IO, Any

import numpy as np

from ..core.columns import check_names, default_names
from ..core.limits import MAX_FACTORS
from ..core.text import counted, listing, quoted
from .bounds_laws import described
from .bounds_layout import gives_numbers, heading_role
from .bounds_levels import Levels
from .bounds_table import Entry, bounds_entries
from .cells import Row, Sheet, made_row, plain
from .decoding import examine
from .delimited import split, text_sheet
from .source import Source, is_source, kind_of, opened
from .workbook import open_workbook, workbook_sheet

_MOST_ROWS = 5 * MAX_FACTORS


@dataclass(frozen=True)
class BoundsFile:
    """The factors that a bounds file describes, and the guesses made about them."""

    entries: tuple[Entry, ...]
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.entries)

    def naming(self, quietly: bool = False) -> tuple["BoundsFile", tuple[str, ...]]:
        """Return this file and its names, for a design that has none of its own."""
        names = tuple(entry.name for entry in self.entries)
        default = default_names(len(self))
        if {*names} == {*default}:
            return self, default
        if not all(names):
            return self._renamed(default, None), default
        note = "The columns have no names, so they take the bounds file's, in order."
        return self._renamed(names, None if quietly else note), names

    def in_order_of(self, names: Sequence[str]) -> "BoundsFile":
        """Match the rows to `names` by position, where no name speaks against it."""
        found = self._by_name(names)
        if len(self) != len(names) or len(found) == len(names):
            return self
        if any(i != j for j, i in found.items()):
            return self
        pairs = [
            f"{entry.name} is taken for {name}"
            for j, (entry, name) in enumerate(zip(self.entries, names, strict=True))
            if entry.name and j not in found
        ]
        note = "The rows of the bounds file are matched to the columns in order"
        return self._renamed(
            names, f"{note}: {listing(pairs)}." if pairs else f"{note}."
        )

    def levels(self, names: Sequence[str]) -> dict[int, Levels]:
        """Return by position the levels of the columns that have some."""
        file = self.in_order_of(names)
        found = {j: file.entries[i].levels for j, i in file._by_name(names).items()}
        return {j: levels for j, levels in sorted(found.items()) if levels}

    def apply(
        self, names: Sequence[str], declared: Collection[int]
    ) -> tuple[dict[int, tuple[float, float]], list[int], dict[int, Any], list[str]]:
        """Return by position the bounds, log columns and distributions, and notes."""
        file = self.in_order_of(names)
        found = file._by_name(names)
        unused = [e.name for i, e in enumerate(file.entries) if i not in found.values()]
        if unused and len(found) < len(names):
            missing = [name for j, name in enumerate(names) if j not in found]
            has = listing(unused) if all(unused) else f"{len(file)} rows with no names"
            raise ValueError(
                f"The bounds file describes {counted(len(file), 'factor')}, and the "
                f"design has {len(names)}. It has {has}, but nothing for "
                f"{listing(missing)}. Use "
                "the design's names, or give one row for each column, in order."
            )
        # What the caller declares comes before what the file says.
        entries = {j: file.entries[i] for j, i in sorted(found.items())}
        bounds = {j: entry.ends for j, entry in entries.items() if entry.ends}
        free = {j: entry for j, entry in entries.items() if j not in declared}
        log = [j for j, entry in free.items() if entry.log]
        laws = {j: entry.law for j, entry in free.items() if entry.law}
        notes = list(file.notes)
        if unused:
            notes.append(f"The bounds of {listing(unused)} match no chosen column.")
        if log:
            notes.append(
                f"The bounds file puts {listing([names[j] for j in log])} on a log "
                "scale."
            )
        if laws:
            given = [f"{names[j]} is {described(law)}" for j, law in laws.items()]
            notes.append(f"By the bounds file, {listing(given)}.")
        return bounds, log, laws, notes

    def _renamed(self, names: Sequence[str], note: str | None) -> "BoundsFile":
        pairs = zip(self.entries, names, strict=True)
        entries = tuple(entry._replace(name=name) for entry, name in pairs)
        return BoundsFile(entries, (*self.notes, note) if note else self.notes)

    def _by_name(self, names: Sequence[str]) -> dict[int, int]:
        """Map columns to rows: by exact name, else regardless of case and signs."""
        rows = {entry.name: i for i, entry in enumerate(self.entries)}
        found = {j: rows.pop(name) for j, name in enumerate(names) if name in rows}
        loose = [plain(name) for name in rows]
        left = {j: plain(name) for j, name in enumerate(names) if j not in found}
        keys, spare = list(left.values()), list(rows.values())
        for j, key in left.items():
            if key and loose.count(key) == keys.count(key) == 1:
                found[j] = spare[loose.index(key)]
        return found


def as_bounds_file(bounds: Any, code_page: str | None = None) -> Any:
    """Return a `BoundsFile` for a file, a labelled frame or a problem of SALib."""
    if is_source(bounds):
        return read_bounds(bounds, code_page)
    if isinstance(bounds, Mapping) and _is_problem(bounds):
        return _from_problem(bounds)
    if not hasattr(bounds, "iloc"):
        return bounds
    if bounds.ndim == 2:
        return _from_frame(bounds)
    return (
        bounds.to_dict()
        if _labels(bounds.index) and np.ndim(bounds.iloc[0])
        else bounds
    )


def read_bounds(source: Source, code_page: str | None = None) -> BoundsFile:
    """Read a workbook, or text that is Unicode or else in the design's `code_page`."""
    with opened(source) as stream:
        kind = kind_of(stream)
        if kind == "npy":
            raise ValueError("Load this array with numpy.load, and pass it as bounds.")
        if kind == "xlsx":
            sheet = _bounds_sheet(open_workbook(stream))
        else:
            sheet = _text_sheet(stream, code_page)
        rows = list(islice(sheet.rows, _MOST_ROWS + 1))
        if len(rows) > _MOST_ROWS:
            raise ValueError(
                f"A bounds file may have {_MOST_ROWS:,} lines, and this has more. Is "
                "it the design? Give one line for each factor."
            )
        # The options that the notes name would apply to the design's file.
        notes = [getattr(note, "cause", note) for note in sheet.notes]
        return _from_rows(rows, sheet.separator, notes)


def _bounds_sheet(book: Any) -> Sheet:
    """Return the one sheet that is headed as bounds are, which may lie beside runs."""
    titles = [s.title for s in book.worksheets if s.sheet_state == "visible"]
    headed = [
        title
        for title in titles
        if any(
            gives_numbers([*map(heading_role, row.cells)])
            for row in islice(workbook_sheet(book, title).rows, 10)
        )
    ]
    if len(headed) != 1 or len(titles) == 1:
        return workbook_sheet(book)
    note = f"The sheet {quoted(headed[0])} is read."
    return replace(workbook_sheet(book, headed[0]), notes=[note])


def _text_sheet(stream: IO[bytes], code_page: str | None) -> Sheet:
    _, _, not_unicode = examine(stream, None)
    encoding = code_page if not_unicode else None
    sheet = text_sheet(stream, encoding)
    head = list(islice(sheet.rows, 5))
    # The marks between levels may outnumber those between cells: ask the header.
    for row, sep in product(head, ",;\t"):
        roles = [*map(heading_role, split(row.text, sep))]
        if sep != sheet.separator and "levels" in roles and gives_numbers(roles):
            stream.seek(0)
            return text_sheet(stream, encoding, sep)
    return replace(sheet, rows=chain(head, sheet.rows))


def _from_rows(rows: list[Row], separator: str | None, notes: list[str]) -> BoundsFile:
    entries = bounds_entries(rows, separator, notes)
    if named := [entry.name for entry in entries if entry.name]:
        check_names(named, len(named))
    return BoundsFile(tuple(entries), tuple(f"Bounds file: {n}" for n in notes))


def _is_problem(mapping: Mapping[Any, Any]) -> bool:
    """Tell SALib's problem from the bounds of factors called names and bounds."""
    names = np.array(mapping.get("names"), dtype=object).flat
    return "bounds" in mapping and all(isinstance(name, str) for name in names)


def _from_problem(problem: Mapping[str, Any]) -> BoundsFile:
    """Read SALib's problem as the parameter file that it would make."""
    names, dists = problem["names"], problem.get("dists")
    try:
        laws = ["unif"] * len(names) if dists is None else dists
        table = [
            [name, *(f"{x:.16e}" for x in numbers), "NA", str(law)]
            for name, numbers, law in zip(names, problem["bounds"], laws, strict=True)
        ]
    except (TypeError, ValueError):
        raise ValueError(
            "The problem needs a list of numbers in 'bounds' for each of its 'names', "
            "and as many 'dists' if it has any."
        ) from None
    return _from_rows([made_row(i, row) for i, row in enumerate(table, 1)], "\t", [])


def _from_frame(frame: Any) -> Any:
    """Read a frame as the file that it would make, if its labels say what is where."""
    headings, names = _labels(frame.columns), _labels(frame.index)
    if not any(gives_numbers([*map(heading_role, x)]) for x in (headings, names)):
        if len(frame) == 2 != frame.shape[1] and headings:
            frame, names = frame.T, headings
        if frame.shape[1] != 2 or not names:
            return frame
        headings = ["min", "max"]
    table = [["", *(headings or [""] * frame.shape[1])]]
    for name, cells in zip(
        names or [""] * len(frame), frame.to_numpy(object), strict=True
    ):
        # Seventeen digits and an exponent, which leave no doubt about thousands.
        table.append(
            [name, *(f"{c:.16e}" if isinstance(c, float) else str(c) for c in cells)]
        )
    rows = [made_row(i, row) for i, row in enumerate(table)]
    return _from_rows(rows[not headings :], "\t", [])


def _labels(index: Any) -> list[str]:
    return list(index) if all(isinstance(label, str) for label in index) else []
