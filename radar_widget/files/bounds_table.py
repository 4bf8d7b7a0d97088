"""Finding the name, ends and scale of each factor in the rows of a bounds file."""

import math
import re
from typing import NamedTuple

from ..core.text import quoted
from .bounds_laws import law_column, law_of
from .cells import COMMENT, Row, Sheet, is_comment, is_number, trimmed
from .delimited import split
from .notation import find_notation
from .roles import plain

_END = "(?:val|value|bound|bounds|limit|level)?"
_HEADINGS = {
    "name": re.compile(r"(?:param|parameter|factor|var|variable|input)?(?:names?)?"),
    "low": re.compile(rf"(?:min|minimum|low|lower|lo|lb|from){_END}"),
    "high": re.compile(rf"(?:max|maximum|high|upper|up|hi|ub|to){_END}"),
    "log": re.compile(r"(?:is|use)?log(?:10|flag|scale|scaled|arithmic|uniform)?"),
    "law": re.compile(r"dists?|distribution|scale|scaling|prior|spacing|transform"),
}
_FORM = "Write 'name low high' on each line, or head the columns name, min and max."


class Entry(NamedTuple):
    """One factor of a bounds file."""

    name: str  # blank if the file gives none
    low: float  # or, for norm and lognorm, the mean
    high: float  # or the standard deviation
    law: str  # as SALib calls it: unif, logunif, norm or lognorm


def bounds_entries(sheet: Sheet, rows: list[Row]) -> list[Entry]:
    """Return the factors that the rows of a bounds file describe."""
    rows = _upright([row._replace(cells=trimmed(row.cells)) for row in rows])
    at, body = _headed(rows, sheet.separator) or _headless(rows)
    while body and len(body[-1].cells) < 2:  # a footer
        body.pop()
    if (
        body
        and not any(map(str.isdigit, body[0].text))
        and not _at(body[0], at, "name").isidentifier()
    ):
        del body[0]  # units
    if not body:
        raise ValueError(f"No bounds were found. {_FORM}")
    ends = [
        row._replace(cells=[_at(row, at, "low"), _at(row, at, "high")]) for row in body
    ]
    notation = find_notation(ends, sheet.separator)
    entries = []
    for row, pair in zip(body, ends, strict=True):
        low, high = map(notation.number, pair.cells)
        for role, value in (("low", low), ("high", high)):
            if math.isnan(value):
                raise ValueError(
                    f"The bound at line {row.line}, column {at[role] + 1} is "
                    f"{quoted(_at(row, at, role))}, not a finite number. {_FORM}"
                )
        law = law_of(_at(row, at, "log"), _at(row, at, "law"), row.line)
        if law in ("norm", "lognorm") and high <= 0:
            raise ValueError(
                f"Line {row.line} gives {law} a standard deviation of {high:g}. Write "
                "the mean, then a positive standard deviation."
            )
        if law in ("unif", "logunif") and low >= high:
            raise ValueError(
                f"Line {row.line} has the bounds {low:g} and {high:g}. Put the lower "
                "one first, and remove a factor that does not vary."
            )
        entries.append(Entry(_at(row, at, "name"), low, high, law))
    return entries


def _at(row: Row, at: dict[str, int], role: str) -> str:
    return row.cells[at[role]] if role in at and at[role] < len(row.cells) else ""


def _role(heading: str) -> str | None:
    key = plain(re.sub(r"[\[(].*", "", heading))
    return next(
        (r for r, form in _HEADINGS.items() if key and form.fullmatch(key)), None
    )


def _upright(rows: list[Row]) -> list[Row]:
    """Turn a table that has a column for each factor, and rows called min and max."""
    plain_rows = [row for row in rows if not is_comment(row)]
    roles = [_role(row.cells[0]) for row in plain_rows]
    if "low" not in roles or "high" not in roles or not all(roles[1:]):
        return rows
    table = [row.cells for row in plain_rows]
    if roles[0] not in ("low", "high"):
        table[0] = ["name", *table[0][1 - len(table[1]) :]]
    if len(set(map(len, table))) > 1:
        raise ValueError(f"The rows differ in length. {_FORM}")
    line = plain_rows[roles.index("low")].line
    return [
        Row(line, list(cells), " ".join(cells)) for cells in zip(*table, strict=True)
    ]


def _headed(
    rows: list[Row], separator: str | None
) -> tuple[dict[str, int], list[Row]] | None:
    for i, row in enumerate(rows):
        sign = COMMENT.match(row.text)
        cells = split(row.text[sign.end() :], separator) if sign else row.cells
        roles = [_role(cell) for cell in cells]
        if "low" not in roles or "high" not in roles:
            continue
        body = [row for row in rows[i + 1 :] if not is_comment(row)]
        if (
            sign
            and roles[0] is None
            and len(cells) > len(body[0].cells if body else "")
        ):
            continue  # a sentence about the file
        if roles.count("low") > 1 or roles.count("high") > 1:
            raise ValueError(
                f"Line {row.line} heads more than one column as a minimum or a "
                "maximum. Keep one of each."
            )
        if not sign and body and all(len(r.cells) == len(cells) + 1 for r in body):
            roles.insert(0, None)  # R gives its row names no heading
        at = {role: roles.index(role) for role in roles if role}
        if "name" not in at and body:
            words = (
                j
                for j, cell in enumerate(body[0].cells)
                if cell and not is_number(cell)
            )
            if (j := next(words, at["low"])) < at["low"]:
                at["name"] = j
        return at, body
    return None


def _headless(rows: list[Row]) -> tuple[dict[str, int], list[Row]]:
    """Read SALib's ``name low high group distribution``, or bare pairs."""
    body = [row for row in rows if not is_comment(row)]
    while body and not any(map(is_number, body[0].cells[-4:])):
        if (
            len(body[0].cells) > 1
            and not any(" " in cell for cell in body[0].cells)
            and len(body) > 1
            and len(body[0].cells) == len(body[1].cells)
        ):
            raise ValueError(
                f"Line {body[0].line} ({quoted(body[0].text)}) does not say which "
                f"columns hold the minimum and the maximum. {_FORM}"
            )
        del body[0]
    if all(len(row.cells) == 2 and is_number(row.cells[0]) for row in body):
        return {"low": 0, "high": 1}, body
    at = {"name": 0, "low": 1, "high": 2}
    for row in body:
        if (
            len(row.cells) > 5
            or is_number(row.cells[0])
            or any(map(is_number, row.cells[4:]))
        ):
            raise ValueError(
                f"It is not clear what line {row.line} ({quoted(row.text)}) holds. "
                f"{_FORM}"
            )
    if (j := law_column(body)) is not None:
        at["law"] = j
    return at, body
