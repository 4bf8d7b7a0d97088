"""Fourier sums of a design, which find runs on parallel lines and planes.

For an integer vector k the power |Σ exp(2πi k·u)|² / n is about Exp(1) for random
runs, and is n when every run lies on the planes k·u = constant (mod 1). Only vectors
with no zero entry are used: the others belong to fewer columns.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, Ints, frozen

_ROWS = 512  # runs at a time


@lru_cache(maxsize=8)
def frequencies(order: int, reach: int) -> Ints:
    """Return the vectors with entries up to ±`reach`, one of each pair ±k."""
    positive = np.arange(1, reach + 1)
    signed = np.concatenate([positive, -positive])
    mesh = np.meshgrid(positive, *[signed] * (order - 1), indexing="ij")
    return frozen(np.stack(mesh, axis=-1).reshape(-1, order))


def powers(unit: Floats, subspaces: Ints, reach: int, ball: int = 0) -> Floats:
    """Return the powers [subspace][frequency], in float32.

    `subspaces` is in lexicographic order, so that neighbours share all but their last
    column, and one matrix product serves them.
    """
    n, order = len(unit), subspaces.shape[1]
    used, local = np.unique(subspaces, return_inverse=True)
    local = local.reshape(subspaces.shape)
    starts = np.flatnonzero(np.diff(local[:, :-1], axis=0, prepend=-1).any(axis=1))
    ends = [*starts[1:], len(local)]
    k = frequencies(order, reach)
    sums = np.zeros((len(local), len(k) // (2 * reach), 2 * reach), np.complex64)
    for first in range(0, n, _ROWS):
        waves = _waves(unit[first : first + _ROWS, used], reach)
        rows = waves.shape[-1]
        for start, end in zip(starts, ends, strict=True):
            head = waves[local[start, 0], :reach]
            for j in local[start, 1:-1]:
                head = (head[:, None] * waves[j]).reshape(-1, rows)
            products = waves[local[start:end, -1]].reshape(-1, rows) @ head.T
            sums[start:end] += products.reshape(end - start, 2 * reach, -1).mT
    flat = sums.reshape(len(local), -1)
    if ball:
        mean = _ball_mean(order, reach, ball)
        # Where a wave is far from averaging out, its power is not Exp(1).
        flat = np.where(np.abs(mean) < 0.1, flat - n * mean, 0)
    return (flat.real**2 + flat.imag**2) / n


def _waves(unit: Floats, reach: int) -> NDArray[np.complex64]:
    """Return exp(2πi k (u - 1/2)) as [column][k][run], with k as in `frequencies`."""
    angle = (2 * np.pi * (unit.T - 0.5)).astype(np.float32)
    phase = angle[:, None] * np.arange(1, reach + 1, dtype=np.float32)[:, None]
    waves = np.empty((len(angle), 2 * reach, len(unit)), np.complex64)
    waves.real[:, :reach], waves.imag[:, :reach] = np.cos(phase), np.sin(phase)
    np.conjugate(waves[:, :reach], out=waves[:, reach:])
    return waves


@lru_cache(maxsize=8)
def _ball_mean(order: int, reach: int, dimension: int) -> Floats:
    """Return each wave's mean over a ball, by quadrature of a projection's density."""
    lengths, index = np.unique(
        np.linalg.norm(frequencies(order, reach), axis=1), return_inverse=True
    )
    angle = np.pi * (np.arange(512) + 0.5) / 512
    weights = np.sin(angle) ** dimension
    mean = np.cos(np.pi * np.outer(lengths, np.cos(angle))) @ weights / weights.sum()
    return frozen(mean[index].astype(np.float32))
