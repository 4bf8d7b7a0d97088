"""Finding the names of the columns in the rows above the runs."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..core.text import quoted
from .cells import COMMENT, Row, is_comment, is_missing, is_number, trimmed
from .delimited import split
from .pattern import Pattern

_UNIT = re.compile(
    r"|-+|=+|\[.*\]|\(.*\)|%|°[CF]?|deg ?[CF]?|rad|rpm|bar|psi|min|h|K|1|units?|"
    r"[Cc]elsius|[Kk]elvin|deg(?:rees?)?|percent|sec|hours?|days?|years?|ppm|ft|in|lb|"
    r"[nµumckMG]?(?:m|s|g|Pa|N|J|W|V|A|Hz|L|mol)[23²³]?(?:/\w+)?"
)
_PROSE = re.compile(r"by|with|of|the|for|from|on|and|using|generated|.*[:=]", re.I)


def is_heading(row: Row, pattern: Pattern) -> bool:
    """Tell whether a row gives each column of numbers a name of its own."""
    cells = trimmed(row.cells)
    names = {cells[j] for j in pattern.numeric if j < len(cells)}
    return len(names) == len(pattern.numeric) and not any(
        is_number(name) or is_missing(name) for name in names
    )


def numbers_the_columns(row: Row, runs: Sequence[Row], pattern: Pattern) -> bool:
    """Tell whether a first row such as 0, 1, 2 is a header, as pandas writes it."""
    cells = trimmed(row.cells)
    start = int(not is_number(cells[0]))
    count = len(cells) - start
    counting = [[str(k + first) for k in range(count)] for first in (0, 1)]
    if len(cells) != pattern.width or not count or cells[start:] not in counting:
        return False
    if not cells[0] and all(run.cells[0].strip() for run in runs):
        return True
    others = [cell.strip() for run in runs for cell in run.cells[start : len(cells)]]
    telling = count > 2 or cells[start:] == ["0", "1"]  # 1, 2 could well be a run
    return telling and 10 * sum(map(str.isdigit, others)) < len(others)


def find_header(
    above: Sequence[Row], runs: Sequence[Row], pattern: Pattern, separator: str | None
) -> tuple[Row | None, list[str]]:
    """Return the header among the rows `above` the runs, and a name for each column."""
    labelled = _starts_with_labels(runs, pattern)
    found = [
        (row, names)
        for row in reversed(above)
        if (names := _names(row, pattern, separator, labelled))
    ]
    # The nearest wins, but a comment gives way to a plain line that is no sentence.
    plain_header = any(not (is_comment(r) or _is_sentence(n)) for r, n in found)
    if plain_header:
        found = [(row, names) for row, names in found if not is_comment(row)]
    while len(found) > 1 and _is_subheading(found[0][1]):
        if is_comment(found[1][0]) and not is_comment(found[0][0]):
            break
        del found[0]
    if found:
        return found[0]
    plain = [row for row in above if not is_comment(row)]
    if plain and separator:
        cells = trimmed(plain[-1].cells)
        if len(cells) > 1 and all(c and " " not in c for c in cells):
            _refuse_mismatch(plain[-1], len(cells), runs[0], pattern.width, separator)
    return None, []


def _refuse_mismatch(row: Row, count: int, run: Row, width: int, sep: str) -> None:
    if any(map(is_number, row.cells)) or count >= width:
        return
    hint = " Decimal commas need semicolons between the columns." if sep == "," else ""
    raise ValueError(
        f"The header on line {row.line} ({quoted(row.text)}) has {count} names, but "
        f"line {run.line} has {width} values. Give each column a name.{hint}"
    )


def _names(
    row: Row, pattern: Pattern, separator: str | None, labelled: bool
) -> list[str] | None:
    for cells in _readings(row, separator):
        names = [" ".join(cell.split()) for cell in trimmed(cells)]
        if labelled and len(names) == pattern.width - 1 and names and names[0]:
            names.insert(0, "")  # R gives its row names no heading
        # A delimited file may name columns that are yet to be filled in.
        roomy = separator and cells is row.cells and not is_comment(row)
        if len(names) < pattern.width or (len(names) > pattern.width and not roomy):
            continue
        given = [names[j] for j in pattern.numeric if names[j]]
        if 2 * len(given) < len(pattern.numeric) or any(map(is_number, given)):
            continue
        if (is_comment(row) or not separator) and _is_prose(names):
            continue
        return names
    return None


def _readings(row: Row, separator: str | None) -> Iterator[list[str]]:
    """Yield the ways to split a header, which is often typed unlike the runs."""
    text = row.text
    sign = COMMENT.match(text)
    # In "%C,%Mn,%Si" the sign is part of each name.
    if sign and not any(COMMENT.match(cell) for cell in row.cells[1:]):
        text = text[sign.end() :].lstrip(" ")
        cells = split(text, separator)
    else:
        cells = row.cells
    if separator is None:
        yield [cell.rstrip(",;") for cell in cells]
        yield re.split(r"\s{2,}|\t|[,;]", text.strip())
        yield re.split(r"\s+(?![\[(])", text.strip())  # "T [K]" is one name
    else:
        yield cells
        if sign:
            yield text.split()
            yield text.split(",")
    yield row.cells


def _is_subheading(names: list[str]) -> bool:
    """Tell a row of units or types, which may follow the names."""
    given = list(filter(None, names))
    units = sum(bool(_UNIT.fullmatch(name)) for name in given)
    return 3 * units > 2 * len(given) or len(set(given)) < len(given)


def _is_sentence(names: list[str]) -> bool:
    return _is_prose(" ".join(names).split())


def _is_prose(words: list[str]) -> bool:
    return any(
        len(word) > 1 and _PROSE.fullmatch(word)
        for word in words
        if word[1:2].islower()
    )


def _starts_with_labels(runs: Sequence[Row], pattern: Pattern) -> bool:
    first = [run.cells[0].strip() for run in runs]
    if not all(first):
        return False
    if 0 not in pattern.numeric or all(run.text.startswith('"') for run in runs):
        return not all(re.fullmatch(r".*\d[.,]\d+", cell) for cell in first)
    return all(map(str.isdecimal, first)) and all(
        float(a) < float(b) for a, b in pairwise(first)
    )
