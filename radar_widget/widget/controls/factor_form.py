"""The table of a design's columns, bounds and scales."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets

from ...designs.design import Design
from ..drawing.markup import join, tag
from ..model.factor_rows import Factor, carried_over, edits_of, factors_of
from ..model.state import State
from ..part import Part, box, classes, flag, html, sync

_PAGE = 6  # rows on show: a design may have a thousand factors
_SCALES = (("Linear", "linear"), ("Log", "log"), ("A few levels", "discrete"))
_HEADINGS = ("Use", "Factor", "Lower bound", "Upper bound", "Scale")


class FactorTable(Part):
    """A page of rows. Nothing changes until the user applies them."""

    events = ("settings",)

    def __init__(self, state: State, apply: Callable[[], object]) -> None:
        super().__init__(state)
        self._apply = apply
        self._factors: list[Factor] = []
        self._first = 0
        self._rows = [self._row(i) for i in range(_PAGE)]
        self._lines = [box("factor", *row.values()) for row in self._rows]
        self._back = self.button("Previous", "Earlier factors", partial(self._turn, -1))
        self._next = self.button("Next", "Later factors", partial(self._turn, 1))
        self._place = html("note")
        self.pager = box("row tight", self._place, self._back, self._next)
        self.widget = box(
            "column factors",
            box("factor", *(html("heading", join(text)) for text in _HEADINGS)),
            *self._lines,
        )

    def edits(self) -> dict[str, Any]:
        """Return the columns, and the options of `Design`, that the rows describe."""
        source = self.state.settings.source
        return edits_of(self._factors, source.original, source.design)

    def edits_after_reading(self, new: Design, all_used: bool) -> dict[str, Any]:
        """Return the same for the file read another way, matching columns by name."""
        old = self.state.settings.source.original
        rows = carried_over(self._factors, old, new, all_used)
        return edits_of(rows, new, new) if rows else {}

    def show(self) -> None:
        """Start afresh on another design. After an error, what was typed stays."""
        source = self.state.settings.source
        if self.changed("source", source) and not source.recipe:
            if self.changed("original", source.original):
                self._first = 0
            self._factors = factors_of(source.original, source.design)
            self._fill()

    def _row(self, i: int) -> dict[str, Any]:
        tip = "Leave both bounds empty to have them estimated from the runs"
        row = {
            "used": ipywidgets.Checkbox(
                indent=False, tooltip="Untick a column that is no factor: a response"
            ),
            "name": html("name"),
            "low": ipywidgets.Text(tooltip=tip, _dom_classes=classes("low")),
            "high": ipywidgets.Text(tooltip=tip, _dom_classes=classes("high")),
            "scale": ipywidgets.Dropdown(
                options=_SCALES, tooltip="The scale on which it was sampled evenly"
            ),
        }
        for field in ("used", "low", "high", "scale"):
            self.bind(row[field], partial(self._edit, i, field))
        for field in ("low", "high"):
            self.on_enter(row[field], self._apply)
        return row

    def _edit(self, i: int, field: str, value: Any) -> None:
        setattr(self._factors[self._first + i], field, value)
        if field in ("used", "scale"):
            self._fill()

    def _turn(self, pages: int) -> None:
        if 0 <= self._first + pages * _PAGE < len(self._factors):
            self._first += pages * _PAGE
            self._fill()

    def _fill(self) -> None:
        page, count = self._factors[self._first :][:_PAGE], len(self._factors)
        marginals = self.state.settings.source.original.marginals
        for i, line in enumerate(self._lines):
            flag(line, "hidden", i >= len(page))
        for row, factor in zip(self._rows, page, strict=False):
            own = [("Its distribution", "marginal")] * (factor.name in marginals)
            off = not factor.used or factor.scale not in ("linear", "log")
            sync(row["used"], value=factor.used)
            sync(row["name"], value=tag("span", factor.name, tip=factor.name))
            sync(row["scale"], options=(*_SCALES, *own), value=factor.scale)
            for field, guess in zip(("low", "high"), factor.guess, strict=True):
                hint = "" if off else f"guess: {guess}"
                text = getattr(factor, field)
                sync(row[field], value=text, placeholder=hint, disabled=off)
        last = self._first + len(page)
        self._place.value = f"Columns {self._first + 1} to {last} of {count}"
        for button, more in ((self._back, self._first), (self._next, last < count)):
            flag(button, "hidden", count <= _PAGE)
            button.disabled = not more
