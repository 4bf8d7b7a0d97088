"""The Fix tab: repair a design, and see it before and after."""

import numpy as np
from markupsafe import Markup

from ...analysis.diagnosis import Diagnosis
from ...core.arrays import Floats, Mask
from ...core.errors import spelled
from ...core.statistics import STATISTICS
from ...core.text import counted
from ...designs.design import Design
from ..controls.fix_form import FixForm
from ..drawing import geometry
from ..drawing.canvas import Canvas, put
from ..drawing.dial import Overlay
from ..drawing.markup import UPDATING, join, key, tag
from ..model.fields import as_field
from ..model.section import Plane, Section
from ..model.state import State
from ..part import Tab, box, flag, heading, html
from .downloads import DesignLinks
from .runs import MARGINS, Axes, RunTips


class FixTab(Tab):
    """A design that was made from another is shown against that one."""

    title, needs = "Fix", ("before", "sections", "diagnosis", "files")

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._dial = Overlay("fixed", [("before", "dashed"), ("curve", "solid")])
        canvas = Canvas((-1, 1), (-1, 1))
        self._axes = Axes(canvas)
        self._dots = {kind: canvas.line(kind) for kind in ("gone", "runs", "new")}
        self._tips = RunTips(canvas, "changes", MARGINS)
        self._titles = html("title"), html("title")
        self._legends = html("legend"), html("legend")
        self._verdicts = html("verdicts grow")
        self._back = self.button(
            "Back to the original",
            "Open the design that this one was made from. Both stay in the list",
            lambda: state.update(source=state.settings.source.parent, tab="fix"),
        )
        figures = self._dial.figure, self._tips.widget
        panels = zip(self._titles, figures, self._legends, strict=True)
        self.widget = box(
            "flat fix",
            box("column panel", self.add(FixForm(state)), self._back),
            *(box("column panel", *panel) for panel in panels),
            box("row outcome", self._verdicts, self.add(DesignLinks(state))),
        )

    def show(self) -> None:
        """Draw both designs and give both verdicts, each when it is ready."""
        state, s = self.state, self.state.settings
        sections: list[Section] | None = state.result("sections")
        flag(self._back, "hidden", s.source.parent is None)
        for figure in (self._dial.figure, self._tips.widget):
            flag(figure, "stale", sections is None or state.running("fix"))
        self._verdicts.value = self._outcome()
        if self.changed("sections", id(sections), s.source) and sections:
            before = s.source.before.design if s.source.before else None
            self._draw_radars(sections)
            self._draw_runs(sections[0].plane, before, s.design)

    def _draw_radars(self, sections: list[Section]) -> None:
        ratios = [section.values / section.limit for section in sections]
        self._dial.show([None, *ratios][-2:])
        label = STATISTICS[sections[0].statistic].label
        self._titles[0].value = heading("The radar", f"{label} ÷ its limit")
        keys = [key("whole", sections[0].limit_name)]
        if len(sections) > 1:
            keys[:0] = [key("before", "before", "dashed"), key("curve", "after")]
        self._legends[0].value = join(*keys)

    def _draw_runs(self, plane: Plane, before: Design | None, after: Design) -> None:
        before = before or after
        old, xy = plane.runs(before), plane.runs(after)
        if plane.direction:
            self._axes.show_plain(["along the defect", "across it"])
            reach = 1.04 * np.abs(np.vstack([old, xy])).max(axis=0).clip(min=0.1)
            old, xy = old / reach, xy / reach
        else:
            self._axes.show(after, plane.columns)
        step = self.state.settings.source.step
        if moved := bool(step and step.action == "improve" and before is not after):
            # A run may have changed in other factors only, as beside a mixture.
            kept = stayed = (before.points == after.points)[:, plane.columns].all(1)
        else:
            kept, stayed = _among(after, before), _among(before, after)
        same = "in place" if moved else "runs" if before is after else "kept"
        drawn, drawn_old = geometry.drawn_runs(len(xy)), geometry.drawn_runs(len(old))
        width = geometry.dot_width(len(drawn))
        groups: dict[str, tuple[Floats, float]] = {
            "gone": (old[drawn_old[~stayed[drawn_old]]], 0.7 * width),
            "runs": (xy[drawn[kept[drawn]]], width),
            "new": (xy[drawn[~kept[drawn]]], 0.9 * width),
        }
        for kind, (points, size) in groups.items():
            self._dots[kind].stroke_width = size
            put(self._dots[kind], geometry.strokes(points))
        self._tips.show(after, plane.columns, drawn, xy[drawn])
        self._titles[1].value = heading("The runs", plane.title(after))
        entries = (
            ("runs", kept, same, "round"),
            ("new", ~kept, "moved" if moved else "new", "square"),
            ("gone", ~stayed, "old positions" if moved else "left out", "round"),
        )
        self._legends[1].value = join(
            *(
                key(k, f"{m.sum():,} {w}", shape)
                for k, m, w, shape in entries
                if m.any()
            )
        )

    def _outcome(self) -> Markup:
        state, source = self.state, self.state.settings.source
        if failure := state.failure("fix"):
            return tag("p", tag("b", "⚠ Nothing was changed. ", kind="bad"), failure)
        if source.before is None:
            hint = "A fix adds a new design to the Design menu, and keeps this one."
            return join(self._line("Now", "diagnosis"), tag("p", hint, kind="note"))
        notes = [n for n in source.design.notes if n not in source.before.design.notes]
        return join(
            self._line("Before", "before"),
            self._line("After", "diagnosis"),
            tag("p", " ".join(spelled(n, as_field) for n in notes), kind="note"),
        )

    def _line(self, when: str, name: str) -> Markup:
        verdict = self.state.result(name)
        words = join(self.state.failure(name) or UPDATING)
        if verdict:
            sign, mood = ("✓ ", "good") if verdict.passed else ("✕ ", "bad")
            size = tag("span", f" {counted(len(verdict.design), 'run')}.", kind="soft")
            words = join(tag("b", sign, kind=mood), _in_brief(verdict), size)
        return tag("p", tag("b", when, kind="when"), words)


def _in_brief(verdict: Diagnosis) -> str:
    """Return the verdict with a count of its problems, and no p-value."""
    if major := sum(problem.severity == "major" for problem in verdict.problems):
        return f"The design fails, with {counted(major, 'major problem')}."
    if minor := len(verdict.problems):
        return f"The design passes, with {counted(minor, 'minor problem')}."
    return "The design passes."


def _among(design: Design, other: Design) -> Mask:
    """Tell which runs of `design` are runs of `other`."""
    rows = {row.tobytes() for row in other.points}
    return np.array([row.tobytes() in rows for row in design.points])
