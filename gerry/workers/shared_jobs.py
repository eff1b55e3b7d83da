"""Identical jobs are worked out once. Everyone who asks watches the same run, and the latest outcomes are kept.

Two jobs are identical if they call the same task with equal arguments, so arguments must be hashable.
"""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.workers.pool import Job, Pool
from gerry.workers.reporter import STOPPED_EARLY

KEPT_JOBS = 500  # the most finished jobs that are kept, however small; `limits.CACHE` caps their size


@dataclass(eq=False)
class Ticket:
    """One visitor's claim on a job, which others may be watching too."""

    job: Job
    is_present: Callable[[], bool]  # whether the visitor is still connected
    earlier_watchers: int  # how many were watching the job when this visitor asked
    early_outcome: Any = None  # what the visitor was given on pressing Stop, while the job ran on for the others

    @property
    def key(self) -> Hashable:
        """Equal for identical jobs."""
        return self.job.function, self.job.arguments

    @property
    def done(self) -> bool:
        return self.early_outcome is not None or self.job.done.is_set()

    @property
    def outcome(self) -> Any:
        """The task's value or a GerryError, once it is `done`."""
        return self.job.outcome if self.early_outcome is None else self.early_outcome


class _WatchedJob(NamedTuple):
    job: Job
    watchers: list[Ticket]


class SharedJobs:
    """The way to the pool for every visitor's thread."""

    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        self.lock = threading.Lock()  # guards `jobs`, and changes to their watchers
        self.jobs: dict[Hashable, _WatchedJob] = {}  # by their tickets' key; the least recently asked for is first

    def ask(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], present: Callable[[], bool] = lambda: True
    ) -> Ticket:
        """A ticket for this call: on the job that is under way or was kept, or else on a new one.

        `present` says whether the visitor is still there. A job is stopped when none of its watchers is.
        """
        key = function, arguments
        with self.lock:
            self._evict()
            watched = self.jobs.pop(key, None)
            if watched is None:
                watched = self._submit(function, arguments)
            self.jobs[key] = watched  # at the end, as the most recently asked for
            ticket = Ticket(watched.job, is_present=present, earlier_watchers=len(watched.watchers))
            if not ticket.done:
                watched.watchers.append(ticket)
            return ticket

    def stop(self, ticket: Ticket) -> None:
        """Stop watching. The last to leave stops the job. Any other leaves it running, and gets the best so far."""
        with self.lock:
            watched = self.jobs.get(ticket.key)
            # A job that has been stopped is no longer listed, and an identical one may have taken its key.
            if ticket.done or watched is None or watched.job is not ticket.job:
                return
            watched.watchers.remove(ticket)
            if not watched.watchers:
                del self.jobs[ticket.key]  # whoever asks next must not get a run that was cut short
                self.pool.stop(ticket.job)
                return
            so_far = ticket.job.so_far
            if so_far is not None:
                ticket.early_outcome = replace(so_far, updates=tuple(ticket.job.updates))
            elif not ticket.done:  # asked again, because the worker may have finished meanwhile
                ticket.early_outcome = GerryError(STOPPED_EARLY)

    def _submit(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> _WatchedJob:
        watchers: list[Ticket] = []

        def is_wanted() -> bool:
            # The pool's watchdog calls this without our lock, so it reads a copy.
            return any(ticket.is_present() for ticket in list(watchers))

        job = Job(function, arguments, is_wanted=is_wanted)
        self.pool.submit(job)
        return _WatchedJob(job, watchers)

    def _evict(self) -> None:
        """Drop what was cut short or may go better next time, and the oldest outcomes that there is no room for."""
        free_bytes = limits.CACHE.value * limits.MEGABYTE
        free_places = KEPT_JOBS
        newest_first = reversed(list(self.jobs.items()))
        for key, (job, watchers) in newest_first:
            if job.stopped is not None:
                del self.jobs[key]
                continue
            if not job.done.is_set():
                continue
            watchers.clear()
            size = _bytes_held(job)
            if _is_worth_keeping(job) and size <= free_bytes and free_places > 0:
                free_bytes -= size
                free_places -= 1
            else:
                del self.jobs[key]


def _is_worth_keeping(job: Job) -> bool:
    """Whether a finished job would end the same way again. One that met a limit would, but other errors may not."""
    came_from_worker = job.size > 0  # and not from the pool, as when the queue was full
    may_go_better = isinstance(job.outcome, GerryError) and not isinstance(job.outcome, LimitError)
    return came_from_worker and not may_go_better


def _bytes_held(job: Job) -> int:
    """Keeping a job keeps its arguments too. One that holds a file gives its size as `nbytes`."""
    return job.size + sum(getattr(argument, "nbytes", 0) for argument in job.arguments)


_shared: SharedJobs | None = None
_shared_lock = threading.Lock()  # functools.cache could start two pools, if two visitors came at once


def shared_jobs() -> SharedJobs:
    """The one that all visitors use. Its workers start with the first call."""
    global _shared
    with _shared_lock:
        if _shared is None:
            _shared = SharedJobs(Pool(limits.WORKERS.value))
        return _shared
