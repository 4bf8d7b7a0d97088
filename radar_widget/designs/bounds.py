"""The bounds of a design: those given, and guesses for the rest."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.columns import find_columns
from ..core.errors import Note
from ..core.text import listing

_ZIP = " For a list of lows and one of highs, give list(zip(lows, highs))."


def given_bounds(bounds: Any, names: Sequence[str]) -> Floats:
    """Return (d, 2) bounds, with NaN for the columns that `bounds` leaves out."""
    result = np.full((len(names), 2), np.nan)
    if bounds is None:
        return result
    if hasattr(bounds, "columns") and {*bounds.columns} <= {*names}:
        bounds = bounds.to_dict("list")
    if isinstance(bounds, Mapping):
        pairs = dict(zip(find_columns(bounds, names), bounds.values(), strict=True))
    else:
        table = np.array(bounds, dtype=object)
        if table.shape == (2,) and np.ndim(table[0]) == 0:
            table = np.tile(table, (len(names), 1))
        if table.shape != result.shape:
            raise ValueError(
                f"bounds has shape {table.shape}. Give one (low, high) for all "
                f"columns, one for each of the {len(names)} columns, a mapping from "
                "name to (low, high), or the path of a bounds file."
                + _ZIP
                * (table.ndim == 2 and len(table) == 2)
            )
        pairs = dict(enumerate(table.tolist()))
    for j, pair in pairs.items():
        try:
            low, high = (float(end) for end in pair)
        except (TypeError, ValueError):
            low = high = np.nan
        if not (low < high and np.isfinite(high - low)):
            raise ValueError(_bad_pair(names[j], pair))
        result[j] = low, high
    return result


def _bad_pair(name: str, pair: Any) -> str:
    if hasattr(pair, "cdf"):
        return f"{name!r} has a distribution for its bounds. Give it in marginals=."
    text = (
        f"The bounds of column {name!r} are {pair!r}. Give two finite numbers "
        "(low, high), with low below high."
    )
    if isinstance(pair, list | tuple | range) and (
        len(pair) > 2 or any(isinstance(end, str) for end in pair)
    ):
        text += f" If these are its levels, give discrete={{{name!r}: {pair!r}}}."
    return text


def widened_range(x: Floats, log: bool = False) -> tuple[float, float]:
    """Estimate a column's bounds: its range, and one mean gap more at each end."""
    low, high = (np.log(end) if log else end for end in (x.min(), x.max()))
    gap = (high - low) / (len(x) - 1)
    if log:
        return float(np.exp(low - gap)), float(np.exp(high + gap))
    return float(low - gap), float(high + gap)


def complete_bounds(
    points: Floats,
    given: Floats,
    names: Sequence[str],
    log: Collection[int],
    unused: Collection[int],
) -> tuple[Floats, list[Note]]:
    """Fill in the bounds that were not given, and return a note on each guess.

    The bounds of `unused` columns take no part in their scale, so they need no note.
    """
    bounds = given.copy()
    missing = np.flatnonzero(np.isnan(given[:, 0])).tolist()
    inside = {j: 0 <= points[:, j].min() <= points[:, j].max() <= 1 for j in missing}
    # Levels numbered 1, 2, 3 say nothing about the range of the other factors.
    in_cube = all(inside[j] for j in missing if j not in unused)
    assumed: list[str] = []
    estimated: list[str] = []
    for j in missing:
        cube = in_cube and inside[j] and j not in log
        with np.errstate(over="ignore"):
            bounds[j] = (0, 1) if cube else widened_range(points[:, j], j in log)
            if not np.isfinite(bounds[j, 1] - bounds[j, 0]):
                raise ValueError(
                    f"The values of {names[j]!r} are too large to compute with. Give "
                    "them in a larger unit."
                )
        if j not in unused:
            (assumed if cube else estimated).append(names[j])

    def which(group: list[str]) -> str:
        return "" if len(group) == len(names) else f" for {listing(group)}"

    notes = []
    if assumed:
        text = (
            f"No bounds were given{which(assumed)}. Every value lies in [0, 1], so "
            "the unit cube is assumed."
        )
        notes.append(Note(text, "bounds", assumed))
    if estimated:
        text = (
            f"No bounds were given{which(estimated)}, so they are estimated from "
            "each column's range. A factor that misses the end of its true range "
            "cannot be noticed: give the bounds to check that."
        )
        notes.append(Note(text, "bounds", estimated))
    return bounds, notes
