"""Constraints, from texts or functions. A text is parsed and interpreted, never run."""

import ast
import keyword
import re
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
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
    ast.Or: np.minimum,
}
_SIGNS: dict[type, int] = {ast.Lt: 1, ast.LtE: 1, ast.Gt: -1, ast.GtE: -1}
_SPELLING = str.maketrans({"≤": "<=", "≥": ">=", "−": "-", "×": "*", "·": "*"})
_BACKTICKS = re.compile(r"`((?:[^`]|``)+)`")
_ALLOWED = (
    "Write an inequality such as 'a + 2*b <= 1', with numbers, names, + - * / **, "
    f"'and', 'or' and the functions {listing(list(_FUNCTIONS))}. Any other name goes "
    "in backticks, as in `T (K)` > 300."
)

# A parsed text: a number, a column's position, or a function and its arguments.
Term = float | int | tuple[Any, ...]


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
            excess = np.broadcast_to(_evaluate(self.term, values), n)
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
        _Parser(c, names).parse() if isinstance(c, str) else Constraint(c, everything)
        for c in items
    ]


def check_factors(constraint: Constraint, factors: Sequence[Factor]) -> None:
    """Refuse arithmetic on words."""
    for factor in (factors[j] for j in constraint.columns):
        words = isinstance(factor, DiscreteFactor) and factor.labels
        if words and isinstance(constraint.given, str):
            raise ValueError(
                f"The constraint {constraint} uses {factor.name!r}, whose levels are "
                "words. Give it as a function of a data frame instead."
            )


class _Parser:
    def __init__(self, text: str, names: Sequence[str]) -> None:
        self._text, self._names = text, names
        self._quoted: dict[str, str] = {}
        self._used: set[int] = set()

    def parse(self) -> Constraint:
        if len(self._text) > MAX_LENGTH:
            raise self._error(f"is over {MAX_LENGTH:,} characters long", "Shorten it.")
        source = _BACKTICKS.sub(self._stand_in, self._text).translate(_SPELLING)
        if "#" in source:  # Python would drop the rest in silence
            raise self._error("holds a #")
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(" ".join(source.split()), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self._error("cannot be read") from None
        if isinstance(tree, ast.Compare) and [*map(type, tree.ops)] == [ast.Eq]:
            return self._fixed_sum(tree)
        term = self._condition(tree, 0)
        if not self._used:
            raise self._error("names no factor")
        return Constraint(self._text, tuple(sorted(self._used)), term)

    def _stand_in(self, match: re.Match[str]) -> str:
        key = f"_quoted_{len(self._quoted)}"
        self._quoted[key] = match[1].replace("``", "`")
        return f" {key} "

    def _fixed_sum(self, tree: ast.Compare) -> Constraint:
        rest, total = (self._number(side, 0) for side in (tree.left, *tree.comparators))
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
        if not isinstance(node, ast.Compare) or {*map(type, node.ops)} - {*_SIGNS}:
            raise self._error("is no inequality")
        sides = [self._number(s, depth + 1) for s in (node.left, *node.comparators)]
        return np.maximum, *(
            (_below if isinstance(op, ast.Lt | ast.Gt) else np.subtract, *pair)
            for i, op in enumerate(node.ops)
            for pair in [sides[i : i + 2][:: _SIGNS[type(op)]]]
        )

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
        return ValueError(f"The constraint {quoted(self._text)} {fault}. {remedy}")


def _below(a: Any, b: Any) -> Any:
    """Return the excess of a < b. A tie breaks it, which matters among levels."""
    return np.where(a == b, np.inf, a - b)


def _evaluate(term: Term, values: Mapping[int, Floats]) -> Any:
    if not isinstance(term, tuple):
        return values[term] if isinstance(term, int) else np.float64(term)
    function, *terms = term
    arguments = [_evaluate(each, values) for each in terms]
    if function in (np.minimum, np.maximum) or len(arguments) > 1:
        return reduce(function, arguments)
    return function(*arguments)
