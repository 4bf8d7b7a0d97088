"""Few messages to the browser, sent together: they cost more than the radar does."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any

import ipywidgets
import traitlets

_WAITING: ContextVar[list[ExitStack] | None] = ContextVar("waiting", default=None)


@contextmanager
def together() -> Iterator[None]:
    """Keep `held` messages until the end, so the browser does not take our core."""
    waiting: list[ExitStack] = []
    token = _WAITING.set(waiting)
    try:
        yield
    finally:
        _WAITING.reset(token)
        for each in waiting:
            each.close()


def held(widget: Any) -> AbstractContextManager[Any]:
    """Gather a widget's changes into one message, which `together` may delay."""
    waiting, stack = _WAITING.get(), ExitStack()
    stack.enter_context(widget.hold_sync())
    if waiting is None:
        return stack
    waiting.append(stack)
    return nullcontext()


def _absent() -> Any:
    # The style sheet does the work of layouts and styles, each a widget of its own.
    return traitlets.Any(None, read_only=True).tag(sync=True)


class Box(ipywidgets.Box):  # type: ignore[misc]
    """A container without a layout."""

    layout = _absent()


class HTML(ipywidgets.HTML):  # type: ignore[misc]
    """Markup without a layout or a style, whose changes are `held`."""

    layout, style = _absent(), _absent()

    def notify_change(self, change: Any) -> None:
        """Send a change."""
        with held(self) if self.comm else nullcontext():
            super().notify_change(change)
