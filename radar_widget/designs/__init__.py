"""Generators of designs in the unit cube."""

from .generators import (
    factorial,
    faure,
    halton,
    latin_hypercube,
    lattice,
    orthogonal_array,
    random,
    randu,
    sobol,
)

__all__ = [
    "factorial",
    "faure",
    "halton",
    "latin_hypercube",
    "lattice",
    "orthogonal_array",
    "random",
    "randu",
    "sobol",
]
