"""`Design`: a space and its runs."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arrays import Floats, frozen
from ..core.columns import Column, Columns, default_names, find_columns
from ..core.domains import DomainName
from ..core.ordering import canonical_order, jitter
from ..core.text import listing, note_lines
from ..files.bounds_file import BoundsFile, as_bounds_file
from .factors import DiscreteFactor, Distribution, Factor
from .points import Runs, check_runs
from .space import Constraints, Levels, Space

if TYPE_CHECKING:
    import pandas as pd

_SCALES = ("log", "discrete", "marginals")


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Design:
    """The runs of an experiment, with their bounds and scales.

    Parameters
    ----------
    points : array_like or data frame, shape (n, d)
        A row for each run and a column for each factor.
    bounds : optional
        One ``(low, high)`` for all columns, one for each column, a mapping from
        column to ``(low, high)``, a bounds file or a `Space`. Left out: the unit
        cube if every value lies in [0, 1], else estimated from each column's range.
    names : list of str, optional
        By default a data frame's own, else x1, x2, ...
    log : list of columns
        Those sampled uniformly on a log scale.
    discrete : list of columns, or mapping from column to all its levels
        Those with a few levels, numbers or words. Each level gets an equal cell, and
        its runs are spread in the cell with a fixed seed.
    marginals : mapping from column to distribution, optional
        Anything with a ``cdf``, such as ``scipy.stats.norm(300, 30)``.
    domain : {"box", "ball"}
        The box of the bounds, or the ball inscribed in it.
    constraints : list of texts or functions
        Inequalities in the factors' names and units, such as ``"t_in < t_out"``, or
        functions from a data frame of runs to booleans.
    mixture : list of columns
        Those whose sum is fixed, at what the runs show. Their bounds still hold.

    Attributes
    ----------
    points : ndarray, shape (n, d)
        The runs as given. Levels that are words are numbered from 1.
    unit : ndarray, shape (n, d)
        The runs mapped into [0, 1]^d. Directions refer to these coordinates.
    space : Space
    names : tuple of str
    bounds : ndarray, shape (d, 2)
    log, discrete : tuple of str
    marginals : dict from name to distribution
    domain : {"box", "ball", "constrained"}
    constraints, mixture : tuple
    notes : tuple of str
        Every guess that was made.

    Examples
    --------
    >>> Design([[10, 1], [15, 100]], [(10, 20), (1, 100)], log=["x2"]).unit.tolist()
    [[0.0, 0.0], [0.5, 1.0]]
    """

    points: Floats
    unit: Floats
    space: Space
    notes: tuple[str, ...]
    _source: str  # the name of its file, or blank

    def __init__(
        self,
        points: Any,
        bounds: Any = None,
        *,
        names: Iterable[str] | None = None,
        log: Columns = (),
        discrete: Levels = (),
        marginals: Mapping[Column, Distribution] | None = None,
        domain: DomainName = "box",
        constraints: Constraints = (),
        mixture: Columns = (),
    ) -> None:
        if isinstance(points, str | os.PathLike):
            raise ValueError("Design takes numbers. Open a file with read_design.")
        options = log, discrete, marginals, constraints, mixture, domain
        if isinstance(bounds, Space):
            if domain != "box" or any(map(_is_given, options[:-1])):
                raise ValueError(
                    "A Space already has its scales and its domain. Give those options "
                    "to the Space, or give plain bounds here."
                )
            space = bounds
            runs = check_runs(points, names, space)
        else:
            bounds = as_bounds_file(bounds)
            runs = check_runs(points, names, discrete=discrete, bounds=bounds)
            file = isinstance(bounds, BoundsFile) and len(bounds) == len(runs.names)
            if file and not runs.named:
                bounds, adopted = bounds.naming()
                runs = runs._replace(names=adopted)
            space = Space.__new__(Space)._describe(runs.names, runs, bounds, *options)
        values = _in_levels(runs, space)
        for factor, x in zip(space._resolved.factors, values.T, strict=True):
            factor.check(x)
        unit = space._resolved.domain.admit(values, _to_unit(values, space))
        notes = (*runs.notes, *space._resolved.notes)
        vars(self).update(
            points=frozen(values), unit=frozen(unit), space=space, notes=notes
        )
        vars(self)["_source"] = runs.source

    @property
    def names(self) -> tuple[str, ...]:
        """The factors' names."""
        return self.space.names

    @property
    def bounds(self) -> Floats:
        """The factors' bounds, given or guessed."""
        return self.space.bounds

    @property
    def log(self) -> tuple[str, ...]:
        """The names of the factors on a log scale."""
        return self.space.log

    @property
    def discrete(self) -> tuple[str, ...]:
        """The names of the factors with a few levels."""
        return self.space.discrete

    @property
    def marginals(self) -> Mapping[str, Distribution]:
        """The distributions of the factors that have their own."""
        return self.space.marginals

    @property
    def domain(self) -> str:
        """The shape that the runs lie in."""
        return self.space.domain

    @property
    def constraints(self) -> tuple[Any, ...]:
        """The constraints, as they were given."""
        return self.space.constraints

    @property
    def mixture(self) -> tuple[str, ...]:
        """The names of the factors whose sum is fixed."""
        return self.space.mixture

    def to_frame(self) -> pd.DataFrame:
        """Return the runs as given, in a data frame with the factors' names."""
        import pandas as pd

        columns = zip(self.space._resolved.factors, self.points.T, strict=True)
        return pd.DataFrame({factor.name: factor.shown(x) for factor, x in columns})

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        n, d = self.points.shape
        size = f"{n} run{'s' * (n > 1)} × {d} factor{'s' * (d > 1)}{self.space._where}"
        lines = [f"Design of {size}: {listing(self.names)}"]
        for title, group in (
            ("On a log scale", self.log),
            ("With their own distribution", tuple(self.marginals)),
        ):
            if group:
                lines.append(f"  {title}: {listing(group)}")
        return "\n".join([*lines, *self.space._conditions(), *note_lines(self.notes)])


