"""The directions that the verdict found weak, as prices that the optimiser pays."""

from collections.abc import Iterable

import numpy as np

from ..analysis.diagnosis import Finding
from ..analysis.projection import Projection
from ..core.arrays import Floats, Ints
from ..core.domains import Domain

_MOST = 32  # directions at a time: each costs a search of the candidates
_KNOTS = 2049


class Aim:
    """A direction along which the runs should leave no gap, and misplace no mass."""

    def __init__(self, finding: Finding, unit: Floats, domain: Domain) -> None:
        self.columns = list(finding.columns)
        view, region = unit[:, self.columns], domain.over(self.columns)
        projection = Projection(view, finding.direction, region)
        self.direction = projection.direction
        reach = np.abs(self.direction).sum()
        self.knots = np.linspace(-reach, reach, _KNOTS)
        self.shares = projection.cdf(self.knots)

    def place(self, unit: Floats) -> Floats:
        """Return each run's place along the direction, uniform for uniform runs."""
        z = ((2 * unit[..., self.columns] - 1) * self.direction).sum(axis=-1)
        return np.interp(z, self.knots, self.shares)


def adding_prices(places: Floats, new: Floats) -> Floats:
    """Return the price of one more run at each of `new`, beside the sorted `places`.

    It is the change in n² times the sum of Greenwood's statistic, for the gaps, and of
    Cramér and von Mises's, for the mass. Both are of order 1 for random runs.
    """
    n = len(places)
    ends = np.concatenate([[0], places, [1]])
    below = np.searchsorted(places, new)
    gaps = -2 * (new - ends[below]) * (ends[below + 1] - new)
    sums = np.cumsum(ends[:-1])
    distances = new * (2 * below - n) + sums[-1] - 2 * sums[below]
    return n * n * gaps + (n + 1) * (new**2 + (1 - new) ** 2) / 2 - distances


def moving_prices(aim: Aim, unit: Floats, rows: Ints, trial: Floats) -> Floats:
    """Estimate the price of moving each of `rows` to each of its `trial` places."""
    places, new = aim.place(unit), aim.place(trial)
    order = np.argsort(places, kind="stable")
    ends = np.concatenate([[0], places[order], [1]])
    rank = np.argsort(order)[rows, None]
    low, old, high = ends[rank], ends[rank + 1], ends[rank + 2]
    n = len(places)
    prices = adding_prices(ends[1:-1], new) - adding_prices(ends[1:-1], old)
    # A run that leaves joins two gaps, and may land in the joint one.
    joint = np.where(new < old, (new - low) * (high - old), (old - low) * (high - new))
    landed = np.where((low < new) & (new < high), joint, 0)
    gaps = 2 * ((old - low) * (high - old) - landed)
    return prices + n * n * gaps + np.abs(new - old)


def more_aims(
    aims: list[Aim], findings: Iterable[Finding], unit: Floats, domain: Domain
) -> list[Aim]:
    """Return the worst of the new directions, then earlier ones lest they relapse."""
    new = [Aim(finding, unit, domain) for finding in list(findings)[: _MOST * 3 // 4]]
    return [*new, *aims][:_MOST]
