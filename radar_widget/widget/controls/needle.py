"""The angle of the needle."""

import ipywidgets

from ..model.state import State
from ..part import Part, box, classes, sync


class NeedleControls(Part):
    """A slider, a play button, and a jump to the worst direction."""

    events = ("settings",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._slider = ipywidgets.FloatSlider(
            max=179.9,
            step=0.1,
            readout_format=".1f",
            description="Angle",
            tooltip="The direction on which the runs are projected, in degrees",
            _dom_classes=classes("angle grow"),
        )
        self._play = ipywidgets.Play(
            max=179,
            interval=120,
            repeat=True,
            show_repeat=False,
            tooltip="Sweep the needle round",
        )
        for control in (self._slider, self._play):
            self.bind(control, lambda angle: state.update(angle=angle))
        worst = self.button(
            "Worst angle",
            "Turn the needle to the radar's highest peak",
            lambda: state.update(aim=True),
        )
        self.widget = box("row tight grow needle", self._slider, self._play, worst)

    def show(self) -> None:
        """Show the angle."""
        angle = self.state.settings.angle
        sync(self._slider, value=min(angle, self._slider.max))
        if not self._play.playing:  # else it is ahead of the kernel
            sync(self._play, value=int(angle))
