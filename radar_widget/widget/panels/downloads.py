"""Links that download through the browser, as one must on Binder and in the app."""

import base64
import re

from markupsafe import Markup

from ..drawing.markup import UPDATING, join, tag
from ..model.state import State
from ..part import Part, html

_LINK = Markup('<a class="rw-link {}" download="{}" href="data:{};base64,{}">{}</a>')
_TYPES = {
    ".csv": "text/csv",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".html": "text/html;charset=utf-8",
}


def link(
    words: str, stem: str, suffix: str, content: bytes, main: bool = False
) -> Markup:
    """Return a link that looks like a button and holds its file."""
    data = base64.b64encode(content).decode()
    return _LINK.format("rw-main" * main, stem + suffix, _TYPES[suffix], data, words)


class DesignLinks(Part):
    """The design on show, as CSV and as a workbook."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.widget = html("download design-links")

    def show(self) -> None:
        """Offer the files once they are written, and not while a fix is on its way."""
        settings, failure = self.state.settings, self.state.failure("files")
        files = None if self.state.running("fix") else self.state.result("files")
        if not self.changed("files", settings.source, id(files), failure):
            return
        label = re.sub(r"\.(csv|tsv|txt|dat|xlsx|npy)\b", "", settings.source.label)
        stem = "-".join(re.findall(r"\w+", label))[:100] or "design"
        self.widget.value = (
            join(
                link("Download design (CSV)", stem, ".csv", files[".csv"], main=True),
                link("Workbook", stem, ".xlsx", files[".xlsx"]),
            )
            if files
            else tag("span", failure or UPDATING, kind="waiting-link")
        )
