"""When a job ends, every visitor who watched it needs a rerun. Those reruns are queued, so that painting stays quick.

Streamlit gives every rerun a thread. For a whole class they would all run at once, and Python would leave someone who
is painting a thirtieth of its time. One after another, they take no longer in all.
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


class RerunQueue:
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
    def rerun(self) -> Iterator[None]:
        """Wraps one rerun of a page. If that rerun joins the queue, it leaves when it ends."""
        try:
            yield
        finally:
            self.leave()


reruns = RerunQueue()
