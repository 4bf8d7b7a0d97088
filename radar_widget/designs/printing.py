"""Wrapping what designs and results print."""

import textwrap
from collections.abc import Sequence


def paragraph(text: str, first: str = "", rest: str = "") -> str:
    """Wrap `text` for a terminal, with control characters made harmless."""
    safe = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    return textwrap.fill(
        safe,
        88,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def note_lines(notes: Sequence[str]) -> list[str]:
    """Return a wrapped paragraph for each note."""
    return [paragraph(note, "  Note: ", "    ") for note in notes]
