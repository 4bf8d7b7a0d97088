"""The one state of a widget: its settings, their results, and who is told of them."""

import asyncio
import logging
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any, Literal

from ...analysis.diagnosis import Finding
from ...core.directions import angles_of
from .jobs import Job, Runner
from .settings import Settings, revise, view_of
from .tasks import TASKS, wanted

Event = Literal["settings", "result", "progress"]
# Choosing one of these is choosing where to look.
_PLACE = {"pair", "triplet", "angle", "direction", "tab"}


class State:
    """Settings and results that always agree: a result of older settings is gone.

    Views are called inside one `frame`, with `lock` held, from any thread, and must not
    wait. `on_change` is called without the lock, and never from a background thread, so
    it may run users' code.
    """

    def __init__(self, changes: Mapping[str, Any]) -> None:
        self.error = ""
        self.lock = threading.RLock()
        self._views: list[Callable[[Event], None]] = []
        self.on_change: Callable[[Settings, Settings], None] = lambda old, new: None
        self.frame: Callable[[], AbstractContextManager[None]] = nullcontext
        self._runner = Runner(self.lock, self._arrived, lambda: self._tell("progress"))
        self._closed = False
        self._opening = False  # whether to move to the worst finding once it is known
        self.statistic_chosen = False  # by the user, so that opening leaves it alone
        self._loop: asyncio.AbstractEventLoop | None = None
        with suppress(RuntimeError):
            self._loop = asyncio.get_running_loop()
        source = changes["source"]
        self.settings = Settings(source, () if source.recipe else (source,))
        self.settings = self._revised(changes)

    def watch(self, views: Iterable[Callable[[Event], None]], aim: bool) -> None:
        """Draw these views now and after every change, and start the work."""
        with self.lock:
            self._views = list(views)
            self._commit(self.settings, aim)

    def update(self, *, aim: bool = False, **changes: Any) -> None:
        """Apply a user's changes: all of them, or none and raise a ValueError.

        With `aim`, the needle also turns to the worst direction, if that is known.
        """
        with self.lock:
            old = self.settings
            new = self._commit(self._revised(changes), aim)
        self.on_change(old, new)

    def set(self, name: str, value: Any) -> None:
        """Change one setting."""
        self.update(**{name: value})

    def choose(self, finding: Finding) -> None:
        """Move every view to a finding."""
        self.update(**view_of(finding, self.settings))

    def wants(self, name: str) -> bool:
        """Tell whether a result is there or on its way."""
        return name in self._runner.jobs

    def result(self, name: str) -> Any:
        """Return a result of the present settings, or None if it is not there yet."""
        job = self._runner.jobs.get(name)
        return job.value if job and job.over.is_set() else None

    def failure(self, name: str) -> str:
        """Return why a result cannot be had, or nothing."""
        job = self._runner.jobs.get(name)
        return describe(job.error) if job and job.error else ""

    def pending(self) -> list[Job]:
        """Return the work that is still to come."""
        return self._runner.pending()

    def wait(self, name: str, timeout: float | None = None) -> Any:
        """Return a result of the present settings, or None after `timeout` seconds."""
        while True:
            task = TASKS[name](self.settings)
            if task is None:
                return None
            job = self._runner.wait(name, task, timeout)
            if job.cancelled:  # another thread changed the settings
                continue
            if job.error:
                raise job.error
            if name == "diagnosis":
                self._open_on_worst()
            return job.value

    @contextmanager
    def showing_errors(self) -> Iterator[None]:
        """Show an error in the widget: that of a callback never reaches the cell."""
        try:
            yield
        except Exception as error:
            with self.lock:
                self.error = describe(error)
                self._tell("settings")  # which also puts the controls back

    def close(self) -> None:
        """Stop all work, and wait for its threads to end."""
        with self.lock:
            self._closed = True
            self._views.clear()
            self._runner.want({})
        self._runner.join()

    def _revised(self, changes: Mapping[str, Any]) -> Settings:
        """Check the changes, and note what the user has chosen by them."""
        settings = revise(self.settings, changes)
        if "source" in changes:
            self._opening = settings.source.recipe is None
        elif "statistic" in changes and "finding" not in changes:
            self.statistic_chosen = True
        if _PLACE & set(changes):
            self._opening = False
        return settings

    def _commit(self, settings: Settings, aim: bool = False) -> Settings:
        self.settings, self.error = settings, ""
        if self._closed:
            return settings
        self._runner.want(wanted(settings, self._runner.known))
        if aim and (radar := self.result("radar2d")):
            return self._commit(
                revise(settings, {"angle": angles_of(radar.worst_direction)[0]})
            )
        self._tell("settings")
        self._runner.start()
        self._open_soon()
        return settings

    def _arrived(self) -> None:
        self._runner.want(wanted(self.settings, self._runner.known))
        self._tell("result")
        self._runner.start()
        self._open_soon()

    def _tell(self, event: Event) -> None:
        with self.frame():
            for view in list(self._views):
                try:
                    view(event)
                except Exception as error:  # the other views should still draw
                    self.error = describe(error)

    def _open_soon(self) -> None:
        # On the kernel's loop, between cells: traits never change under running code.
        if self._loop and self._opening and self.result("diagnosis"):
            with suppress(RuntimeError):  # the loop has closed
                self._loop.call_soon_threadsafe(self._open_on_worst)

    def _open_on_worst(self) -> None:
        with self.lock:
            old, diagnosis = self.settings, self.result("diagnosis")
            if not (self._opening and diagnosis):
                return
            self._opening = False
            if not diagnosis.findings:
                return
            changes = view_of(diagnosis.findings[0], old)
            if self.statistic_chosen:
                del changes["statistic"]
            new = self._commit(revise(old, changes))
        self.on_change(old, new)


def describe(error: Exception) -> str:
    """Return an error in words. One that no input explains is also logged."""
    if isinstance(error, ValueError | OSError):
        return str(error)
    logging.getLogger(__name__).error("RadarWidget failed", exc_info=error)
    return f"Unexpected {type(error).__name__}: {error}"
