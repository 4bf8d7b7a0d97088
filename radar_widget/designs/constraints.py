"""Constraints, from texts or functions. A text is parsed and interpreted, never run."""

import ast
import keyword
import re
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.text import listing, quoted
from .factors import DiscreteFactor, Factor

MAX_LENGTH, MAX_DEPTH, MAX_CONSTRAINTS = 1000, 100, 200

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "sin": np.sin,
    "cos": np.cos,
    "min": np.minimum,
    "max": np.maximum,
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.And: np.maximum,  # of the excesses
    ast.Or: np.fmin,  # one side is enough, even if the other has no value
}
_SIGNS: dict[type, int] = {ast.Lt: 1, ast.LtE: 1, ast.Gt: -1, ast.GtE: -1}
_SPELLING = str.maketrans({"≤": "<=", "≥": ">=", "−": "-", "×": "*", "·": "*"})
_IS_LEVEL: dict[type, bool] = {
    ast.Eq: True,
    ast.In: True,
    ast.NotEq: False,
    ast.NotIn: False,
}
_QUOTED = r"""`(?:[^`]|``)+`|"[^"]+"|'[^']+'"""
_ALLOWED = (
    "Write an inequality such as 'a + 2*b <= 1', with numbers, names, + - * / **, "
    f"'and', 'or' and the functions {listing(list(_FUNCTIONS))}."
)


@dataclass(frozen=True)
class _Among:
    """The condition that a column is at one of some levels, or else at none of them."""

    column: int
    levels: tuple[float | str, ...]
    wanted: bool

    def excess(self, x: Floats, factor: Any) -> Floats:
        places: Any = [_place(level, factor) for level in self.levels]
        holds = np.isin(factor.index(x), places) == self.wanted
        return np.where(holds, -np.inf, np.inf)


# A parsed text: a number, a column's position, a test of levels, or a function and its
# arguments.
Term = float | int | _Among | tuple[Any, ...]


def quote(name: str) -> str:
    """Return a name as a constraint writes it."""
    bare = name.isascii() and name.isidentifier() and not keyword.iskeyword(name)
    return name if bare else f"`{name.replace('`', '``')}`"


@dataclass(frozen=True)
class Constraint:
    """A condition on some `columns`, as it was `given`."""

    given: Any
    columns: tuple[int, ...]
    term: Term | None = field(default=None, compare=False)  # None for a function
    total: float | None = None  # where it says that the columns have this sum

    def excess(self, values: Mapping[int, Floats], factors: Sequence[Factor]) -> Floats:
        """Return by how much each run breaks it: nothing above 0, where it holds."""
        n = len(values[self.columns[0]])
        if self.term is None:
            return np.where(self._call(values, factors, n), -np.inf, np.inf)
        with np.errstate(all="ignore"):
            excess = np.broadcast_to(_evaluate(self.term, values, factors), n)
        return np.where(np.isnan(excess), np.inf, excess)

    def _call(self, values: Any, factors: Sequence[Factor], n: int) -> Any:
        import pandas as pd

        runs = pd.DataFrame({f.name: f.shown(values[j]) for j, f in enumerate(factors)})
        form = "It takes a data frame of runs, and returns a boolean for each row."
        try:
            holds = np.asarray(self.given(runs))
        except Exception as error:
            raise ValueError(
                f"The constraint {self} raised {error!r}. {form}"
            ) from error
        if holds.shape != (n,) or holds.dtype != bool:
            got = f"{holds.dtype} of shape {holds.shape} for {n} runs"
            raise ValueError(f"The constraint {self} returned {got}. {form}")
        return holds

    def __str__(self) -> str:
        if isinstance(self.given, str):
            return repr(self.given) if len(self.given) < 200 else quoted(self.given)
        return f"{getattr(self.given, '__name__', type(self.given).__name__)}()"


def parse_constraints(given: Any, names: Sequence[str]) -> list[Constraint]:
    """Return the constraints that one or several texts or functions state."""
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    items = list(given) if several else [] if given is None else [given]
    if len(items) > MAX_CONSTRAINTS:
        raise ValueError(f"Give at most {MAX_CONSTRAINTS} constraints.")
    for item in items:
        if not (isinstance(item, str) or callable(item)):
            raise ValueError(
                "A constraint is a text such as 'a + b <= 1', or a function from a "
                f"data frame of runs to booleans; got {item!r:.60}."
            )
    everything = tuple(range(len(names)))
    return [
        _parse(c, names) if isinstance(c, str) else Constraint(c, everything)
        for c in items
    ]


