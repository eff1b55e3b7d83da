"""The worker processes that all visitors share, and the first-come queue in front of them.

A standard executor cannot stream progress or stop a task, and breaks as a whole when one worker dies.

In the server, each worker has a thread that hands it jobs and reads its replies. One more thread, the watchdog, stops
the jobs that are abandoned or overdue. The visitors' own threads only submit jobs, stop them and read them.
A job that only waits for the network skips the queue, and gets a thread in place of a worker.
"""

import atexit
import contextlib
import logging
import math
import pickle
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from gerry import limits, warm_up
from gerry.errors import GerryError, LimitError
from gerry.search.result import Progress, Result, Update
from gerry.workers.process import Finished, Order, Worker, carry_out
from gerry.workers.reporter import Report, Reporter
from gerry.workers.threads import TaskThread, runs_on_thread

KILL_SECONDS = 15  # how long a worker may ignore an order to stop
OVERTIME_SECONDS = 2  # a search ends itself at the time limit, and gets this long to send its best map
RESTART_SECONDS = 3  # between tries to start a worker that dies at once, so that they do not take a whole core
IDLE_CHECK_SECONDS = 1  # an idle worker's death wakes no thread, so it is looked for this often
WATCHDOG_SECONDS = 0.25  # between the watchdog's rounds
# A process keeps the memory that its maps took, and the libraries that read them. So a worker that has been used is
# replaced once it has been idle for this long. Any sooner, and it would often be loading when a class next needs it.
RETIRE_SECONDS = 120

DIED = "The worker that ran this stopped unexpectedly. Nothing else was lost: please run it again."
UNSTARTABLE = "The server cannot start its workers. Its log has the details."


