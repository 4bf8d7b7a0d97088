"""Reading a NumPy .npy file, without trusting its header."""

import math
import os
from tokenize import TokenError
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ..core.limits import check_size
from ..core.text import cell
from .table import Table, TableColumn

_REMEDY = "Save a two-dimensional array of floats with numpy.save."


def npy_table(stream: IO[bytes], transpose: bool) -> Table:
    """Return the columns of a two-dimensional array, or of an array of records."""
    array = _read_array(stream)
    fields = array.dtype.names
    columns = [
        TableColumn(name, np.asarray(values, dtype=float), [])
        for name, values in (
            [(name, array[name]) for name in fields]
            if fields
            else [("", values) for values in (array if transpose else array.T)]
        )
    ]
    return Table(columns, has_header=bool(fields), place=cell)


def _read_array(stream: IO[bytes]) -> NDArray[Any]:
    try:
        old = npy.read_magic(stream) == (1, 0)
        header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
        shape, _, dtype = header(stream)
    except (ValueError, SyntaxError, TypeError, TokenError):
        raise ValueError(f"The .npy header is damaged. {_REMEDY}") from None
    if dtype.hasobject:
        raise ValueError(
            "The array holds pickled objects, which could run code and are never "
            f"opened. {_REMEDY}"
        )
    kinds = [dtype[name] for name in dtype.names] if dtype.names else [dtype]
    if any(kind.kind not in "biuf" for kind in kinds):
        raise ValueError(f"The array holds {dtype}, not real numbers. {_REMEDY}")
    if len(shape) != (1 if dtype.names else 2) or min(shape) < 1:
        raise ValueError(f"The array has shape {shape}. {_REMEDY}")
    check_size(shape[0], len(kinds) if dtype.names else shape[1])
    start = stream.tell()
    if stream.seek(0, os.SEEK_END) - start < math.prod(shape) * dtype.itemsize:
        raise ValueError(
            f"The file is too short for its array of shape {shape}. Copy it again."
        )
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)
