"""The verdict's results: `Diagnosis` and its `Finding`s."""

from dataclasses import dataclass
from typing import Any, Literal

from ..core.arrays import Floats
from ..core.text import as_html, counted, note_lines, paragraph
from ..designs.design import Design
from .formats import format_p

FORMAT_VERSION = 1
_SHOWN = 5  # findings in the printed summary


@dataclass(frozen=True, repr=False, eq=False)
class Finding:
    """One defect of a design.

    Attributes
    ----------
    columns : tuple of int
        Positions, ascending. Repeated runs concern all columns.
    names : tuple of str
    direction : ndarray
        A unit vector over `columns` of ``design.unit``, along which it shows best.
    relation : tuple of int or None
        Small integers along `direction`, where the runs lie on lines or planes.
    statistic : str
        The radar that shows it.
    pvalue : float
        Adjusted for everything that was searched.
    severity : {"major", "minor"}
    effective_runs : float
        How many random runs would leave gaps as coarse along `direction`.
    empty_share : float
        The largest empty band across `direction`, as a share of the domain.
    misplaced_share : float
        The largest share of runs on the wrong side of a cut across `direction`.
    cause : str
        A short label, such as "few levels" or "planes".
    headline, advice, message : str
        What is wrong; what to do; and both together.
    """

    columns: tuple[int, ...]
    names: tuple[str, ...]
    direction: Floats
    relation: tuple[int, ...] | None
    statistic: str
    pvalue: float
    severity: Literal["major", "minor"]
    effective_runs: float
    empty_share: float
    misplaced_share: float
    cause: str
    headline: str
    advice: str

    @property
    def message(self) -> str:
        """What is wrong and what to do, in plain sentences."""
        return f"{self.headline} {self.advice}"

    def to_dict(self) -> dict[str, Any]:
        """Return the finding as plain data, fit for JSON."""
        return {
            "columns": list(self.columns),
            "names": list(self.names),
            "direction": self.direction.tolist(),
            "relation": None if self.relation is None else list(self.relation),
            "statistic": self.statistic,
            "pvalue": self.pvalue,
            "severity": self.severity,
            "effective_runs": self.effective_runs,
            "empty_share": self.empty_share,
            "misplaced_share": self.misplaced_share,
            "cause": self.cause,
            "message": self.message,
        }

    def __repr__(self) -> str:
        return paragraph(_line(self))


@dataclass(frozen=True, repr=False, eq=False)
class Diagnosis:
    """The result of `diagnose`.

    Attributes
    ----------
    pvalue : float
        The chance that a random design looks as bad anywhere in the search.
    findings : tuple of Finding
        Major ones first, then by effective runs. Empty when ``pvalue > alpha``.
    passed : bool
        True when no finding is major.
    notes : tuple of str
        What was assumed, and anything left unsearched.
    headline, tested : str
        The verdict, and what was searched, in a sentence or two.
    design, alpha
        As given.
    """

    design: Design
    alpha: float
    pvalue: float
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]
    tested: str

    @property
    def passed(self) -> bool:
        """True when no finding is major."""
        return all(finding.severity == "minor" for finding in self.findings)

    @property
    def headline(self) -> str:
        """The verdict in one sentence."""
        major = sum(finding.severity == "major" for finding in self.findings)
        minor, p = len(self.findings) - major, format_p(self.pvalue)
        if major:
            more = f" and {minor:,} minor" if minor else ""
            return f"The design fails: {counted(major, 'major finding')}{more} ({p})."
        if minor:
            return f"The design passes, with {counted(minor, 'minor finding')} ({p})."
        return f"The design passes: no defect was found ({p})."

    def to_dict(self) -> dict[str, Any]:
        """Return the verdict as plain data, fit for JSON."""
        design = self.design
        return {
            "format_version": FORMAT_VERSION,
            "passed": self.passed,
            "pvalue": self.pvalue,
            "alpha": self.alpha,
            "headline": self.headline,
            "tested": self.tested,
            "findings": [finding.to_dict() for finding in self.findings],
            "notes": list(self.notes),
            "design": {
                "runs": len(design),
                "names": list(design.names),
                "bounds": design.bounds.tolist(),
                "log": list(design.log),
                "discrete": list(design.discrete),
                "marginals": list(design.marginals),
                "domain": design.domain,
            },
        }

    def _closing(self) -> list[str]:
        lines = [self.tested]
        if (more := len(self.findings) - _SHOWN) > 0:
            lines.insert(0, f"And {more:,} more, in .findings.")
        if self.passed:
            lines[-1] += " A pass does not show that the design is the best possible."
        return lines

    def _shown(self) -> dict[int, str]:
        """Return a few findings by rank: the worst of each cause, then the next."""
        leaders = {(f.severity, f.cause): f for f in reversed(self.findings)}.values()
        ranked = sorted(
            enumerate(self.findings, 1),
            key=lambda each: (each[1].severity, each[1] not in leaders),
        )
        lines, advised = {}, set()
        for rank, finding in sorted(ranked[:_SHOWN], key=lambda each: each[0]):
            lines[rank] = _line(finding, finding.advice not in advised)
            advised.add(finding.advice)
        return lines

    def __repr__(self) -> str:
        return "\n".join(
            [
                self.headline,
                *(
                    paragraph(line, f"  {i}. ", "     ")
                    for i, line in self._shown().items()
                ),
                *(paragraph(line, "  ", "  ") for line in self._closing()),
                *note_lines(self.notes),
            ]
        )

    def _repr_html_(self) -> str:
        items = "".join(
            f'<li value="{i}">{as_html(line)}</li>' for i, line in self._shown().items()
        )
        rest = [*self._closing(), *(f"Note: {note}" for note in self.notes)]
        return (
            f"<div><p><b>{'✓' if self.passed else '✕'} {as_html(self.headline)}</b></p>"
            + (f"<ol>{items}</ol>" if items else "")
            + f"<p>{'<br>'.join(map(as_html, rest))}</p></div>"
        )


def _line(finding: Finding, advice: bool = True) -> str:
    text = finding.message if advice else finding.headline
    return f"{finding.severity.capitalize()} ({format_p(finding.pvalue)}): {text}"
