"""Putting a defect of many factors into words."""

from collections.abc import Sequence

from ...analysis.formats import format_direction, format_names
from ...analysis.projection import Projection
from ...core.arrays import Floats
from ..messages import Description, planes
from ..severity import how_bad
from .defect import WideDefect


def describe_wide(
    defect: WideDefect,
    names: Sequence[str],
    unit: Floats,
    projection: Projection,
    scaled: bool,
) -> Description:
    """Say what the defect is.

    `names` and `unit` are those of the defect's columns. `scaled` tells that `unit` is
    not in the user's units.
    """
    both = format_names(names)
    if defect.kind == "dependence":
        follower = names[defect.follower]
        others = format_names([name for name in names if name != follower])
        # Which column was made from which cannot be told from the runs.
        return Description(
            "dependence",
            "dependence",
            f"{follower} can be {'' if defect.strength > 0.9 else 'partly '}predicted "
            f"from {others} (multiple correlation {defect.strength:.2f}).",
        )
    if defect.kind == "gap":
        return Description(
            "gap",
            "empty band",
            f"{both} together leave a band empty, "
            f"{projection.empty_share:.0%} of their domain, across the direction "
            f"{format_direction(defect.direction)}.",
        )
    if (mode := defect.sharp_mode) is None:
        where = f", faintly, along {format_direction(defect.direction)}"
    else:
        where = planes(names, unit, mode, scaled)
    return Description(
        "alignment",
        "planes",
        f"Runs line up in {both}{where}: that way, {how_bad(projection)}.",
    )
