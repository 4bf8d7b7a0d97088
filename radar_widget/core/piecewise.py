"""The law of a projection of a box, in four dimensions and more.

The textbook sum over the 2**d corners cancels catastrophically when components are
small. Here the distribution function is kept as polynomial pieces, each written
about its own left end, and is averaged over one component at a time, smallest first.
Each difference is then divided by a width as large as any before it, which is stable.
"""

import numpy as np

from .arrays import Floats

# A component this small, beside a largest one of 1, moves the law by less than itself.
NEGLIGIBLE = 1e-13


def box_cdf(z: Floats, widths: Floats) -> Floats:
    """Return P(widths · X <= z) for X uniform on [-1, 1]^d. The largest width is 1."""
    knots = np.zeros(1)
    pieces = np.ones((1, 1))  # [power][piece]; piece i starts at knots[i]
    for width in np.sort(widths[widths > NEGLIGIBLE]):
        integral = _integrate(knots, pieces)
        new = np.unique(np.concatenate([knots - width, knots + width]))
        ahead = _restate(knots, integral, new, width)
        behind = _restate(knots, integral, new, -width)
        knots, pieces = new, (ahead - behind) / (2 * width)
    z = np.clip(z, knots[0], knots[-1])
    piece = np.searchsorted(knots[:-1], z, side="right") - 1
    offset = z - knots[piece]
    total = np.zeros(z.shape)
    for coefficients in pieces[::-1]:
        total = total * offset + coefficients[piece]
    return total


def _integrate(knots: Floats, pieces: Floats) -> Floats:
    powers = np.arange(1, len(pieces) + 1)[:, None]
    higher = pieces / powers
    areas = (higher[:, :-1] * np.diff(knots) ** powers).sum(axis=0)
    return np.vstack([np.concatenate([[0.0], np.cumsum(areas)]), higher])


def _restate(knots: Floats, pieces: Floats, new: Floats, shift: float) -> Floats:
    """Return the pieces of x -> f(x + shift), written about the `new` knots."""
    # Comparing with the very sums that made `new` keeps rounding out of the choice.
    moved = knots - shift
    piece = np.searchsorted(moved, new, side="right") - 1
    result: Floats = np.where(piece >= 0, pieces[:, piece], 0.0)
    offset = new - moved[piece]
    for start in range(len(result) - 1):  # Taylor's shift, by Horner's rule
        for power in range(len(result) - 2, start - 1, -1):
            result[power] += offset * result[power + 1]
    return result
