"""The verdict, in plain words."""

import ipywidgets
from markupsafe import Markup

from ...analysis.diagnosis import Diagnosis, Finding
from ...core.text import counted, shortened
from ...designs.gallery import GALLERY
from ..drawing.markup import join, tag
from ..model.state import State
from ..part import Part, box, classes, flag, html, sync

_SIGNS = {"failed": "✕", "minor": "✓", "passed": "✓", "waiting": "…"}
_NOTES_IN_VIEW = 4


class Banner(Part):
    """The headline, one finding in full, what was assumed, and the other findings."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._head, self._text = html("verdict grow"), html("explanation")
        self._show = self.button(
            "Show",
            "Move every view to this finding",
            self._show_finding,
            button_style="primary",
        )
        self._more = ipywidgets.ToggleButton(
            icon="caret-down",
            tooltip="Every finding, and what was searched",
            _dom_classes=classes("more"),
        )
        self._list = ipywidgets.Select(
            tooltip="Choose a finding to move every view to it",
            _dom_classes=classes("findings"),
        )
        self._tested = html("note")
        self._details = box("column hidden", self._list, self._tested)
        self.bind(self._more, lambda on: flag(self._details, "hidden", not on))
        self.bind(self._list, lambda i: state.choose(self._findings()[i]))
        self.widget = box(
            "column banner",
            box(
                "row top", self._head, box("row tight actions", self._show, self._more)
            ),
            self._text,
            self._details,
        )

    def show(self) -> None:
        """Show the verdict, or that it is on its way."""
        settings, failure = self.state.settings, self.state.failure("diagnosis")
        diagnosis: Diagnosis | None = self.state.result("diagnosis")
        findings, index = self._findings(), self._chosen()
        if not self.changed("all", settings.source, diagnosis, index, failure):
            return
        if diagnosis is None:
            n, d = settings.design.points.shape
            mood, notes = "waiting", settings.design.notes
            headline = f"Checking {counted(n, 'run')} of {d} factors…"
            headline = f"There is no verdict. {failure}" if failure else headline
        else:
            mood = "minor" if findings else "passed"
            mood = mood if diagnosis.passed else "failed"
            headline, notes = diagnosis.headline, tuple(diagnosis.notes)
        # The p-value at its end should not be split over two lines.
        words, bracket, p = headline.partition("(p ")
        sign = tag("span", _SIGNS[mood], kind="sign")
        self._head.value = join(sign, words, tag("span", bracket, p, kind="whole"))
        lines = []
        if findings:
            finding = findings[self._shown_index()]
            lines.append(tag("p", finding.headline, " ", finding.advice))
        elif diagnosis:
            lines.append(tag("p", diagnosis.tested))
        if hint := settings.source.look_for:
            lines.append(tag("p", f"About this example: {hint}", kind="note"))
        # Many notes would push the pictures off the screen.
        first, later = notes[:_NOTES_IN_VIEW], notes[_NOTES_IN_VIEW:]
        more = [f"({counted(len(later), 'more note')} under More.)"] * bool(later)
        lines.append(_note(" ".join([*first, *more])))
        self._text.value = join(*lines)
        self._tested.value = join(
            tag("p", diagnosis.tested if diagnosis and findings else ""),
            *map(_note, later),
        )
        self.widget._dom_classes = classes(f"column banner {mood}")
        self._list_findings(findings, index)
        flag(self._more, "hidden", not (findings or later))

    def _list_findings(self, findings: list[Finding], index: int | None) -> None:
        options = tuple(
            (f"{f.severity.capitalize()}: {shortened(f.headline, 400)}", i)
            for i, f in enumerate(findings)
        )
        sync(
            self._list, options=options, index=index, rows=min(6, max(2, len(findings)))
        )
        flag(self._list, "hidden", not findings)
        flag(self._show, "hidden", not findings)
        others = len(findings) - 1
        sync(self._more, description=f"{others:,} more" if others > 0 else "More")

    def _findings(self) -> list[Finding]:
        diagnosis = self.state.result("diagnosis")
        return list(diagnosis.findings) if diagnosis else []

    def _chosen(self) -> int | None:
        chosen = self.state.settings.finding
        return next((i for i, f in enumerate(self._findings()) if f is chosen), None)

    def _shown_index(self) -> int:
        """Return the chosen finding, else an example's own, else the worst."""
        if (chosen := self._chosen()) is not None:
            return chosen
        source = self.state.settings.source
        pair = GALLERY[source.label].pair if source.recipe else (0, 1)
        about = (i for i, f in enumerate(self._findings()) if f.columns == pair)
        return 0 if pair == (0, 1) else next(about, 0)

    def _show_finding(self) -> None:
        if findings := self._findings():
            self.state.choose(findings[self._shown_index()])


def _note(text: str) -> Markup:
    return tag("p", text, kind="note")
