"""Runs that crowd the middle of a ball or a constrained domain, or its edges."""

import numpy as np

from ...core.text import listing
from ...designs.design import Design

_SAMPLE = 2_000
_SEED = 4_118_650_273


def crowding(design: Design) -> str | None:
    """Say so if the runs are far from half in the domain's inner half, by volume."""
    domain, (n, d) = design.space._domain, design.unit.shape
    tied = [j for j in range(d) if not domain.over([j]).is_box]
    sample = domain.sample(_SAMPLE, d, np.random.default_rng(_SEED))[:, tied]
    centre = sample.mean(axis=0)
    # Mahalanobis's distance, so that a thin domain's middle is thin too.
    _, widths, axes = np.linalg.svd(sample - centre, full_matrices=False)
    wide = widths > 1e-7 * widths[0]
    usual, seen = (
        np.linalg.norm((x - centre) @ axes[wide].T / widths[wide], axis=1)
        for x in (sample, design.unit[:, tied])
    )
    inner = float(np.mean(seen < np.median(usual)))
    if abs(inner - 0.5) < max(0.25, 1.5 / n**0.5):
        return None
    names = listing([design.names[j] for j in tied], 8)
    where, half = (
        ("in the middle", "inner") if inner > 0.5 else ("at the edge", "outer")
    )
    return (
        f"The runs are crowded {where} of the domain of {names}: "
        f"{max(inner, 1 - inner):.0%} of them lie in its {half} half."
    )
