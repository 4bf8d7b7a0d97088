"""The round grid of a radar, which bqplot does not have."""

from typing import Any

import numpy as np

from .canvas import Canvas, put
from .geometry import RadialScale, circle, joined, polar, strokes

MARGINS = (32, 32, 32, 32)
# Labels of spokes: their angles, and how they stand off the rim, in pixels.
_SPOKES: dict[tuple[int, ...], dict[str, Any]] = {
    (300, 330, 0, 30, 60): {"align": "start", "x_offset": 2},
    (120, 150, 180, 210, 240): {"align": "end", "x_offset": -1},
    (90,): {"y_offset": -5},
    (270,): {"y_offset": 6},
}


class Dial:
    """Spokes every 30° and labelled rings, on a canvas whose rim is the unit circle."""

    def __init__(self) -> None:
        self.canvas = canvas = Canvas((-1, 1), (-1, 1))
        self.radius = RadialScale()
        angles = np.arange(0.0, 360, 30)
        canvas.line("grid", strokes([0, 0], polar(angles, 1)))
        self._rings = canvas.line("grid")
        canvas.line("frame", circle(1))
        for group, place in _SPOKES.items():
            at = polar(np.array(group), 1) * [1.015, 1.05 if group[1:] else 1.02]
            canvas.text(at, [f"{angle}°" for angle in group], **place)

    def add_labels(self) -> None:
        """Add the rings' labels, above the curves that were added so far."""
        self._labels = self.canvas.text(size=10)

    def rescale(self, radius: RadialScale, away_from: float = 0.0) -> None:
        """Draw the rings of another scale. Their labels avoid the angle given."""
        self.radius = radius
        radii, labels = radius.rings()
        put(self._rings, joined(*map(circle, radii)))
        # Near the vertical, labels stack without touching.
        side = 105.0 if away_from % 180 < 90 else 75.0
        at = polar(np.full(len(radii), side), radii)
        put(self._labels, at, labels)
