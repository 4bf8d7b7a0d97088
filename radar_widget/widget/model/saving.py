"""Saving a report without replacing anyone's file."""

from pathlib import Path

from ...analysis.diagnosis import Diagnosis
from ...report.saving import check_report_path, save_report


def save_new(diagnosis: Diagnosis, name: str) -> Path:
    """Write a report and return its path, unless something is there already."""
    path = check_report_path(name)
    try:
        path.touch(exist_ok=False)  # checks and claims the name in one step
    except FileExistsError:
        raise ValueError(
            f"{str(path)!r} exists already, and was left as it is. Give another name."
        ) from None
    except OSError as error:
        raise ValueError(
            f"{str(path)!r} cannot be written: {error.strerror}. Give another path."
        ) from None
    try:
        return save_report(diagnosis, path)
    except BaseException:
        path.unlink()
        raise
