"""The 3D tab."""

import ipywidgets

from ...analysis.projection import project
from ...analysis.radars import Radar3D
from ...core.arrays import Floats
from ...core.directions import unit_vector
from ...core.text import listing
from ...designs.design import Design
from ..controls.options import Columns
from ..drawing import sphere
from ..drawing.geometry import MOST_RUNS
from ..drawing.markup import UPDATING, join, key, tag
from ..model.state import State
from ..part import Part, box, classes, flag, html, sync
from .facts import direction_fact, radar_fact
from .sphere_map import SphereMap
from .triplets import TripletsPanel


class Tab3D(Part):
    """The 3D views, or why there are none. They are made when first needed."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._reason = html("reason")
        self.widget = box("column", self._reason)

    def show(self) -> None:
        """Show the views if the design has three factors."""
        settings = self.state.settings
        flag(self._reason, "hidden", settings.triplet)
        if not settings.triplet:
            self._reason.value = join(
                "A 3D radar needs three factors, and this design has only two: "
                f"{listing(settings.design.names)}. The 2D radar shows all of it."
            )
        elif not self.parts:
            self.widget.children += (self.add(_Views(self.state)),)
        for part in self.parts:
            flag(part.widget, "hidden", not settings.triplet)

    def showing(self) -> list[Part]:
        """Return the views, if there are any."""
        return self.parts if self.state.settings.triplet else []


class _Views(Part):
    def __init__(self, state: State) -> None:
        from .scenes import Scenes  # ipyvolume takes over a second to import

        super().__init__(state)
        self._scenes, self._map = Scenes(), SphereMap(state)
        self._style = ipywidgets.ToggleButtons(
            options=[("Surface", False), ("Pins", True)],
            tooltips=["The radar as a surface", "Pins from the sphere to each value"],
            _dom_classes=classes("style"),
        )
        self.bind(self._style, lambda pins: state.update(pins=pins))
        edge_on = self.button(
            "See edge-on",
            "Turn the camera so that planes of runs across the direction show as lines",
            lambda: state.update(edge_on=state.settings.edge_on + 1),
        )
        worst = self.button(
            "Worst direction",
            "Choose the radar's highest peak",
            lambda: state.update(direction=None),
        )
        self._ranges, self._legend = html("legend"), html("legend")
        self._facts = html("facts area-facts")
        self._radar = box("scene scene-radar", self._scenes.radar)
        hint = tag("span", "drag to turn", kind="soft")
        columns = self.add(Columns(state, "triplet", 3))
        self.widget = box(
            "deep",
            box(
                "row area-controls",
                columns,
                self._style,
                box("row tight", worst, edge_on),
            ),
            box(
                "column panel area-runs",
                html("title", join("The runs ", hint)),
                box("scene scene-runs", self._scenes.cube),
                self._ranges,
            ),
            box(
                "column panel area-radar",
                html("title", join("The radar ", hint)),
                self._radar,
                self._legend,
            ),
            self.add(self._map),
            self._facts,
            self.add(TripletsPanel(state)),
        )
        self.changed("camera", 0)

    def show(self) -> None:
        s = self.state.settings
        assert s.triplet
        radar: Radar3D | None = self.state.result("radar3d")
        sync(self._style, value=s.pins)
        if self.changed("runs", s.design, s.triplet):
            self._scenes.show_runs(s.design, s.triplet)
            self._ranges.value = _ranges(s.design, s.triplet)
        flag(self._radar, "stale", radar is None)
        if self.changed("radar", radar, s.alpha, s.pins):
            self._legend.value = UPDATING
            if radar is not None:
                self._scenes.show_radar(radar, s.alpha, s.pins)
                limit = radar.simultaneous_threshold(s.alpha)
                self._legend.value = join(
                    key("whole", f"sphere: the whole radar's limit, {limit:.3g}"),
                    key("outside", "outside it", "patch"),
                )
        direction = self._direction(radar)
        if direction is not None and self.changed("camera", s.edge_on):
            self._scenes.look(*sphere.edge_on(direction))
        failure = self.state.failure("radar3d")
        view = (s.design, s.triplet, s.direction, s.statistic, s.alpha)
        if self.changed("direction", radar, failure, *view):
            self._scenes.show_direction(direction)
            self._map.show_direction(direction)
            facts = [radar_fact(radar, s.alpha, failure)]
            if direction is not None:
                projection = project(s.design, s.triplet, direction)
                facts.append(direction_fact("Along the line", projection, s.statistic))
            self._facts.value = join(*facts)

    def _direction(self, radar: Radar3D | None) -> Floats | None:
        if angles := self.state.settings.direction:
            return unit_vector(*angles)
        return None if radar is None else radar.worst_direction


def _ranges(design: Design, triplet: tuple[int, ...]) -> str:
    """Give the cube's edges in the factors' units: ipyvolume's ticks are linear."""
    factors = [design.space._factors[j] for j in triplet]
    parts = [tag("span", f"{f.name}: {f.span}", kind="key") for f in factors]
    if len(design) > MOST_RUNS:
        note = f"{MOST_RUNS:,} of {len(design):,} runs are drawn. All are tested."
        parts.append(tag("span", note, kind="key thinned"))
    return join(*parts)
