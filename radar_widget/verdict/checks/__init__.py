"""The checks of the verdict, in the order in which they run.

Each sees what those before it found, and may explain it. So a cause comes after the
checks that show its symptoms.
"""

from . import (
    empty_ends,
    few_values,
    high_order,
    levels,
    projections,
    repeats,
    sensitivity,
    short_range,
    structures,
)

CHECKS = [
    sensitivity.CHECK,
    levels.CHECK,
    repeats.CHECK,
    few_values.CHECK,
    short_range.CHECK,
    projections.FACTORS,
    projections.PAIRS,
    projections.TRIPLETS,
    high_order.CHECK,
    structures.CHECK,
    empty_ends.CHECK,
]
