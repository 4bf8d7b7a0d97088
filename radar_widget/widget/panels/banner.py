"""The verdict in a line or two, with a button that shows and one that mends."""

from typing import Any

import ipywidgets
from markupsafe import Markup

from ...analysis.diagnosis import Diagnosis, Problem
from ...core.errors import is_doubt, spelled
from ...core.text import counted, shortened
from ...designs.design import Design
from ..drawing.markup import join, tag
from ..model.fields import as_field
from ..model.settings import view_of
from ..model.state import State
from ..model.steps import step_for
from ..part import Part, box, classes, flag, html, sync

_SIGNS = {"failed": "✕", "passed": "✓", "waiting": "…"}
_LISTED = 12  # problems under Details


class Banner(Part):
    """The headline and one problem. The others, and the notes, unfold."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._head, self._note = html("verdict"), html("note aside grow")
        self._doubt = html("doubt")
        self._actions = ProblemButtons(state)
        self._more = ipywidgets.ToggleButton(
            description="Details",
            icon="caret-down",
            tooltip="Every problem, what was searched, and what was assumed",
            _dom_classes=classes("more"),
        )
        self.bind(self._more, self._unfold)
        self._details: Details | None = None
        buttons = box("row tight actions", self.add(self._actions), self._more)
        below = box("row top", self._note, buttons)
        self.widget = box("column banner", self._doubt, self._head, below)

    def show(self) -> None:
        """Show the verdict, or that it is on its way."""
        settings, failure = self.state.settings, self.state.failure("diagnosis")
        diagnosis: Diagnosis | None = self.state.result("diagnosis")
        if not self.changed(
            "all", settings.source, diagnosis, settings.finding, failure, settings.tab
        ):
            return
        problem = self._lead(diagnosis)
        if diagnosis is None:
            n, d = settings.design.points.shape
            mood, headline = "waiting", f"Checking {counted(n, 'run')} of {d} factors…"
            headline = f"There is no verdict. {failure}" if failure else headline
        else:
            mood = "passed" if diagnosis.passed else "failed"
            headline = diagnosis.headline
        what = problem.headline if problem else ""
        if diagnosis and not problem:
            what = diagnosis._worth
        sign = tag("span", _SIGNS[mood], kind="sign")
        self._head.value = tag("p", sign, tag("b", headline), " ", what, tip=what)
        # A doubt about the file comes before any finding, and a guess stays in view.
        doubts, notes = _notes(settings.design)
        if (parent := settings.source.parent) and settings.tab == "fix":
            inherited = _notes(parent.design)[1]  # the tab tells what was done
            notes = [note for note in notes if note in inherited]
        self._doubt.value = tag("p", tag("b", "⚠ "), " ".join(doubts)) if doubts else ""
        aside = " ".join(notes) or settings.source.look_for
        count = f"{counted(len(notes), 'note')}: " if notes[1:] else ""
        self._note.value = tag("p", count, aside, tip=aside)
        self.widget._dom_classes = classes(f"column banner {mood}")
        self._actions.offer(problem)

    def _lead(self, diagnosis: Diagnosis | None) -> Problem | None:
        """Return the problem that was last shown, else the worst."""
        problems = diagnosis.problems if diagnosis else ()
        chosen = (p for p in problems if p.worst is self.state.settings.finding)
        return next(chosen, problems[0] if problems else None)

    def _unfold(self, opened: bool) -> None:
        with self.state.lock:
            if self._details is None:
                self._details = Details(self.state)
                self.widget.children += (self.add(self._details),)
                self._details.refresh("settings")
            flag(self._details.widget, "hidden", not opened)


def _notes(design: Design) -> tuple[list[str], list[str]]:
    """Return the doubts about a design's file, and its other notes, guesses first."""
    doubts, others = list[str](), list[str]()
    for note in sorted(
        design.notes, key=lambda note: note not in design.space._resolved.notes
    ):
        (doubts if is_doubt(note) else others).append(spelled(note, as_field))
    return doubts, others


class ProblemButtons(Part):
    """Show moves every view to a problem. The other button follows its advice."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._problem: Problem | None = None
        self._show = self.button("Show", "Move every view to this problem", self._move)
        self._fix = self.button("Fix", "", self._mend, _dom_classes=classes("remedy"))
        self.widget = box("row tight", self._show, self._fix)

    def offer(self, problem: Problem | None) -> None:
        """Stand for a problem, or for none."""
        self._problem = problem
        remedy = (
            problem.remedy if problem and "fix" in self.state.settings.tabs else None
        )
        flag(self._show, "hidden", problem is None)
        flag(self._fix, "hidden", remedy is None)
        if problem and remedy:
            tip = f"{remedy.label}. Adds a design to the menu, and keeps this one"
            style = "primary" if problem.severity == "major" else ""
            words = shortened(remedy.label, 36)
            sync(self._fix, description=words, tooltip=tip, button_style=style)

    def _move(self) -> None:
        if self._problem:
            self.state.update(**view_of(self._problem.worst, self.state.settings))

    def _mend(self) -> None:
        if self._problem and self._problem.remedy:
            step = step_for(self._problem.remedy)
            # A declaration moves no run, so there is no before and after to see.
            tab = self.state.settings.tab if step.action == "declare" else "fix"
            self.state.update(step=step, tab=tab)


class Details(Part):
    """Each problem with its buttons, then what was searched and assumed."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._rows: list[tuple[Any, Any, ProblemButtons]] = []
        self._list, self._text = box("column problems"), html("explanation")
        self.widget = box("column details", self._list, self._text)

    def show(self) -> None:
        """List the problems."""
        source = self.state.settings.source
        diagnosis: Diagnosis | None = self.state.result("diagnosis")
        if not self.changed("all", source, diagnosis):
            return
        problems = diagnosis.problems if diagnosis else ()
        while len(self._rows) < min(len(problems), _LISTED):
            words, buttons = html("grow"), ProblemButtons(self.state)
            row = box("row top problem", words, self.add(buttons))
            self._rows.append((row, words, buttons))
            self._list.children += (row,)
        for i, (row, words, buttons) in enumerate(self._rows):
            flag(row, "hidden", i >= len(problems))
            if i < len(problems):
                grade = tag("b", f"{problems[i].severity.capitalize()}: ")
                advice = tag("span", problems[i]._advice_in("widget"), kind="soft")
                words.value = join(grade, problems[i].headline, " ", advice)
                buttons.offer(problems[i])
        lines = []
        if more := len(problems[_LISTED:]):
            lines.append(
                f"The report, under Export, has {counted(more, 'more problem')}."
            )
        if diagnosis:
            lines.append(diagnosis._worth)
        if source.look_for:
            lines.append(f"About this example: {source.look_for}")
        lines += [diagnosis.tested] if diagnosis else []
        lines += [spelled(n, as_field) for n in (diagnosis or source.design).notes]
        self._text.value = Markup().join(tag("p", line, kind="note") for line in lines)
