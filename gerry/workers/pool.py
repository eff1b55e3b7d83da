"""The worker processes that all visitors share, and the first-come queue in front of them.

A standard executor cannot stream progress or stop a task, and breaks as a whole when one worker dies.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import gerry
from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.search.result import Progress
from gerry.workers.process import STOP
from gerry.workers.reporter import send

KILL_SECONDS = 15  # how long a worker may ignore an order to stop
DIED = "The worker that ran this stopped unexpectedly. Nothing else was lost: please run it again."
UNSTARTABLE = "The server cannot start its workers. Its log has the details."


@dataclass(eq=False)
class Job:
    """One visitor's task. Only that visitor's session and the pool hold it."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    present: Callable[[], bool] = lambda: True  # whether the visitor is still connected
    progress: Progress | None = None
    points: list[tuple[float, bool]] = field(default_factory=list)  # each update's H_BO, and whether it is valid
    outcome: Any = None  # the task's value, or a GerryError
    done: threading.Event = field(default_factory=threading.Event)
    seen: float = field(default_factory=time.monotonic)
    started: float | None = None
    stopped: float | None = None

    def finish(self, outcome: Any) -> None:
        self.outcome = outcome
        self.done.set()


class Pool:
    def __init__(self, workers: int) -> None:
        self.ready = threading.Event()  # set once a worker has compiled the kernels
        self.closed = False
        self.lock = threading.Condition()
        self.waiting: deque[Job] = deque()
        self.running: dict[Job, subprocess.Popen] = {}
        self.processes: dict[int, subprocess.Popen] = {}
        for number in range(workers):
            threading.Thread(target=self._keep_worker, args=[number], daemon=True).start()
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, job: Job) -> None:
        with self.lock:
            if len(self.waiting) >= limits.QUEUE.value:
                job.finish(GerryError(f"The server is at {limits.QUEUE}. Please try again in a minute."))
            else:
                self.waiting.append(job)
                self.lock.notify_all()

    def place(self, job: Job) -> int:
        """The job's place in the queue from 1, or 0 once it has left the queue."""
        with self.lock:
            return self.waiting.index(job) + 1 if job in self.waiting else 0

    def stop(self, job: Job) -> None:
        with self.lock:
            if job in self.waiting:
                self.waiting.remove(job)
                job.finish(GerryError("This was stopped before it began."))
            elif job in self.running and job.stopped is None:
                job.stopped = time.monotonic()
                with contextlib.suppress(OSError):
                    send(self.running[job].stdin, STOP)

    def close(self) -> None:
        with self.lock:
            self.closed = True
            self.lock.notify_all()
            for process in self.processes.values():
                process.kill()

    def _keep_worker(self, number: int) -> None:
        """Run jobs on one process, and replace it whenever it dies."""
        search_path = os.pathsep.join([str(Path(gerry.__file__).parents[1]), os.environ.get("PYTHONPATH", "")])
        environment = os.environ | {"PYTHONPATH": search_path.rstrip(os.pathsep), "OMP_NUM_THREADS": "1"}
        command = [sys.executable, "-P", "-c", f"from gerry.workers.process import main; main({number})"]
        while not self.closed:
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
            self.processes[number], warm = process, False
            with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), process:
                try:
                    _receive(process)
                    warm = True
                    self.ready.set()
                    while job := self._take(process):
                        self._run(job, process)
                finally:
                    process.kill()
            if not warm and not self.closed:
                with self.lock:
                    while self.waiting and not self.ready.is_set():
                        self.waiting.popleft().finish(GerryError(UNSTARTABLE))
                time.sleep(3)

    def _take(self, process: subprocess.Popen) -> Job | None:
        """The next job, or None once the worker has died or the pool is closed."""
        with self.lock:
            while not self.closed and process.poll() is None:
                if self.waiting:
                    job = self.waiting[0]
                    send(process.stdin, (job.function, job.arguments))
                    self.running[self.waiting.popleft()], job.started = process, time.monotonic()
                    return job
                self.lock.wait(1)
        return None

    def _run(self, job: Job, process: subprocess.Popen) -> None:
        outcome = GerryError(DIED)
        try:
            while (report := _receive(process))[0] == "progress":
                job.progress, points = report[1]
                job.points += points
            outcome = report[1]
        finally:
            with self.lock:
                del self.running[job]
            if isinstance(outcome, GerryError) and _overdue(job):
                outcome = LimitError(f"This took longer than {limits.RUN_SECONDS}.")
            job.finish(outcome)

    def _watch(self) -> None:
        """Stop the jobs that are abandoned or overdue, and kill a worker that will not stop."""
        while not self.closed:
            time.sleep(0.25)
            with self.lock:
                now = time.monotonic()
                for job in [*self.waiting, *self.running]:
                    if job.present():
                        job.seen = now
                    if now - job.seen > limits.GRACE_SECONDS.value or _overdue(job):
                        self.stop(job)
                    if job.stopped is not None and now - job.stopped > KILL_SECONDS:
                        self.running[job].kill()


def _receive(process: Any) -> tuple[str, Any]:
    return pickle.load(process.stdout)


def _overdue(job: Job) -> bool:
    """A search ends itself at the limit, and so gets a moment to hand in its best map."""
    return job.started is not None and time.monotonic() - job.started > limits.RUN_SECONDS.value + 2


_shared: list[Pool] = []
_shared_lock = threading.Lock()


def shared_pool() -> Pool:
    with _shared_lock:
        if not _shared:
            _shared.append(Pool(limits.WORKERS.value))
        return _shared[0]
