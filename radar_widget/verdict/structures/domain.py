"""What a mixture and a constraint share: a domain that the user has not declared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...analysis.findings import Finding, Kind
from ...analysis.projection import project
from ...core.arrays import Floats
from ...designs.design import Design, redescribed
from ..severity import IMPOSSIBLE, Message, make_finding
from .structure import Structure


@dataclass(frozen=True)
class Undeclared(Structure):
    """A domain that `options` declare. It bends its factors' own laws as well."""

    options: Mapping[str, Any]

    def explains(self, columns: Sequence[int], kind: str | None = None) -> bool:  # noqa: D102
        domain, ours = self.design.space._resolved.domain, {*self.columns}
        if not domain.over(self.columns).is_box:  # and what is already tied to them
            ours |= {j for j in columns if not domain.over([j]).is_box}
        shared = len(ours & {*columns})
        # One bent factor leaves a corner thin beside any other, but nothing sharp.
        blurred = shared == 1 and kind in ("gap", "uneven")
        return shared > 1 or shared == len(columns) or blurred


def edge_finding(
    design: Design, columns: Sequence[int], weights: Floats, kind: Kind, words: Message
) -> Finding:
    """Return the finding across a plane, whose `weights` are in the factors' units."""
    columns = list(columns)
    scale = design.points[:, columns].std(axis=0) / design.unit[:, columns].std(axis=0)
    view = project(design, columns, weights * scale)
    found = make_finding(design, columns, view, "greenwood", IMPOSSIBLE, words)
    return replace(found, kind=kind)


def is_accepted(design: Design, options: Mapping[str, Any]) -> bool:
    """Tell whether the design takes these options, so that no run breaks them."""
    try:
        redescribed(design, **options)
    except ValueError:
        return False
    return True
