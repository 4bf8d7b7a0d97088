"""What a bounds file says, and matching its rows to the columns of a design."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.columns import default_names
from ..core.text import counted, listing
from .bounds_laws import described
from .bounds_levels import Levels
from .cells import plain
from .source import is_source

if TYPE_CHECKING:
    from .bounds_table import Entry


@dataclass(frozen=True)
class BoundsFile:
    """The factors that a bounds file describes, and the guesses made about them."""

    entries: tuple["Entry", ...]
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
    is_problem = isinstance(bounds, Mapping) and _is_problem(bounds)
    if not (is_problem or is_source(bounds) or hasattr(bounds, "iloc")):
        return bounds
    from .bounds_reader import read_bounds  # slow to load, and pairs need none of it

    return read_bounds(bounds, code_page)


def _is_problem(mapping: Mapping[Any, Any]) -> bool:
    """Tell SALib's problem from the bounds of factors called names and bounds."""
    names = np.array(mapping.get("names"), dtype=object).flat
    return "bounds" in mapping and all(isinstance(name, str) for name in names)
