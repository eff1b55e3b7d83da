"""A task's line to the pool."""

import pickle
import threading
import time
from dataclasses import dataclass, field
from typing import Any, BinaryIO

from gerry.errors import GerryError
from gerry.search.result import Progress

REPORT_SECONDS = 0.05


def send(pipe: Any, message: Any) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


@dataclass
class Reporter:
    """What a task is given, to say how far it is and to learn that it should stop."""

    pipe: BinaryIO
    stopping: threading.Event
    points: list[tuple[float, bool]] = field(default_factory=list)
    due: float = 0.0

    def progress(self, now: Progress) -> None:
        if now.update:
            self.points.append((now.update.objective, now.update.valid))
        self._report(now)

    def fraction(self, done: float) -> None:
        """For a task with no partial result to keep: it ends here if it should stop."""
        if self.stopping.is_set():
            raise GerryError("This was stopped before it finished.")
        self._report(Progress(done, None, None, 0))

    def _report(self, now: Progress) -> None:
        if time.monotonic() >= self.due:
            send(self.pipe, ("progress", (now, self.points)))
            self.points, self.due = [], time.monotonic() + REPORT_SECONDS
