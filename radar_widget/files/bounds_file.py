"""Bounds files, and matching their rows to the columns of a design."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ..core.columns import check_names, default_names
from ..core.limits import MAX_FACTORS
from ..core.text import listing
from .bounds_table import Entry, bounds_entries
from .delimited import text_sheet
from .roles import plain
from .source import Source, is_source, kind_of, opened
from .workbook import workbook_sheet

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
        if not all(names) or names == default:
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
                f"The bounds file has {has}, but nothing for {listing(missing)}. Use "
                "the design's names, or give one row for each column, in order."
            )
        # What the caller declares comes before what the file says.
        entries = {j: file.entries[i] for j, i in sorted(found.items())}
        bounds = {j: (e.low, e.high) for j, e in entries.items() if "unif" in e.law}
        free = {j: entry for j, entry in entries.items() if j not in declared}
        log = [j for j, entry in free.items() if entry.law == "logunif"]
        laws = {j: _marginal(entry) for j, entry in free.items() if j not in bounds}
        notes = list(file.notes)
        if unused:
            notes.append(f"The bounds of {listing(unused)} match no chosen column.")
        if log:
            notes.append(
                f"The bounds file puts {listing([names[j] for j in log])} on a log "
                "scale."
            )
        if laws:
            given = [
                f"{names[j]} is {e.law}({e.low:g}, {e.high:g})"
                for j, e in free.items()
                if j in laws
            ]
            notes.append(
                "The bounds file gives distributions by their mean and standard "
                f"deviation (of the logarithm, for lognorm): {listing(given)}."
            )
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


def as_bounds_file(bounds: Any) -> Any:
    """Return a `BoundsFile` for bounds in a file, and any others as they are."""
    return read_bounds(bounds) if is_source(bounds) else bounds


def read_bounds(source: Source) -> BoundsFile:
    """Read a table of names, minima and maxima from text or a workbook."""
    with opened(source) as stream:
        kind = kind_of(stream)
        if kind == "npy":
            raise ValueError("Load this array with numpy.load, and pass it as bounds.")
        sheet = workbook_sheet(stream) if kind == "xlsx" else text_sheet(stream)
        rows = list(islice(sheet.rows, _MOST_ROWS + 1))
        if len(rows) > _MOST_ROWS:
            raise ValueError(
                f"A bounds file may have {_MOST_ROWS:,} lines, and this has more. Is "
                "it the design? Give one line for each factor."
            )
        entries = bounds_entries(sheet, rows)
        if named := [entry.name for entry in entries if entry.name]:
            check_names(named, len(named))
    return BoundsFile(tuple(entries), tuple(f"Bounds file: {n}" for n in sheet.notes))


def _marginal(entry: Entry) -> Any:
    from scipy import stats

    return (
        stats.norm(entry.low, entry.high)
        if entry.law == "norm"
        else stats.lognorm(entry.high, scale=math.exp(min(entry.low, 700)))
    )
