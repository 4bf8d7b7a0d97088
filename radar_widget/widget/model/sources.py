"""Where a design came from, so that it can be made again with other settings."""

import io
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...designs.coerce import DesignLike, as_design
from ...designs.design import Design, rebuilt
from ...designs.gallery import GALLERY
from ...designs.reading import read_design
from .steps import ACTIONS, Step


@dataclass(frozen=True)
class Recipe:
    """The settings of a design of the gallery."""

    runs: int
    factors: int
    seed: int = 0
    scramble: bool = False


@dataclass(frozen=True)
class Upload:
    """A file that the browser sent."""

    name: str
    content: bytes = field(repr=False)


File = str | Upload


@dataclass(frozen=True, eq=False)
class Source:
    """A design under its label, from a recipe, a file, another design or Python."""

    label: str
    design: Design
    original: Design  # before any columns were left out in the widget
    recipe: Recipe | None = None
    file: File | None = None
    options: Mapping[str, Any] = field(default_factory=dict)  # it was opened with
    edits: Mapping[str, Any] = field(default_factory=dict)  # applied after that
    ready_made: bool = False  # it was given as a Design
    parent: "Source | None" = None  # from which `step` made it
    step: Step | None = None

    def __post_init__(self) -> None:
        if len(self.design.names) < 2:
            raise ValueError(
                "A radar needs at least 2 columns, and this design has only "
                f"{self.design.names[0]!r}. Give more, or check one with diagnose."
            )

    @property
    def key(self) -> str:
        """The label, kept apart from a user's design of the same name."""
        return gallery_key(self.label) if self.recipe else self.label

    @property
    def before(self) -> "Source | None":
        """The parent, while it still has the same factors."""
        same = self.parent and self.parent.design.names == self.design.names
        return self.parent if same else None

    @property
    def bounds_file(self) -> File | None:
        """The file that gave the bounds, if one did."""
        bounds = (self.edits or self.options).get("bounds")
        if isinstance(bounds, str | os.PathLike):
            return os.fspath(bounds)
        return bounds if isinstance(bounds, Upload) else None

    @property
    def look_for(self) -> str:
        """The gallery's hint, which holds for any seed but only at its own settings."""
        if self.recipe is None:
            return ""
        entry = GALLERY[self.label]
        holds = self.recipe == Recipe(entry.runs, entry.factors, self.recipe.seed)
        return entry.look_for if holds else ""


def gallery_key(label: str) -> str:
    """Return the `Source.key` of a design of the gallery."""
    return f"Gallery: {label}"


def from_gallery(label: str, recipe: Recipe | None = None) -> Source:
    """Return a design of the gallery, by default at its own settings."""
    entry = GALLERY[label]
    recipe = recipe or Recipe(entry.runs, entry.factors)
    design = entry.build(recipe.runs, recipe.factors, recipe.seed, recipe.scramble)
    return Source(label, design, design, recipe)


def from_user(given: DesignLike, label: str | None = None, **options: Any) -> Source:
    """Return a user's design, given in any form or uploaded."""
    file: File | None = given if isinstance(given, Upload) else None
    if isinstance(given, str | os.PathLike):
        file = os.fspath(given)
    design = _read(given if file is None else file, options)
    if label is None:
        label = Path(design._source if file is None else file_name(file)).name
        label = label or "Your design"
    return Source(label, design, design, None, file, options, {}, design is given)


def from_mapping(designs: Mapping[Any, DesignLike], **options: Any) -> list[Source]:
    """Return a user's designs, under their labels."""
    if not designs or len({str(label) for label in designs}) < len(designs):
        raise ValueError("Give at least one design, each under a label of its own.")
    sources = []
    for label, given in designs.items():
        try:
            sources.append(from_user(given, str(label), **options))
        except ValueError as error:
            raise ValueError(f"In the design {label!r}: {error}") from error
    return sources


def edited(source: Source, edits: Mapping[str, Any]) -> Source:
    """Return a user's design with other ``columns`` and options of `Design`."""
    design = rebuilt(source.original, **{k: _opened(v) for k, v in edits.items()})
    return replace(source, design=design, edits=edits)


def derived(
    parent: Source, step: Step, design: Design, taken: Collection[str]
) -> Source:
    """Return what a step made, under a label that is not taken."""
    label = stem = f"{parent.label}, {ACTIONS[step.action].done}"
    copies = 1
    while label in taken:
        label = f"{stem} ({(copies := copies + 1)})"
    return Source(label, design, design, parent=parent, step=step)


def file_name(file: File) -> str:
    """Return a path as it was given, or the name of an upload."""
    return file.name if isinstance(file, Upload) else file


def _opened(value: Any) -> Any:
    if not isinstance(value, Upload):
        return value
    stream = io.BytesIO(value.content)
    stream.name = value.name
    return stream


def _read(given: DesignLike, options: Mapping[str, Any]) -> Design:
    read = read_design if isinstance(given, Upload) else as_design
    return read(_opened(given), **{k: _opened(v) for k, v in options.items()})
