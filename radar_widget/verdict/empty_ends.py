"""A factor that stops short of a bound that was given, as when failed runs are removed.

The radars of one factor are weak at its ends, so a pair may show this first, and under
another name. Nothing here is a test with a share of the level: it renames what the
search found, or makes a note.
"""

from ..core.arrays import Floats
from ..designs.design import Design
from ..designs.factors import DiscreteFactor

_RARE = 0.01  # at any end of any factor
_WIDE = 0.1  # of the range


def empty_ends(design: Design, points: Floats, unit: Floats) -> dict[int, str]:
    """Return, by column, a note on each end that these runs leave empty."""
    n, domain = len(unit), design.space._resolved.domain
    given = [
        j
        for j, factor in enumerate(design.space._resolved.factors)
        if factor.bounded
        and not (factor.guessed or isinstance(factor, DiscreteFactor))
        and domain.over([j]).is_box
    ]
    ends = {}
    for j in given:
        share, side, last = max(
            (unit[:, j].min(), "below", points[:, j].min()),
            (1 - unit[:, j].max(), "above", points[:, j].max()),
        )
        if share >= _WIDE and 2 * len(given) * (1 - share) ** n < _RARE:
            ends[j] = (
                f"No run has {design.names[j]} {side} {last:.4g}, which leaves "
                f"{share:.0%} of its range empty. Check its bounds, and whether failed "
                "runs were removed."
            )
    return ends
