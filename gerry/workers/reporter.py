"""How a task in a worker process tells the pool how far it is, and learns that it should stop."""

import threading
import time
from dataclasses import dataclass, field, replace
from typing import Any

from gerry.errors import GerryError
from gerry.search.result import Progress, Result, Update

REPORT_SECONDS = 0.1  # the least time between reports, since the server must unpickle each one
STOPPED_EARLY = "This was stopped before it finished."


@dataclass(frozen=True)
class Report:
    """One message of progress. To stay small, it leaves out what earlier reports have brought."""

    progress: Progress
    updates: list[Update]  # those since the last report
    so_far: Result | None = None  # without its updates, and after the first report without its problem


@dataclass
class Reporter:
    """The first argument of every task."""

    pipe: Any  # to the pool
    stopping: threading.Event  # set when the pool orders the task to stop
    unsent_updates: list[Update] = field(default_factory=list)
    next_report_at: float = 0.0
    has_sent_problem: bool = False

    def progress(self, now: Progress) -> None:
        """The `progress` callback for `solve`. It may be called as often as a search likes."""
        if now.update:
            self.unsent_updates.append(now.update)
        if time.monotonic() < self.next_report_at:
            return
        report = Report(
            progress=replace(now, update=None, so_far=None),
            updates=self.unsent_updates,
            so_far=self._trimmed(now.so_far()) if now.so_far else None,
        )
        self.pipe.send(report)
        self.unsent_updates = []
        self.next_report_at = time.monotonic() + REPORT_SECONDS

    def fraction(self, done: float) -> None:
        """Report the share that is done, for a task with no partial result to keep. It ends here if it should stop."""
        if self.stopping.is_set():
            raise GerryError(STOPPED_EARLY)
        self.progress(Progress(fraction=done, plan=None, seats=None, upper_bound=0))

    def _trimmed(self, so_far: Result) -> Result:
        """The result without the parts that the pool already has. `Job.record` puts the problem back."""
        left_out: dict[str, Any] = {"updates": ()}
        if self.has_sent_problem:
            left_out["problem"] = None
        self.has_sent_problem = True
        return replace(so_far, **left_out)
