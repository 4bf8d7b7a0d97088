"""Files for the user, none of which replaces one that is there."""

from collections.abc import Callable
from pathlib import Path

from ...designs.design import Design

_MOST_VALUES = 300_000  # in a link, which goes to the browser whether it is used or not


def design_files(design: Design) -> dict[str, bytes]:
    """Return the design as CSV and as a workbook, by their suffixes."""
    from ...designs.writing import design_bytes

    if design.points.size > _MOST_VALUES:
        raise ValueError("This design is too large for a link. Save it under Export.")
    return {suffix: design_bytes(design, suffix) for suffix in (".csv", ".xlsx")}


def save_new(name: str, write: Callable[[Path], object]) -> Path:
    """Call `write` on a path and return it, unless something is there already."""
    path = Path(name).expanduser()
    try:
        path.touch(exist_ok=False)  # checks and claims the name in one step
    except FileExistsError:
        raise ValueError(
            f"{str(path)!r} exists already, and was left as it is. Give another name."
        ) from None
    except OSError as error:
        cause = error.strerror if path.parent.is_dir() else "there is no such folder"
        raise ValueError(
            f"{str(path)!r} cannot be written: {cause}. Give another path."
        ) from None
    try:
        write(path)
    except BaseException:
        path.unlink()
        raise
    return path