def check_factors(constraint: Constraint, factors: Sequence[Factor]) -> None:
    """Refuse arithmetic on words, and levels that a factor does not have."""
    for leaf in _leaves(constraint.term):
        factor = factors[leaf.column if isinstance(leaf, _Among) else leaf]
        start = f"The constraint {constraint}"
        if not isinstance(leaf, _Among):
            if isinstance(factor, DiscreteFactor) and factor.labels:
                raise ValueError(
                    f"{start} computes with {factor.name!r}, whose levels are words. "
                    f"Compare it with == or !=, as in {quote(factor.name)} != "
                    f"{str(factor.labels[0])!r}."
                )
        elif not isinstance(factor, DiscreteFactor):
            raise ValueError(
                f"{start} is no inequality in {factor.name!r}, which has no levels. "
                "Use < or >, or declare it discrete."
            )
        elif unknown := [x for x in leaf.levels if _place(x, factor) is None]:
            raise ValueError(
                f"{start} names the level {unknown[0]!r}, but {factor.name!r} has "
                f"{factor.span}. Correct it, or list all the levels."
            )


def _leaves(term: Term | None) -> Iterator[int | _Among]:
    if isinstance(term, tuple):
        for each in term[1:]:
            yield from _leaves(each)
    elif isinstance(term, int | _Among):
        yield term


def _place(level: float | str, factor: DiscreteFactor) -> int | None:
    """Return the position of a level. A label may be a number, or look like one."""
    for i, own in enumerate(factor.labels or factor.levels):
        text = f"{level:.15g}" if isinstance(level, float) else str(level)
        if level == own or text == str(own):
            return i
    return None


def _parse(text: str, names: Sequence[str]) -> Constraint:
    """Read a text, in which a name such as T (K) needs no quotes if it is clear."""
    odd = [
        name
        for name in names
        if name in text
        and any(map(str.isalpha, name))
        and (keyword.iskeyword(name) or not name.isidentifier())
    ]
    if not odd:
        return _Parser(text, names).parse()
    readings, errors = [], []
    for bare in (odd, []):
        try:
            readings.append(_Parser(text, names, bare).parse())
        except ValueError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    if readings[0] != readings[-1]:
        raise ValueError(
            f"In the constraint {quoted(text)}, {odd[0]} is both a factor and a "
            f"formula. Write {quote(odd[0])} for the factor, or put a space in the "
            "formula."
        )
    return readings[0]


