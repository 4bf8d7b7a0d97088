"""A design's columns, bounds and scales, as the rows of a form."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...designs.design import Design


@dataclass
class Factor:
    """One row. Bounds are text, as typed, and empty where they are to be guessed."""

    name: str
    used: bool
    scale: str  # "linear", "log", "discrete" or "marginal"
    low: str
    high: str
    guess: tuple[str, str] = field(compare=False)  # the bounds in use, for empty fields


def factors_of(original: Design, current: Design) -> list[Factor]:
    """Return a row for each column that the design had when it was opened."""
    rows = []
    for name in original.names:
        used = name in current.names
        design = current if used else original
        factor = design.space._resolved.factors[design.names.index(name)]
        scale, low, high = factor.scale, factor.low, factor.high
        given = factor.bounded and not factor.guessed
        ends = (_exact(low), _exact(high)) if given else ("", "")
        rows.append(Factor(name, used, scale, *ends, (f"{low:.4g}", f"{high:.4g}")))
    return rows


def carried_over(
    typed: Sequence[Factor], old: Design, new: Design, all_used: bool
) -> list[Factor]:
    """Return the rows of a file that was read again, if any old one was typed in."""
    as_read = factors_of(old, old)
    changed = {row.name: row for row in typed if row not in as_read}
    rows = [changed.get(row.name, row) for row in factors_of(new, new)]
    return [replace(row, used=row.used or all_used) for row in rows if changed]


def edits_of(
    factors: Sequence[Factor], original: Design, current: Design
) -> dict[str, Any]:
    """Return the options that the form describes, without those at their default."""
    used = [factor for factor in factors if factor.used]
    if len(used) < 2:
        raise ValueError("A radar needs at least 2 columns. Tick more of them.")

    def on(*scales: str) -> list[Factor]:
        return [factor for factor in used if factor.scale in scales]

    for factor in on("marginal"):
        if factor.name not in original.marginals:
            raise ValueError(
                f"Column {factor.name!r} has no distribution of its own. Give one in "
                "Python, with marginals=, or choose another scale."
            )
    levels = {
        name: declared
        for design in (original, current)
        for name, declared in design.space._options().get("discrete", {}).items()
    }
    edits = {
        "columns": [factor.name for factor in used],
        "bounds": {
            f.name: _bounds(f) for f in on("linear", "log") if (f.low + f.high).strip()
        },
        "log": [factor.name for factor in on("log")],
        "discrete": {f.name: levels.get(f.name) for f in on("discrete")},
        "marginals": {f.name: original.marginals[f.name] for f in on("marginal")},
        "domain": "ball" if original.domain == "ball" else None,
    }
    return {name: value for name, value in edits.items() if value}


def _bounds(factor: Factor) -> tuple[float, float]:
    try:
        return float(factor.low), float(factor.high)
    except ValueError:
        raise ValueError(
            f"The bounds of {factor.name!r} are {factor.low!r} and {factor.high!r}. "
            "Give two numbers such as 0.5 and 2e3, or leave both empty."
        ) from None


def _exact(value: float) -> str:
    return f"{value:g}" if float(f"{value:g}") == value else repr(value)
