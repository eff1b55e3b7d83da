"""The worker processes that all visitors share, and the first-come queue in front of them.

A standard executor cannot stream progress or stop a task, and breaks as a whole when one worker dies.
"""

import atexit
import contextlib
import logging
import pickle
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from gerry import limits, warm_up
from gerry.errors import GerryError, LimitError
from gerry.search.result import Progress, Result, Update
from gerry.workers.process import STOP, Worker
from gerry.workers.reporter import Report

KILL_SECONDS = 15  # how long a worker may ignore an order to stop
DIED = "The worker that ran this stopped unexpectedly. Nothing else was lost: please run it again."
UNSTARTABLE = "The server cannot start its workers. Its log has the details."


@dataclass(eq=False)
class Job:
    """One task in the pool."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    present: Callable[[], bool] = lambda: True  # whether anyone is still waiting for it
    progress: Progress | None = None
    updates: list[Update] = field(default_factory=list)
    so_far: Result | None = None  # what a search would give if it stopped now, less its updates
    outcome: Any = None  # the task's value, or a GerryError
    size: int = 0  # of the outcome and of the reports before it, in bytes
    done: threading.Event = field(default_factory=threading.Event)
    seen: float = field(default_factory=time.monotonic)
    started: float | None = None
    stopped: float | None = None

    def hear(self, report: Report) -> None:
        self.updates += report.updates
        self.progress = report.now
        if report.so_far:
            self.so_far = replace(report.so_far, problem=(self.so_far or report.so_far).problem)

    def finish(self, outcome: Any) -> None:
        if isinstance(outcome, LimitError):
            logging.getLogger("gerry").warning("%s", outcome)  # visitors are not shown the setting's name
        self.outcome = outcome
        self.done.set()


class Pool:
    def __init__(self, workers: int) -> None:
        self.ready = threading.Event()  # set once a worker has compiled the kernels
        self.closed = False
        self.lock = threading.Condition()
        self.waiting: deque[Job] = deque()
        self.running: dict[Job, Worker] = {}
        self.workers: dict[int, Worker] = {}
        for number in range(workers):
            threading.Thread(target=self._keep_worker, args=[number], daemon=True).start()
        threading.Thread(target=self._watch, daemon=True).start()
        atexit.register(self.close)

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
                    self.running[job].pipe.send(STOP)

    def close(self) -> None:
        with self.lock:
            self.closed = True
            self.lock.notify_all()
            for worker in self.workers.values():
                worker.kill()

    def _keep_worker(self, number: int) -> None:
        """Run jobs on one process, and replace it whenever it dies."""
        if number and not warm_up.is_compiled():
            self.ready.wait()  # the first compiles for all: numba's cache is not safe with two writers
        while not self.closed:
            warm = False
            with contextlib.suppress(EOFError, OSError), contextlib.closing(Worker()) as worker:
                self.workers[number] = worker
                worker.pipe.recv()
                warm = True
                self.ready.set()
                while job := self._take(worker):
                    self._run(job, worker)
            if not warm and not self.closed:
                with self.lock:
                    while self.waiting and not self.ready.is_set():
                        self.waiting.popleft().finish(GerryError(UNSTARTABLE))
                time.sleep(3)

    def _take(self, worker: Worker) -> Job | None:
        """The next job, or None once the worker has died or the pool is closed."""
        with self.lock:
            while not self.closed and worker.process.is_alive():
                if self.waiting:
                    job = self.waiting[0]
                    worker.pipe.send((job.function, job.arguments))
                    self.running[self.waiting.popleft()], job.started = worker, time.monotonic()
                    return job
                self.lock.wait(1)
        return None

    def _run(self, job: Job, worker: Worker) -> None:
        outcome = GerryError(DIED)
        try:
            while (message := pickle.loads(raw := worker.pipe.recv_bytes()))[0] == "progress":
                job.hear(message[1])
            outcome, job.size = message[1], len(raw) * (2 if job.so_far else 1)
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


def _overdue(job: Job) -> bool:
    """A search ends itself at the limit, and so gets a moment to hand in its best map."""
    return job.started is not None and time.monotonic() - job.started > limits.RUN_SECONDS.value + 2