class _Parser:
    def __init__(self, text: str, names: Sequence[str], bare: Iterable[str] = ()):
        self._text, self._names = text, names
        self._bare = sorted(bare, key=len, reverse=True)
        self._quoted: dict[str, str] = {}
        self._used: set[int] = set()

    def parse(self) -> Constraint:
        if len(self._text) > MAX_LENGTH:
            raise self._error(f"is over {MAX_LENGTH:,} characters long", "Shorten it.")
        bare = (rf"(?<![\w.]){re.escape(name)}(?![\w.])" for name in self._bare)
        source = re.sub("|".join([*bare, _QUOTED]), self._stand_in, self._text)
        # As words, & and | bind less tightly than <, which is what their writer means.
        source = re.sub(r"&&?|\bAND\b", " and ", source.translate(_SPELLING))
        source = re.sub(r"\|\|?|\bOR\b", " or ", source)
        if "#" in source:  # Python would drop the rest in silence
            raise self._error("holds a #")
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(" ".join(source.split()), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            if re.search(r"(?<![<>=!])=(?!=)", source):
                remedy = "Write <= or >= for a limit, and == for a sum or a level."
                raise self._error("cannot be read", remedy) from None
            raise self._error("cannot be read") from None
        if isinstance(tree, ast.Tuple):
            remedy = "Write decimals with a point, and join conditions with 'and'."
            raise self._error("holds a comma", remedy)
        if isinstance(tree, ast.Compare) and [*map(type, tree.ops)] == [ast.Eq]:
            return self._fixed_sum(tree)
        term = self._condition(tree, 0)
        if not self._used:
            raise self._error("names no factor")
        return Constraint(self._text, tuple(sorted(self._used)), term)

    def _stand_in(self, match: re.Match[str]) -> str:
        key = f"_quoted_{len(self._quoted)}"
        text = match[0]
        inner = text[1:-1].replace("``", "`") if text[0] == "`" else text[1:-1]
        self._quoted[key] = text if text in self._bare else inner
        return f" {key} "

    def _fixed_sum(self, tree: ast.Compare) -> Constraint:
        (right,) = tree.comparators
        rest = self._number(tree.left, 0)
        total = self._level(right) if type(rest) is int else self._number(right, 0)
        parts = []
        while isinstance(rest, tuple) and rest[0] is np.add:
            _, rest, last = rest
            parts.append(last)
        parts.append(rest)
        plain = all(type(part) is int for part in parts) and isinstance(total, float)
        if not (plain and len(parts) == len(self._used) > 1):
            raise self._error(
                "is an equality, which leaves the domain no width",
                "Only a mixture's sum, such as 'a + b + c == 100', may be fixed. Leave "
                "out a factor that the others determine, or allow a range.",
            )
        assert isinstance(total, float)
        return Constraint(self._text, tuple(sorted(self._used)), total=total)

    def _condition(self, node: ast.expr, depth: int) -> Term:
        self._check(depth)
        if isinstance(node, ast.BoolOp):
            terms = (self._condition(each, depth + 1) for each in node.values)
            return _OPERATORS[type(node.op)], *terms
        match node:
            case ast.Compare(ast.Name() as left, [op], [right]) if (
                type(op) in _IS_LEVEL
            ):
                column = self._number(left, depth + 1)
                levels = [*map(self._level, getattr(right, "elts", [right]))]
                if isinstance(column, int) and levels and None not in levels:
                    return _Among(column, tuple(levels), _IS_LEVEL[type(op)])
        if not isinstance(node, ast.Compare) or {*map(type, node.ops)} - {*_SIGNS}:
            raise self._error("is no inequality")
        sides = [self._number(s, depth + 1) for s in (node.left, *node.comparators)]
        return np.maximum, *(
            (_below if isinstance(op, ast.Lt | ast.Gt) else np.subtract, *pair)
            for i, op in enumerate(node.ops)
            for pair in [sides[i : i + 2][:: _SIGNS[type(op)]]]
        )

    def _level(self, node: ast.expr) -> Any:
        """Return a number or a word, or None for anything else, such as a factor."""
        match node:
            case ast.Name(name) if name not in self._names:
                return self._quoted.get(name, name)
            case ast.Constant(bool() as value):
                return value
            case ast.Constant() | ast.UnaryOp(ast.USub(), ast.Constant()):
                return float(_evaluate(self._number(node, 0), {}, ()))
        return None

    def _number(self, node: ast.expr, depth: int) -> Term:
        self._check(depth)
        match node:
            case ast.Constant(int() | float() as value) if not isinstance(value, bool):
                if abs(value) < 1e308:
                    return float(value)
            case ast.Name(name):
                return self._column(self._quoted.get(name, name))
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)], self._number(operand, depth + 1)
            case ast.BinOp(_, ast.BitXor()):
                raise self._error("holds ^", "Write a power as x**2.")
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                sides = (self._number(side, depth + 1) for side in (left, right))
                return _OPERATORS[type(op)], *sides
            case ast.Call(ast.Name(name), arguments, []) if name in _FUNCTIONS:
                if min(len(arguments), 2) == 1 + (name in ("min", "max")):
                    terms = (self._number(each, depth + 1) for each in arguments)
                    return _FUNCTIONS[name], *terms
            case ast.Call(ast.Name(name)) if name not in (*_FUNCTIONS, *self._quoted):
                raise self._error(f"calls {name}(), which is not allowed")
        raise self._error("holds something that is not allowed")

    def _column(self, name: str) -> Term:
        # Python folds the names that it parses: the micro sign becomes a Greek mu.
        folded = [unicodedata.normalize("NFKC", each) for each in self._names]
        for names in (self._names, folded):
            if names.count(name) == 1:
                self._used.add(names.index(name))
                return names.index(name)
        if name == "pi":
            return np.pi
        known = listing([quote(each) for each in self._names], 40)
        raise self._error(
            f"uses the unknown name {name!r}", f"The factors are {known}."
        )

    def _check(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise self._error(f"is nested over {MAX_DEPTH} deep", "Simplify it.")

    def _error(self, fault: str, remedy: str = _ALLOWED) -> ValueError:
        if remedy is _ALLOWED and not all(map(str.isidentifier, self._names)):
            # A slip in such a name looks like bad syntax.
            remedy += f" The factors are {listing([*map(quote, self._names)], 40)}."
        return ValueError(f"The constraint {quoted(self._text)} {fault}. {remedy}")


def _below(a: Any, b: Any) -> Any:
    """Return the excess of a < b. A tie breaks it, which matters among levels."""
    return np.where(a == b, np.inf, a - b)


def _evaluate(
    term: Term, values: Mapping[int, Floats], factors: Sequence[Factor]
) -> Any:
    if isinstance(term, _Among):
        return term.excess(values[term.column], factors[term.column])
    if not isinstance(term, tuple):
        return values[term] if isinstance(term, int) else np.float64(term)
    function, *terms = term
    arguments = [_evaluate(each, values, factors) for each in terms]
    if function in (np.minimum, np.maximum) or len(arguments) > 1:
        return reduce(function, arguments)
    return function(*arguments)
