"""Opening a file, by upload or by path."""

import os
from typing import Any

import ipywidgets

from ...core.columns import column_list
from ..model.sources import File, Upload, from_user
from ..model.state import State
from ..part import Part, box, classes, html, sync
from .factor_form import FactorForm

_LIMIT = "Up to 9 MB. For more, give a path."  # Jupyter drops larger messages


class Drawer(Part):
    """The ways to open a file, above the form for the factors."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._upload = ipywidgets.FileUpload(
            tooltip="Delimited text, .xlsx or .npy, with a row for each run"
        )
        self._path = _field("Path", "design.csv", "A file where Python runs", "path")
        self._columns = _field(
            "Columns",
            "optional: a, b, c",
            "The factors, if the file cannot be read with all of its columns",
            "columns",
        )
        self._bounds = _field(
            "Bounds file",
            "optional: its path",
            "A table with each factor's name, minimum and maximum",
            "bounds",
        )
        self.bind(self._upload, self._uploaded)
        open_path = self.button("Open", "Open the file at this path", self._typed)
        self.widget = box(
            "column drawer",
            box(
                "row",
                box("row tight", self._upload, html("note", _LIMIT)),
                box("row tight grow by-path", self._path, open_path),
            ),
            box("row", self._columns, self._bounds),
            self.add(FactorForm(state)),
        )

    def _uploaded(self, files: Any) -> None:
        if files:
            sync(self._upload, value=())  # so that the same file can be sent again
            self._open(Upload(files[0]["name"], bytes(files[0]["content"])))

    def _typed(self) -> None:
        if not self._path.value.strip():
            raise ValueError("Type the path of a file, or upload one.")
        self._open(_as_path(self._path.value))

    def _open(self, file: File) -> None:
        options: dict[str, Any] = {}
        if self._columns.value.strip():
            options["columns"] = column_list(self._columns.value)
        if self._bounds.value.strip():
            options["bounds"] = _as_path(self._bounds.value)
        source = from_user(file, **options)
        self.state.statistic_chosen = False  # that choice was for another design
        self.state.update(source=source, aim=True)
        # They described this file, and must not be applied to the next.
        self._columns.value = self._bounds.value = ""


def _field(label: str, example: str, tip: str, kind: str) -> Any:
    return ipywidgets.Text(
        description=label,
        placeholder=example,
        tooltip=tip,
        _dom_classes=classes(f"{kind} grow"),
    )


def _as_path(text: str) -> str:
    return os.path.expanduser(text.strip().strip('"'))  # Windows copies it in quotes
