from unittest import mock

import pytest

import gerry
from gerry.workers import tasks
from gerry.workers.pool import Pool
from gerry.workers.shared_jobs import SharedJobs
from tests.workers.test_pool import EASY, ENDLESS, until


@pytest.fixture(scope="module")
def shared():
    shared = SharedJobs(Pool(1))
    yield shared
    shared.pool.close()


def finished(shared, seed):
    options = (("seed", seed),)
    ticket = shared.ask(tasks.run, (EASY, options))
    until(lambda: ticket.done)
    return ticket


def test_everyone_watches_one_run_and_one_stop_does_not_end_it(shared):
    first = shared.ask(tasks.run, (EASY, ENDLESS))
    second = shared.ask(tasks.run, (EASY, ENDLESS))
    until(lambda: len(first.job.updates) > 2)
    shared.stop(first)
    kept = first.outcome
    assert first.job is second.job and first.done and kept.stopped == "cancelled"
    assert gerry.score(kept.problem, kept.plan).seats["A"] == kept.seats
    until(lambda: len(second.job.updates) > len(kept.updates) + 2)
    assert not second.done
    shared.stop(second)
    until(lambda: second.done)
    assert second.outcome.stopped == "cancelled"
    third = shared.ask(tasks.run, (EASY, ENDLESS))
    assert third.job is not second.job, "a run that was cut short must not be handed to anyone else"
    shared.stop(third)


def test_a_run_goes_on_while_any_of_its_watchers_is_there(shared, monkeypatch):
    monkeypatch.setenv("GERRY_GRACE_SECONDS", "1")
    first_is_present = mock.Mock(return_value=False)
    second_is_present = mock.Mock(return_value=True)
    gone = shared.ask(tasks.run, (EASY, ENDLESS), present=first_is_present)
    shared.ask(tasks.run, (EASY, ENDLESS), present=second_is_present)
    until(lambda: first_is_present.call_count > 8)  # the watchdog's rounds, which then have taken over a second
    assert not gone.done
    second_is_present.return_value = False
    until(lambda: gone.done)


def test_outcomes_are_kept_within_a_bound(shared, monkeypatch):
    monkeypatch.setattr("gerry.workers.shared_jobs.KEPT_JOBS", 2)
    first = finished(shared, 1)
    second = finished(shared, 2)
    assert finished(shared, 1).outcome is first.outcome
    finished(shared, 3)
    assert finished(shared, 2).outcome is not second.outcome
    first = finished(shared, 1)
    first.job.size = 2 * 2**20
    monkeypatch.setenv("GERRY_MAX_CACHE_MB", "1")
    assert finished(shared, 1).outcome is not first.outcome
