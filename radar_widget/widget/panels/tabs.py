"""The tabs. Each is made when first opened, and kept up to date only while open."""

from collections.abc import Callable

import ipywidgets

from ..drawing.batching import held
from ..model.settings import Tab
from ..model.state import State
from ..part import Part, box, classes, sync
from .compare_tab import CompareTab
from .export_tab import ExportTab
from .tab_2d import Tab2D
from .tab_3d import Tab3D

_TABS: dict[Tab, tuple[str, Callable[[State], Part]]] = {
    "2d": ("2D radar", Tab2D),
    "3d": ("3D radar", Tab3D),
    "compare": ("Compare", CompareTab),
    "export": ("Report and code", ExportTab),
}


class Tabs(Part):
    """A browser has few WebGL contexts, so a tab that is never opened takes none."""

    events = ("settings",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._made: dict[Tab, Part] = {}
        self._pages = {tab: box("page") for tab in _TABS}
        self.widget = ipywidgets.Tab(
            children=list(self._pages.values()),
            titles=[title for title, _ in _TABS.values()],
            _dom_classes=classes("tabs"),
        )
        self.bind(
            self.widget, lambda i: state.update(tab=list(_TABS)[i]), "selected_index"
        )

    def show(self) -> None:
        """Open the chosen tab."""
        tab = self.state.settings.tab
        sync(self.widget, selected_index=list(_TABS).index(tab))
        if tab not in self._made:
            self._made[tab] = part = _TABS[tab][1](self.state)
            with held(self._pages[tab]):  # bqplot cannot lay out a hidden figure
                self._pages[tab].children = (self.add(part),)

    def showing(self) -> list[Part]:
        """Return the open tab."""
        return [self._made[self.state.settings.tab]]
