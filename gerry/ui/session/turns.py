"""Drawings that a job causes take turns, so that a stroke never shares the server with more than one of them.

Streamlit gives every drawing a thread. When one job ends for a whole class, all of those would run at once, and
Python would leave a painter a thirtieth of its time. One after another, they take no longer in all.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

LONGEST_SECONDS = 1.0  # after which the next in line goes ahead anyway


@dataclass
class _Turn:
    begun: threading.Event = field(default_factory=threading.Event)
    over: threading.Event = field(default_factory=threading.Event)


class Line:
    """First come, first served. Each thread waits only for the one before it."""

    def __init__(self) -> None:
        self.lock, self.mine = threading.Lock(), threading.local()
        self.last: _Turn | None = None

    def join(self) -> None:
        """Wait for this thread's turn, unless it has it."""
        if getattr(self.mine, "turn", None):
            return
        self.mine.turn = turn = _Turn()
        with self.lock:
            before, self.last = self.last, turn
        if before:
            before.begun.wait()
            before.over.wait(LONGEST_SECONDS)
        turn.begun.set()

    def leave(self) -> None:
        if turn := vars(self.mine).pop("turn", None):
            turn.over.set()

    @contextmanager
    def drawing(self) -> Iterator[None]:
        """Any turn taken within it ends with it."""
        try:
            yield
        finally:
            self.leave()


line = Line()
