"""`write_design`: from a `Design` to a file."""

import io
import os
from pathlib import Path

import numpy as np

from ..files.cells import is_missing
from ..files.column_values import column_names
from ..files.reader import Format, read_table
from ..files.roles import CONSTANT, find_roles
from ..files.saving import check_replaceable, write_atomically
from ..files.writers import WRITERS, Cells
from .coerce import DesignLike, as_design
from .design import Design
from .factors import DiscreteFactor


def write_design(design: DesignLike, path: str | os.PathLike[str]) -> Path:
    """Write a design's runs, in the factors' own names, units and labels.

    The file holds no bounds or scales. ``read_design(path, bounds=design.space)``
    returns the design, with every number bit for bit.

    Parameters
    ----------
    design : Design, array_like or data frame
    path : path
        Ending in ``.csv``, ``.xlsx`` or ``.npy``. An existing file is replaced only
        once the new one is complete. An ``.npy`` file holds records if the design has
        names or words of its own, and otherwise a plain array.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> from radar_widget import designs
    >>> write_design(designs.halton(50, 3), "runs.csv")  # doctest: +SKIP
    """
    target = check_design_path(path)
    content = design_bytes(design, target.suffix)
    try:
        write_atomically(target, content)
    except OSError as error:
        raise ValueError(
            f"The design cannot be written to {target} ({error.strerror or error}). "
            "Choose another place."
        ) from error
    return target


def check_design_path(path: object) -> Path:
    """Return the path of a design, if its format is known and it can be written."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"Give the path to write to; got {type(path).__name__}.")
    target = Path(os.path.expanduser(path))
    if target.suffix.lower() not in WRITERS:
        raise ValueError(f"The name {target.name!r} must end in .csv, .xlsx or .npy.")
    if not os.path.isdir(target.parent):
        raise ValueError(f"There is no folder {target.parent}. Create it first.")
    if os.path.isdir(target):
        raise ValueError(f"{target} is a folder. Give the design another name.")
    if not os.access(target.parent, os.W_OK):
        raise ValueError(f"The folder {target.parent} is read-only. Choose another.")
    check_replaceable(target)
    return target


def design_bytes(design: DesignLike, suffix: str) -> bytes:
    """Return the content of a design's file: ".csv", ".xlsx" or ".npy"."""
    columns = _cells(design if isinstance(design, Design) else as_design(design))
    for literal in (False, True):
        content = WRITERS[suffix.lower()](columns, literal)
        if _reads_back(content, columns):
            return content
    raise ValueError(
        f"A {suffix} file would not give back these names and levels as they are. "
        "Remove any blank ones and control characters, or choose another format."
    )


def _reads_back(content: bytes, columns: Cells) -> bool:
    """Ask the reader itself, so that no rule of it need be repeated here."""
    words = [name for name, x in columns.items() if x.dtype == object]
    try:
        table = read_table(io.BytesIO(content), Format(), words)
    except ValueError:
        return False
    if column_names(table, range(len(table.columns))) != list(columns):
        return False
    roles = [None] * len(columns) if table.literal else find_roles(table)
    return all(
        column.texts == x.tolist() and (column.typed or not any(map(is_missing, {*x})))
        if x.dtype == object
        else np.array_equal(column.values, x) and role in (None, CONSTANT)
        for column, role, x in zip(table.columns, roles, columns.values(), strict=True)
    )


def _cells(design: Design) -> Cells:
    columns = {}
    for factor, x in zip(design.space._resolved.factors, design.points.T, strict=True):
        if isinstance(factor, DiscreteFactor) and factor.labels:
            x = np.array([*map(str, factor.labels)], object)[factor.index(x)]
        columns[factor.name] = x
    return columns
