"""A recognised structure, and the one problem that it makes of its findings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

from ...analysis.diagnosis import Diagnosis
from ...analysis.findings import Finding, Findings, Problem, Severity, worst_first
from ...analysis.findings import Structure as Name
from ...analysis.remedy import Advice
from ...designs.design import Design

GOOD_RATIO = 0.6  # of random runs' squared discrepancy

Judge = Callable[[Design, float], Diagnosis]


class Judged(NamedTuple):
    """The verdict on a plan, in place of a search of all its runs."""

    problems: list[Problem]
    pvalue: float
    notes: list[str]
    tested: str


@dataclass(frozen=True)
class Structure:
    """Something that the runs obey exactly, in some `columns`."""

    kind: ClassVar[Name]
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

    def problem(
        self,
        findings: Sequence[Finding],
        everything: Callable[[], Findings] | None = None,
    ) -> Problem | None:
        """Return the problem, or None if there is nothing to tell.

        `everything` returns `findings` and those that are not yet described.
        """
        own = self._own()
        if not (ranked := (*own, *worst_first(findings))):
            return None
        severity: Severity = min(finding.severity for finding in ranked)
        headline, advice = self._words(ranked[0], severity)
        problem = Problem(
            *(self.kind, severity, self.columns, self.names, ranked),
            worst=ranked[0],
            headline=headline,
            _advice=advice,
        )
        if everything is None:
            return problem
        return replace(problem, findings=lambda: (*own, *worst_first(everything())))

    def _own(self) -> Findings:
        """Return the findings that stand whatever the search saw."""
        return ()

    def _words(self, worst: Finding, severity: Severity) -> tuple[str, Advice]:
        raise NotImplementedError
