"""The Compare tab: several designs' radars on one dial, above their table."""

import math
from typing import Any

import ipywidgets
import numpy as np
from markupsafe import Markup

from ...analysis.radars import Radar2D
from ...core.text import listing, shortened
from ..controls.options import Columns
from ..drawing import geometry
from ..drawing.canvas import put
from ..drawing.dial import MARGINS, Dial
from ..drawing.markup import UPDATING, join, key, p_value, tag
from ..model.comparison import candidates, rivals
from ..model.state import State
from ..part import Part, box, classes, flag, html, sync

_STYLES = ("solid", "dashed", "dotted") * 2  # with the colours, six can be told apart
_MEASURES = {
    "effective_runs": ("Effective runs", ",.0f", "Along the worst finding"),
    "discrepancy": ("Discrepancy", ".3g", "Centred. Smaller is better"),
    "min_distance": ("Least distance", ".3g", "Between two runs. Larger is better"),
}


class CompareTab(Part):
    """Each radar is divided by its own limit, so that all sizes share one circle."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._dial = Dial()
        canvas = self._dial.canvas
        self._curves = [
            canvas.line(f"rival-{i}", width=1.6, style=style)
            for i, style in enumerate(_STYLES)
        ]
        self._limit = canvas.line("whole", width=1.6)
        self._dial.add_labels()
        self._figure = canvas.figure("overlay", MARGINS)
        self._menu = ipywidgets.SelectMultiple(
            rows=7,
            tooltip="The designs to compare. Hold Ctrl or ⌘ to choose several",
            _dom_classes=classes("rivals"),
        )
        self.bind(self._menu, lambda chosen: state.update(compared=tuple(chosen)))
        self._legend, self._table = html("legend rivals-key"), html("table")
        scale = tag("span", "as multiples of their limits", kind="soft")
        hint = tag("span", "Ctrl-click or ⌘-click for several", kind="soft")
        self.widget = box(
            "compare",
            box("column", html("title", join("The radars ", scale)), self._figure),
            box(
                "column spaced",
                html("title", join("Designs ", hint)),
                self._menu,
                self.add(Columns(state, "pair", 2)),
                self._legend,
            ),
            self._table,
        )

    def show(self) -> None:
        """Draw the radars and fill the table, each when it is ready."""
        state, settings = self.state, self.state.settings
        sync(self._menu, options=tuple(candidates(settings)), value=rivals(settings))
        radars, table = state.result("overlay"), state.result("table")
        flag(self._figure, "stale", not radars)
        if not radars:
            self.changed("radars", None)
            self._legend.value = join(state.failure("overlay") or UPDATING)
        elif self.changed("radars", *radars.items(), settings.alpha):
            self._draw(radars, settings.alpha)
        if not rivals(settings):
            self._legend.value, self._table.value = "", "Choose a design or more."
        elif table is None:
            self._table.value = join(state.failure("table") or UPDATING)
        else:
            self._table.value = _as_html(table)

    def _draw(self, radars: dict[str, Radar2D], alpha: float) -> None:
        shown = list(radars.items())[: len(_STYLES)]
        ratios = [r.values / r.simultaneous_threshold(alpha) for _, r in shown]
        self._dial.rescale(geometry.RadialScale.fitting(np.concatenate(ratios), 1.0))
        put(self._limit, geometry.circle(float(self._dial.radius(1.0))))
        for curve, ratio in zip(self._curves, ratios, strict=False):
            angles, values = geometry.full_turn(ratio)
            put(curve, geometry.polar(angles, self._dial.radius(values)))
        for curve in self._curves[len(ratios) :]:
            put(curve)
        settings = self.state.settings
        usual = tuple(settings.design.names[j] for j in settings.pair)
        keys = []
        for i, (label, radar) in enumerate(shown):
            other = "" if radar.names == usual else f", in {listing(radar.names)}"
            keys.append(key(f"rival-{i}", shortened(label, 40) + other, _STYLES[i]))
        keys.append(key("whole", "each design's limit for the whole radar"))
        if len(shown) < len(radars):
            keys.append(tag("span", f"The first {len(shown)} are drawn.", kind="key"))
        self._legend.value = join(*keys)


def _as_html(table: Any) -> Markup:
    head = [tag("th", text) for text in ("Design, best first", "Size", "Verdict")]
    head += [tag("th", t, kind="number", tip=tip) for t, _, tip in _MEASURES.values()]
    rows = []
    for label, row in table.iterrows():
        sign, mood = ("✓ Passes", "good") if row["passed"] else ("✕ Fails", "bad")
        # A tiny p-value beside a pass would read as a contradiction.
        minor = row["passed"] and row["worst_finding"]
        why = "minor findings" if minor else p_value(row["pvalue"])
        verdict = tag("b", sign, kind=mood), " (", why, ")"
        cells = [
            tag("td", tag("b", shortened(label, 40))),
            tag("td", f"{row['runs']:,} × {row['factors']}", kind="whole"),
            tag("td", *verdict),
        ]
        for name, (_, spec, _) in _MEASURES.items():
            text = "–" if math.isnan(row[name]) else format(row[name], spec)
            cells.append(tag("td", text, kind="number"))
        notes = tag("details", tag("summary", "What was assumed"), row["notes"])
        remarks = join(row["worst_finding"], notes if row["notes"] else "")
        below = Markup('<td colspan="6" class="rw-soft">{}</td>').format(remarks)
        rows.append(tag("tbody", tag("tr", *cells), tag("tr", below)))
    return tag("table", tag("thead", tag("tr", *head)), *rows)
