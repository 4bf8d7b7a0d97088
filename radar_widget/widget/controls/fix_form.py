"""Choosing how to mend a design."""

import re

import ipywidgets

from ..drawing.markup import join
from ..model.state import State
from ..model.steps import Step
from ..part import Part, box, classes, flag, html, sync

# Each action's title, what it does, and its button.
_CHOICES = {
    "improve": (
        "Improve",
        "For runs not yet made. Each factor keeps its values, in a better order.",
        "Improve the design",
    ),
    "extend": (
        "Add runs",
        "For runs already made. They all stay, and new ones fill the gaps.",
        "Add the runs",
    ),
    "select": (
        "Pick a subset",
        "For a smaller budget. The runs come in an order in which you can stop early.",
        "Pick the runs",
    ),
    "generate": (
        "Start afresh",
        "For a new study. Only the factors and their domain are kept.",
        "Generate a design",
    ),
}


class FixForm(Part):
    """The four actions, each with the fields that it needs."""

    events = ("settings",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._action = ipywidgets.ToggleButtons(
            options=[(words[0], name) for name, words in _CHOICES.items()],
            tooltips=[words[1] for words in _CHOICES.values()],
            _dom_classes=classes("switch fix-action"),
        )
        self.bind(self._action, lambda _: self._fit())
        self._about = html("note about")
        self._keep = ipywidgets.Text(
            description="Rows already run",
            placeholder="none, or 0-49, 60",
            tooltip="These stay as they are. Rows count from 0",
            _dom_classes=classes("keep"),
        )
        self._respread = ipywidgets.Checkbox(
            description="Allow new values",
            indent=False,
            tooltip="respread: for a factor that is uneven, or that a constraint ties",
            _dom_classes=classes("respread"),
        )
        self._count = ipywidgets.Text(_dom_classes=classes("count"))
        self._seed = ipywidgets.BoundedIntText(
            description="Seed",
            max=10**9,
            tooltip="Another seed gives another result",
            _dom_classes=classes("fix-seed"),
        )
        self._go = self.button(
            "",
            "Adds a new design to the Design menu, and keeps this one",
            lambda: state.update(step=self._step()),
            button_style="primary",
            _dom_classes=classes("go"),
        )
        fields = self._keep, self._respread, self._count
        self.widget = box(
            "column spaced fix-form",
            self._action,
            self._about,
            *fields,
            box("row", self._go, self._seed),
        )

    def show(self) -> None:
        """Follow a step that a problem's button started, and fit the design's size."""
        settings = self.state.settings
        step = settings.step
        if self.changed("step", step) and step and step.action in _CHOICES:
            sync(self._action, value=step.action)
            sync(self._respread, value=bool(step.options.get("respread")))
        if self.changed("size", len(settings.design), self._action.value):
            self._fit()

    def _fit(self) -> None:
        action = self._action.value
        _, about, button = _CHOICES[action]
        self._about.value = join(about)
        sync(self._go, description=button)
        for field in (self._keep, self._respread):
            flag(field, "hidden", action != "improve")
        flag(self._count, "hidden", action == "improve")
        sync(
            self._count,
            description="New runs" if action == "extend" else "Runs",
            placeholder=f"{self._default() or 'as few as will pass'}",
        )
        if self.changed("action", action):
            sync(self._count, value="")

    def _default(self) -> int | None:
        n = len(self.state.settings.design)
        return {"select": max(2, n // 2), "generate": n}.get(self._action.value)

    def _step(self) -> Step:
        action, text = self._action.value, self._count.value.strip()
        if action == "improve":
            rows = row_list(self._keep.value, len(self.state.settings.design))
            options = {"keep": rows, "respread": self._respread.value}
        elif text and not (text.isdecimal() and int(text)):
            raise ValueError(f"Give the runs as a whole number above 0; got {text!r}.")
        else:
            options = {"n": int(text) if text else self._default()}
        given = {name: value for name, value in options.items() if value}
        return Step(action, given | {"rng": self._seed.value})


def row_list(text: str, n: int) -> range | list[int]:
    """Read rows such as "0-49, 60"."""
    spans = []
    for part in filter(None, map(str.strip, text.split(","))):
        found = re.fullmatch(r"(\d{1,9})(?:\s*[-–]\s*(\d{1,9}))?", part)
        if not found or not int(found[1]) <= int(found[2] or found[1]) < n:
            raise ValueError(
                f"{part!r} is not among the rows, which count from 0 to {n - 1}. "
                "Write them like 0-49, 60."
            )
        spans.append(range(int(found[1]), int(found[2] or found[1]) + 1))
    return spans[0] if len(spans) == 1 else sorted({r for span in spans for r in span})
