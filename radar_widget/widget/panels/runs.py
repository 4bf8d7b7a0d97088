"""The runs of a pair, with the needle's axis, their projections and the empty band."""

import numpy as np

from ...analysis.projection import Projection
from ...core.text import shortened
from ..drawing import geometry
from ..drawing.canvas import Canvas, put
from ..drawing.geometry import points, strokes
from ..drawing.markup import join, key, percent, tag
from ..model.state import State
from ..part import Part, box, html


class RunsPanel(Part):
    """A scatter plot in the unit square, labelled in the factors' own units."""

    events = ("settings",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        canvas = Canvas((-1, 1), (-1, 1))
        self._band = canvas.line("band", fill=0.3, width=0.5)
        self._frame = canvas.line("frame")
        self._runs = canvas.line("runs")  # of dots: far quicker than a Scatter
        self._axis = canvas.line("needle", width=1.2)
        self._feet = canvas.line("needle", width=0.8)
        self._x_ticks = canvas.text(y_offset=13)
        self._y_ticks = canvas.text(x_offset=-14, rotate_angle=-90.0)
        self._x_name = canvas.text(colour="ink", size=12, y_offset=30)
        self._y_name = canvas.text(
            colour="ink", size=12, x_offset=-31, rotate_angle=-90
        )
        self._legend = html("legend")
        self.widget = box(
            "column panel area-runs",
            html("title", "The runs"),
            canvas.figure("runs", (16, 18, 42, 40)),
            self._legend,
        )

    def show(self) -> None:
        """Draw the runs and their axes."""
        design, pair = self.state.settings.design, self.state.settings.pair
        if not self.changed("runs", design, pair):
            return
        self._drawn = geometry.drawn_runs(len(design))
        self._edge = design.space._domain.over(pair).outline()
        self._runs.stroke_width = float(np.clip(80 / len(self._drawn) ** 0.5, 2.4, 6.5))
        self._feet.stroke_width = geometry.tick_width(len(self._drawn))
        put(self._runs, strokes(2 * design.unit[self._drawn][:, pair] - 1))
        factors = [design.space._factors[j] for j in pair]
        (x, x_labels), (y, y_labels) = (factor.ticks() for factor in factors)
        x, y = 2 * x - 1, 2 * y - 1
        put(self._x_ticks, points(x, -1), x_labels)
        put(self._y_ticks, points(-1, y), y_labels)
        marks = strokes(points(x, -1), points(x, -1.03))
        marks = np.vstack([marks, strokes(points(-1, y), points(-1.03, y))])
        put(self._frame, geometry.joined(self._edge, marks))
        titles = [shortened(f.name, 28) + f.caption for f in factors]
        put(self._x_name, [0, -1], titles[:1])
        put(self._y_name, [-1, 0], titles[1:])

    def show_projection(self, projection: Projection) -> None:
        """Draw the needle's axis across the runs."""
        self.show()
        a, z = projection.direction, projection.z[self._drawn]
        across = 0.045 * np.array([-a[1], a[0]])
        edge = 1 if projection.reach == 1 else 1 / np.abs(a).max()
        put(self._axis, np.outer([min(-edge, z.min()), max(edge, z.max())], a))
        feet = np.outer(z, a)
        put(self._feet, strokes(feet - across, feet + across))
        put(self._band, geometry.band(self._edge, a, *projection.band))
        thinned = (
            f"{len(z):,} of {len(projection.z):,} runs are drawn. All are tested."
            if len(z) < len(projection.z)
            else ""
        )
        self._legend.value = join(
            key("needle", "runs projected on the needle"),
            key(
                "band",
                f"largest empty band: {percent(projection.empty_share)}",
                "patch",
            ),
            tag("span", thinned, kind="key thinned") if thinned else "",
        )
