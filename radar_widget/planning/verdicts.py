"""Reading a verdict for what planning can mend, and saying what is left."""

from ..analysis.diagnosis import Diagnosis, Finding
from ..core.text import counted, listing
from ..designs.space import Space
from .task import Task

_CAUSES = {"repeated runs": "repeats", "log-uniform": "scale"}


def kind(finding: Finding) -> str:
    """Return a finding's kind."""
    return getattr(finding, "kind", _CAUSES.get(finding.cause, ""))


def majors(verdict: Diagnosis) -> list[Finding]:
    """Return the findings that make a design fail."""
    return [finding for finding in verdict.findings if finding.severity == "major"]


def has_direction(finding: Finding) -> bool:
    """Tell whether runs can be aimed at a finding."""
    return kind(finding) not in ("repeats", "near_repeats", "scale")


def outcome(task: Task, verdict: Diagnosis, why: str = "") -> list[str]:
    """Return the notes on a result's verdict. `why` explains a failure."""
    if not verdict.passed:
        worst = majors(verdict)[0]
        return [f"It still fails the verdict. {worst.headline} {why}".strip()]
    if task.is_hasty(len(verdict.design)):
        return [
            "Its factors and pairs pass the verdict. At an effort under 0.5, triplets "
            "of so large a design are not checked."
        ]
    minor = len(verdict.findings)
    but = f", with {counted(minor, 'minor finding')}" if minor else ""
    return [f"It passes the verdict{but}."]


def guessed_bounds(space: Space, columns: list[int]) -> list[str]:
    """Return a warning if new values of `columns` were kept within guessed bounds."""
    factors = [space._factors[j] for j in columns]
    if names := [f.name for f in factors if f.guessed and f.bounded]:
        return [
            f"The bounds of {listing(names)} were only guessed, and the new values "
            "fill that guess. Give the bounds before you run them."
        ]
    return []


def evenness_note(after: float, before: float | None = None) -> str:
    """Say how even the runs are overall."""
    was = "" if before is None else f" (it was {_figure(before)})"
    return (
        f"Its squared discrepancy is {_figure(after)} times that of random runs{was}."
    )


def _figure(ratio: float) -> str:
    return f"{ratio:.2g}" if ratio < 10 else f"{ratio:,.0f}"
