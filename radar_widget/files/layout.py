"""Telling the runs from the titles, header, comments and footer around them."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from ..core.text import listing, quoted
from .cells import COMMENT, SAMPLE, Row, Sheet, is_comment, is_number, trimmed
from .delimited import split
from .header import find_header, is_heading, numbers_the_columns
from .notation import find_notation
from .pattern import Pattern, find_pattern

_LONGEST_FOOTER = 100
_CELLS = 200_000  # in one batch of runs


class Layout:
    """The header and the runs of a sheet. Its first rows decide how it is read."""

    def __init__(self, sheet: Sheet, header: int | None) -> None:
        self._sheet = sheet
        head = _first_rows(sheet.rows)
        plain = [row for row in head if not is_comment(row)]
        if not head:
            raise ValueError("The file is empty. Give a row to each run.")
        self.pattern = pattern = find_pattern(plain)
        start = _first_run(plain, pattern)
        runs = [row for row in plain[start + 1 :] if pattern.is_complete(row)]
        self.header: Row | None
        if header is False:
            self.header, self.names, start = None, [], 0
        elif header is not None:
            self.header = head[0 if header is True else min(header, len(head) - 1)]
            self.names = trimmed(self.header.cells)
            start = min(sum(r.line <= self.header.line for r in plain), len(plain) - 1)
        elif (
            runs
            and numbers_the_columns(plain[start], runs, pattern)
            and not (start and is_heading(plain[start - 1], pattern))
        ):
            self.header, self.names = plain[start], trimmed(plain[start].cells)
            start += 1
        else:
            runs.insert(0, plain[start])
            above = [row for row in head if row.line < plain[start].line]
            self.header, self.names = find_header(above, runs, pattern, sheet.separator)
        self.notation = find_notation(runs, sheet.separator)
        self.width = max(pattern.width, len(self.names))
        first = head.index(plain[start])
        self._nameless = first > 0 and self.header is None
        self._rest = chain(head[first:], sheet.rows)
        self._skipped: list[Row] = []
        self._count = 0
        for row in head[:first]:
            if row is not self.header:
                self._skip(row)

    def batches(self) -> Iterator[list[Row]]:
        """Yield the runs, some thousands at a time."""
        rows = self._without_comments()
        held: list[Row] = []
        while batch := list(islice(rows, max(_CELLS // self.width, 1))):
            held += batch
            if len(held) > 2 * _LONGEST_FOOTER:
                yield held[:-_LONGEST_FOOTER]
                held = held[-_LONGEST_FOOTER:]
        end = len(held)
        for i in reversed(range(end)):
            if self.pattern.is_complete(held[i]):
                break
            if not self.pattern.is_run(held[i]):
                end = i
        for row in held[end:]:
            self._skip(row)
        if end:
            yield held[:end]

    def notes(self) -> list[str]:
        """Say what was skipped or assumed. Call it after reading the batches."""
        notes = [*self._sheet.notes, *self.notation.notes()]
        if self.header and self.names[-1].isdecimal():
            notes.append(
                f"Line {self.header.line} ({quoted(self.header.text)}) numbers the "
                "columns, so it is taken for a header and not for a run."
            )
        if self._nameless:
            notes.append(
                f"No line above the runs holds {self.width} names, one for each "
                "column, so the file is read as having no header."
            )
        if self._skipped:
            shown = [f"{row.line} ({quoted(row.text)})" for row in self._skipped]
            if self._count > len(shown):
                shown.append(f"{self._count - len(shown)} more")
            notes.append(
                f"Line {shown[0]} is not a run, and is skipped."
                if self._count == 1
                else f"Lines {listing(shown)} are not runs, and are skipped."
            )
        return notes

    def _without_comments(self) -> Iterator[Row]:
        header = self.header
        # Joined files repeat their header. One like 0,1,2 could equal a run.
        repeated = header.cells if header and is_heading(header, self.pattern) else None
        for row in self._rest:
            if is_comment(row) or row.cells == repeated:
                self._skip(row)
            else:
                yield row

    def _skip(self, row: Row) -> None:
        """Record a row that is left out. A comment matters only if it hides a run."""
        if sign := COMMENT.match(row.text):
            cells = split(row.text[sign.end() :], self._sheet.separator)
            if sum(map(is_number, cells)) < max(len(self.pattern.numeric) - 1, 1):
                return
            if len(trimmed(cells)) != self.pattern.width:
                return
        self._count += 1
        if len(self._skipped) < 6:
            self._skipped.append(row)


def _first_rows(rows: Iterator[Row]) -> list[Row]:
    head = []
    count = cells = 0
    for row in rows:
        head.append(row)
        if not is_comment(row):
            count += 1
            cells += len(row.cells)
        if count == SAMPLE or (cells > _CELLS // 4 and count > 20):
            break
    return head


def _first_run(rows: Sequence[Row], pattern: Pattern) -> int:
    """Return where the runs begin: below the header, if numbers stand above it."""
    runs = [i for i, row in enumerate(rows) if pattern.is_run(row)]
    if not runs:
        raise ValueError("No runs were found. Give a row of numbers to each run.")
    heading = next((i for i, row in enumerate(rows) if is_heading(row, pattern)), -1)
    below = [i for i in runs if i > heading]
    early = [rows[i] for i in runs if i < heading and pattern.is_complete(rows[i])]
    # Full rows above a header may be settings, such as counts of levels. If they are
    # many, or open the file and have decimals, they are runs and the "header" an error.
    opening = (
        bool(early)
        and early[0] is rows[0]
        and any(not early[0].cells[j].strip().isdecimal() for j in pattern.numeric)
    )
    if len(early) > 3 or len(below) <= len(early) or opening:
        return runs[0]
    return below[0]
