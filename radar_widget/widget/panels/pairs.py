"""Every pair of factors, as a heat map."""

import math

import numpy as np

from ...analysis.scans import SUBSPACE, Scan
from ...core.text import counted, shortened
from ...inference.simultaneous import RadarLaw
from ...inference.tables import any_of
from ..drawing import heat
from ..drawing.canvas import Canvas, put
from ..drawing.geometry import joined, points, strokes
from ..drawing.markup import UPDATING, heat_key, join, tag
from ..model.state import State
from ..part import Part, box, flag, html

_MOST_NAMES = 40
_MOST_CROSSES = 600
_ROOM_FOR_NAMES = 104  # pixels, right of the last row


class PairsPanel(Part):
    """A triangle like a road atlas's table of distances, named on its diagonal."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        canvas = Canvas((0, 1), (0, 1))
        self._picture = canvas.picture(self.guarded(self._clicked))
        self._grid = canvas.line("page")
        self._crosses = canvas.line("cross", width=1.3)
        self._chosen = canvas.line("ink", width=1.6)
        self._names = canvas.text(align="start", x_offset=4)
        self._chosen_names = canvas.text(
            align="start", x_offset=4, colour="ink", font_weight="bold"
        )
        self._figure = canvas.figure("pairs", (4, _ROOM_FOR_NAMES, 4, 4))
        self._legend = html("legend")
        self.spare = [*self._picture.images]
        title = join("Every pair ", tag("span", "click one to open it", kind="soft"))
        self.widget = box(
            "column panel area-pairs", html("title", title), self._figure, self._legend
        )

    def show(self) -> None:
        """Draw the scan, and mark the pair on show."""
        settings = self.state.settings
        scan: Scan | None = self.state.result("pairs")
        flag(self._figure, "stale", scan is None)
        if self.changed("size", len(settings.design.names)):
            self._lay_out(len(settings.design.names))
        if self.changed("names", settings.design.names, settings.pair):
            self._name(settings.design.names, settings.pair)
        if scan is None:
            self.changed("cells", None)
            self._legend.value = missing_scan(self.state, "pairs")
        elif self.changed("cells", scan, settings.alpha):
            self._colour(scan, settings.alpha)

    def _lay_out(self, d: int) -> None:
        side = int(np.clip(d * 12.5, min(44 * d, 250), 500))
        width = side + _ROOM_FOR_NAMES + 4
        self._figure.layout.width = f"{width}px"
        self._figure.layout.height = f"{side + 8}px"
        k = np.arange(1, d if d <= 64 else 1) / d
        across = strokes(points(0, 1 - k), points(k, 1 - k))
        put(self._grid, joined(across, strokes(points(k, 1 - k), points(k, 0))))
        self._picture.show(np.zeros((1, 1, 4)))
        put(self._crosses)

    def _name(self, names: tuple[str, ...], pair: tuple[int, ...]) -> None:
        d, (i, j) = len(names), sorted(pair)
        step = math.ceil(d / _MOST_NAMES)
        rest = [k for k in range(0, d, step) if min(abs(k - i), abs(k - j)) >= step]
        for mark, chosen in ((self._names, rest), (self._chosen_names, [i, j])):
            at = np.array(chosen, dtype=float)
            texts = [shortened(names[k], 17) for k in chosen]
            put(mark, points(at / d, 1 - (at + 0.5) / d), texts)
        cell = points([i, i + 1, i + 1, i, i], [j, j, j + 1, j + 1, j])
        up, right = points(i + 0.5, [j, i + 1]), points([i + 1, j], j + 0.5)
        put(self._chosen, joined(cell, up, right) * [1 / d, -1 / d] + [0, 1])

    def _colour(self, scan: Scan, alpha: float) -> None:
        design, (columns, rows) = scan.design, scan.subspaces.T
        d, count = len(design.names), len(scan.values)
        # Adjusted p-values are nearly all 1, so the shade is each radar's own.
        law = RadarLaw(
            scan.statistic, len(design), 2, scan.n_angles, design.space._domain
        )
        limit = float(heat.strength(any_of(alpha, 1 / count)))
        cells = np.full((d, d), np.nan)
        cells[rows, columns] = heat.strength(law.tail(scan.values))
        self._picture.show(heat.colours(cells, limit))
        bad = np.flatnonzero(scan.pvalues <= alpha)
        crossed = bad[:_MOST_CROSSES] if d <= 64 else bad[:0]
        centres = points(columns[crossed] + 0.5, d - rows[crossed] - 0.5) / d
        arms = np.array([[1, 1], [1, -1]]) * 0.22 / d
        put(self._crosses, joined(*(strokes(centres - a, centres + a) for a in arms)))
        tally = scan_summary(scan, alpha, self.state.settings.n_angles)
        self._legend.value = join(heat_key(limit), tag("span", tally, kind="key"))

    def _clicked(self, x: float, y: float) -> None:
        d = len(self.state.settings.design.names)
        column, row = math.floor(x * d), math.floor((1 - y) * d)
        if 0 <= column < row < d:
            self.state.update(pair=(column, row), aim=True)


def scan_summary(scan: Scan, alpha: float, n_angles: int) -> str:
    """Count a scan's failures, and say so if its grid is coarser than `n_angles`."""
    count, order = scan.subspaces.shape
    bad = np.count_nonzero(scan.pvalues <= alpha)
    total = counted(count, SUBSPACE[order])
    text = f"✕ {bad:,} of {total}: too uneven to be chance"
    if not bad:
        text = f"✓ Chance explains {f'all {total}' if count > 1 else 'it'}"
    step = 180 / scan.n_angles
    return text + (f" (steps of {step:g}°)" if scan.n_angles < n_angles else "")


def missing_scan(state: State, name: str) -> str:
    """Say why a scan is not on show."""
    if state.wants(name):
        return join(state.failure(name) or UPDATING)
    return join(f"There are too many {name} to scan here. Use scan(design) in Python.")
