"""What a mixture and a constraint share: a domain that the user has not declared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ....core.arrays import Floats
from ....designs.design import Design, redescribed
from ...findings import Finding, Kind
from ...projection import project
from ..severity import IMPOSSIBLE, Message, make_finding
from .structure import Structure


@dataclass(frozen=True)
class Undeclared(Structure):
    """A domain that `options` declare. It bends its factors' own laws as well."""

    options: Mapping[str, Any]

    def _explains_factor(self, kind: str | None) -> bool:
        return True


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
