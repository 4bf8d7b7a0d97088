"""The one form for a design's file, its bounds, its factors and its constraints."""

import os
from collections.abc import Callable
from typing import Any

import ipywidgets

from ...core.columns import column_list
from ..model.fields import as_typed
from ..model.sources import File, Source, Upload, edited, file_name, from_user
from ..model.state import State
from ..part import Part, box, classes, flag, html, sync
from .factor_form import FactorTable
from .upload import UPLOAD_LIMIT, UploadButton

_READING = ("columns", "sheet", "encoding", "sep", "header", "discrete", "transpose")
_WORDS = {"yes": True, "no": False}


class FileSlot(Part):
    """A file that is either uploaded or named. Either act applies the form."""

    def __init__(
        self, state: State, label: str, example: str, apply: Callable[[], object]
    ) -> None:
        super().__init__(state)
        self._apply = apply
        self._file: File | None = None
        kind = label.lower()
        self._path = _field(label, example, "Where Python runs", f"{kind}-path")
        tip = f"Upload the {kind} from this computer"
        upload = UploadButton(state, self._uploaded, tip=tip, kind=f"{kind}-upload")
        self.on_enter(self._path, apply)
        self.widget = box("row tight grow slot", self._path, self.add(upload))

    @property
    def file(self) -> File | None:
        """The upload whose name is in the field, else the path that is."""
        text = self._path.value.strip().strip('"')  # Windows copies it in quotes
        if self._file is not None and text == file_name(self._file):
            return self._file
        return os.path.expanduser(text) or None

    def fill(self, file: File | None) -> None:
        """Hold a file, or none."""
        self._file = file
        sync(self._path, value="" if file is None else file_name(file))

    def _uploaded(self, upload: Upload) -> None:
        self.fill(upload)
        self._apply()


class FileForm(Part):
    """It describes the design on show, until another file is put in it."""

    events = ("settings",)

    def __init__(self, state: State, done: Callable[[], object]) -> None:
        super().__init__(state)
        self._done, self._page = done, ""
        self._design = FileSlot(state, "Design", "a path, or upload", self._apply)
        self._bounds = FileSlot(
            state, "Bounds", "optional: a file of names, minima, maxima", self._apply
        )
        self._fields = fields = {
            "columns": _field("Columns", "all, or a, b, c", "The factors", "columns"),
            "sheet": _field("Sheet", "automatic", "Of a workbook", "sheet"),
            "encoding": _field("Encoding", "automatic", "Such as cp932", "encoding"),
            "sep": _field(
                "Separator",
                "automatic",
                "A character, tab, space, or none between digits",
                "sep",
            ),
            "header": _field(
                "Header",
                "automatic",
                "Is there a row of names? Yes, no, or its row, counted from 0",
                "header",
            ),
            "discrete": _field(
                "Levels",
                "none, or a, b",
                "Factors with a few levels, or words",
                "discrete",
            ),
            "transpose": ipywidgets.Checkbox(
                description="A column for each run", indent=False
            ),
            "constraints": _field(
                "Constraints",
                "none, or a + b <= 1; t_in < t_out",
                "Inequalities in your own names and units, with semicolons between",
                "constraints",
            ),
            "mixture": _field(
                "Mixture", "none, or a, b, c", "Factors with a fixed sum", "mixture"
            ),
        }
        for field in fields.values():
            if isinstance(field, ipywidgets.Text):
                self.on_enter(field, self._apply)
        self._table = FactorTable(state, self._apply)
        self._reading = box("row reading", *(fields[name] for name in _READING))
        apply = self.button(
            "Apply", "Check the design as described here", self._apply,
            button_style="primary",
        )  # fmt: skip
        self.widget = box(
            "column spaced drawer form",
            box("row", self.add(self._design), self.add(self._bounds)),
            self._reading,
            self.add(self._table),
            box("row", fields["constraints"], fields["mixture"]),
            box("row", apply, html("note grow", UPLOAD_LIMIT), self._table.pager),
        )

    def turn_to(self, page: str) -> None:
        """Show the fields for a file ("open"), those for its "factors", or neither."""
        flag(self.widget, "hidden", page not in ("open", "factors"))
        for part in (self._design.widget, self._reading):
            flag(part, "hidden", page != "open")
        for part in (self._table.widget, self._table.pager):
            flag(part, "hidden", page != "factors")
        self._page = page

    def show(self) -> None:
        """Start afresh on another design. After an error, what was typed stays."""
        source = self.state.settings.source
        if not self.changed("source", source):
            return
        self._design.fill(source.file)
        self._bounds.fill(source.bounds_file)
        described = source.design.space._options()
        for name, field in self._fields.items():
            given = (source.options if name in _READING else described).get(name)
            sync(field, value=_shown(name, given))
        self._filled = self._values()

    def _values(self) -> dict[str, Any]:
        values = {name: field.value for name, field in self._fields.items()}
        return values | {"bounds": self._bounds.file}

    def _apply(self) -> None:
        source, values = self.state.settings.source, self._values()
        touched = {name for name in values if values[name] != self._filled[name]}
        file = self._design.file if self._page == "open" else source.file
        if file is not None and file != source.file:
            # What was filled in for the last design does not describe this one.
            new = from_user(file, **_options({name: values[name] for name in touched}))
        elif file is not None and touched & set(_READING):
            kept = {k: v for k, v in source.options.items() if k not in touched}
            names = {*touched, "bounds", "constraints", "mixture"}
            given = _options({name: values[name] for name in names})
            new = from_user(file, source.label, **kept | given)
            edits = self._table.edits_after_reading(new.design, "columns" in touched)
            if edits and not values["bounds"]:
                new = _described(new, edits, given)
        elif source.recipe:
            raise ValueError("Upload the design too, or type its path.")
        elif self._page == "open" and touched & set(_READING):
            raise ValueError(
                "These fields are for a file. For this design, use Factors…"
            )
        else:
            edits, given = self._table.edits(), _options(values)
            new = _described(source, edits, given, "bounds" in touched)
        if new.file != source.file:
            self.state.statistic_chosen = False  # that choice was for another design
        self.state.update(source=new, aim=True)
        self._done()


