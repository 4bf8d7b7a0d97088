"""The top row: the design, the two sliders, and what unfolds under them."""

from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets

from ...designs.gallery import GALLERY
from ..model.labels import menu_labels
from ..model.sources import Source, from_gallery, gallery_key
from ..model.state import State
from ..part import Part, box, classes, flag, html, sync
from .file_form import FileForm
from .options import Level, Sliders


def gallery_view(source: Source) -> dict[str, Any]:
    """Return the changes that open a design of the gallery where it is instructive."""
    entry = GALLERY[source.label]
    view = {"source": source, "pair": entry.pair, "statistic": entry.statistic}
    if len(source.design.names) > 2:
        others = {*range(len(source.design.names))} - {*entry.pair}
        third = min(others, key=lambda j: abs(j - entry.pair[0]))
        view["triplet"] = sorted([*entry.pair, third])
    return view


class Chooser(Part):
    """What unfolds is made on first use: it holds many widgets."""

    events = ("settings",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._menu = ipywidgets.Dropdown(
            description="Design",
            _dom_classes=classes("design"),
        )
        self.bind(self._menu, self._choose)
        self._toggles = {
            "open": ipywidgets.ToggleButton(
                description="Open…", tooltip="Open a design file, and its bounds"
            ),
            "factors": ipywidgets.ToggleButton(
                description="Factors…",
                tooltip="Give this design's bounds, scales and constraints",
            ),
            "settings": ipywidgets.ToggleButton(
                icon="ellipsis-h",
                tooltip="More settings: size, seed and level",
                _dom_classes=classes("icon"),
            ),
        }
        for name, toggle in self._toggles.items():
            toggle.add_class(f"rw-unfold-{name}")
            self.bind(toggle, partial(self._unfold, name))
        self._form: FileForm | None = None
        self._more: MoreSettings | None = None
        opener, factors, more = self._toggles.values()
        row = box(
            "row bar",
            box("row tight which", self._menu, opener, factors),
            box("row tight how", self.add(Sliders(state)), more),
        )
        self.widget = box("column", row)

    def show(self) -> None:
        """Show the design's label among the others."""
        source, own = self.state.settings.source, self.state.settings.own
        if not self.changed("list", source, own, self.state.error):
            return
        keys = [each.key for each in own] + [*map(gallery_key, GALLERY)]
        labels = list(GALLERY)
        if own:
            labels = menu_labels(keys[: len(own)]) + keys[len(own) :]
        sync(
            self._menu,
            options=tuple((label, i) for i, label in enumerate(labels)),
            index=keys.index(source.key),
            tooltip=source.key,
        )
        flag(self._toggles["factors"], "hidden", source.recipe)
        if source.recipe and self._toggles["factors"].value:
            self._unfold("factors", False)

    def _choose(self, index: int) -> None:
        own = self.state.settings.own
        if index < len(own):
            self.state.update(source=own[index], aim=True)
        else:
            source = from_gallery(list(GALLERY)[index - len(own)])
            self.state.update(**gallery_view(source), aim=True)

    def _unfold(self, name: str, opened: bool) -> None:
        """Show one thing under the row, or none."""
        shown = name if opened else ""
        with self.state.lock:
            for other, toggle in self._toggles.items():
                sync(toggle, value=other == shown)
            if shown == "settings" and self._more is None:
                self._more = self._made(MoreSettings(self.state))
            if shown in ("open", "factors") and self._form is None:
                done = partial(self._unfold, "open", False)
                self._form = self._made(FileForm(self.state, done))
            if self._more:
                flag(self._more.widget, "hidden", shown != "settings")
            if self._form:
                self._form.turn_to(shown)

    def _made(self, part: Any) -> Any:
        part.refresh("settings")
        self.widget.children += (self.add(part),)
        return part


class MoreSettings(Part):
    """The size, seed and scrambling of a generated design, and the level."""

    events = ("settings",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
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
        self._size = html("note")
        self._remove = self.button(
            "Remove from the list",
            "Forget this design. No file is touched",
            self._forget,
        )
        controls = *self._recipe.values(), self.add(Level(state)), self._remove
        self.widget = box("row drawer settings", self._size, *controls)

    def show(self) -> None:
        """Show those settings that the design has."""
        source = self.state.settings.source
        adjustable = GALLERY[source.label].adjustable if source.recipe else ()
        for name, control in self._recipe.items():
            flag(control, "hidden", name not in adjustable)
            if name in adjustable:
                sync(control, value=getattr(source.recipe, name))
        n, d = source.design.points.shape
        self._size.value = f"{n:,} runs × {d:,} factors"
        flag(self._size, "hidden", "runs" in adjustable)
        flag(self._remove, "hidden", source.recipe)

    def _adjust(self, name: str, value: Any) -> None:
        source = self.state.settings.source
        if source.recipe:
            recipe = replace(source.recipe, **{name: value})
            self.state.update(source=from_gallery(source.label, recipe))

    def _forget(self) -> None:
        settings = self.state.settings
        own = tuple(each for each in settings.own if each is not settings.source)
        first = from_gallery(next(iter(GALLERY)))
        view = {"source": own[-1]} if own else gallery_view(first)
        self.state.update(**view, own=own, aim=True)
