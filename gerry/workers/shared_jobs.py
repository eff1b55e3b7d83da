"""Identical jobs are worked out once. Everyone who asks watches the same run, and the latest outcomes are kept."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.workers.pool import Job, Pool

KEPT_JOBS = 500


@dataclass(eq=False)
class Ticket:
    """One visitor's claim on a job."""

    job: Job
    present: Callable[[], bool]
    number: int  # how many were watching it already
    parting: Any = None  # what they were given when they stopped watching a job that others still wait for

    @property
    def key(self) -> Hashable:
        return self.job.function, self.job.arguments

    @property
    def done(self) -> bool:
        return self.parting is not None or self.job.done.is_set()

    @property
    def outcome(self) -> Any:
        return self.job.outcome if self.parting is None else self.parting


class SharedJobs:
    def __init__(self, pool: Pool) -> None:
        self.pool, self.lock = pool, threading.Lock()
        self.jobs: dict[Hashable, tuple[Job, list[Ticket]]] = {}  # the least recently asked for first

    def ask(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], present: Callable[[], bool] = lambda: True
    ) -> Ticket:
        with self.lock:
            self._forget()
            job, watchers = self.jobs.pop((function, arguments), (None, []))
            if job is None:
                job = Job(function, arguments, lambda: any(ticket.present() for ticket in list(watchers)))
                self.pool.submit(job)
            self.jobs[function, arguments] = job, watchers
            ticket = Ticket(job, present, len(watchers))
            if not job.done.is_set():
                watchers.append(ticket)
            return ticket

    def stop(self, ticket: Ticket) -> None:
        """The last to leave stops the job. Any other takes away the best so far."""
        with self.lock:
            job, watchers = self.jobs.get(ticket.key, (None, []))
            if ticket.done or job is not ticket.job:
                return
            watchers.remove(ticket)
            if not watchers:
                del self.jobs[ticket.key]
                self.pool.stop(ticket.job)
            elif (so_far := ticket.job.so_far) is not None:
                ticket.parting = replace(so_far, updates=tuple(ticket.job.updates))
            elif not ticket.done:
                ticket.parting = GerryError("This was stopped before it finished.")

    def _forget(self) -> None:
        """Drop what was cut short or may go better next time, then the oldest outcomes that there is no room for."""
        room, places = limits.CACHE.value * limits.MEGABYTE, KEPT_JOBS
        for key, (job, watchers) in reversed(list(self.jobs.items())):
            if job.stopped is not None:
                del self.jobs[key]
            elif job.done.is_set():
                watchers.clear()
                failed = isinstance(job.outcome, GerryError) and not isinstance(job.outcome, LimitError)
                size = job.size + sum(_weight(argument) for argument in job.arguments)
                if failed or not job.size or size > room or not places:
                    del self.jobs[key]
                else:
                    room, places = room - size, places - 1


def _weight(argument: Any) -> int:
    """An argument that holds a file says how large it is."""
    return getattr(argument, "nbytes", 0)


_shared: list[SharedJobs] = []
_shared_lock = threading.Lock()


def shared_jobs() -> SharedJobs:
    """The one that all visitors use. Its workers start with the first call."""
    with _shared_lock:
        if not _shared:
            _shared.append(SharedJobs(Pool(limits.WORKERS.value)))
        return _shared[0]
