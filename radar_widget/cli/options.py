"""The options that describe a design, on the command line and after ``%radar``."""

import argparse
import csv
from typing import Any, NoReturn

from ..designs.coerce import DesignLike, as_design
from ..designs.design import Design
from ..designs.reading import read_design
from ..files.source import is_source

_COLUMN_LISTS = {
    "columns": "the factors (default: all but row numbers, run names and seeds)",
    "log": "factors that were sampled uniformly on a log scale",
    "discrete": "factors with a few levels",
}
_FOR_FILES = ("columns", "sheet", "encoding")


class Parser(argparse.ArgumentParser):
    """A parser whose errors are ValueErrors, like all other bad input."""

    def error(self, message: str) -> NoReturn:
        """Raise, where argparse would print its usage and exit."""
        raise ValueError(f"{message[:1].upper()}{message[1:]}. See {self.prog} --help.")


def add_design_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that `design_options` collects."""
    group = parser.add_argument_group(
        "the design", "A column is a name, or a position counted from 0."
    )
    group.add_argument(
        "--bounds", metavar="FILE", help="a table of each factor's name, min and max"
    )
    for name, text in _COLUMN_LISTS.items():
        group.add_argument(
            f"--{name}", metavar="a,b", type=column_list, action="extend", help=text
        )
    group.add_argument(
        "--domain", choices=["box", "ball"], help="ball: the one inside the bounds"
    )
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument(
        "--encoding", metavar="NAME", help="of a text file, such as cp932"
    )


def column_list(text: str) -> list[str]:
    """Split "a,b". A name that holds a comma goes in double quotes."""
    cells = next(csv.reader([" ".join(text.split())], skipinitialspace=True))
    return [cell.strip() for cell in cells if cell.strip()]


def design_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the design options that were given."""
    names = {"bounds", "domain", *_COLUMN_LISTS, *_FOR_FILES}
    return {k: v for k, v in vars(arguments).items() if k in names and v is not None}


def open_design(source: DesignLike, options: dict[str, Any]) -> Design:
    """Return the design that typed options describe."""
    return _opened(source, options)[0]


def for_widget(
    source: DesignLike, options: dict[str, Any]
) -> tuple[DesignLike, dict[str, Any]]:
    """Check a design, and return the arguments that open the widget on it."""
    design, options = _opened(source, options)
    if "encoding" in options:  # which the widget does not take
        return design, {}
    # Given the source itself, the widget can name it and change its columns.
    return source, options


def _opened(
    source: DesignLike, options: dict[str, Any]
) -> tuple[Design, dict[str, Any]]:
    """Open a design. A typed number is a column's name, or else its position."""
    if not is_source(source):
        if misplaced := [name for name in _FOR_FILES if name in options]:
            raise ValueError(f"--{misplaced[0]} applies to files only. Leave it out.")
    elif hasattr(source, "seek"):
        source.seek(0)
    try:
        return (read_design if is_source(source) else as_design)(
            source, **options
        ), options
    except ValueError as error:
        # Only the reader knows the names, so it is asked for them first.
        for key in _COLUMN_LISTS.keys() & options.keys():
            numbers = [c for c in options[key] if isinstance(c, str) and c.isdecimal()]
            if any(f"There is no column {c!r}" in str(error) for c in numbers):
                positions = [int(c) if c in numbers else c for c in options[key]]
                return _opened(source, {**options, key: positions})
        raise
