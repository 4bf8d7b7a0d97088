"""`Space`: the factors and their domain, with no runs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arrays import Floats, Seed, frozen
from ..core.columns import Column, Columns, check_names, default_names
from ..core.domains import DomainName
from ..core.limits import check_integer, check_size
from ..core.text import counted, listing, note_lines, paragraph
from ..files.bounds_file import BoundsFile, as_bounds_file
from .constraints import parse_constraints
from .declarations import make_domain, make_factors
from .factors import Distribution
from .points import Runs
from .region import Region
from .resolved import ResolvedSpace

if TYPE_CHECKING:
    from .design import Design

Levels = Columns | Mapping[Any, Iterable[Any] | None]
Constraint = str | Callable[[Any], Any]
Constraints = Constraint | Iterable[Constraint]


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Space:
    """The factors of a study and their domain, with no runs.

    Parameters
    ----------
    bounds : mapping, list of pairs, data frame or path
        Each factor's ``(low, high)``. In a mapping, a factor whose levels or
        distribution are given needs no entry. SALib's problem is taken too.
    names, log, discrete, marginals, domain, constraints, mixture
        As in `Design`. A discrete factor whose levels are not listed takes the whole
        numbers within its bounds. A mixture sums to 1 or to 100, whichever its bounds
        fit, unless a constraint such as ``"a + b + c == 250"`` states the sum.

    Attributes
    ----------
    names, bounds, log, discrete, marginals, domain, constraints, mixture
        As in `Design`.

    Examples
    --------
    >>> space = Space({"t": (20, 80)}, discrete={"metal": ["steel", "brass"]})
    >>> space.from_unit([[0.25, 0.9], [0.5, 0.1]]).to_frame()
          t  metal
    0  35.0  brass
    1  50.0  steel
    """

    constraints: tuple[Constraint, ...]
    mixture: tuple[str, ...]
    _resolved: ResolvedSpace

    def __init__(
        self,
        bounds: Any,
        *,
        names: Iterable[str] | None = None,
        log: Columns = (),
        discrete: Levels = (),
        marginals: Mapping[Column, Distribution] | None = None,
        domain: DomainName = "box",
        constraints: Constraints = (),
        mixture: Columns = (),
    ) -> None:
        bounds = as_bounds_file(bounds)
        if names is not None:
            names = list(names) if not isinstance(names, str) else names
            labels = check_names(names, max(len(names), 1))
        elif isinstance(bounds, BoundsFile):
            bounds, labels = bounds.naming(quietly=True)
        else:
            labels = _names_in(bounds, discrete, marginals, mixture)
        check_size(1, len(labels))
        options = log, discrete, marginals, constraints, mixture, domain
        self._describe(labels, None, bounds, *options)
        if isinstance(self._resolved.domain, Region):
            self._resolved.domain.check_room()

    def _describe(
        self,
        names: Sequence[str],
        runs: Runs | None,
        bounds: Any,
        log: Any,
        discrete: Any,
        marginals: Any,
        constraints: Any,
        parts: Any,
        domain: Any,
    ) -> Space:
        parsed = parse_constraints(constraints, names)
        factors, mixture, notes = make_factors(
            names, bounds, log, discrete, marginals, parsed, parts, runs
        )
        region = make_domain(domain, factors, parsed, mixture)
        notes += region.idle_notes() if isinstance(region, Region) else []
        vars(self).update(
            constraints=tuple(constraint.given for constraint in parsed),
            mixture=tuple(names[j] for j in mixture.parts) if mixture else (),
            _resolved=ResolvedSpace(tuple(factors), region, tuple(notes)),
        )
        return self

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The factors' names."""
        return tuple(factor.name for factor in self._resolved.factors)

    @cached_property
    def bounds(self) -> Floats:
        """The factors' bounds, of shape (d, 2)."""
        return frozen(np.array([(f.low, f.high) for f in self._resolved.factors]))

    @cached_property
    def log(self) -> tuple[str, ...]:
        """The names of the factors on a log scale."""
        return tuple(self._options().get("log", ()))

    @cached_property
    def discrete(self) -> tuple[str, ...]:
        """The names of the factors with a few levels."""
        return tuple(self._options().get("discrete", ()))

    @property
    def marginals(self) -> Mapping[str, Distribution]:
        """The distributions of the factors that have their own."""
        return self._options().get("marginals", {})

    @property
    def domain(self) -> str:
        """The shape that the runs lie in."""
        return self._resolved.domain.name

    def design(self, points: Any) -> Design:
        """Return the `Design` of these runs, in the factors' own units and labels.

        Parameters
        ----------
        points : array_like or data frame, shape (n, d)
            Named columns are matched by name.
        """
        from .design import Design

        return Design(points, self)

    def from_unit(self, unit: Any) -> Design:
        """Return the `Design` of points of the unit cube: the inverse of ``unit``.

        Parameters
        ----------
        unit : array_like, shape (n, d)
            A discrete factor takes the level in whose cell its coordinate lies.
        """
        d = len(self.names)
        try:
            u = np.array(unit, dtype=float)
        except (TypeError, ValueError):
            u = np.empty(0)
        if u.ndim != 2 or u.shape[1] != d or not (np.abs(u - 0.5) <= 0.5 + 1e-9).all():
            raise ValueError(
                f"Give a row of {counted(d, 'number')} from 0 to 1 for each run. For "
                "runs in the factors' own units, use space.design."
            )
        for j, factor in enumerate(self._resolved.factors):
            u[:, j] = factor.from_unit(u[:, j].clip(0, 1))
        return self.design(u)

    def sample(self, n: int, *, rng: Seed = None) -> Design:
        """Return a `Design` of independent runs, uniform in the space.

        Parameters
        ----------
        n : int
        rng : int or numpy.random.Generator, optional
        """
        shape = check_integer("n", n, 1), len(self.names)
        check_size(*shape)
        return self.from_unit(
            self._resolved.domain.sample(*shape, np.random.default_rng(rng))
        )

    def _options(self) -> dict[str, Any]:
        """Return the options of `Design` that declare this space, less any guess."""
        given = {
            f.name: (f.low, f.high) for f in self._resolved.factors if not f.guessed
        }
        options: dict[str, Any] = {"bounds": given} if given else {}
        for factor in self._resolved.factors:
            for key, value in factor.options().items():
                if isinstance(value, list):
                    options.setdefault(key, []).extend(value)
                else:
                    options.setdefault(key, {}).update(value)
        domain = {
            "domain": self.domain == "ball" and "ball",
            "constraints": list(self.constraints),
            "mixture": list(self.mixture),
        }
        return options | {key: value for key, value in domain.items() if value}

    def _conditions(self) -> list[str]:
        """Return a printed line for the mixture, and for each constraint."""
        lines = [f"Mixture: {listing(self.mixture)}"] * bool(self.mixture)
        for given in self.constraints:
            lines.append(f"Constraint: {getattr(given, '__name__', given)}")
        return [paragraph(line, "  ", "    ") for line in lines]

    @property
    def _where(self) -> str:
        return " in a ball" if self.domain == "ball" else ""

    def __repr__(self) -> str:
        lines = [f"Space of {counted(len(self.names), 'factor')}{self._where}"]
        lines += [
            paragraph(f"{f.name}: {f.span}", "  ") for f in self._resolved.factors[:40]
        ]
        lines += ["  …"] * (len(self.names) > 40)
        return "\n".join(
            [*lines, *self._conditions(), *note_lines(self._resolved.notes)]
        )


