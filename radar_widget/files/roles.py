"""Telling the factors from row numbers, run names, seeds and other bookkeeping.

A column of numbers is left out only if both its heading and its values say so. In
doubt it stays, with a note.
"""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from .cells import is_missing
from .table import Table, TableColumn

_RUN = (
    "run|eval|evaluation|sample|case|trial|job|sim|simulation|exp|experiment|design|"
    "designpoint|point|row|obs|observation|member|test|scenario|realization|iter|"
    "iteration|std|versuch|lauf|essai|ensayo|corrida"
)
_COUNTER = "id|no|nr|num|number|numero|nummer|index|idx|order"
# Headings without their case, accents and punctuation.
_IDENTIFIER = re.compile(rf"|id|run|unnamed\d+|(?:{_RUN})(?:{_COUNTER}|name|label)")
_ORDINAL = re.compile(rf"{_RUN}|{_COUNTER}|name|label|序号|编号|番号")
_SEED = re.compile(rf"(?:random|rng|rand|{_RUN})?seeds?(?:{_COUNTER})?|randomstate")
_REMARKS = re.compile(
    r"(?:comment|note|remark|description|label|name)s?|status|interface|date|"
    r"timestamp|kommentar|bemerkung|commentaire"
)
_RESPONSE = re.compile(r"y\d*|(?:response|output|result|objective|objfn).*")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ T].*)?")
_QUANTITY = re.compile(
    r"\W{0,3}\d[\d.,\s]*(?:[eE][-+]?\d+)?\s*[^\d_]{0,8}\d?|.*\d[.,]\d+\W*|"
    r"[\W\d]*\d[.,:]\d[\W\d]*"
)


def plain(name: str) -> str:
    """Return a name without its case, accents and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


def bookkeeping(table: Table, j: int) -> str | None:
    """Say what a column is if it is no factor, to follow the words "Column x"."""
    column = table.columns[j]
    key, x = plain(column.name), column.values
    numbers = x[np.isfinite(x)]
    if column.texts and not numbers.size:
        return _text_role(column)
    if table.has_header and not column.texts and (x == x[0]).all():
        return f"is constant ({x[0]:g})"
    if (numbers != np.rint(numbers)).any():
        return None
    if _SEED.fullmatch(key):
        return "holds seeds"
    if _REMARKS.fullmatch(key) and len(column.texts) > len(numbers):
        return "holds remarks"
    if not table.has_header:
        numbered = j == 0 and _counts(column) and not _has_twin(table, j)
    elif _IDENTIFIER.fullmatch(key) and (key or j == 0):
        numbered = len(np.unique(numbers)) == len(numbers) or not key
    elif _ORDINAL.fullmatch(key):
        steps = np.diff(np.sort(numbers))
        numbered = bool(
            (j == 0 and (np.diff(numbers) > 0).all())
            or ((steps == 1).all() and numbers.min() <= 1 and not _has_twin(table, j))
        )
    else:
        numbered = False
    return "holds row numbers" if numbered else None


def doubts(table: Table, kept: Sequence[int], names: Sequence[str]) -> list[str]:
    """Return a note on each column that is kept, but may be no factor."""
    remedy = "choose the factors with columns"
    notes = [
        f"Column {names[j]!r} counts up by one, and is kept as a factor. If it only "
        f"numbers the runs, {remedy}."
        for j in kept
        if _counts(table.columns[j])
    ]
    first = np.array([table.columns[j].values[0] for j in kept])
    counting = len(first) > 1 and first[0] in (0, 1) and (np.diff(first) == 1).all()
    if counting and not table.has_header:
        notes.append(
            f"The first row counts up from {first[0]:g}, and is kept as a run. If it "
            "only numbers the columns, remove it."
        )
    keys = [plain(column.name) for column in table.columns]
    if keys[0] == "evalid":
        notes.append(
            "Dakota writes the responses after the factors and does not mark where "
            f"they start, so responses may be among these columns. If so, {remedy}."
        )
    elif _RESPONSE.fullmatch(keys[kept[-1]]) and keys[kept[-2:][0]] != "x":
        notes.append(
            f"Column {names[kept[-1]]!r} is named like a response. If responses are "
            f"among the columns, {remedy}."
        )
    return notes


def is_category(column: TableColumn) -> bool:
    """Tell whether a column holds words only, as the levels of a factor would."""
    words = set(column.texts)
    return len(column.texts) == len(column.values) and not any(
        (is_missing(word) and word.lower() != "none") or not word for word in words
    )


def _text_role(column: TableColumn) -> str | None:
    key, words = plain(column.name), set(column.texts)
    some = column.texts[:100]
    if all(map(is_missing, words)):
        return "is empty"
    if len(words) == 1:
        return "is the same text in every run"
    if all(map(_DATE.fullmatch, some)):
        return "holds dates"
    named = bool(key) and bool(_IDENTIFIER.fullmatch(key) or _ORDINAL.fullmatch(key))
    # "12.5 mm" is a factor's value, though it is text and never repeats.
    if not named and 2 * sum(bool(_QUANTITY.fullmatch(t)) for t in some) > len(some):
        return None
    if named or len(words) == len(column.texts):
        return "holds run names"
    return "holds remarks" if _REMARKS.fullmatch(key) else None


def _counts(column: TableColumn) -> bool:
    x = column.values
    return x[0] in (0, 1) and bool((np.diff(x) == 1).all())


def _has_twin(table: Table, j: int) -> bool:
    """Tell whether another column is a shuffle of this one, as in a Latin hypercube."""
    x = table.columns[j].values
    return any(
        other.values.max() == x.max()
        and not np.array_equal(other.values, x)
        and not _IDENTIFIER.fullmatch(plain(other.name) or "-")
        and np.array_equal(np.sort(other.values), np.sort(x))
        for other in table.columns
    )