def _is_given(option: Any) -> bool:
    return len(option) > 0 if isinstance(option, Sized) else option is not None


def _in_levels(runs: Runs, space: Space) -> Floats:
    """Return the values, with words numbered in the order of the space's levels."""
    for j, words in runs.words.items():
        factor, codes = (
            space._resolved.factors[j],
            runs.values[:, j].astype(np.intp) - 1,
        )
        assert isinstance(factor, DiscreteFactor)  # no other column may hold words
        known = dict(zip(map(str, factor.labels), factor.levels, strict=False))
        x = np.array([known.get(str(word), np.nan) for word in words])[codes]
        for row in np.flatnonzero(np.isnan(x))[:1]:
            raise factor.unknown(repr(words[codes[row]]), row)
        runs.values[:, j] = x
    return runs.values


def _to_unit(points: Floats, space: Space) -> Floats:
    plain = all(f == Factor(f.name, 0, 1, f.guessed) for f in space._resolved.factors)
    if plain and 0 <= points.min() <= points.max() <= 1:
        return points  # a large design is not held twice
    unit = np.empty(points.shape)
    for j, factor in enumerate(space._resolved.factors):
        unit[:, j] = factor.to_unit(points[:, j])
    if stepped := find_columns(space.discrete, space.names):
        order = canonical_order(points)
        for j in stepped:
            noise = jitter(len(points), j)
            unit[order, j] = space._resolved.factors[j].spread(unit[order, j], noise)
    return unit.clip(0, 1, out=unit)


def with_notes(design: Design, notes: Iterable[str]) -> Design:
    """Return `design` with `notes` ahead of its own."""
    result = copy.copy(design)
    vars(result)["notes"] = (*notes, *design.notes)
    return result


def rebuilt(design: Design, columns: Columns | None = None, **options: Any) -> Design:
    """Return the same runs, or some of their columns, under other options."""
    chosen = find_columns(design.names if columns is None else columns, design.names)
    factors = [design.space._resolved.factors[j] for j in chosen]
    names = tuple(factor.name for factor in factors)
    words = {k: f.labels for k, f in enumerate(factors) if getattr(f, "labels", ())}  # type: ignore[attr-defined]
    # The reader's notes still hold, unless they are about a column that has gone.
    notes = tuple(
        note
        for note in design.notes
        if note not in design.space._resolved.notes
        and not set(getattr(note, "names", ())) & (set(design.names) - set(names))
    )
    return Design(
        Runs(
            design.points[:, chosen],
            names,
            words,
            names != default_names(len(names)),
            notes,
            design._source,
        ),
        **options,
    )


def redescribed(design: Design, columns: Columns | None = None, **more: Any) -> Design:
    """Return the same runs with `more` options added. Columns are given by name."""
    names = design.names
    kept = {
        names[j] for j in find_columns(names if columns is None else columns, names)
    }
    options = design.space._options()
    # A factor has one scale, so a new one replaces the old.
    rescaled = {name for key in _SCALES for name in more.get(key, ())}
    file = as_bounds_file(more.get("bounds", {}))
    whole = not isinstance(file, Mapping)  # a file or a list, for all the columns
    for key in ("bounds", *_SCALES):
        stay = kept if key == "bounds" else kept - rescaled
        old = {k: v for k, v in _as_mapping(options.get(key, ())).items() if k in stay}
        new = more.pop(key, ())
        options[key] = file if whole and key == "bounds" else old | _as_mapping(new)
    added = more.pop("constraints", ())
    added = [added] if isinstance(added, str) or callable(added) else added
    options["constraints"] = [*dict.fromkeys([*design.constraints, *added])]
    return rebuilt(design, columns, **(options | more))


def _as_mapping(option: Any) -> dict[str, Any]:
    return dict(option) if isinstance(option, Mapping) else dict.fromkeys(option)
