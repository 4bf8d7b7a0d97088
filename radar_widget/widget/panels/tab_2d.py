"""The 2D tab."""

from ...analysis.projection import project
from ...core.directions import unit_vector
from ..controls.needle import NeedleControls
from ..controls.options import Columns
from ..drawing.markup import join
from ..model.painter import Event
from ..model.state import State
from ..part import Part, box, html
from .facts import direction_fact, radar_fact, ratio_fact
from .pairs import PairsPanel
from .radar import RadarPanel
from .runs import RunsPanel
from .spread import SpreadPanel


class Tab2D(Part):
    """The panels of a pair, which share one projection along the needle."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._radar = RadarPanel(state)
        self._runs, self._spread = RunsPanel(state), SpreadPanel(state)
        self._facts = html("facts area-facts")
        controls = self.add(Columns(state, "pair", 2)), self.add(NeedleControls(state))
        radar, runs = self.add(self._radar), self.add(self._runs)
        self.widget = box(
            "flat",
            box("row area-controls", *controls),
            runs,
            radar,
            self.add(self._spread),
            self._facts,
            self.add(PairsPanel(state)),
        )

    def refresh(self, event: Event) -> None:
        """Draw the panels, and then the needle on them."""
        super().refresh(event)
        if event == "progress":
            return
        state, s = self.state, self.state.settings
        if self.changed("projection", s.design, s.pair, s.angle):
            self._projection = project(s.design, s.pair, unit_vector(s.angle))
            self._runs.show_projection(self._projection)
            self._spread.show_projection(self._projection)
        projection = self._projection
        radar, ratio = state.result("radar2d"), state.result("ratio")
        failures = state.failure("radar2d"), state.failure("ratio")
        if self.changed("whole", radar, ratio, s.alpha, failures):
            self._whole = radar_fact(radar, s.alpha, failures[0])
            self._ratio = ratio_fact(ratio, s.alpha, failures[1])
        if self.changed("needle", projection, s.statistic, self._whole, self._ratio):
            self._radar.show_needle(projection.value(s.statistic))
            along = direction_fact("Along the needle", projection, s.statistic)
            self._facts.value = join(self._whole, along, self._ratio)
