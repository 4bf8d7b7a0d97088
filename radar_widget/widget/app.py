"""The widget as a page of its own, for ``radar-widget app``."""

from typing import Any

from .drawing.markup import join, tag
from .main import RadarWidget
from .part import html


class RadarApp(RadarWidget):
    """Has a title and the page's width. With no design, it opens on the ways in."""

    _opens_on_start_page = True

    def __init__(self, design: Any = None, **options: Any) -> None:
        super().__init__(design, **options)
        purpose = "Check that the runs of a study cover its factors, and plan more."
        title = html(
            "app-title", join(tag("h1", "Uniformity radar"), tag("p", purpose))
        )
        self._screen.spare.append(title)
        self.children = [title, *self.children]
        self.add_class("rw-app")
