"""Taking results away: the report, and the Python that reproduces the view."""

import base64

import ipywidgets
from markupsafe import Markup

from ..drawing.markup import UPDATING, join, tag
from ..model.code import python_for
from ..model.saving import save_new
from ..model.state import State
from ..part import Part, box, classes, html, sync

_NAME = "radar-report.html"
_LINK = Markup(
    '<a download="{0}" href="data:text/html;charset=utf-8;base64,{1}">'
    "Download the report</a> to this computer, or save it where Python runs:"
)


class ExportTab(Part):
    """A link serves those on Binder or Voilà, who cannot reach the kernel's files."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._link, self._saved, self._code = (
            html("download"),
            html("saved"),
            html("code"),
        )
        self._path = ipywidgets.Text(
            value=_NAME,
            description="File",
            tooltip="End it in .html for a page, or in .json for data",
            _dom_classes=classes("report-path"),
        )
        self._save = self.button(
            "Save report", "Write a new file. None is ever replaced", self._write
        )
        what = tag("span", "one page with the verdict and its pictures", kind="soft")
        how = tag("span", "click to select it", kind="soft")
        self.widget = box(
            "column spaced",
            html("title", join("The report ", what)),
            self._link,
            box("row", self._path, self._save, self._saved),
            html("title", join("This view in Python ", how)),
            self._code,
        )

    def show(self) -> None:
        """Offer the report once there is a verdict, and write out the view."""
        state = self.state
        diagnosis, page = state.result("diagnosis"), state.result("report")
        sync(self._save, disabled=diagnosis is None)
        self._code.value = tag("pre", python_for(state.settings))
        if self.changed("verdict", diagnosis, state.error):
            self._saved.value = ""
        failure = state.failure("diagnosis") or state.failure("report")
        if self.changed("page", page, failure):
            self._link.value = (
                _LINK.format(_NAME, base64.b64encode(page.encode()).decode())
                if page
                else join(failure or UPDATING)
            )

    def _write(self) -> None:
        path = save_new(self.state.wait("diagnosis"), self._path.value.strip())
        self.state.update()  # which takes away an earlier error
        self._saved.value = join(
            tag("b", "✓ Saved ", kind="good"), str(path.absolute())
        )
