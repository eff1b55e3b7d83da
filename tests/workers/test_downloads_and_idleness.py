"""A download takes no worker, and an idle worker gives its memory back."""

import pytest

from gerry.workers import map_reading
from gerry.workers.pool import Job, Pool
from gerry.workers.reporter import STOPPED_EARLY
from tests.mirror import Mirror
from tests.workers.test_pool import outcome, submit, until


@pytest.fixture(scope="module")
def mirror(tmp_path_factory):
    with Mirror(tmp_path_factory.mktemp("mirror")) as started, pytest.MonkeyPatch.context() as patch:
        for name, value in started.settings.items():
            patch.setenv(name, value)
        yield started


@pytest.fixture(scope="module")
def pool(mirror):
    pool = Pool(1)
    yield pool
    pool.close()


def download(pool, state):
    job = Job(map_reading.download, (state,))
    pool.submit(job)
    return job


def test_a_run_does_not_wait_for_downloads_and_those_past_the_most_wait_their_turn(pool, mirror):
    codes = ["DE", "VT", "WY", "ND", "SD"]
    states = [mirror.add_state(code, units=300) for code in codes]
    mirror.mode = "silent"
    stalled = [download(pool, state) for state in states[:-1]]
    until(lambda: len(mirror.requests) == map_reading.MOST_DOWNLOADS)
    mirror.mode = "up"
    last = download(pool, states[-1])

    run = submit(pool)
    assert pool.queue_position(run) <= 1
    until(lambda: last.progress)
    assert states[-1].map.path not in mirror.requests
    for job in stalled:
        pool.stop(job)
        assert str(outcome(job)) == STOPPED_EARLY
    assert outcome(last) is True
    assert outcome(run).seats == 11


def test_a_worker_that_has_been_used_is_replaced_once_when_idle(pool, monkeypatch):
    monkeypatch.setattr("gerry.workers.pool.RETIRE_SECONDS", 0)
    until(pool.ready.is_set)
    used = pool.workers[0]
    assert outcome(submit(pool)).seats == 11
    until(lambda: pool.workers[0] is not used and pool.retiring is None)
    assert not used.process.is_alive()

    fresh = pool.workers[0]
    monkeypatch.setattr("gerry.workers.pool.RETIRE_SECONDS", 600)
    assert outcome(submit(pool)).seats == 11
    assert pool.workers[0] is fresh
