"""What the runs of a file look like, and so which rows are not runs."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from .cells import Row, is_missing, is_number, trimmed

_SUMMARY = re.compile(
    r"(?:grand |sub)?totals?|sum|mean|average|avg|median|count|range|variance|sd|"
    r"std\.? ?(?:dev)?\.?|stdev|standard deviation|min(?:imum)?\.?|max(?:imum)?\.?|"
    r"(?:lower|upper)(?:[ _](?:bound|limit))?|(?:low|high) level|decimals|"
    r"summe|gesamt|mittelwert|moyenne|somme|.*[:=]",
    re.IGNORECASE,
)
_STARTS_AS_NUMBER = re.compile(r"[-+]?\d*[.,]\d")


@dataclass(frozen=True)
class Pattern:
    """The shape that most rows of numbers share."""

    width: int
    numeric: tuple[int, ...]  # the columns that mostly hold numbers
    label: tuple[int, str] | None  # a column of names such as LH_7, and their stem

    def is_complete(self, row: Row) -> bool:
        """Tell whether a row has a number wherever the runs have one."""
        return (
            len(row.cells) > self.numeric[-1]
            and all(is_number(row.cells[j]) for j in self.numeric)
            and not _is_summary(row)
        )

    def is_run(self, row: Row) -> bool:
        """Tell whether a row is meant as a run, even a damaged one."""
        cells = trimmed(row.cells)
        if _is_summary(row):
            return False
        if self.label:
            j, stem = self.label
            if j < len(cells) and _stem(cells[j]) == stem:
                return True
        filled = [cells[j] for j in self.numeric if j < len(cells) and cells[j]]
        numbers = sum(bool(is_number(c) or _STARTS_AS_NUMBER.match(c)) for c in filled)
        words = len(filled) - numbers - sum(map(is_missing, filled))
        if words == 0:
            return numbers > 0 or (bool(filled) and not _is_rule(filled))
        return numbers > (0 if len(cells) == self.width else words)


def find_pattern(rows: Sequence[Row]) -> Pattern:
    """Learn the shape of the runs from the first rows of a file."""
    table = [trimmed(row.cells) for row in rows if not _is_summary(row)]
    flags = [list(map(is_number, cells)) for cells in table]
    weights: Counter[int] = Counter()
    for row in flags:
        weights[len(row)] += sum(row)
    if not any(weights.values()):
        raise ValueError(
            "No rows of numbers were found. Give a row to each run and a column to "
            "each factor, separated by commas, semicolons, tabs or spaces."
        )
    width = max(weights, key=weights.__getitem__)
    usual = [i for i, row in enumerate(flags) if len(row) == width and any(row)]
    counts = [sum(flags[i][j] for i in usual) for j in range(width)]
    numeric = tuple(j for j in range(width) if 2 * counts[j] > max(counts))
    for j in range(width):
        stem, uses = Counter(_stem(table[i][j]) for i in usual).most_common(1)[0]
        if j not in numeric and "\0" in stem and 2 * uses > len(usual):
            return Pattern(width, numeric, (j, stem))
    return Pattern(width, numeric, None)


def _stem(cell: str) -> str:
    return re.sub(r"\d+", "\0", cell)


def _is_summary(row: Row) -> bool:
    first = next(filter(None, map(str.strip, row.cells)), "")
    # "run1:" is a run's name.
    return bool(_SUMMARY.fullmatch(first)) and not re.search(r"\d:$", first)


def _is_rule(cells: list[str]) -> bool:
    """Tell a line of dashes, which underlines a header or says "no unit"."""
    return all(not cell.strip("-–—") for cell in cells)
