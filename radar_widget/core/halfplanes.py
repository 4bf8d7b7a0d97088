"""The covariance of the radar's Gaussian limit, from the areas of polygons."""

import math
from numbers import Real

Point = tuple[float, float]
_SQUARE: list[Point] = [(-1, -1), (1, -1), (1, 1), (-1, 1)]


def halfplane_covariance(
    angle1: float, offset1: float, angle2: float, offset2: float
) -> float:
    """Covariance of the limiting field between two half-planes.

    As the number of runs grows, the radar's statistic tends to that of a Gaussian field
    over half-planes. Its covariance is P(A ∩ B) - P(A) P(B), for a point uniform on
    [-1, 1]²: equation (4) of the paper. A half-plane holds the points whose projection
    on the direction at its angle is under its offset.

    Parameters
    ----------
    angle1, offset1, angle2, offset2 : float
        Angles are in degrees.

    Returns
    -------
    float
        The covariance.

    References
    ----------
    J. Franco, L. Carraro, O. Roustant and A. Jourdan, "A radar-shaped statistic for
    testing and visualizing uniformity properties in computer experiments", 2008,
    HAL hal-00256176.

    Examples
    --------
    >>> round(halfplane_covariance(0, 0, 45, 0), 12)
    0.125
    """
    for value in (angle1, offset1, angle2, offset2):
        if not (isinstance(value, Real) and math.isfinite(value)):
            raise ValueError(f"Angles and offsets must be finite numbers: {value!r}.")
    first, second = _cut(_SQUARE, angle1, offset1), _cut(_SQUARE, angle2, offset2)
    both = _cut(first, angle2, offset2)
    return _share(both) - _share(first) * _share(second)


def _cut(polygon: list[Point], angle: float, offset: float) -> list[Point]:
    """Return the part of a convex polygon that lies in a half-plane."""
    c, s = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    kept = []
    for (x0, y0), (x1, y1) in _edges(polygon):
        h0, h1 = c * x0 + s * y0 - offset, c * x1 + s * y1 - offset
        if h0 <= 0:
            kept.append((x0, y0))
        if (h0 <= 0) != (h1 <= 0):
            t = h0 / (h0 - h1)
            kept.append((x0 + t * (x1 - x0), y0 + t * (y1 - y0)))
    return kept


def _share(polygon: list[Point]) -> float:
    """Return a polygon's share of the square, by the shoelace formula."""
    return sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in _edges(polygon)) / 8


def _edges(polygon: list[Point]) -> list[tuple[Point, Point]]:
    return list(zip(polygon, polygon[1:] + polygon[:1], strict=True))
