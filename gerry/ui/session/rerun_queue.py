"""When a job ends, every visitor who watched it needs a rerun. Those reruns are queued, so that painting stays quick.

Streamlit gives every rerun a thread. For a whole class they would all run at once, and Python would leave someone who
is painting a thirtieth of its time. One after another, they take no longer in all.

A rerun joins the queue only if it polls a job or collects its outcome, so one that merely follows a stroke never waits.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

LONGEST_SECONDS = 1.0  # of one turn, after which the next in line goes ahead anyway


@dataclass
class _Turn:
    begun: threading.Event = field(default_factory=threading.Event)
    over: threading.Event = field(default_factory=threading.Event)


class _ThisThread(threading.local):
    turn: _Turn | None = None  # from when the thread joins the queue until it leaves


class RerunQueue:
    """First come, first served, which a plain lock does not promise. Each thread waits only for the one before it."""

    def __init__(self) -> None:
        self.last: _Turn | None = None  # of the thread that joined last
        self.lock = threading.Lock()  # guards `last`
        self.this_thread = _ThisThread()

    def join(self) -> None:
        """Wait for this thread's turn, unless it already has it."""
        if self.this_thread.turn is not None:
            return
        turn = _Turn()
        self.this_thread.turn = turn
        with self.lock:
            previous = self.last
            self.last = turn
        if previous is not None:
            # Its time counts only once it has begun. Otherwise the whole queue would lose patience at once.
            previous.begun.wait()
            previous.over.wait(LONGEST_SECONDS)
        turn.begun.set()

    def leave(self) -> None:
        """End this thread's turn, if it has one."""
        turn = self.this_thread.turn
        if turn is not None:
            self.this_thread.turn = None
            turn.over.set()

    @contextmanager
    def rerun(self) -> Iterator[None]:
        """Wraps one rerun of a page. If that rerun joins the queue, it leaves when it ends.

        Streamlit cuts a rerun short by raising an exception in it, so that is a usual way to end.
        """
        try:
            yield
        finally:
            self.leave()


reruns = RerunQueue()
