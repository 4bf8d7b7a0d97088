"""Naming rows, and finding those that repeat."""

from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints, Mask


def kept_rows(keep: Any, n: int) -> Ints:
    """Return the distinct rows that the option `keep` names, in its own order."""
    rows = np.asarray(sorted(keep) if isinstance(keep, set | frozenset) else keep)
    if rows.dtype == bool and rows.shape == (n,):
        return np.flatnonzero(rows)
    if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "iu"):
        raise ValueError(
            "keep must be a list of row positions, such as range(50), or a mask with "
            f"an entry for each of the {n:,} runs; got {keep!r:.60}."
        )
    if (outside := rows[(rows < 0) | (rows >= n)]).size:
        raise ValueError(
            f"There is no row {outside[0]} to keep. Rows count from 0 to {n - 1:,}."
        )
    return np.array([*dict.fromkeys(rows.tolist())], dtype=np.intp)


def is_first_copy(unit: Floats, old: Floats) -> Mask:
    """Tell which rows of `unit` repeat neither a row of `old` nor an earlier row."""
    first = np.zeros(len(old) + len(unit), dtype=bool)
    first[np.unique(np.vstack([old, unit]), axis=0, return_index=True)[1]] = True
    return first[len(old) :]