def _check_spelling(bounds: Mapping[Any, Any], parts: Any) -> None:
    """Refuse a misspelt part, which would add a factor, as parts need no bounds."""
    others = [name for name in bounds if isinstance(name, str) and name not in parts]
    for part in parts:
        if isinstance(part, str) and part not in bounds:
            for near in get_close_matches(part, others, 1):
                raise ValueError(
                    f"The mixture's part {part!r} has no bounds. Did you mean "
                    f"{near!r}? If it is another factor, give it bounds."
                )


def _names_in(
    bounds: Any, discrete: Any, marginals: Any, parts: Any
) -> tuple[str, ...]:
    """Return the names that a mapping gives, or default ones for a list of pairs."""
    headings = tuple(getattr(bounds, "columns", ()))
    if headings and len(bounds) == 2 and all(isinstance(h, str) for h in headings):
        return headings
    if isinstance(bounds, Mapping):
        mappings = [m for m in (bounds, discrete, marginals) if isinstance(m, Mapping)]
        parts = parts if isinstance(parts, list | tuple) else ()
        _check_spelling(bounds, parts)
        keys = [*mappings, parts]
        names = [*{k: 0 for each in keys for k in each if isinstance(k, str)}]
        if names or bounds:
            return tuple(names) or default_names(len(bounds))
    elif (table := np.array(bounds, dtype=object)).ndim == 2 and len(table):
        return default_names(len(table))
    raise ValueError(
        "A space needs each factor's bounds: a mapping from name to (low, high), a "
        f"list of such pairs, a data frame or a bounds file; got {bounds!r:.60}."
    )
