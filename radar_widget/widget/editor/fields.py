"""Controls without a layout or a style, since a table may need a thousand of them."""

from typing import Any

import ipywidgets

from ..drawing.batching import absent
from ..part import classes, reachable


class Text(ipywidgets.Text):  # type: ignore[misc]
    """A text field."""

    layout, style = absent(), absent()


class Dropdown(ipywidgets.Dropdown):  # type: ignore[misc]
    """A menu."""

    layout, style = absent(), absent()


class ToggleButton(ipywidgets.ToggleButton):  # type: ignore[misc]
    """A button that stays down."""

    layout, style = absent(), absent()


def text_field(kind: str, label: str, example: str, tip: str, value: str = "") -> Any:
    """Return a text field with the classes in `kind`."""
    return Text(
        value,
        description=label,
        placeholder=example,
        tooltip=tip,
        _dom_classes=classes(kind),
    )


def refill(container: Any, children: Any) -> None:
    """Give a box other children, and close those that it no longer holds."""
    gone = [child for child in container.children if child not in children]
    container.children = tuple(children)
    for widget in reachable(gone):
        widget.close()
