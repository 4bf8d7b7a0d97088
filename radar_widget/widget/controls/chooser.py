"""Choosing a design, and the size, seed and scrambling of a generated one."""

from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets

from ...designs.gallery import GALLERY
from ..model.sources import Source, from_gallery, gallery_key
from ..model.state import State
from ..part import Part, box, classes, flag, html, sync
from .drawer import Drawer


def gallery_view(source: Source) -> dict[str, Any]:
    """Return the changes that open a design of the gallery where it is instructive."""
    entry = GALLERY[source.label]
    return {"source": source, "pair": entry.pair, "statistic": entry.statistic}


class Chooser(Part):
    """The first row of controls, and the drawer that it opens."""

    events = ("settings",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._menu = ipywidgets.Dropdown(
            description="Design",
            tooltip="Your own designs, then the gallery",
            _dom_classes=classes("design"),
        )
        self._recipe = {
            "runs": ipywidgets.IntSlider(min=8, max=2000, tooltip="The number of runs"),
            "factors": ipywidgets.IntSlider(
                min=2, max=32, tooltip="The number of factors"
            ),
            "seed": ipywidgets.BoundedIntText(
                max=10**9, tooltip="Another seed draws another design of this kind"
            ),
            "scramble": ipywidgets.Checkbox(
                indent=False, tooltip="Add the randomness that breaks up its lines"
            ),
        }
        for name, control in self._recipe.items():
            control.description = name.capitalize()
            control.add_class(f"rw-{name}")
            self.bind(control, partial(self._adjust, name))
        self._toggle = ipywidgets.ToggleButton(
            icon="folder-open",
            tooltip="Open a file, choose its columns, and edit bounds and scales",
            _dom_classes=classes("open"),
        )
        self.bind(self._menu, self._choose)
        self.bind(self._toggle, self._open)
        self._size = html("note")
        row = box("row", self._menu, self._size, *self._recipe.values(), self._toggle)
        self.widget = box("column", row)

    def show(self) -> None:
        """Show the design's label and settings."""
        source, own = self.state.settings.source, self.state.settings.own
        keys = [each.key for each in own] + [*map(gallery_key, GALLERY)]
        labels = keys if own else list(GALLERY)
        sync(
            self._menu,
            options=tuple((label, i) for i, label in enumerate(labels)),
            index=keys.index(source.key),
        )
        adjustable = GALLERY[source.label].adjustable if source.recipe else ()
        for name, control in self._recipe.items():
            flag(control, "hidden", name not in adjustable)
            if name in adjustable:
                sync(control, value=getattr(source.recipe, name))
        n, d = source.design.points.shape
        self._size.value = f"{n:,} runs × {d:,} factors"
        flag(self._size, "hidden", "runs" in adjustable)
        words = "Open file" if source.recipe else "File, columns and bounds"
        sync(self._toggle, description=words)

    def _choose(self, index: int) -> None:
        own = self.state.settings.own
        if index < len(own):
            self.state.update(source=own[index], aim=True)
        else:
            source = from_gallery(list(GALLERY)[index - len(own)])
            self.state.update(**gallery_view(source), aim=True)

    def _adjust(self, name: str, value: Any) -> None:
        source = self.state.settings.source
        if source.recipe:
            recipe = replace(source.recipe, **{name: value})
            self.state.update(source=from_gallery(source.label, recipe))

    def _open(self, opened: bool) -> None:
        with self.state.lock:
            if not self.parts:  # made on first use: it holds many widgets
                self.widget.children += (self.add(Drawer(self.state)),)
                self.parts[0].refresh("settings")
            flag(self.parts[0].widget, "hidden", not opened)
