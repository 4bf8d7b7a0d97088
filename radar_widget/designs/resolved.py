"""The internal interface of a `Space`: all that other packages may ask of one."""

from dataclasses import dataclass
from functools import cached_property

from ..core.domains import Domain
from .factors import Factor


@dataclass(frozen=True, eq=False)
class ResolvedSpace:
    """A space's description, validated and turned into objects: ``space._resolved``.

    Attributes
    ----------
    factors : tuple of Factor
        One for each column of ``design.points``.
    domain : Domain
        Where the runs may lie, in unit coordinates.
    notes : tuple of str
        What was assumed in building it.
    """

    factors: tuple[Factor, ...]
    domain: Domain
    notes: tuple[str, ...]

    @cached_property
    def free(self) -> tuple[int, ...]:
        """The columns that the domain leaves uniform, and independent of the rest."""
        columns = range(len(self.factors))
        return tuple(j for j in columns if self.domain.over([j]).is_box)

    @cached_property
    def constrained(self) -> tuple[int, ...]:
        """The columns that are not `free`."""
        return tuple(sorted({*range(len(self.factors))} - {*self.free}))
