"""`Design`: a user's runs, with what is needed to map them into the unit cube."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arrays import Floats, frozen
from ..core.columns import Column, Columns
from ..core.laws import Domain, check_domain
from ..core.text import listing, note_lines
from .bounds import check_inside, complete_bounds, given_bounds
from .points import check_points
from .scales import Distribution, check_log, check_scales, to_unit

if TYPE_CHECKING:
    import pandas as pd

    from ..files.bounds_file import BoundsFile


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Design:
    """The runs of an experiment, with their bounds and scales.

    Parameters
    ----------
    points : array_like or data frame, shape (n, d)
        A row for each run and a column for each factor.
    bounds : optional
        One ``(low, high)`` for all columns, one for each column, a mapping from
        column to ``(low, high)``, or the path of a bounds file. Left out: the unit
        cube if every value lies in [0, 1], else estimated from each column's range.
    names : list of str, optional
        By default a data frame's own, else x1, x2, ...
    log : list of columns
        Those sampled uniformly on a log scale.
    discrete : list of columns
        Those with a few levels. Each level gets an equal cell, and its runs are
        spread in the cell with a fixed seed.
    marginals : mapping from column to distribution, optional
        Anything with a ``cdf``, such as ``scipy.stats.norm(300, 30)``.
    domain : {"box", "ball"}
        The box of the bounds, or the ball inscribed in it.

    Attributes
    ----------
    points : ndarray, shape (n, d)
        The runs as given.
    unit : ndarray, shape (n, d)
        The runs mapped into [0, 1]^d. Directions refer to these coordinates.
    names : tuple of str
    bounds : ndarray, shape (d, 2)
    log, discrete : tuple of str
    marginals : dict from name to distribution
    domain : str
    notes : tuple of str
        Every guess that was made.

    Examples
    --------
    >>> Design([[10, 1], [15, 100]], [(10, 20), (1, 100)], log=["x2"]).unit.tolist()
    [[0.0, 0.0], [0.5, 1.0]]
    """

    points: Floats
    unit: Floats
    names: tuple[str, ...]
    bounds: Floats
    log: tuple[str, ...]
    discrete: tuple[str, ...]
    marginals: Mapping[str, Distribution]
    domain: Domain
    notes: tuple[str, ...]

    def __init__(
        self,
        points: Any,
        bounds: Any = None,
        *,
        names: Iterable[str] | None = None,
        log: Columns = (),
        discrete: Columns = (),
        marginals: Mapping[Column, Distribution] | None = None,
        domain: Domain = "box",
    ) -> None:
        if isinstance(points, str | os.PathLike):
            raise ValueError("Design takes numbers. Open a file with read_design.")
        values, labels = check_points(points, names)
        file = _bounds_file(bounds)
        unnamed = names is None and not _has_names(points)
        if file and unnamed and len(file) == len(labels):
            file, labels = file.naming()
        scales = check_scales(labels, log, discrete, marginals)
        from_file: list[str] = []
        if file:
            bounds, scales, from_file = file.apply(labels, scales)
        given = given_bounds(bounds, labels)
        check_inside(values, given, labels)
        check_log(values, given, labels, scales.log)
        unused = [*scales.discrete, *scales.marginals]
        box, notes = complete_bounds(values, given, labels, scales.log, unused)
        unit = to_unit(values, box, labels, scales)
        if check_domain(domain) == "ball":
            _check_ball(unit, guessed=bool(notes))
        if scales.discrete:
            notes.append(
                f"Each level of {listing([labels[j] for j in scales.discrete])} has "
                "an equal cell, and its runs are spread in it with a fixed seed."
            )
        vars(self).update(
            points=frozen(values),
            unit=frozen(unit),
            names=labels,
            bounds=frozen(box),
            log=tuple(labels[j] for j in scales.log),
            discrete=tuple(labels[j] for j in scales.discrete),
            marginals={labels[j]: law for j, law in scales.marginals.items()},
            domain=domain,
            notes=(*from_file, *notes),
        )

    def to_frame(self) -> pd.DataFrame:
        """Return the runs as given, in a data frame with the factors' names."""
        import pandas as pd

        return pd.DataFrame(self.points.copy(), columns=list(self.names))

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        n, d = self.points.shape
        where = " in a ball" if self.domain == "ball" else ""
        lines = [f"Design of {n} runs × {d} factors{where}: {listing(self.names)}"]
        for title, group in (
            ("On a log scale", self.log),
            ("With their own distribution", tuple(self.marginals)),
        ):
            if group:
                lines.append(f"  {title}: {listing(group)}")
        return "\n".join([*lines, *note_lines(self.notes)])


def _bounds_file(bounds: Any) -> BoundsFile | None:
    if bounds is None or isinstance(bounds, Mapping | list | tuple | np.ndarray):
        return None
    # The reader builds designs, so it cannot be imported before this module is.
    from ..files.bounds_file import BoundsFile, read_bounds
    from ..files.source import is_source

    if isinstance(bounds, BoundsFile):
        return bounds
    return read_bounds(bounds) if is_source(bounds) else None


def _has_names(points: Any) -> bool:
    return any(isinstance(label, str) for label in getattr(points, "columns", ()))


def _check_ball(unit: Floats, guessed: bool) -> None:
    radius = np.linalg.norm(2 * unit - 1, axis=1)
    outside = radius > 1 + 1e-9
    if outside.any():
        row = int(outside.argmax())
        remedy = "Give the ball's bounds" if guessed else "Widen the bounds"
        raise ValueError(
            f"Row {row} (counting from 0) is outside the ball inscribed in the bounds, "
            f"at {radius[row]:.4g} times its radius. {remedy}, or use domain='box'."
        )


def ball_dimension(design: Design) -> int:
    """Return the dimension of the design's ball, or 0 for a box."""
    return len(design.names) if design.domain == "ball" else 0


def with_notes(design: Design, notes: Iterable[str]) -> Design:
    """Return `design` with `notes` ahead of its own."""
    result = copy.copy(design)
    vars(result)["notes"] = (*notes, *design.notes)
    return result
