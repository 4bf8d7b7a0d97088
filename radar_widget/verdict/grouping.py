"""One cause, one problem: grouping the findings that span several factors."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import TypeVar

from ..analysis.findings import Finding, Findings, Kind, Problem, Severity, worst_first
from ..analysis.formats import format_names
from ..designs.design import Design
from .advice import joint_advice
from .crowding import crowding

# A sequence such as Halton's or Sobol's leaves a web of findings that share columns.
_WEB_FINDINGS, _WEB_MAJORS = 6, 3
_STANDS_OUT = 0.6  # of the effective runs of a web's minor findings


@dataclass(frozen=True, eq=False)
class Pending:
    """A significant subspace that is described only if someone asks."""

    columns: tuple[int, ...]
    severity: Severity  # a guess
    describe: Callable[[], Finding | None]
    empty_share: float = 0.0


_Item = Finding | Pending
_T = TypeVar("_T", bound=_Item)


def linked(items: Iterable[_T]) -> list[tuple[set[int], list[_T]]]:
    """Return the groups that shared columns join, each after its columns."""
    groups: list[tuple[set[int], list[_T]]] = []
    for item in items:
        columns, members = set(item.columns), [item]
        for other in [group for group in groups if group[0] & columns]:
            groups.remove(other)
            columns, members = columns | other[0], other[1] + members
        groups.append((columns, members))
    return groups


def failing_webs(findings: Iterable[Finding], copies: set[Finding]) -> set[int]:
    """Return the columns of the webs to which one more finding would change nothing."""
    joint = (f for f in findings if len(f.columns) > 1 and f not in copies)
    webs = (columns for columns, members in linked(joint) if _fails(members))
    return set().union(*webs)


def described(findings: Sequence[Finding], pending: Sequence[Pending]) -> Findings:
    """Return `findings` and the pending ones, with the worst of the former first."""
    first, *rest = worst_first(findings) or [None]
    later = {f.columns: f for each in pending if (f := each.describe())}
    others = worst_first([f for f in (*rest, *later.values()) if f])
    return (first, *others) if first else others


def lone_factors(
    design: Design, findings: Sequence[Finding], copies: set[Finding]
) -> list[Finding]:
    """Return the findings of one factor that are not sides of a defect in several."""
    domain, webs = design.space._resolved.domain, failing_webs(findings, copies)
    single = [f for f in findings if len(f.columns) == 1]
    constrained = [f for f in single if not domain.over(f.columns).is_box]
    slight = [f for f in single if f.severity == "minor" and f.columns[0] in webs]
    sides = [f for f in (*constrained, *slight) if f.kind in ("uneven", "gap")]
    if any(f.severity == "major" for f in sides):
        sides += [f for f in constrained if f.severity == "minor"]
    return [f for f in single if f not in sides]


def joint_problems(
    design: Design,
    findings: Sequence[Finding],
    pending: Sequence[Pending],
    copies: set[Finding],
    uneven: Collection[int] = (),
) -> list[Problem]:
    """Return the problems that findings make.

    `copies` are of copied columns, and the columns `uneven` have a fault of their own.
    """
    findings, problems = list(findings), []
    webs = failing_webs(findings, copies)
    # What it was put off for may since have been told as a structure.
    findings += described([], [p for p in pending if webs.isdisjoint(p.columns)])
    pending = [p for p in pending if not webs.isdisjoint(p.columns)]

    for _, members in linked(f for f in findings if f in copies):
        problems.append(_copies(design, worst_first(members)))
    rest = [f for f in findings if f not in copies]

    # Factors that the domain ties move together, so one defect shows in many of them.
    domain = design.space._resolved.domain
    inside = [f for f in rest if not any(domain.over([j]).is_box for j in f.columns)]
    if inside and not pending:
        problems.append(_tied(design, worst_first(inside)))
        rest = [f for f in rest if f not in inside]

    every: list[_Item] = [*rest, *pending]
    strays: list[Findings] = []
    for _, web in linked(every):
        known = worst_first([f for f in web if isinstance(f, Finding)])
        later = [p for p in web if isinstance(p, Pending)]
        for group in [known] if later or _is_web(known) else _by_cause(known):
            if not later and (problem := _hollow(design, group, uneven)):
                problems.append(problem)
            elif group[0].severity == "minor":
                strays.append(group)
            else:
                problems.append(_joint(design, group, later))
    if len(strays) > 2:  # harmless each, and not worth a line each
        strays = [worst_first(f for group in strays for f in group)]
    return problems + [_joint(design, group, ()) for group in strays]


def _fails(findings: Sequence[Finding]) -> bool:
    majors = sum(f.severity == "major" for f in findings)
    return len(findings) >= _WEB_FINDINGS and majors >= _WEB_MAJORS


def _is_web(findings: Findings) -> bool:
    """Tell whether linked findings are too many and alike to have several causes."""
    if len(findings) < _WEB_FINDINGS:
        return False
    least = min(
        (f.effective_runs for f in findings if f.severity == "minor"), default=0
    )
    return _fails(findings) or findings[0].effective_runs > _STANDS_OUT * least


def _by_cause(findings: Findings) -> list[Findings]:
    """Join major findings that are nested, or alike and overlap. Minor ones follow."""
    groups = [[f] for f in findings if f.severity == "major"]
    for a, b in combinations([group[0] for group in groups], 2):
        shared = len({*a.columns} & {*b.columns})
        nested = shared == min(len(a.columns), len(b.columns))
        first, second = (next(g for g in groups if f in g) for f in (a, b))
        if first is not second and (nested or (shared and a.kind == b.kind)):
            groups.remove(second)
            first += second
    spans = [set(_columns(group)) for group in groups]
    minor: list[Finding] = []
    for f in findings:
        if f.severity == "minor":
            homes = (g for g, s in zip(groups, spans, strict=True) if s >= {*f.columns})
            next(homes, minor).append(f)
    return [worst_first(group) for group in (*groups, minor) if group]


def _copies(design: Design, findings: Findings) -> Problem:
    columns, headline = _columns(findings), findings[0].headline
    if len(columns) > 2:
        # Along a pair's empty direction, copies have opposite signs.
        mirrored = any(f.direction.prod() > 0 for f in findings)
        headline = (
            f"{_factors(design, columns, 'All')} are copies"
            f"{' or mirror images' * mirrored} of each other, or nearly: the runs lie "
            "on a diagonal."
        )
    return _problem(design, "dependence", findings, headline)


def _tied(design: Design, findings: Findings) -> Problem:
    domain = design.space._resolved.domain
    constrained = [j for j in range(len(design.names)) if not domain.over([j]).is_box]
    if problem := crowding(design, findings, constrained):
        return problem
    headline = findings[0].headline
    if len(findings) > 1:
        names = _factors(design, _columns(findings), "the")
        headline += f" The domain ties {names}, so the same defect shows in others."
    return _problem(design, findings[0].kind, findings, headline)


def _hollow(
    design: Design, findings: Findings, uneven: Collection[int]
) -> Problem | None:
    """Return a hole or empty corners in a box, of which any direction shows little."""
    columns, worst = _columns(findings), findings[0]
    if len(columns) > 3 or {*uneven} & {*columns} or worst.kind == "dependence":
        return None
    if worst.relation or not design.space._resolved.domain.over(columns).is_box:
        return None
    return crowding(design, findings, list(columns))


def _joint(design: Design, findings: Findings, pending: Sequence[Pending]) -> Problem:
    every: list[_Item] = [*findings, *pending]
    worst, columns = findings[0], _columns(every)
    for whole in findings:
        # A finding in all of the columns accounts for what shows in fewer.
        if (whole.columns, whole.severity) == (columns, worst.severity):
            ordered = (whole, *(f for f in findings if f is not whole))
            return _problem(design, whole.kind, ordered, whole.headline, pending)
    kind = worst.kind
    if len(every) >= _WEB_FINDINGS:
        kinds = Counter(f.kind for f in findings if len(f.columns) > 1)
        kind = max(kinds, key=kinds.__getitem__)
    sizes = [len(each.columns) for each in every if len(each.columns) > 1]
    sets = {(2,): "pairs", (3,): "triplets", (2, 3): "pairs and triplets"}
    headline = (
        f"{worst.headline} That is the worst of {len(sizes):,} such "
        f"{sets.get(tuple(sorted({*sizes})), 'sets')} among "
        f"{_factors(design, columns, 'the')}{_worst_pairs(design, findings, columns)}."
    )
    if (kind, worst.severity) == ("alignment", "minor") and len(every) >= _WEB_FINDINGS:
        headline += " Sequences such as Sobol's leave fine stripes like these."
    return _problem(design, kind, findings, headline, pending)


def _worst_pairs(design: Design, findings: Findings, among: Sequence[int]) -> str:
    """Name the factors of the worst few pairs, if they are a small part of a web."""
    pairs = [f for f in findings if f.severity == "major" and len(f.columns) == 2]
    columns = _columns(pairs[:_WEB_MAJORS])
    if len(pairs) < _WEB_MAJORS or len(columns) > len(among) / 2:
        return ""
    return f"; the worst pairs are among {_factors(design, columns, 'the')}"


def _columns(items: Iterable[_Item]) -> tuple[int, ...]:
    return tuple(sorted({j for item in items for j in item.columns}))


def _factors(design: Design, columns: Sequence[int], article: str) -> str:
    if len(columns) == len(design.names) > 4:
        return f"{article} {len(columns):,} factors"
    return format_names([design.names[j] for j in columns])


def _problem(
    design: Design,
    kind: Kind,
    findings: Findings,
    headline: str,
    pending: Sequence[Pending] = (),
) -> Problem:
    worst, columns = findings[0], _columns([*findings, *pending])
    domain = design.space._resolved.domain.over(columns)
    return Problem(
        kind,
        worst.severity,
        columns,
        tuple(design.names[j] for j in columns),
        partial(described, findings, pending) if pending else findings,
        worst=worst,
        headline=headline,
        _advice=joint_advice(kind, worst.severity, domain),
    )
