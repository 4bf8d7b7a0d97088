"""Running the three searches, and saying how far they went."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ...analysis.findings import Finding
from ...analysis.progress import share_of
from ...core.arrays import Floats
from ...core.domains import Domain
from ...core.text import counted, listing
from ...core.workers import OnProgress
from ..grouping import Pending
from .attribution import own_defects
from .defect import ENOUGH_RUNS, LEAST_ORDER, WideDefect
from .dependence import find_dependences, most_predictors
from .empty_bands import MOST_IN_A_BAND, MOST_PURSUED, find_bands
from .planes import ModeGrid, find_planes, plan_modes

_SHARE = 0.12  # of the verdict's level
_PLANES, _DEPENDENCE, _BANDS = 0.45, 0.35, 0.2  # of that
_FEWEST_RUNS = 16  # under this, not even exact planes are significant
_SPOILT = (
    "Planes and bands in four factors or more were not sought: those of the pairs and "
    "triplets would hide them."
)


@dataclass(frozen=True)
class Beyond:
    """What the searches across four factors or more found, and how far they went."""

    pvalue: float = 1.0
    defects: tuple[WideDefect, ...] = ()
    notes: tuple[str, ...] = ()
    tested: str = ""


def beyond_share(n: int, d: int, domain: Domain) -> float:
    """Return the share of the level that `search_beyond` takes: 0 if it cannot run."""
    widest = len(_free_columns(d, domain))
    return _SHARE if widest >= LEAST_ORDER and n >= _FEWEST_RUNS else 0.0


def search_beyond(
    unit: Floats,
    domain: Domain,
    share: float,
    alpha: float,
    findings: Iterable[Finding | Pending],
    report: OnProgress | None = None,
    spoilt: bool = False,
) -> Beyond:
    """Look for planes, dependent factors and empty bands in four factors or more.

    `unit` has its bad factors mended and its rows in random order. `findings` are those
    of the lower orders: what they account for is not reported again. Where they have
    `spoilt` every factor, they account for any plane or band, so none is sought.
    """
    n, d = unit.shape
    free = _free_columns(d, domain)
    if d < LEAST_ORDER:
        return Beyond()
    if not share:
        why = (
            "there are too few runs" if n < _FEWEST_RUNS else "the domain is not a box"
        )
        return Beyond(
            notes=(f"Four factors or more were not searched at once: {why}.",)
        )
    runs = unit[:ENOUGH_RUNS, free]
    plans = plan_modes(len(free))
    steps = [share_of(report, *ends) for ends in [(0, 0.6), (0.6, 0.7), (0.7, 1)]]
    found = [] if spoilt else [*find_planes(runs, plans, share * _PLANES, steps[0])]
    found += find_dependences(runs, share * _DEPENDENCE, steps[1])
    found += [] if spoilt else find_bands(runs, share * _BANDS, steps[2])
    significant = [
        replace(defect, columns=tuple(free[j] for j in defect.columns))
        for defect in found
        if defect.pvalue <= alpha
    ]
    return Beyond(
        min((defect.pvalue for defect in found), default=1.0),
        tuple(own_defects(significant, findings)),
        (_SPOILT,) if spoilt else _notes(n, d, len(free), plans),
        _tested(len(runs), len(free), [] if spoilt else plans),
    )


def _free_columns(d: int, domain: Domain) -> list[int]:
    """Return the columns that the domain leaves uniform and independent."""
    return [j for j in range(d) if domain.is_box or domain.over([j]).is_box]


def _tested(n: int, d: int, plans: list[ModeGrid]) -> str:
    others = most_predictors(n, d)
    many = "the" if others == d - 1 else f"up to {others}"
    follows = f"a factor that can be predicted from {many} others"
    if not plans:
        return f"Also tested for {follows}."
    return (
        f"Also tested for {follows}, planes in up to {plans[-1].order} factors, and "
        f"empty bands in up to {min(d, MOST_IN_A_BAND)} factors."
    )


def _notes(n: int, d: int, free: int, plans: list[ModeGrid]) -> tuple[str, ...]:
    cuts = []
    if free < d:
        cuts.append(
            f"the {counted(d - free, 'factor')} tied by the domain were left out"
        )
    if short := [plan for plan in plans if not plan.is_finest]:
        reaches = listing([f"±{plan.reach} in {plan.order} factors" for plan in short])
        cuts.append(f"the coefficients of planes went only to {reaches}")
    if n > ENOUGH_RUNS:
        cuts.append(f"a fixed random sample of {ENOUGH_RUNS:,} runs was searched")
    if partial := [plan for plan in plans if plan.width < free]:
        near = min(plan.width for plan in partial) // 2 + 1
        cuts.append(
            f"planes in {partial[0].order} factors or more were sought only within "
            f"{near} neighbouring columns"
        )
    if free > MOST_PURSUED:
        cuts.append(
            f"empty bands were sought in the {MOST_PURSUED} most suspect columns"
        )
    return (f"Beyond triplets, {'; '.join(cuts)}.",) if cuts else ()
