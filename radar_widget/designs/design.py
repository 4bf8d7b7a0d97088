"""`Design`: a space and its runs."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arrays import Floats, Ints, frozen
from ..core.columns import Column, Columns, default_names, find_columns
from ..core.domains import DomainName
from ..core.errors import CellError
from ..core.ordering import canonical_order, jitter
from ..core.rows import row_positions
from ..core.text import listing, note_lines
from ..files.bounds_file import BoundsFile, as_bounds_file
from .factors import DiscreteFactor, Distribution, Factor
from .points import Runs, as_table, check_runs
from .space import Constraints, Levels, Space
from .study import StudyTable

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
    responses : list of columns, or "rest"
        Those that hold results. They are never factors, and may have blanks. "rest"
        means every column of numbers that is not a declared factor, an id or a fixed
        setting. With responses, ids and constants are left out of the factors, as in
        `read_design`.
    failed : row positions, a mask or a condition, optional
        The runs that failed, such as ``'status == "crashed"'``, or ``()`` for none.
        They stay in `table`, and do not count. By default, a row whose responses are
        all blank has failed if a later row has results, and is otherwise not yet run.

    Attributes
    ----------
    points : ndarray, shape (n, d)
        The runs that count: those done and those not yet run, without the failed
        ones. Levels that are words are numbered from 1.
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
    >>> study = {"id": [1, 2, 3], "t": [20, 80, 50], "stress": [5.1, None, 6.6]}
    >>> design = Design(study, responses=["stress"])
    >>> design.points.tolist(), design.failed.tolist()
    ([[20.0], [50.0]], [1])
    """

    points: Floats
    unit: Floats
    space: Space
    notes: tuple[str, ...]
    _source: str  # the name of its file, or blank
    _study: StudyTable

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
        responses: Columns = (),
        failed: Any = None,
    ) -> None:
        if isinstance(points, str | os.PathLike):
            raise ValueError("Design takes numbers. Open a file with read_design.")
        options = log, discrete, marginals, constraints, mixture, domain
        if not isinstance(bounds, Space):
            bounds = as_bounds_file(bounds)
        is_study = _is_given(responses) or getattr(bounds, "responses", ())
        if (is_study or failed is not None) and not isinstance(points, Runs):
            from .choosing import Choices, table_runs  # slow to load

            scales = dict(
                zip((*_SCALES, "mixture"), (*options[:3], mixture), strict=True)
            )
            if isinstance(bounds, Space):
                scales = bounds._options()
            choices = Choices(None, None, responses, failed, scales, header=False)
            points, bounds = table_runs(as_table(points, names), bounds, choices)
        if isinstance(bounds, Space):
            if domain != "box" or any(map(_is_given, options[:-1])):
                raise ValueError(
                    "A Space already has its scales and its domain. Give those options "
                    "to the Space, or give plain bounds here."
                )
            space = bounds
            runs = check_runs(points, names, space)
        else:
            runs = check_runs(points, names, discrete=discrete, bounds=bounds)
            file = isinstance(bounds, BoundsFile) and len(bounds) == len(runs.names)
            if file and not runs.named:
                bounds, adopted = bounds.naming()
                runs = runs._replace(names=adopted)
            space = Space.__new__(Space)._describe(runs.names, runs, bounds, *options)
        self._set_runs(runs, space)

    def _set_runs(self, runs: Runs, space: Space) -> None:
        values = _in_levels(runs, space)
        study = runs.study or StudyTable.of_factors(values, runs.names, runs.named)
        declared = {f.name for f in space._resolved.factors if _is_declared(f)}
        study = replace(
            study, failed_points=values[study.failed], named=study.named | declared
        )
        if study.failed.all():
            raise ValueError(
                "Every run counts as failed, so none is left. Check which runs failed."
            )
        if study.failed.any():
            values = values[~study.failed]
        # Failed runs are not checked: the space may have been cut to avoid them.
        try:
            for factor, x in zip(space._resolved.factors, values.T, strict=True):
                factor.check(x)
            unit = space._resolved.domain.admit(values, to_unit(values, space))
        except CellError as error:
            row = np.flatnonzero(~study.failed)[error.row]
            raise CellError(error.args[0], row, error.name, error.args[3]) from None
        vars(self).update(
            points=frozen(values),
            unit=frozen(unit),
            space=space,
            notes=(*runs.notes, *study.progress_notes(), *space._resolved.notes),
            _source=runs.source,
            _study=study,
        )

    @property
    def table(self) -> pd.DataFrame:
        """A data frame of every row and column given, and of the runs added since."""
        from .study_cells import study_frame

        return study_frame(self._study, shown_columns(self.space, all_points(self)))

    @property
    def responses(self) -> pd.DataFrame:
        """The results: a row for each of `points`, with NaN where there is none."""
        import pandas as pd

        study = self._study
        return pd.DataFrame(study.results, columns=[*study.responses], copy=True)

    @property
    def failed(self) -> Ints:
        """The positions of the rows of `table` that failed."""
        return frozen(np.flatnonzero(self._study.failed))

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

        return pd.DataFrame(shown_columns(self.space, self.points))

    def __getitem__(self, rows: Any) -> Design:
        """Return the design of some rows of `points`: positions, a slice or a mask."""
        chosen = row_positions(rows, len(self))
        if not len(chosen):
            raise ValueError("No row is chosen. A design needs at least one run.")
        study = self._study.taking(np.flatnonzero(~self._study.failed)[chosen])
        return in_table(self, self.points[chosen], study)

    # Indexing would otherwise make a design look like a sequence of designs.
    __iter__ = None

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.points, dtype, copy=bool(copy) or dtype is not None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for array in (self.points, self.unit):
            frozen(array)

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        n, d = self.points.shape
        size = f"{n} run{'s' * (n > 1)} × {d} factor{'s' * (d > 1)}{self.space._where}"
        lines = [f"Design of {size}: {listing(self.names)}"]
        for title, group in (
            ("On a log scale", self.log),
            ("With their own distribution", tuple(self.marginals)),
            ("Responses", self._study.responses),
        ):
            if group:
                lines.append(f"  {title}: {listing(group)}")
        return "\n".join([*lines, *self.space._conditions(), *note_lines(self.notes)])


