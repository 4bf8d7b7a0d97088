"""Putting a defect of a pair or a triplet into words."""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats
from ...core.text import listing
from ..formats import format_direction, format_relation
from .locate import Defect
from .severity import CORRELATION, Message, acts_like, has_one_band, size_of

_HARMLESS = "This is more than chance, but too small to matter for most studies."


def describe(
    names: Sequence[str],
    unit: Floats,
    defect: Defect,
    correlation: float,
    distinct: int,
    scaled: bool,
) -> Message:
    """Name the likeliest cause of a defect.

    `correlation` is zero unless it is significant. `distinct` counts the different
    rows of these columns. `scaled` tells that `unit` is not in the user's units.
    """
    projection, n, both = defect.projection, len(unit), listing(names)
    along = f"along {format_direction(projection.direction)}"
    worth = f"{along}, {acts_like(projection)}"
    if abs(correlation) > 0.99:
        how = "copies" if correlation > 0 else "mirror images"
        return Message(
            "copied columns",
            f"{both} are {how} of each other, or nearly: the runs lie on a diagonal "
            f"(correlation {correlation:.3f}).",
            "Their effects cannot be told apart. Remove one if it is a copy or a "
            "response; else shuffle the order of one of them.",
        )
    if distinct < 0.8 * n:
        return Message(
            "repeated values",
            f"{both} repeat their values together: {distinct:,} combinations are "
            f"distinct among {n:,} runs.",
            "If the plan repeats them on purpose, as Saltelli's does, check its base "
            "sample instead. If not, sample them again.",
        )
    gaps = defect.statistic == "greenwood"
    if abs(correlation) > CORRELATION or (correlation and not gaps):
        return Message(
            "correlation",
            f"{both} are correlated (r = {correlation:.2f}): {along}, "
            f"{projection.misplaced_share:.0%} of the runs are misplaced.",
            "Their effects will be hard to tell apart. If one is a response, leave it "
            "out; else shuffle one of them, or sample again with low correlation.",
        )
    advice = None if size_of(projection) > 1 else _HARMLESS
    if defect.wave is not None or (gaps and not has_one_band(projection)):
        shape = "lines" if len(names) == 2 else "planes"
        where = _planes(names, unit, defect, shape)
        if where and scaled:
            where += " (each scaled to [0, 1])"
        return Message(
            shape,
            f"Runs line up in {both}{where}: {worth}.",
            advice
            or "A response that varies this way is sampled coarsely. Scramble the "
            "sequence (with a new seed, if it is scrambled), or shuffle the order of "
            "one of these columns.",
        )
    if has_one_band(projection):
        return Message(
            "empty band",
            f"{both} leave a band empty, {projection.empty_share:.0%} of their domain: "
            f"{worth}.",
            advice
            or "Add runs in the band, or check whether a constraint or failed runs "
            "emptied it.",
        )
    return Message(
        "uneven",
        f"{both} are unevenly filled together: {along}, "
        f"{projection.misplaced_share:.0%} of the runs are misplaced.",
        advice or "Add runs where they are sparse, or sample the design again.",
    )


def _planes(names: Sequence[str], unit: Floats, defect: Defect, shape: str) -> str:
    if defect.wave is None or defect.relation is None:
        return ""
    height = unit @ defect.wave
    mean = np.exp(2j * np.pi * height).mean()
    count = len(np.unique(np.rint(height - np.angle(mean) / (2 * np.pi))))
    where = f"{count} parallel {shape}" if count > 1 else f"one {shape[:-1]}"
    relation = format_relation(defect.relation, names)
    return f", {'on' if abs(mean) > 0.98 else 'near'} {where} of constant {relation}"
