"""The colours and words that all pictures share."""

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, RED, GREY = "#0072b2", "#d55e00", "#777777"
ONE_DIRECTION, WHOLE_RADAR = "one direction", "whole radar"


def shortened(name: str, most: int = 32) -> str:
    """Return a name that fits beside an axis, with both of its ends."""
    if len(name) <= most:
        return name
    return f"{name[: most // 2]}…{name[len(name) - (most - 1) // 2 :]}"
