"""Using a widget's controls, and reading its pictures, without a browser."""

import base64
import html
import re
from datetime import UTC, datetime

import ipywidgets
import numpy as np
from numpy.testing import assert_array_equal

TABS = ("2D radar", "3D radar", "Fix", "Compare", "Export")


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

    def side(self, title):
        """Choose the third panel of the open tab."""
        self["side_3d" if self["tabs"].selected_index else "side"].label = title

    def unfold(self, name):
        self[f"unfold-{name}"].value = True

    def upload(self, kind, name, content):
        content = content.encode() if isinstance(content, str) else content
        file = {"name": name, "type": "", "size": len(content)}
        file["content"] = memoryview(content)
        self[f"{kind}-upload"].value = (file | {"last_modified": datetime.now(UTC)},)

    def settle(self):
        """Wait for the background work, and for what it draws."""
        state = self.widget._state
        while True:
            with state.lock:
                jobs = state.pending()
            if not jobs:
                return
            assert jobs[0].over.wait(120)

    def finish(self):
        """Wait for a fix, and open its result as a kernel does between cells."""
        self.settle()
        self.widget._state.follow_up()
        self.settle()

    def download(self, suffix):
        pattern = rf'download="([^"]*{suffix})" href="[^,]*,([^"]*)"'
        (tab,) = self["tabs"].children[self["tabs"].selected_index].children
        name, data = re.search(pattern, Screen(tab)["design-links"].value).groups()
        return name, base64.b64decode(data)

    def run_code(self, **names):
        """Run the code on show, and check that it gives the view on show."""
        self.open("Export")
        *lines, last = self.text("code").rpartition("rw.RadarWidget")
        exec(f"{lines[0]}again = rw.RadarWidget{last}", names)
        widget, again = self.widget, names["again"]
        again.close()
        assert_array_equal(again.design.unit, widget.design.unit)
        assert_array_equal(names["radar"].values, widget.radar2d.values)
        assert_array_equal(again.radar2d.values, widget.radar2d.values)
        assert (again.triplet, again.alpha) == (widget.triplet, widget.alpha)
        assert abs(again.angle - widget.angle) < 0.01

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
