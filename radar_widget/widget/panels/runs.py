"""The runs of a pair, with the needle's axis, their projections and the empty band."""

from collections.abc import Sequence

import numpy as np
from markupsafe import escape

from ...analysis.projection import Projection
from ...core.arrays import Floats, Ints
from ...core.text import shortened
from ...designs.design import Design
from ..drawing import geometry
from ..drawing.canvas import NOTHING, Canvas, put
from ..drawing.geometry import points, strokes
from ..drawing.markup import join, key, percent, tag
from ..model.state import State
from ..part import Part, box, html, title

_NAMED = 6  # values in a run's tip


class RunTips:
    """A figure under a layer that names the run at the pointer, with no kernel."""

    def __init__(
        self, canvas: Canvas, name: str, margins: tuple[int, int, int, int]
    ) -> None:
        self._layer, self._inset = html("tips"), " ".join(f"{m}px" for m in margins)
        self.figure = canvas.figure(name, margins)
        self.widget = box("plot", self.figure, self._layer)

    def show(
        self, design: Design, columns: Sequence[int], rows: Ints, xy: Floats
    ) -> None:
        """Name these rows, which are drawn at `xy` in [-1, 1]²."""
        lines = [[f"Row {row} (from 0)" for row in rows.tolist()]]
        for j in columns[:_NAMED]:
            factor = design.space._resolved.factors[j]
            name, values = escape(shortened(factor.name)), design.points[rows, j]
            lines.append(
                [f"{name} = {escape(word)}" for word in factor.shown(values)]
                if getattr(factor, "labels", ())
                else [f"{name!s} = {value:.6g}" for value in values.tolist()]
            )
        places = (50 + xy * [50, -50]).tolist()
        spots = "".join(
            f'<i style="left:{x:.1f}%;top:{y:.1f}%" data-tip="{tip}"></i>'
            for (x, y), tip in zip(
                places, map("\n".join, zip(*lines, strict=True)), strict=True
            )
        )
        self._layer.value = f'<div style="inset:{self._inset}">{spots}</div>'


class Axes:
    """The frame of a pair in its own units, with the edge of its domain."""

    def __init__(self, canvas: Canvas) -> None:
        self._barred = canvas.line("barred", width=0, fill=1)
        self._frame = canvas.line("frame")
        self._x_ticks = canvas.text(y_offset=12)
        self._y_ticks = canvas.text(x_offset=-13, rotate_angle=-90.0)
        self._x_name = canvas.text(colour="ink", size=12, y_offset=27)
        self._y_name = canvas.text(
            colour="ink", size=12, x_offset=-29, rotate_angle=-90
        )
        self.edge, self.bounded = geometry.SQUARE, False

    def show(self, design: Design, pair: Sequence[int]) -> None:
        """Draw the axes of two columns."""
        domain = design.space._resolved.domain.over(pair)
        self.edge, self.bounded = domain.outline(), not domain.is_box
        factors = [design.space._resolved.factors[j] for j in pair]
        ticks = [(2 * at - 1, words) for at, words in (f.ticks(4) for f in factors)]
        titles = [shortened(f.name, 24) + f.caption for f in factors]
        self._draw(titles, *ticks)

    def show_plain(self, titles: Sequence[str]) -> None:
        """Draw a frame without ticks, for a plane that is no pair's."""
        self.edge, self.bounded = geometry.SQUARE, False
        self._draw(titles, (np.empty(0), []), (np.empty(0), []))

    def _draw(
        self, titles: Sequence[str], *ticks: tuple[Floats, Sequence[str]]
    ) -> None:
        (x, x_labels), (y, y_labels) = ticks
        put(self._x_ticks, points(x, -1), [shortened(t, 9) for t in x_labels])
        put(self._y_ticks, points(-1, y), [shortened(t, 9) for t in y_labels])
        marks = strokes(points(x, -1), points(x, -1.03))
        marks = np.vstack([marks, strokes(points(-1, y), points(-1.03, y))])
        both = geometry.joined(geometry.SQUARE, self.edge)
        put(self._barred, both if self.bounded else NOTHING)
        put(self._frame, geometry.joined(both if self.bounded else self.edge, marks))
        put(self._x_name, [0, -1], titles[:1])
        put(self._y_name, [-1, 0], titles[1:])


MARGINS = (8, 12, 38, 38)


class RunsPanel(Part):
    """A scatter plot in the unit square, labelled in the factors' own units."""

    events = ("settings",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        canvas = Canvas((-1, 1), (-1, 1))
        self._band = canvas.line("band", fill=0.3, width=0.5)
        self._axes = Axes(canvas)
        self._runs = canvas.line("runs")  # of dots: far quicker than a Scatter
        self._axis = canvas.line("needle", width=1.2)
        self._feet = canvas.line("needle", width=0.8)
        self._tips, self._legend = RunTips(canvas, "runs", MARGINS), html("legend")
        self.widget = box(
            "column panel area-runs", title("The runs"), self._tips.widget, self._legend
        )

    def show(self) -> None:
        """Draw the runs and their axes."""
        design, pair = self.state.settings.design, self.state.settings.pair
        if not self.changed("runs", design, pair):
            return
        self._drawn = drawn = geometry.drawn_runs(len(design))
        xy = 2 * design.unit[drawn][:, pair] - 1
        self._runs.stroke_width = geometry.dot_width(len(drawn))
        self._feet.stroke_width = geometry.tick_width(len(drawn))
        put(self._runs, strokes(xy))
        self._axes.show(design, pair)
        self._tips.show(design, pair, drawn, xy)

    def show_projection(self, projection: Projection) -> None:
        """Draw the needle's axis across the runs. It stays within the frame."""
        self.show()
        a, z = projection.direction, projection.z[self._drawn]
        across, edge = 0.045 * np.array([-a[1], a[0]]), 1 / np.abs(a).max()
        put(self._axis, np.outer([-edge, edge], a))
        feet = np.outer(z[np.abs(z) <= edge], a)
        put(self._feet, strokes(feet - across, feet + across))
        put(self._band, geometry.band(self._axes.edge, a, *projection.band))
        empty = f"largest empty band: {percent(projection.empty_share)}"
        keys = [key("needle", "the runs on the needle"), key("band", empty, "patch")]
        if self._axes.bounded:
            keys.append(key("frame", "outside the domain", "patch"))
        if len(z) < len(projection.z):
            thinned = (
                f"{len(z):,} of {len(projection.z):,} runs are drawn. All are tested."
            )
            keys.append(tag("span", thinned, kind="key thinned"))
        self._legend.value = join(*keys)
