"""Progress bars, for long work only."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..core.workers import OnProgress

Progress = bool | OnProgress | None

_PATIENCE = 2.0  # seconds before an automatic bar appears


@contextmanager
def reporting(progress: Progress, label: str) -> Iterator[OnProgress | None]:
    """Yield the function to call with (done, total), and clear its bar afterwards."""
    if callable(progress):
        yield progress
        return
    if progress not in (None, True, False):
        raise ValueError(
            "progress must be None, True, False or a function of (done, total); "
            f"got {progress!r}."
        )
    # A bar that nobody asked for would only litter a log file.
    watched = "ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty())
    if not (progress or (progress is None and watched)):
        yield None
        return
    due = time.monotonic() + (0 if progress else _PATIENCE)
    bar: Any = None

    def report(done: int, total: int) -> None:
        nonlocal bar
        if bar is None and time.monotonic() >= due:
            from tqdm import tqdm

            layout = "{l_bar}{bar}| {remaining} left"
            bar = tqdm(
                desc=label, total=total, initial=done, leave=False, bar_format=layout
            )
        if bar is not None:
            bar.update(done - bar.n)

    try:
        yield report
    finally:
        if bar is not None:
            bar.close()


def share_of(report: OnProgress | None, start: float, end: float) -> OnProgress | None:
    """Return a report for one step, which fills the bar from `start` to `end`."""
    if report is None:
        return None
    return lambda done, total: report(
        round(1000 * (start + (end - start) * done / total)), 1000
    )
