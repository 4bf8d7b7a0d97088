"""A small square picture in SVG.

The report does not use matplotlib. Its settings are global and the user's, and it
needs an installed font for every name. Here text stays text, in the reader's fonts.
"""

from collections.abc import Iterable
from itertools import groupby

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from ..core.text import shortened

Ticks = tuple[Iterable[float], Iterable[str]]  # positions in [0, 1], and their labels

_LEFT, _TOP, _SIDE = 62, 14, 224  # the unit square, in a picture of 304 by 284


class Picture:
    """Marks on the unit square, with y upwards. A `style` is a class of the page's."""

    def __init__(self, caption: str) -> None:
        self.caption = caption
        self._marks: list[Markup] = []

    def line(self, x: ArrayLike, y: ArrayLike, style: str) -> None:
        """Add a path through points, broken at NaN. Its style may fill it."""
        pieces = groupby(_points(x, y), key=lambda point: "nan" in point)
        steps = "".join(f"M{'L'.join(piece)}" for gap, piece in pieces if not gap)
        self._add('<path class="{}" d="{}"/>', style, steps)

    def dots(self, x: ArrayLike, y: ArrayLike, style: str, width: float) -> None:
        """Add round dots, as one path so that thousands stay light."""
        steps = "".join(f"M{point}h0" for point in _points(x, y))
        template = '<path class="dots {}" stroke-width="{:.1f}" d="{}"/>'
        self._add(template, style, width, steps)

    def text(
        self, x: float, y: float, words: str, style: str = "", turn: int = 0
    ) -> None:
        """Add text, centred on a point unless its style says otherwise."""
        template = '<text class="{}" transform="translate({}) rotate({})">{}</text>'
        self._add(template, style, _points(x, y)[0], turn, words)

    def axes(self, x: str, x_ticks: Ticks, y: str, y_ticks: Ticks = ((), ())) -> None:
        """Add the frame, with a title and ticks below it and to its left."""
        self.line([0, 1, 1, 0, 0], [0, 0, 1, 1, 0], "frame")
        for at, label in zip(*x_ticks, strict=True):
            self.line(at, [0, -0.02], "frame")
            self.text(at, -0.06, label)
        for at, label in zip(*y_ticks, strict=True):
            self.line([0, -0.02], at, "frame")
            self.text(-0.03, at, label, "end")
        self.text(0.5, -0.15, shortened(x, 38), "title")
        self.text(-0.235, 0.5, shortened(y, 38), "title", turn=-90)

    def __html__(self) -> Markup:
        return Markup(
            '<figure><svg viewBox="0 0 304 284" role="img" aria-label="{0}">{1}</svg>'
            "<figcaption>{0}</figcaption></figure>"
        ).format(self.caption, Markup().join(self._marks))

    def _add(self, template: str, *values: object) -> None:
        self._marks.append(Markup(template).format(*values))  # which escapes them


def _points(x: ArrayLike, y: ArrayLike) -> list[str]:
    across, up = np.broadcast_arrays(np.atleast_1d(x), y)
    pairs = zip(_LEFT + _SIDE * across, _TOP + _SIDE * (1 - up), strict=True)
    return [f"{a:.1f} {b:.1f}" for a, b in pairs]
