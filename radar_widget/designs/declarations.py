"""From the options that describe a design to its factors."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from ..core.columns import find_columns
from ..core.domains import Domain, named_domain
from ..core.errors import CellError, Note
from ..core.text import listing
from ..files.bounds_file import BoundsFile
from ..files.bounds_levels import whole_levels
from .bounds import complete_bounds, given_bounds
from .constraints import Constraint, check_factors
from .factors import DiscreteFactor, Factor, LogFactor, MarginalFactor
from .mixture import Mixture, find_mixture
from .points import Runs
from .region import Region, make_region

_CUT = 0.01  # bounds that leave out more of a distribution than this truncate it


def make_factors(
    names: Sequence[str],
    bounds: Any,
    log: Any,
    discrete: Any,
    marginals: Any,
    constraints: Sequence[Constraint],
    parts: Any,
    runs: Runs | None,
) -> tuple[list[Factor], Mixture | None, list[str]]:
    """Return the factors, the mixture and notes. The `runs` show what is unsaid."""
    logs, levels, distributions = _scales(names, log, discrete, marginals)
    notes: list[str] = []
    if isinstance(bounds, BoundsFile):
        filed = {
            j: listed
            for j, listed in bounds.levels(names).items()
            if levels.get(j) is None and j not in {*logs, *distributions}
        }
        levels |= filed
        bounds, more, others, notes = bounds.apply(
            names, {*logs, *levels, *distributions}
        )
        if filed:
            counts = [f"{names[j]} {len(each):,} levels" for j, each in filed.items()]
            text = f"The bounds file gives {listing(counts)}."
            notes.append(Note(text, "scale", [names[j] for j in filed]))
        logs, distributions = [*logs, *more], distributions | others
    box = given_bounds(bounds, names)
    guessed = np.isnan(box[:, 0]).tolist()
    if mixture := find_mixture(parts, constraints, names, box, runs):
        text = f"The sum of the mixture is {mixture.total:.12g}."
        if free := [j for j in mixture.parts if guessed[j]]:
            box[free] = 0, mixture.total
            which = listing([names[j] for j in free])
            text += f" No bounds were given for {which}, so each may take any share."
        notes.append(Note(text, "mixture", [names[j] for j in mixture.parts]))
    if runs is not None:
        for j in logs:
            _check_positive(runs, j)
        box, guesses = complete_bounds(
            runs.values, box, names, logs, [*levels, *distributions]
        )
        notes += guesses
    factors = []
    for j, name in enumerate(names):
        ends = name, float(box[j, 0]), float(box[j, 1]), guessed[j]
        factor = (LogFactor if j in logs else Factor)(*ends)
        if j in levels:
            factor = _discrete(DiscreteFactor(*ends), levels[j], runs, j)
            notes += _missed_levels(factor)
            notes += _twin_levels(factor) if levels[j] is None else []
        elif j in distributions:
            factor = _marginal(MarginalFactor(*ends, distributions[j]), notes)
        elif np.isnan(factor.low):
            raise ValueError(f"The factor {name!r} has no bounds. Give (low, high).")
        factors.append(factor)
    if stepped := [names[j] for j in sorted(levels)]:
        text = (
            f"Each level of {listing(stepped)} has an equal cell, and its runs are "
            "spread in it with a fixed seed."
        )
        notes.append(Note(text, "scale", stepped))
    return factors, mixture, notes


def make_domain(
    name: Any,
    factors: Sequence[Factor],
    constraints: Sequence[Constraint],
    mixture: Mixture | None,
) -> Domain:
    """Return the box or the ball, or what the constraints and the mixture leave."""
    if not (constraints or mixture):
        return named_domain(name, len(factors))
    # A design's own `domain` may be handed back with its constraints.
    if name != Region.name and not named_domain(name, len(factors)).is_box:
        raise ValueError(
            "A ball takes no constraints and no mixture. Keep the box, and write the "
            "ball as one more constraint, such as 'a**2 + b**2 <= 1'."
        )
    for constraint in constraints:
        check_factors(constraint, factors)
    if mixture:
        mixture.check_factors(factors)
    inequalities = tuple(c for c in constraints if c.total is None)
    return make_region(tuple(factors), inequalities, mixture)


def _scales(
    names: Sequence[str], log: Any, discrete: Any, marginals: Any
) -> tuple[list[int], dict[int, Any], dict[int, Any]]:
    """Return the log columns, the levels and the laws, if no column has two scales."""
    if not isinstance(marginals, Mapping | None):
        raise ValueError(
            "marginals must map a column to a distribution, as in "
            f"{{{names[0]!r}: scipy.stats.norm(300, 30)}}."
        )
    found = []
    for option in (log, discrete, marginals):
        columns = find_columns(() if option is None else option, names)
        values = option.values() if isinstance(option, Mapping) else [None] * len(names)
        found.append(dict(zip(columns, values, strict=False)))
    for j, name in enumerate(names):
        if sum(j in each for each in found) > 1:
            raise ValueError(
                f"Column {name!r} is in more than one of log, discrete and "
                "marginals. Keep the one that says how it was sampled."
            )
    return list(found[0]), found[1], found[2]


def _check_positive(runs: Runs, j: int) -> None:
    row = int(runs.values[:, j].argmin())
    if runs.values[row, j] <= 0:
        raise CellError(
            f"The value {runs.values[row, j]:g}",
            row,
            runs.names[j],
            "is not positive, so the column cannot be on a log scale. Take it out of "
            "log.",
        )


def _discrete(
    factor: DiscreteFactor, given: Any, runs: Runs | None, j: int
) -> DiscreteFactor:
    low, high, name = factor.low, factor.high, factor.name
    if given is not None:
        several = isinstance(given, Iterable) and not isinstance(given, str)
        levels = list(given) if several else []
        if isinstance(given, set | frozenset):  # whose order changes from run to run
            levels.sort(key=lambda v: (0, v) if isinstance(v, Real) else (1, str(v)))
    elif runs is not None:
        levels = list(runs.words.get(j) or np.unique(runs.values[:, j]))
    elif low.is_integer() and high.is_integer():
        levels = list(whole_levels((low, high)))
    else:
        levels = []
    numbers = all(isinstance(level, Real) for level in levels)
    values = np.array(levels, float) if numbers else np.arange(1.0, len(levels) + 1)
    distinct = len(set(map(float if numbers else str, levels)))
    if not (2 <= distinct == len(levels) and np.isfinite(values).all()):
        raise ValueError(
            f"Give the levels of {name!r} as two or more distinct numbers or words, as "
            f"in discrete={{{name!r}: [1, 2, 5]}}."
        )
    if not numbers:  # bounds mean nothing for words, even (0, 1) for all columns
        factor = replace(factor, low=0.5, high=len(levels) + 0.5, guessed=True)
    elif factor.guessed and (given is not None or runs is None):
        factor = replace(factor, low=float(values.min()), high=float(values.max()))
    elif given is not None and not low <= values.min() <= values.max() <= high:
        raise ValueError(
            f"The levels of {name!r} go outside its bounds [{low:g}, {high:g}]. Widen "
            "the bounds, or leave them out."
        )
    labels = () if numbers else tuple(levels)
    declared = given is not None or runs is None or not numbers
    return replace(
        factor, levels=tuple(values.tolist()), labels=labels, declared=declared
    )


def _missed_levels(factor: DiscreteFactor) -> list[Note]:
    """Say so if the runs skip whole numbers, as when all those at one level crashed."""
    levels, name = np.array(factor.levels), factor.name
    if factor.declared or factor.guessed or (levels % 1).any():
        return []
    missed = sorted({*whole_levels((factor.low, factor.high))} - {*factor.levels})
    if not missed or np.gcd.reduce(np.diff(levels).astype(int)) > 1:
        return []
    text = (
        f"No run has {name} at {listing([f'{x:.0f}' for x in missed], 4)}. Its levels "
        "are only those that occur, for the tests and for new runs. If it may be any "
        "whole number, list its levels, or give it the type 'int' in a bounds file."
    )
    return [Note(text, "scale", [name])]


def _twin_levels(factor: DiscreteFactor) -> list[Note]:
    """Say so if two words, read off the runs, differ only in case or spacing."""
    seen: dict[str, str] = {}
    for word in map(str, factor.labels):
        key = "".join(word.casefold().split())
        if len(key) > 1 and seen.setdefault(key, word) != word:
            text = (
                f"{seen[key]!r} and {word!r} count as two levels of {factor.name}. If "
                "they are one, spell them alike."
            )
            return [Note(text, "doubt", [factor.name])]
    return []


def _marginal(factor: MarginalFactor, notes: list[str]) -> Factor:
    if np.isnan(factor.low):
        factor.to_unit(np.zeros(1))  # which refuses what is no distribution
        low, high = factor.from_unit(np.array([0.001, 0.999])).tolist()
        return replace(factor, low=low, high=high)
    if factor.guessed:
        return factor
    low, high = factor.to_unit(np.array([factor.low, factor.high])).tolist()
    if high - low > 1 - _CUT:
        return factor
    if high <= low:
        raise ValueError(
            f"The distribution of {factor.name!r} lies outside its bounds. Correct one "
            "of the two."
        )
    text = f"The distribution of {factor.name} is truncated to its bounds."
    notes.append(Note(text, "scale", [factor.name]))
    return replace(factor, kept=(low, high))
