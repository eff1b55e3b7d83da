"""A task's line to the pool."""

import threading
import time
from dataclasses import dataclass, field, replace
from typing import Any

from gerry.errors import GerryError
from gerry.search.result import Progress, Result, Update

REPORT_SECONDS = 0.1


@dataclass(frozen=True)
class Report:
    now: Progress
    updates: list[Update]  # since the last report
    so_far: Result | None = None  # without its updates, and after the first report without its problem


@dataclass
class Reporter:
    """What a task is given, to say how far it is and to learn that it should stop."""

    pipe: Any
    stopping: threading.Event
    updates: list[Update] = field(default_factory=list)
    due: float = 0.0

    def progress(self, now: Progress) -> None:
        if now.update:
            self.updates.append(now.update)
        if time.monotonic() < self.due:
            return
        left_out: dict[str, Any] = {"updates": (), "problem": None} if self.due else {"updates": ()}
        so_far = replace(now.so_far(), **left_out) if now.so_far else None
        self.pipe.send(("progress", Report(replace(now, update=None, so_far=None), self.updates, so_far)))
        self.updates, self.due = [], time.monotonic() + REPORT_SECONDS

    def fraction(self, done: float) -> None:
        """For a task with no partial result to keep: it ends here if it should stop."""
        if self.stopping.is_set():
            raise GerryError("This was stopped before it finished.")
        self.progress(Progress(done, None, None, 0))
