"""The Compare tab: several designs' radars on one dial, beside their table."""

import math
from typing import Any

import ipywidgets
from markupsafe import Markup

from ...analysis.radars import Radar2D
from ...core.text import listing, shortened
from ..controls.options import Columns
from ..drawing.dial import Overlay
from ..drawing.markup import UPDATING, join, key, tag
from ..model.comparison import candidates, rivals
from ..model.state import State
from ..part import Tab, box, classes, flag, html, sync, title

# With the colours, six can be told apart.
_PENS = [(f"rival-{i}", s) for i, s in enumerate(("solid", "dashed", "dotted") * 2)]
_MEASURES = {
    "discrepancy_ratio": (
        "Overall unevenness",
        ".2f",
        "The squared centred discrepancy, where random runs give 1. Smaller is better",
    ),
    "weakest_runs": (
        "Runs in the weakest direction",
        ",.0f",
        "How many random runs would leave gaps as coarse there. Larger is better",
    ),
    "min_distance": ("Closest runs", ".3g", "Their distance. Larger is better"),
}
_KEY = (
    "Unevenness: random runs give 1, and less is better. Otherwise more is better. "
    "The weakest direction may be weaker than any that a problem names."
)


class CompareTab(Tab):
    """The designs stay in the order of the list: ranking them is left to the reader."""

    title, needs = "Compare", ("overlay", "diagnosis", "table")

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._dial = Overlay("overlay", _PENS)
        self._menu = ipywidgets.SelectMultiple(
            rows=4,
            tooltip="The designs to compare. Hold Ctrl or ⌘ to choose several",
            _dom_classes=classes("rivals"),
        )
        self.bind(self._menu, lambda chosen: state.update(compared=tuple(chosen)))
        self._legend, self._table = html("legend"), html("table")
        self.widget = box(
            "compare",
            box(
                "column",
                title("The radars", "each divided by its own limit"),
                self._dial.figure,
                self._legend,
                self.add(Columns(state, "pair", 2)),
            ),
            box(
                "column spaced",
                self._table,
                html("legend", _KEY),
                title("Designs", "Ctrl-click or ⌘-click for several"),
                self._menu,
            ),
        )

    def show(self) -> None:
        """Draw the radars and fill the table, each when it is ready."""
        state, settings = self.state, self.state.settings
        chosen = rivals(settings)
        sync(self._menu, options=tuple(candidates(settings)), value=chosen)
        radars, table = state.result("overlay"), state.result("table")
        flag(self._dial.figure, "stale", not radars)
        if not radars:
            self.changed("radars", None)
            self._legend.value = join(state.failure("overlay") or UPDATING)
        elif self.changed("radars", *radars.items(), settings.alpha):
            self._draw(radars, settings.alpha)
        if not chosen:
            self._legend.value, self._table.value = "", "Choose a design or more."
        else:
            waiting = join(state.failure("table") or UPDATING)
            self._table.value = _as_html(chosen, table, waiting)

    def _draw(self, radars: dict[str, Radar2D], alpha: float) -> None:
        shown = list(radars.items())[: len(_PENS)]
        self._dial.show([r.values / r.simultaneous_threshold(alpha) for _, r in shown])
        settings = self.state.settings
        usual = tuple(settings.design.names[j] for j in settings.pair)
        keys = [key("whole", "whole-radar limit")]
        keys += [
            key(colour, f"in {listing(radar.names)}", style)
            for (colour, style), (_, radar) in zip(_PENS, shown, strict=False)
            if radar.names != usual
        ]
        if len(shown) < len(radars):
            keys.append(tag("span", f"The first {len(shown)} are drawn.", kind="key"))
        self._legend.value = join(*keys)


def _as_html(labels: tuple[str, ...], table: Any, waiting: Markup) -> Markup:
    head = [tag("th", text) for text in ("Design", "Verdict")]
    head += [tag("th", t, kind="number", tip=tip) for t, _, tip in _MEASURES.values()]
    rows = []
    for i, label in enumerate(labels):
        name = tag("b", shortened(label, 44), tip=label)
        name = key(_PENS[i][0], name, _PENS[i][1]) if i < len(_PENS) else name
        if table is None:
            rest = Markup('<td colspan="4">{}</td>').format("" if i else waiting)
            rows.append(tag("tbody", tag("tr", tag("td", name), rest)))
            continue
        row = table.loc[label]
        sign, mood = ("✓ Passes", "good") if row["passed"] else ("✕ Fails", "bad")
        cells = [tag("td", name), tag("td", tag("b", sign, kind=f"whole {mood}"))]
        for measure, (_, spec, _) in _MEASURES.items():
            text = "–" if math.isnan(row[measure]) else format(row[measure], spec)
            cells.append(tag("td", text, kind="number"))
        size = f"{row['runs']:,} × {row['factors']}"
        more = " ".join(filter(None, [row["worst_finding"], row["notes"]]))
        remarks = tag("details", tag("summary", size), more) if more else size
        below = Markup('<td colspan="5" class="rw-soft">{}</td>').format(remarks)
        rows.append(tag("tbody", tag("tr", *cells), tag("tr", below)))
    return tag("table", tag("thead", tag("tr", *head)), *rows)
