"""Using a widget's controls, and reading its pictures, without a browser."""

import html
import re

import ipywidgets
import numpy as np

TABS = ("2D radar", "3D radar", "Compare", "Report and code")


def descendants(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from descendants(child)


class Screen:
    def __init__(self, widget):
        self.widget = widget

    def all(self, name):
        """Return the widgets with this label, or with the class rw-`name`."""
        return [
            each
            for each in descendants(self.widget)
            if name == getattr(each, "description", None)
            or f"rw-{name}" in each._dom_classes
        ]

    def __getitem__(self, name):
        return self.all(name)[0]

    def text(self, name):
        blocks = (w for w in descendants(self[name]) if isinstance(w, ipywidgets.HTML))
        markup = " ".join(block.value for block in blocks)
        return html.unescape(re.sub("<[^>]*>", "", markup))

    @property
    def error(self):
        return self.text("error")

    def open(self, title):
        self["tabs"].selected_index = TABS.index(title)

    def settle(self):
        """Wait for the background work, and for what it draws."""
        state = self.widget._state
        while True:
            with state.lock:
                jobs = state.pending()
            if not jobs:
                return
            assert jobs[0].over.wait(120)

    def marks(self, figure, colour):
        (found,) = (w for w in self.all(figure) if hasattr(w, "marks"))
        wanted = [f"var(--rw-{colour})"]
        return [m for m in found.marks if getattr(m, "colors", None) == wanted]

    def points(self, figure, colour, index=0):
        mark = self.marks(figure, colour)[index]
        xy = np.column_stack([mark.x, mark.y])
        return xy[~np.isnan(xy[:, 0])]

    def labels(self, figure):
        marks = self.marks(figure, "soft") + self.marks(figure, "ink")
        return [str(text) for mark in marks for text in getattr(mark, "text", ())]
