"""Putting a defect of many factors into words."""

from collections.abc import Sequence

import numpy as np

from ....core.arrays import Floats
from ....core.text import listing
from ...formats import format_direction, format_relation
from ...projection import Projection
from .defect import WideDefect


def describe_wide(
    defect: WideDefect,
    names: Sequence[str],
    unit: Floats,
    projection: Projection,
    scaled: bool,
) -> tuple[str, str, str]:
    """Return the cause, the headline and the advice.

    `names` and `unit` are those of the defect's columns. `scaled` tells that `unit` is
    not in the user's units.
    """
    n, scale = len(unit), " (each scaled to [0, 1])" if scaled else ""
    if defect.kind == "dependence":
        follower = names[defect.follower]
        others = listing([name for name in names if name != follower], 10)
        # Which column was made from which cannot be told from the runs.
        return (
            "dependence",
            f"{follower} can be {'' if defect.strength > 0.9 else 'partly '}predicted "
            f"from {others} (multiple correlation {defect.strength:.2f}).",
            "Their effects will be hard to tell apart. If one is a response or is "
            f"computed from the others, leave it out; else shuffle {follower}.",
        )
    if defect.kind == "gap":
        return (
            "empty band",
            f"{listing(names)} together leave a band empty, "
            f"{projection.empty_share:.0%} of their domain, across the direction "
            f"{format_direction(defect.direction)}.",
            "Add runs in the band, or check whether a constraint or failed runs "
            "emptied it.",
        )
    assert defect.wave is not None
    if defect.relation is None:
        where = f"faintly, along {format_direction(defect.direction)}"
    else:
        height = unit @ defect.wave
        mean = np.exp(2j * np.pi * height).mean()
        count = len(np.unique(np.rint(height - np.angle(mean) / (2 * np.pi))))
        where = (
            f"{'on' if abs(mean) > 0.98 else 'near'} "
            f"{f'{count} parallel planes' if count > 1 else 'one plane'} of constant "
            f"{format_relation(defect.relation, names)}{scale}"
        )
    worth = round(projection.effective_runs)
    like = f"{worth:,} random ones" if worth > 1 else "a single one"
    size = f": that way, the {n:,} runs act like {like}" if worth < 0.9 * n else ""
    return (
        "planes",
        f"Runs line up in {listing(names)}, {where}{size}.",
        "A response that varies this way is sampled coarsely. Shuffle the order of "
        "one of these columns.",
    )
