"""What the commands print, and their exit codes."""

import os
import sys

from ..core.text import paragraph

PASSED, FAILED, BAD_INPUT, BROKEN, INTERRUPTED = 0, 1, 2, 3, 130


def show(text: str) -> None:
    """Print to a reader who may have left."""
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        # The reader has seen enough, as `head` does. The exit code still counts.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def one_line(text: str) -> str:
    """Return text with its control characters made harmless."""
    return " ".join(paragraph(text).splitlines())


def stop(message: str, code: int) -> int:
    """Print an error, and return the exit code."""
    print(f"radar-widget: {one_line(message)}", file=sys.stderr)
    return code
