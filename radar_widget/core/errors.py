"""Notes and errors that carry their facts, so that no code need read their words."""

from collections.abc import Sequence

from .text import cell


class Note(str):
    """A sentence on what was assumed or done, of a `kind`, about some columns."""

    kind: str
    names: tuple[str, ...]

    def __new__(cls, text: str, kind: str = "", names: Sequence[str] = ()) -> "Note":
        """Return the text with its facts."""
        note = super().__new__(cls, text)
        note.kind, note.names = kind, tuple(names)
        return note


class CellError(ValueError):
    """A bad value. A reader can name its cell as the file does, with `place`."""

    def __init__(self, before: str, row: int, name: str, after: str) -> None:
        super().__init__(before, row, name, after)
        self.row, self.name = int(row), name
        self.place = cell(row, name)

    def __str__(self) -> str:
        return f"{self.args[0]} at {self.place} {self.args[3]}"
