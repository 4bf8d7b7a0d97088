"""A recognised structure, and the one problem that it makes of its findings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from ....analysis.findings import (
    Finding,
    Findings,
    Problem,
    Severity,
    StructureKind,
    worst_first,
)
from ....analysis.projection import project
from ....analysis.remedy import Advice
from ....core.arrays import Floats
from ....designs.design import Design, redescribed
from ...locate.findings import Description, make_finding, make_problem
from ...thresholds import IMPOSSIBLE


@dataclass(frozen=True)
class Structure:
    """Something that the runs obey exactly, in some `columns`."""

    kind: ClassVar[StructureKind]
    design: Design
    columns: tuple[int, ...]

    @property
    def names(self) -> tuple[str, ...]:
        """The factors concerned."""
        return tuple(self.design.names[j] for j in self.columns)

    def explains(self, columns: Sequence[int], kind: str | None = None) -> bool:
        """Tell whether it accounts for a finding on `columns`, of `kind` if known."""
        levels = kind in ("levels", "repeated_values")
        return {*columns} <= {*self.columns} and (len(columns) > 1 or levels)

    def problem(self, explained: Sequence[Finding]) -> Problem | None:
        """Return the problem, or None if it has no finding and explains none."""
        if not (ranked := (*self._own(), *worst_first(explained))):
            return None
        headline, advice = self._words(ranked[0], min(f.severity for f in ranked))
        return make_problem(
            self.design, ranked, advice, self.kind, headline, self.columns
        )

    def _own(self) -> Findings:
        """Return the findings that stand whatever the search saw."""
        return ()

    def _words(self, worst: Finding, severity: Severity) -> tuple[str, Advice]:
        raise NotImplementedError


@dataclass(frozen=True)
class Undeclared(Structure):
    """A domain that `options` declare. It distorts its factors' margins too."""

    options: Mapping[str, Any]

    def explains(self, columns: Sequence[int], kind: str | None = None) -> bool:  # noqa: D102
        domain, ours = self.design.space._resolved.domain, {*self.columns}
        if not domain.over(self.columns).is_box:  # and what constraints link to them
            ours |= {j for j in columns if not domain.over([j]).is_box}
        shared = len(ours & {*columns})
        # A skewed margin thins out a corner with any other factor, but nothing sharp.
        blurred = shared == 1 and kind in ("gap", "uneven")
        return shared > 1 or shared == len(columns) or blurred


def edge_finding(
    design: Design,
    columns: Sequence[int],
    weights: Floats,
    words: Description,
    advice: Advice,
) -> Finding:
    """Return the finding across a plane, whose `weights` are in the factors' units."""
    columns = list(columns)
    scale = design.points[:, columns].std(axis=0) / design.unit[:, columns].std(axis=0)
    view = project(design, columns, weights * scale)
    return make_finding(design, columns, view, "greenwood", IMPOSSIBLE, words, advice)


def is_accepted(design: Design, options: Mapping[str, Any]) -> bool:
    """Tell whether the design takes these options, so that no run breaks them."""
    try:
        redescribed(design, **options)
    except ValueError:
        return False
    return True
