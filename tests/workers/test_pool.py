import time
from unittest import mock

import pytest

import gerry
from gerry.lesson.presets import presets
from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace
from gerry.workers import tasks
from gerry.workers.pool import DIED, Job, Pool

EASY = next(iter(presets().values()))
ENDLESS = (("method", "ising"), ("updates", 10_000), ("stop_early", False))  # options for a run that must be stopped


@pytest.fixture(scope="module")
def pool():
    pool = Pool(2)
    yield pool
    pool.close()


def submit(pool, options=(), **more):
    job = Job(tasks.run, (EASY, options), **more)
    pool.submit(job)
    return job


def until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def outcome(job):
    until(job.done.is_set)
    return job.outcome


def under_way(pool, **more):
    """Start an endless run, and return once it has a valid map."""
    job = submit(pool, ENDLESS, **more)
    until(lambda: job.progress and job.progress.seats)
    return job


def test_the_queue_is_first_come_first_served_and_stop_keeps_the_best(pool):
    first = under_way(pool)
    second = under_way(pool)
    waiting = [submit(pool) for _ in range(3)]
    assert [pool.queue_position(job) for job in (first, *waiting)] == [0, 1, 2, 3]
    pool.stop(waiting[1])
    assert (pool.queue_position(waiting[2]), str(outcome(waiting[1]))) == (2, "This was stopped before it began.")
    pool.stop(first)
    assert (outcome(first).stopped, outcome(first).seats is not None) == ("cancelled", True)
    assert outcome(waiting[0]).seats == outcome(waiting[2]).seats == 11
    assert waiting[0].started < waiting[2].started and not second.done.is_set()
    pool.stop(second)
    final = [update.objective for update in outcome(second).updates]
    assert [update.objective for update in second.updates] == final[: len(second.updates)]


def test_a_dead_worker_costs_one_run_and_is_replaced(pool):
    victim = under_way(pool)
    bystander = under_way(pool)
    pool.running[victim].kill()
    assert str(outcome(victim)) == DIED
    assert outcome(submit(pool)).seats == 11 and not bystander.done.is_set()
    pool.stop(bystander)
    assert outcome(bystander).stopped == "cancelled"


def test_a_run_survives_a_short_absence_but_not_a_long_one(pool, monkeypatch):
    is_wanted = mock.Mock(return_value=False)
    job = under_way(pool, is_wanted=is_wanted)
    until(lambda: is_wanted.call_count > 3)
    assert not job.done.is_set()
    monkeypatch.setenv("GERRY_GRACE_SECONDS", "1")
    assert outcome(job).stopped == "cancelled"


def test_a_run_is_capped(pool, monkeypatch):
    monkeypatch.setenv("GERRY_MAX_RUN_SECONDS", "1")
    large = Workspace(random_grid(100, 100), district_size=50)
    job = Job(tasks.sample, (large, 0))
    pool.submit(job)
    assert "GERRY_MAX_RUN_SECONDS" in str(outcome(job))


def test_a_full_queue_and_bad_input_come_back_as_errors(pool, monkeypatch):
    too_long = submit(pool, options=(("method", "ising"), ("updates", 10**9)))
    assert isinstance(outcome(too_long), gerry.LimitError)
    monkeypatch.setenv("GERRY_MAX_QUEUE", "1")
    jobs = [under_way(pool), under_way(pool), submit(pool)]
    assert "GERRY_MAX_QUEUE" in str(outcome(submit(pool)))
    for job in jobs:
        pool.stop(job)
