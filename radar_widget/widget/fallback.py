"""The verdict as text, for where widgets cannot draw: GitHub, or a static export."""

import os
from typing import Any

from .drawing.markup import tag
from .model.painter import Event, describe
from .model.state import State

_PATIENCE = 30.0  # seconds that a notebook run by a program waits for the verdict


def verdict_text(state: State, wait: bool) -> str:
    """Return the verdict, or a description of the design if it is not known yet."""
    try:
        diagnosis = (
            state.wait("diagnosis", _PATIENCE) if wait else state.result("diagnosis")
        )
    except Exception as error:
        return f"There is no verdict. {describe(error)}"
    if diagnosis is None:
        return f"{state.settings.design!r}\nThe verdict was not ready at this point."
    return repr(diagnosis)


def in_voila() -> bool:
    """Tell whether Voilà started this kernel."""
    return os.environ.get("SERVER_SOFTWARE", "").startswith("voila")


def is_watched() -> bool:
    """Tell whether a person waits for the picture, and not a program for a file."""
    from IPython.core.getipython import get_ipython

    kernel = getattr(get_ipython(), "kernel", None)
    if kernel is None:
        return False
    request = kernel.get_parent().get("content", {})
    return in_voila() or bool(request.get("allow_stdin", True))


class TextCopy:
    """A second output that follows the verdict. A widget that draws hides it.

    Updating the widget's own output instead would build its views a second time.
    """

    def __init__(self, state: State, name: str) -> None:
        self._state, self._kind = state, f"text-{name}"
        self._shown: tuple[Any, ...] = ()
        self.style = (
            f".rw-{self._kind}, .jp-OutputArea-child:has(.rw-{self._kind})"
            "{ display: none !important }"
        )

    def display(self) -> None:
        """Add the output to the running cell."""
        with self._state.lock:
            self._publish(update=False)

    def refresh(self, event: Event) -> None:
        """Bring the outputs up to date, if there are any."""
        if self._shown and self._shown != self._subject():
            self._publish(update=True)

    def _subject(self) -> tuple[Any, ...]:
        return self._state.settings.design, self._state.result("diagnosis")

    def _publish(self, update: bool) -> None:
        from IPython.display import display

        self._shown, text = self._subject(), verdict_text(self._state, wait=False)
        data = {"text/plain": text, "text/html": str(tag("pre", text, kind=self._kind))}
        display(data, raw=True, display_id=self._kind, update=update)  # type: ignore[no-untyped-call]
