"""The statistic, the resolution, the level and the columns."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import ipywidgets

from ...core.statistics import STATISTICS
from ...report.style import shortened
from ..model.state import State
from ..part import Part, box, classes, flag, sync

_ANGLES = {
    "n_angles": (18, 36, 60, 90, 180, 360, 720, 1800),
    "n_angles_3d": (12, 18, 30, 45, 60, 90, 180),
}
_LEVELS = (0.001, 0.01, 0.05, 0.1)


class Options(Part):
    """The second row of controls. The resolution is that of the open tab's radar."""

    events = ("settings",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._statistic = ipywidgets.SelectionSlider(
            options=[(entry.label, name) for name, entry in STATISTICS.items()],
            description="Statistic",
            tooltip="How unevenness is measured. Each sees something else:\n"
            + "\n".join(f"{s.label}: {s.sees}" for s in STATISTICS.values()),
            _dom_classes=classes("statistic"),
        )
        self._resolutions = {
            name: ipywidgets.SelectionSlider(
                options=[0],
                description="Resolution",
                tooltip="The step between directions. A finer one finds narrower peaks",
                _dom_classes=classes(f"resolution {name}"),
            )
            for name in _ANGLES
        }
        self._level = ipywidgets.Dropdown(
            description="Level",
            tooltip="How often a truly random design may raise a false alarm",
            _dom_classes=classes("level"),
        )
        self.bind(self._statistic, partial(state.set, "statistic"))
        for name, slider in self._resolutions.items():
            self.bind(slider, partial(state.set, name))
        self.bind(self._level, partial(state.set, "alpha"))
        self.widget = box(
            "row", self._statistic, *self._resolutions.values(), self._level
        )

    def show(self) -> None:
        """Show the settings."""
        settings = self.state.settings
        sync(self._statistic, value=settings.statistic)
        for name, slider in self._resolutions.items():
            flag(slider, "hidden", (name == "n_angles_3d") != (settings.tab == "3d"))
            n_angles = getattr(settings, name)
            _offer(slider, _ANGLES[name], n_angles, lambda n: f"{180 / n:.3g}°")
        _offer(self._level, _LEVELS, settings.alpha, lambda a: f"{100 * a:.6g}%")


def _offer(
    control: Any, usual: Iterable[float], value: float, label: Callable[[float], str]
) -> None:
    """Offer the usual values, and `value` too, since Python may set any."""
    options = tuple((label(each), each) for each in sorted({*usual, value}))
    sync(control, options=options, value=value)


class Columns(Part):
    """A menu for each column of the pair or of the triplet."""

    events = ("settings",)

    def __init__(self, state: State, setting: str, count: int) -> None:
        super().__init__(state)
        self._setting = setting
        self._menus = [
            ipywidgets.Dropdown(
                description="" if i else "Factors",
                tooltip=f"The factor on the {('first', 'second', 'third')[i]} axis",
                _dom_classes=classes(f"columns-menu {setting}-{i}"),
            )
            for i in range(count)
        ]
        for i, menu in enumerate(self._menus):
            self.bind(menu, partial(self._choose, i))
        self.widget = box("row tight", *self._menus)

    def show(self) -> None:
        """Show the chosen columns among the design's."""
        settings = self.state.settings
        options = tuple(
            (shortened(n, 40), j) for j, n in enumerate(settings.design.names)
        )
        chosen = getattr(settings, self._setting) or ()
        for menu, column in zip(self._menus, chosen, strict=False):
            sync(menu, options=options, value=column)

    def _choose(self, i: int, column: int) -> None:
        columns = list(getattr(self.state.settings, self._setting))
        if column in columns:  # the two change places
            columns[columns.index(column)] = columns[i]
        columns[i] = column
        self.state.set(self._setting, columns)
