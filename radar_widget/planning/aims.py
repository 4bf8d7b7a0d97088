"""The directions that the verdict found weak, as prices that the optimiser pays."""

from collections.abc import Iterable

import numpy as np

from ..analysis.diagnosis import Finding
from ..analysis.projection import Projection
from ..core.arrays import Floats, Ints
from ..core.domains import Domain
from ..verdict.severity import Bars

_MOST = 32  # directions at a time: each costs a search of the candidates
_KNOTS = 2049
_CELLS = (np.arange(2048) + 0.5) / 2048  # the places at which candidates are priced
_POWER = 4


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


class Radius(Aim):
    """The distance from a ball's centre, which the discrepancy alone would shrink."""

    def __init__(self, d: int) -> None:
        self.columns = list(range(d))

    def place(self, unit: Floats) -> Floats:
        """Return the share of the ball that is nearer to its centre than each run."""
        squares = ((2 * unit - 1) ** 2).sum(axis=-1)
        return squares.clip(0, 1 - 1e-12) ** (len(self.columns) / 2)


class Tally:
    """The runs' places along an aim, and what each candidate would do to them."""

    def __init__(self, aim: Aim, runs: Floats, candidates: Floats) -> None:
        self.order = len(aim.columns)
        self.places = np.sort(aim.place(runs))
        cells = (aim.place(candidates) * len(_CELLS)).astype(np.intp)
        self.cells = cells.clip(0, len(_CELLS) - 1)

    def add(self, row: int) -> None:
        """Count a candidate among the runs."""
        place = _CELLS[self.cells[row]]
        self.places = np.insert(self.places, self.places.searchsorted(place), place)

    def remove(self, row: int) -> None:
        """Take a candidate out again."""
        nearest = np.abs(self.places - _CELLS[self.cells[row]]).argmin()
        self.places = np.delete(self.places, nearest)

    def prices(self) -> Floats:
        """Return the change that each candidate makes in a power of the defect's size.

        Summed over aims, it sends the runs to the worst, and to what is worst there.
        """
        places, n = self.places, len(self.places)
        widths = np.diff(places, prepend=0, append=1)
        squares = (widths**2).sum()
        errors = places - (np.arange(n) + 0.5) / n
        # Each is 1 where the verdict calls it major.
        bars = Bars.of(n, self.order)
        coarse = max(bars.effective_runs * squares / 2, widths.max() / bars.empty_share)
        misplaced = (np.abs(errors).max() + 0.5 / n) / bars.misplaced_share
        gaps, mass = _adding_prices(places, _CELLS)
        gaps *= coarse**_POWER / (n * n * squares)
        mass *= misplaced**_POWER / (2 * n * (errors**2).sum() + 1)
        return (gaps + mass).take(self.cells)


def _adding_prices(places: Floats, new: Floats) -> tuple[Floats, Floats]:
    """Return two prices of one more run at each of `new`, beside the sorted `places`.

    They are the changes, less constants, in n² times Greenwood's statistic, for the
    gaps, and in n times Cramér and von Mises's, for the mass.
    """
    n = len(places)
    ends = np.concatenate([[0], places, [1]])
    below = np.searchsorted(places, new)
    gaps = -2 * n * n * (new - ends[below]) * (ends[below + 1] - new)
    sums = np.cumsum(ends[:-1])
    distances = new * (2 * below - n) + sums[-1] - 2 * sums[below]
    return gaps, (n + 1) * (new**2 + (1 - new) ** 2) / 2 - distances


def moving_prices(aim: Aim, unit: Floats, rows: Ints, trial: Floats) -> Floats:
    """Estimate the price of moving each of `rows` to each of its `trial` places."""
    places, new = aim.place(unit), aim.place(trial)
    order = np.argsort(places, kind="stable")
    ends = np.concatenate([[0], places[order], [1]])
    rank = np.argsort(order)[rows, None]
    low, old, high = ends[rank], ends[rank + 1], ends[rank + 2]
    n = len(places)
    prices = np.add(*_adding_prices(ends[1:-1], new))
    prices -= np.add(*_adding_prices(ends[1:-1], old))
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
