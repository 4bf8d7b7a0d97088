"""Running tasks in the background, where a newer one cancels an older one."""

import threading
import time
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...core.workers import OnProgress

_INSTANT = 1_500_000  # projected values that take about 10 ms: not worth a thread
_REPORT_EVERY = 0.25  # seconds
_HEAD_START = 0.1  # seconds for the picture to arrive, or the next move of a slider


@dataclass(frozen=True)
class Task:
    """A computation. Two with the same name and `key` have the same result."""

    key: Hashable
    compute: Callable[[OnProgress], Any]
    label: str
    cost: float = float("inf")  # in projected values
    lane: str = "view"  # each has a thread, and the others give way to "view"
    keep: int = 1  # how many results of this name are remembered


@dataclass(eq=False)
class Job:
    """A task on its way to a value or an error."""

    task: Task
    value: Any = None
    error: Exception | None = None
    share: float | None = None  # how much is done, once it has run for a while
    cancelled: bool = False
    over: threading.Event = field(default_factory=threading.Event)


class _CancelledError(Exception):
    pass


class Runner:
    """Keeps the jobs that are wanted. A lane has a thread only while it has work.

    Every method but `wait` and `join` is called with `lock` held, as are the callbacks.
    """

    def __init__(
        self,
        lock: threading.RLock,
        on_result: Callable[[], None],
        on_progress: Callable[[], None],
    ) -> None:
        self._lock, self._on_result, self._on_progress = lock, on_result, on_progress
        self.jobs: dict[str, Job] = {}
        self._finished: dict[str, dict[Hashable, Job]] = {}
        self._lanes: dict[str, threading.Thread] = {}
        self._threads: list[threading.Thread] = []

    def want(self, tasks: Mapping[str, Task]) -> None:
        """Cancel all other work, and do at once the tasks that are instant."""
        old = self.jobs
        self.jobs = {name: self._job(name, task) for name, task in tasks.items()}
        for name, job in old.items():
            if self.jobs.get(name) is not job and not job.over.is_set():
                job.cancelled = True
                job.over.set()
        for name, job in self.jobs.items():
            if job.task.cost <= _INSTANT and not job.over.is_set():
                self._run(name, job, lambda done, total: None)

    def start(self) -> None:
        """Start on the tasks that are not instant."""
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        for lane in {job.task.lane for job in self.pending()} - set(self._lanes):
            self._lanes[lane] = thread = threading.Thread(
                target=self._serve, args=[lane], name=f"radar-{lane}", daemon=True
            )
            self._threads.append(thread)
            thread.start()

    def pending(self) -> list[Job]:
        """Return the jobs that are wanted and not over, the most urgent first."""
        return [job for job in self.jobs.values() if not job.over.is_set()]

    def known(self, name: str, task: Task) -> Any:
        """Return a task's result if it is remembered, else None."""
        return self._job(name, task).value

    def wait(self, name: str, task: Task, timeout: float | None = None) -> Job:
        """Return a task's job once it is over. One that no view wants runs here."""
        with self._lock:
            job = self._job(name, task)
            wanted = job is self.jobs.get(name)
            self.start()
        if not wanted and not job.over.is_set():
            self._run(name, job, lambda done, total: None)
        job.over.wait(timeout)
        return job

    def join(self) -> None:
        """Wait for the threads to end."""
        for thread in self._threads:
            if thread is not threading.current_thread():
                thread.join()

    def _job(self, name: str, task: Task) -> Job:
        if name in self.jobs and self.jobs[name].task.key == task.key:
            return self.jobs[name]
        return self._finished.get(name, {}).get(task.key) or Job(task)

    def _serve(self, lane: str) -> None:
        while True:
            with self._lock:
                waiting = [
                    (name, job)
                    for name, job in self.jobs.items()
                    if job.task.lane == lane and not job.over.is_set()
                ]
                if not waiting:
                    del self._lanes[lane]
                    return
            name, job = waiting[0]
            if lane == "view" or not job.over.wait(_HEAD_START):
                self._run(name, job, self._reporter(job), announce=True)

    def _reporter(self, job: Job) -> OnProgress:
        due = time.monotonic() + _REPORT_EVERY

        def report(done: int, total: int) -> None:
            nonlocal due
            # Taking the lock also makes this thread give way while a change is drawn.
            with self._lock:
                if job.cancelled:
                    raise _CancelledError
                if time.monotonic() >= due:
                    job.share, due = done / total, time.monotonic() + _REPORT_EVERY
                    self._on_progress()
                urgent = [j for j in self.pending() if j.task.lane == "view"]
            if job.task.lane != "view":  # the picture on show gets the cores first
                for other in urgent:
                    other.over.wait()

        return report

    def _run(
        self, name: str, job: Job, report: OnProgress, announce: bool = False
    ) -> None:
        try:
            job.value = job.task.compute(report)
        except Exception as error:
            job.error = error
        with self._lock:
            if job.cancelled:
                return
            if job.error is None:
                kept = self._finished.setdefault(name, {})
                kept[job.task.key] = job
                for key in list(kept)[: -job.task.keep]:
                    del kept[key]
            job.over.set()
            if announce:
                self._on_result()
