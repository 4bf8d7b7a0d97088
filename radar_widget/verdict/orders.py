"""What the search does at each order: in single factors, pairs and triplets."""

from collections.abc import Mapping
from typing import NamedTuple

RADARS = ("ks", "greenwood")  # misplaced mass, and gaps


class Order(NamedTuple):
    """The search of so many columns at a time."""

    weights: Mapping[str, int]  # by which its tests share the chance of a false alarm
    work: float  # its part of the progress bar
    angles: tuple[int, ...] = (1,)  # of the radars, from fine to coarse
    reaches: tuple[int, ...] = (0,)  # of the Fourier sums
    # Waves nearly as fine as the runs do no harm, and good designs are full of them.
    runs_per_mode: int = 1


ORDERS = {
    1: Order({"ks": 10, "greenwood": 7}, work=0.05),
    2: Order(
        {"ks": 13, "greenwood": 15, "fourier": 12, "correlation": 10},
        work=0.2,
        angles=(360, 180, 60, 12),
        reaches=(32, 10, 4, 2),
        runs_per_mode=10,
    ),
    3: Order(
        {"ks": 8, "greenwood": 10, "fourier": 15},
        work=0.6,
        angles=(40, 20, 12, 8),
        reaches=(10, 5, 3, 2),  # RANDU's planes need 9
        runs_per_mode=4,
    ),
}
