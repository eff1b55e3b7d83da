import threading
import time

import pytest

from gerry.ui.session import turns


def queued(line, work):
    """Start a thread, and return once it has its place in the line."""
    before = line.last

    def draw():
        with line.drawing():
            line.join()
            line.join()
            work()

    (thread := threading.Thread(target=draw)).start()
    while line.last is before:
        time.sleep(0.001)
    return thread


def test_drawings_go_one_at_a_time_in_order_even_after_a_failure(monkeypatch):
    monkeypatch.setattr(turns, "LONGEST_SECONDS", 600)
    line, events = turns.Line(), []

    def work(number):
        events.append(number)
        time.sleep(0.005)
        events.append(number)

    with pytest.raises(ZeroDivisionError), line.drawing():
        line.join()
        threads = [queued(line, lambda number=number: work(number)) for number in range(5)]
        events.append("first")
        raise ZeroDivisionError
    for thread in threads:
        thread.join()
    assert events == ["first", 0, 0, 1, 1, 2, 2, 3, 3, 4, 4]


def test_a_drawing_that_never_ends_does_not_hold_up_the_rest(monkeypatch):
    monkeypatch.setattr(turns, "LONGEST_SECONDS", 0.01)
    line, drawn = turns.Line(), threading.Event()
    line.join()
    queued(line, drawn.set).join()
    assert drawn.is_set()
