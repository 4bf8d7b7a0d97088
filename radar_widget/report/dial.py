"""What a picture of a 2D radar shows, however it is drawn."""

from dataclasses import dataclass

import numpy as np

from ..analysis.radars import Radar2D
from ..core.arrays import Floats
from ..designs.ticks import round_values


@dataclass(frozen=True)
class Dial:
    """A radar's closed curve, its two circles and the rings behind them."""

    angles: Floats  # in degrees, from 0 to 360
    values: Floats
    pointwise: float
    simultaneous: float
    rings: Floats
    rim: float

    @classmethod
    def of(cls, radar: Radar2D, alpha: float) -> "Dial":
        """Mirror a radar, which is computed over half a turn."""
        simultaneous = radar.simultaneous_threshold(alpha)
        rim = 1.12 * max(radar.worst_value, simultaneous)
        return cls(
            np.concatenate([radar.angles, radar.angles + 180, [360]]),
            np.concatenate([radar.values, radar.values, radar.values[:1]]),
            radar.pointwise_threshold(alpha),
            simultaneous,
            round_values(0, 0.95 * rim, 5)[1:],
            rim,
        )

    @property
    def excess(self) -> Floats:
        """The curve where it is outside the whole radar's circle, and NaN elsewhere."""
        # One step to either side, so that a peak one direction wide still shows.
        near = np.convolve(self.values > self.simultaneous, [1, 1, 1], "same") > 0
        return np.where(near, np.maximum(self.values, self.simultaneous), np.nan)

    @property
    def label_angle(self) -> float:
        """The angle between two spokes where the curve leaves most room for labels."""
        angles = np.array([75, 105, 45, 135])
        near = np.abs(self.angles - angles[:, None]) <= 15
        return float(angles[np.where(near, self.values, 0).max(axis=1).argmin()])