def _described(
    source: Source, edits: dict[str, Any], given: dict[str, Any], file: bool = False
) -> Source:
    """Return the same runs as the form describes them. No file is read again."""
    if file:
        edits.pop("bounds", None)
    # A constraint that is a function cannot be shown, or taken away, here.
    old = source.design.space._options().get("constraints", ())
    given["constraints"] = [*given.get("constraints", ()), *filter(callable, old)]
    names = ("constraints", "mixture", *["bounds"] * file)
    return edited(source, edits | {k: given[k] for k in names if given.get(k)})


def _options(values: dict[str, Any]) -> dict[str, Any]:
    """Return the options that the fields' values stand for."""
    options = {}
    for name, given in values.items():
        value = given.strip() if isinstance(given, str) else given
        if not value:
            continue
        if name in ("columns", "mixture", "discrete"):
            value = column_list(value)
        elif name == "constraints":
            value = [text.strip() for text in value.split(";") if text.strip()]
        elif name == "header":
            value = (
                int(value) if value.isdecimal() else _WORDS.get(value.lower(), value)
            )
        elif name == "sep" and value == "none":
            value = ""
        options[name] = value
    return options


def _shown(name: str, value: Any) -> Any:
    """Return an option as its field holds it."""
    if name == "transpose":
        return bool(value)
    if value is None or name in ("sheet", "encoding", "sep", "header"):
        return as_typed(name, value)
    parts = [value] if isinstance(value, str | int) or callable(value) else value
    texts = [str(part) for part in parts if not callable(part)]
    if name == "constraints":
        return "; ".join(texts)
    return ", ".join(f'"{text}"' if "," in text else text for text in texts)


def _field(label: str, example: str, tip: str, kind: str) -> Any:
    return ipywidgets.Text(
        description=label,
        placeholder=example,
        tooltip=tip,
        _dom_classes=classes(f"{kind} grow"),
    )