def _is_given(option: Any) -> bool:
    return len(option) > 0 if isinstance(option, Sized) else option is not None


def _is_declared(factor: Factor) -> bool:
    return not factor.guessed or type(factor) is not Factor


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


def to_unit(points: Floats, space: Space) -> Floats:
    """Return runs in unit coordinates, without checking them."""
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


def shown_columns(space: Space, points: Floats) -> dict[str, Any]:
    """Return each factor's values as the user writes them, by name."""
    columns = zip(space._resolved.factors, points.T, strict=True)
    return {factor.name: factor.shown(x) for factor, x in columns}


def all_points(design: Design) -> Floats:
    """Return the factors' values in every row of the table, the failed ones too."""
    study = design._study
    if not study.failed.any():
        return design.points
    values = np.empty((len(study), len(design.names)))
    values[study.failed], values[~study.failed] = study.failed_points, design.points
    return values


def in_table(design: Design, values: Floats, study: StudyTable) -> Design:
    """Return the design of other rows in the same space: `values` for each row."""
    runs = Runs(values, design.names, {}, source=design._source, study=study)
    return Design(runs, design.space)


def with_notes(design: Design, notes: Iterable[str]) -> Design:
    """Return `design` with `notes` ahead of its own."""
    result = copy.copy(design)
    vars(result)["notes"] = (*notes, *design.notes)
    return result


def rebuilt(design: Design, columns: Columns | None = None, **options: Any) -> Design:
    """Return the same runs, or some of their columns, under other options.

    The table is kept. ``responses`` are added to its own, and ``failed`` replaces
    its failed runs.
    """
    study = with_roles(
        design, columns, options.pop("responses", ()), options.pop("failed", None)
    )
    chosen = find_columns(design.names if columns is None else columns, design.names)
    chosen = tuple(j for j in chosen if design.names[j] not in study.responses)
    if not chosen:
        raise ValueError("There is no factor left. Declare fewer responses.")
    factors = [design.space._resolved.factors[j] for j in chosen]
    names = tuple(factor.name for factor in factors)
    words = {k: f.labels for k, f in enumerate(factors) if getattr(f, "labels", ())}  # type: ignore[attr-defined]
    # The reader's notes still hold, unless they are about a column that has gone.
    gone = ({*design.names} - {*names}) | (
        {*study.responses} - {*design._study.responses}
    )
    own = (*design.space._resolved.notes, *design._study.progress_notes())
    notes = tuple(
        note
        for note in design.notes
        if note not in own and gone.isdisjoint(getattr(note, "names", ()))
    )
    named = names != default_names(len(names))
    values = all_points(design)[:, chosen]
    runs = Runs(values, names, words, named, notes, design._source, study)
    return Design(runs, **options)


def with_roles(
    design: Design, columns: Columns | None, responses: Any, failed: Any
) -> StudyTable:
    """Return a design's table with fewer factors, more responses or other failures."""
    study = design._study
    if columns is None and not _is_given(responses) and failed is None:
        return study
    from .responses import redeclared  # slow to load

    kept = None
    if columns is not None:
        kept = [design.names[j] for j in find_columns(columns, design.names)]
    factors = shown_columns(design.space, all_points(design))
    return redeclared(study, factors, kept, responses, failed)


def redescribed(design: Design, columns: Columns | None = None, **more: Any) -> Design:
    """Return the same runs with `more` options added. Columns are given by name."""
    names = design.names
    kept = {
        names[j] for j in find_columns(names if columns is None else columns, names)
    }
    kept -= {*with_roles(design, columns, more.get("responses", ()), None).responses}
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
