"""The designs of the Compare tab."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ...analysis.radars import Radar2D, radar2d
from ...designs import generators
from ...designs.design import Design
from ...designs.gallery import GALLERY
from .settings import Settings, same_columns
from .sources import gallery_key

# Made at the size of the design on show, with `REFERENCE_SEED`.
REFERENCES: dict[str, tuple[Callable[..., Design], dict[str, Any]]] = {
    "Same size: random": (generators.random, {}),
    "Same size: Latin hypercube": (generators.latin_hypercube, {}),
    "Same size: scrambled Sobol'": (generators.sobol, {"scramble": True}),
}
REFERENCE_SEED = 0


def candidates(s: Settings) -> dict[str, Callable[[], Design]]:
    """Return every design that can be compared, each as a function that makes it."""
    made: dict[str, Callable[[], Design]] = {
        source.key: partial(getattr, source, "design") for source in (*s.own, s.source)
    }
    for label, (make, options) in REFERENCES.items():
        size = s.design.points.shape
        made.setdefault(label, partial(make, *size, **options, rng=REFERENCE_SEED))
    for label, entry in GALLERY.items():
        made.setdefault(gallery_key(label), entry.design)
    return made


def rivals(s: Settings) -> tuple[str, ...]:
    """Return the labels of the designs that are compared."""
    if s.compared is not None:
        return tuple(label for label in candidates(s) if label in s.compared)
    if len(s.own) > 1:
        return tuple(source.key for source in s.own)
    return tuple(dict.fromkeys([s.source.key, *REFERENCES]))


def _designs(s: Settings) -> dict[str, Design]:
    made = candidates(s)
    return {label: made[label]() for label in rivals(s)}


def compare_radars(s: Settings, **options: Any) -> dict[str, Radar2D]:
    """Return each design's radar, for the pair that matches the one on show."""
    return {
        label: radar2d(
            design,
            same_columns(s.pair, s.design, design),
            statistic=s.statistic,
            n_angles=s.n_angles,
            **options,
        )
        for label, design in _designs(s).items()
    }


def compare_table(s: Settings, **options: Any) -> Any:
    """Return the table of `compare`, or None if no design is chosen."""
    from ...analysis.compare import compare

    designs = _designs(s)
    return compare(designs, alpha=s.alpha, **options) if designs else None