@dataclass(eq=False)
class Job:
    """One call of a task, from the queue to its outcome. Its times are those of `time.monotonic`."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    is_wanted: Callable[[], bool] = lambda: True  # whether anyone is still waiting for it

    # What the worker has reported.
    progress: Progress | None = None
    updates: list[Update] = field(default_factory=list)
    so_far: Result | None = None  # what a search would give if it stopped now, less its updates

    # How it ended.
    done: threading.Event = field(default_factory=threading.Event)
    outcome: Any = None  # the task's value, or a GerryError
    size: int = 0  # of the outcome and of the reports before it, in bytes; 0 if no worker sent an outcome

    last_wanted: float = field(default_factory=time.monotonic)
    started: float | None = None  # when a worker took it
    stopped: float | None = None  # when that worker was ordered to stop

    @property
    def is_overdue(self) -> bool:
        if self.started is None:
            return False
        return time.monotonic() - self.started > limits.RUN_SECONDS.value + OVERTIME_SECONDS

    def record(self, report: Report) -> None:
        self.updates += report.updates
        self.progress = report.progress
        if report.so_far:
            with_problem = self.so_far or report.so_far  # only the first report carries the problem
            self.so_far = replace(report.so_far, problem=with_problem.problem)

    def finish(self, outcome: Any) -> None:
        if isinstance(outcome, LimitError):
            # The host needs the name of the setting that moves the limit, and visitors are not shown it.
            logging.getLogger("gerry").warning("%s", outcome)
        self.outcome = outcome
        self.done.set()  # last, because other threads read the outcome as soon as this is set


class Pool:
    """Building one starts its workers in the background. Jobs may be submitted at once."""

    def __init__(self, workers: int) -> None:
        self.ready = threading.Event()  # set once a worker has compiled or loaded the kernels
        self.closed = False
        self.lock = threading.Condition()  # guards the next three, and wakes the threads of idle workers
        self.waiting: deque[Job] = deque()
        self.running: dict[Job, Worker | TaskThread] = {}
        self.retiring: int | None = None  # the slot whose idle worker is being replaced
        self.workers: dict[int, Worker] = {}  # by slot; a worker that dies is replaced in the same one
        for slot in range(workers):
            threading.Thread(target=self._keep_slot_filled, args=[slot], daemon=True).start()
        threading.Thread(target=self._watchdog, daemon=True).start()
        atexit.register(self.close)

    def submit(self, job: Job) -> None:
        """Put a job in the queue. If the queue is full, the job ends at once with an error."""
        with self.lock:
            if runs_on_thread(job.function):
                self._start_on_thread(job)
            elif len(self.waiting) >= limits.QUEUE.value:
                job.finish(GerryError(f"The server is at {limits.QUEUE}. Please try again in a minute."))
            else:
                self.waiting.append(job)
                self.lock.notify_all()

    def queue_position(self, job: Job) -> int:
        """1 for the job that is next, and so on, or 0 once it has left the queue."""
        with self.lock:
            if job not in self.waiting:
                return 0
            return self.waiting.index(job) + 1

    def stop(self, job: Job) -> None:
        """End a waiting job at once. A running one is only told to stop, and its outcome follows."""
        with self.lock:
            if job in self.waiting:
                self.waiting.remove(job)
                job.finish(GerryError("This was stopped before it began."))
            elif job in self.running and job.stopped is None:
                job.stopped = time.monotonic()
                self.running[job].ask_to_stop()

    def close(self) -> None:
        with self.lock:
            self.closed = True
            self.lock.notify_all()
            for worker in self.workers.values():
                worker.kill()

    def _start_on_thread(self, job: Job) -> None:
        thread = TaskThread(job.record)
        self.running[job] = thread
        job.started = time.monotonic()
        work = partial(carry_out, Order(job.function, job.arguments), Reporter(thread, thread.stopping))
        threading.Thread(target=self._follow, args=[job, work], daemon=True).start()

    def _keep_slot_filled(self, slot: int) -> None:
        """The thread of one worker. It starts another process whenever the last one dies or retires."""
        if slot > 0 and not warm_up.is_compiled():
            self.ready.wait()  # the first compiles for all: numba's cache is not safe with two writers
        while not self.closed:
            became_ready = self._use_new_worker(slot)
            if not became_ready and not self.closed:
                self._fail_queue_if_no_worker_starts()
                time.sleep(RESTART_SECONDS)

    def _use_new_worker(self, slot: int) -> bool:
        """Start a process, and run jobs on it for as long as it lasts. Returns whether it was ever ready."""
        became_ready = False
        # A worker's death shows as one of these errors on its pipe.
        with contextlib.suppress(EOFError, OSError), contextlib.closing(Worker()) as worker:
            self.workers[slot] = worker
            worker.pipe.recv()  # its first message is READY
            became_ready = True
            self.ready.set()
            with self.lock:
                if self.retiring == slot:
                    self.retiring = None
            retire_at = math.inf  # a new worker has nothing to give back
            while job := self._hand_over_next_job(slot, retire_at):
                self._follow(job, partial(_read_until_finished, job, worker))
                retire_at = time.monotonic() + RETIRE_SECONDS
        return became_ready

    def _fail_queue_if_no_worker_starts(self) -> None:
        """If no worker has ever been ready, the jobs in the queue would otherwise wait for ever."""
        with self.lock:
            while self.waiting and not self.ready.is_set():
                self.waiting.popleft().finish(GerryError(UNSTARTABLE))

    def _hand_over_next_job(self, slot: int, retire_at: float) -> Job | None:
        """Wait for a job and send it to the slot's worker. None if that has died or retires, or the pool is closed."""
        worker = self.workers[slot]
        with self.lock:
            while not self.closed and worker.process.is_alive():
                if not self.waiting:
                    if time.monotonic() > retire_at and self._can_spare_a_worker():
                        self.retiring = slot
                        return None
                    self.lock.wait(IDLE_CHECK_SECONDS)
                    continue
                job = self.waiting[0]
                # Sent before it leaves the queue: if the worker has just died, the job waits for another.
                worker.pipe.send(Order(job.function, job.arguments))
                self.waiting.popleft()
                self.running[job] = worker
                job.started = time.monotonic()
                return job
        return None

    def _can_spare_a_worker(self) -> bool:
        """They retire one at a time, so that the others are ready meanwhile, and never if a new one must compile."""
        return self.retiring is None and warm_up.is_compiled()

    def _follow(self, job: Job, wait_for_outcome: Callable[[], Any]) -> None:
        """See a running job to its end. It gets an outcome even if its worker dies."""
        outcome = GerryError(DIED)
        try:
            outcome = wait_for_outcome()
        finally:
            with self.lock:
                del self.running[job]
            if isinstance(outcome, GerryError) and job.is_overdue:
                # The error only says that the watchdog stopped or killed it, and the visitor should hear why.
                outcome = LimitError(f"This took longer than {limits.RUN_SECONDS}.")
            job.finish(outcome)

    def _watchdog(self) -> None:
        while not self.closed:
            time.sleep(WATCHDOG_SECONDS)
            with self.lock:
                now = time.monotonic()
                for job in [*self.waiting, *self.running]:  # a copy, because stopping a job changes the queue
                    self._check_on(job, now)

    def _check_on(self, job: Job, now: float) -> None:
        """Stop a job that is abandoned or overdue, and kill its worker if that will not stop."""
        if job.is_wanted():
            job.last_wanted = now
        # A visitor whose connection drops for a moment should find their run still going.
        is_abandoned = now - job.last_wanted > limits.GRACE_SECONDS.value
        if is_abandoned or job.is_overdue:
            self.stop(job)  # the lock is re-entrant
        if job.stopped is not None and now - job.stopped > KILL_SECONDS:
            self.running[job].kill()


def _read_until_finished(job: Job, worker: Worker) -> Any:
    """Record the worker's reports in the job, and return the outcome that follows them."""
    while True:
        pickled = worker.pipe.recv_bytes()  # as bytes, which tell how large the outcome is
        message = pickle.loads(pickled)
        if isinstance(message, Finished):
            # A search's job keeps its reports too, and they hold about as much as the outcome.
            copies = 2 if job.so_far else 1
            job.size = copies * len(pickled)
            return message.outcome
        job.record(message)
