"""How finely to search pairs and triplets, so that the wait stays interactive.

A plan depends on the design's shape and domain alone. Each test's null law then
describes the very search that is run.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..analysis.scans import SUBSPACE, all_subspaces
from ..core.arrays import Ints, Mask
from ..core.directions import grid_size
from ..core.domains import BOX, Domain
from ..core.fourier import frequencies, usable
from ..core.text import counted
from .orders import ORDERS, RADARS

# Each is a few seconds of two cores.
_PROJECTIONS = 7e8
_PRODUCTS = 1.2e10
_ENOUGH_RUNS = 5_000  # a major defect is plain in a sample of this size
_SAMPLED_DOMAIN_RUNS = 2_000  # more would see the error of laws taken from a sample


@dataclass(frozen=True)
class Plan:
    """The search of one order."""

    subspaces: Ints
    rows: slice  # a random sample, since the runs come in a shuffled order
    n_angles: int  # 0: no radars
    reach: int  # of the Fourier sums; 0: none
    tests: dict[str, Mask]  # the subspaces in which each test runs
    notes: tuple[str, ...] = ()

    @property
    def order(self) -> int:
        """The number of columns in a subspace."""
        return int(self.subspaces.shape[1])


def make_plan(n: int, d: int, order: int, domain: Domain = BOX) -> Plan:
    """Return the finest search of `order` columns at a time that fits the budget."""
    if order == 1:
        runs = min(n, _SAMPLED_DOMAIN_RUNS) if domain.cost else n
        subspaces = all_subspaces(d, 1)
        tests = _tests(subspaces, 1, 0, domain)
        return Plan(subspaces, slice(runs), 1, 0, tests, _sampled("factors", runs, n))
    count, rule = math.comb(d, order), ORDERS[order]
    angles, reaches = rule.angles, rule.reaches
    kind = f"{SUBSPACE[order]}s"
    # Laws that come from a sample of the domain cost as much as further runs would.
    extra = domain.cost * domain.count_groups(order) / count

    runs = int(_PROJECTIONS / (count * grid_size(order, angles[0])))
    runs = min(n, _SAMPLED_DOMAIN_RUNS if domain.cost else max(runs, _ENOUGH_RUNS))
    notes = [*_sampled(kind, runs, n)]

    def affordable(reach: int) -> float:
        return _PRODUCTS / (
            (runs + 100 + 2 * extra) * (len(frequencies(order, reach)) + 50)
        )

    each = _PROJECTIONS / (count * (runs + 30 + extra))
    n_angles = next((m for m in angles if grid_size(order, m) <= each), 0)
    reach = next((r for r in reaches if count <= affordable(r)), reaches[-1])
    if order == 3 and count > affordable(reach):
        # Generators fail between neighbouring columns first.
        width = max(3, int(math.sqrt(2 * affordable(reach) / d)))
        subspaces = _neighbouring_triplets(d, width)
        notes.append(
            f"Of {counted(count, 'triplet')}, only the {len(subspaces):,} within "
            f"{width} neighbouring columns were searched. The rest were not: choose "
            "fewer columns to search them."
        )
    else:
        subspaces = all_subspaces(d, order)
    if (n_angles, reach) != (angles[0], reaches[0]):
        radars = f"radars at {180 / n_angles:g}° steps" if n_angles else "no radars"
        notes.append(
            f"The {kind} are many, so they were screened cheaply: {radars}, and "
            f"integer relations up to ±{reach}. A narrow empty band may be missed: "
            "choose fewer columns to look closer."
        )
    reach = min(reach, max(2, runs // rule.runs_per_mode))
    tests = _tests(subspaces, n_angles, reach, domain)
    return Plan(subspaces, slice(runs), n_angles, reach, tests, tuple(notes))


def _tests(
    subspaces: Ints, n_angles: int, reach: int, domain: Domain
) -> dict[str, Mask]:
    """Return where each test can run, so that none takes a share in vain."""
    count, order = subspaces.shape
    wide, modes = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
    for rows, part in domain.groups(subspaces):
        if len(part.grid(order, 1)):
            wide[rows] = True
            modes[rows] = reach and usable(part.fourier_means(order, reach)).any()
    where: dict[str, Mask] = {"fourier": modes} | dict.fromkeys(
        RADARS, wide & (n_angles > 0)
    )
    # Constraints correlate the factors that they tie.
    constrained = np.array(
        [domain.over([j]).cost > 0 for j in range(subspaces.max() + 1)]
    )
    where["correlation"] = np.asarray(~constrained[subspaces].all(axis=1))
    return {test: where[test] for test in ORDERS[order].weights if where[test].any()}


def _sampled(kind: str, runs: int, n: int) -> tuple[str, ...]:
    text = f"The {kind} were searched on a fixed random sample of {runs:,} of the "
    return (f"{text}{n:,} runs.",) * (runs < n)


def _neighbouring_triplets(d: int, width: int) -> Ints:
    steps = np.pad(all_subspaces(width - 1, 2) + 1, ((0, 0), (1, 0)))
    triplets = (np.arange(d)[:, None, None] + steps).reshape(-1, 3)
    return triplets[triplets[:, 2] < d]
