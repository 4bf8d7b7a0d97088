"""How finely to search pairs and triplets, so that the wait stays interactive.

A plan depends on the design's shape alone. Each test's null law then describes the
very search that is run.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Ints
from ...core.directions import grid_size
from ...core.domains import BOX, Domain
from ...core.fourier import frequencies
from ...core.text import counted
from ..scans import SUBSPACE, all_subspaces

_ANGLES = {2: (360, 180, 60, 12), 3: (40, 20, 12, 8)}  # from fine to coarse
_REACH = {2: (32, 10, 4, 2), 3: (10, 5, 3, 2)}  # RANDU's planes need 9
# Waves nearly as fine as the runs do no harm, and good even designs are full of them.
_RUNS_PER_WAVE = {2: 10, 3: 4}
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
    notes: tuple[str, ...] = ()

    @property
    def order(self) -> int:
        """The number of columns in a subspace."""
        return int(self.subspaces.shape[1])


def make_plan(n: int, d: int, order: int, domain: Domain = BOX) -> Plan:
    """Return the finest search of `order` columns at a time that fits the budget."""
    if order == 1:
        runs = min(n, _SAMPLED_DOMAIN_RUNS) if domain.cost else n
        return Plan(
            all_subspaces(d, 1), slice(runs), 1, 0, _sample_notes("factors", runs, n)
        )
    count, angles, reaches = math.comb(d, order), _ANGLES[order], _REACH[order]
    kind = f"{SUBSPACE[order]}s"
    # Laws that come from a sample of the domain cost as much as further runs would.
    extra = domain.cost * domain.count_groups(order) / count

    runs = int(_PROJECTIONS / (count * grid_size(order, angles[0])))
    runs = min(n, _SAMPLED_DOMAIN_RUNS if domain.cost else max(runs, _ENOUGH_RUNS))
    notes = [*_sample_notes(kind, runs, n)]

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
            f"integer relations up to ±{reach}. A narrow empty band may be missed; "
            f"scan(design, {order}, statistic='greenwood') looks closer."
        )
    reach = min(reach, max(2, runs // _RUNS_PER_WAVE[order]))
    return Plan(subspaces, slice(runs), n_angles, reach, tuple(notes))


def _sample_notes(kind: str, runs: int, n: int) -> tuple[str, ...]:
    text = f"The {kind} were searched on a fixed random sample of {runs:,} of the "
    return (f"{text}{n:,} runs.",) * (runs < n)


def _neighbouring_triplets(d: int, width: int) -> Ints:
    steps = np.pad(all_subspaces(width - 1, 2) + 1, ((0, 0), (1, 0)))
    triplets = (np.arange(d)[:, None, None] + steps).reshape(-1, 3)
    return triplets[triplets[:, 2] < d]
