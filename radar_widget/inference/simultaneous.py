"""Null laws of the worst value of a whole radar.

A radar acts like M independent directions: if its worst direction has the pointwise
p-value p, the radar has 1 - (1 - p)**M. The tables hold log M, which varies slowly
with the level, the runs and the resolution, and so interpolates well.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats
from ..core.directions import grid_size
from ..core.statistics import STATISTICS
from . import pointwise, tables


@dataclass(frozen=True)
class RadarLaw:
    """The law of a radar's maximum, for n random runs."""

    statistic: str
    n: int
    order: int
    n_angles: int
    ball: int = 0

    def tail(self, values: ArrayLike) -> Floats:
        """Return the chance that the maximum exceeds each value."""
        p = pointwise.tail(self.statistic, self.n, values)
        log_m = self._log_directions()
        nodes = tables.any_of(tables.RADAR_TAILS, np.exp(-log_m))
        directions = np.exp(np.interp(-np.log(p), -np.log(nodes), log_m))
        return tables.any_of(p, directions)

    def quantile(self, alpha: float) -> float:
        """Return the value that the maximum exceeds with chance `alpha`."""
        log_m = self._log_directions()
        nodes = tables.any_of(tables.RADAR_TAILS, np.exp(-log_m))
        p = alpha
        for _ in range(60):  # invert `tail` itself, so that the two always agree
            log_directions = np.interp(-np.log(p), -np.log(nodes), log_m)
            p = float(np.sqrt(p) * tables.any_of(alpha, np.exp(-log_directions)) ** 0.5)
        return pointwise.quantile(self.statistic, self.n, p)

    def _log_directions(self) -> Floats:
        size = grid_size(self.order, self.n_angles)
        if size == 1:
            return np.zeros(len(tables.RADAR_TAILS))
        runs, table = tables.in_domain(self.statistic, self.order, self.ball)
        rows = tables.blend(np.log(self.n), np.log(runs), table)
        n_angles, extra = float(self.n_angles), 0.0
        if STATISTICS[self.statistic].of_gaps and self.n > runs[-1]:
            # Gaps change within an angle of about 1/n, so the share of directions
            # that count depends on n_angles / n alone.
            n_angles = max(2.0, n_angles * runs[-1] / self.n)
            fewer = n_angles if self.order == 2 else n_angles * (n_angles - 1) + 1
            extra = np.log(size / fewer)
        log_m = tables.at_resolution(n_angles, self.order, rows) + extra
        result: Floats = log_m.clip(0, np.log(size))
        return result
