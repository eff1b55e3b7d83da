import threading
import time

import pytest

from gerry.ui.session import rerun_queue


def queued(reruns, work):
    """Start a thread, and return once it has its place in the queue."""
    before = reruns.last

    def draw():
        with reruns.rerun():
            reruns.join()
            reruns.join()  # which must not wait for itself
            work()

    thread = threading.Thread(target=draw)
    thread.start()
    while reruns.last is before:
        time.sleep(0.001)
    return thread


def test_reruns_go_one_at_a_time_in_order_even_after_a_failure(monkeypatch):
    monkeypatch.setattr(rerun_queue, "LONGEST_SECONDS", 600)
    reruns = rerun_queue.RerunQueue()
    events = []

    def work(number):
        events.append(number)
        time.sleep(0.005)
        events.append(number)

    with pytest.raises(ZeroDivisionError), reruns.rerun():
        reruns.join()
        threads = [queued(reruns, lambda number=number: work(number)) for number in range(5)]
        events.append("first")
        raise ZeroDivisionError
    for thread in threads:
        thread.join()
    assert events == ["first", 0, 0, 1, 1, 2, 2, 3, 3, 4, 4]


def test_a_rerun_that_never_ends_does_not_hold_up_the_rest(monkeypatch):
    monkeypatch.setattr(rerun_queue, "LONGEST_SECONDS", 0.01)
    reruns = rerun_queue.RerunQueue()
    drawn = threading.Event()
    reruns.join()
    queued(reruns, drawn.set).join()
    assert drawn.is_set()
