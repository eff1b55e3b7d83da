import pytest

import gerry
from gerry.workers import tasks
from gerry.workers.pool import Pool
from gerry.workers.shared_jobs import SharedJobs
from tests.workers.test_pool import EASY, ENDLESS, until


@pytest.fixture(scope="module")
def exchange():
    exchange = SharedJobs(Pool(1))
    yield exchange
    exchange.pool.close()


def finished(exchange, seed):
    ticket = exchange.ask(tasks.run, (EASY, (("seed", seed),)))
    until(lambda: ticket.done)
    return ticket


def test_everyone_watches_one_run_and_one_stop_does_not_end_it(exchange):
    first, second = (exchange.ask(tasks.run, (EASY, ENDLESS)) for _ in range(2))
    until(lambda: len(first.job.updates) > 2)
    exchange.stop(first)
    kept = first.outcome
    assert first.job is second.job and first.done and kept.stopped == "cancelled"
    assert gerry.score(kept.problem, kept.plan).seats["A"] == kept.seats
    until(lambda: len(second.job.updates) > len(kept.updates) + 2)
    assert not second.done
    exchange.stop(second)
    until(lambda: second.done)
    assert second.outcome.stopped == "cancelled"
    third = exchange.ask(tasks.run, (EASY, ENDLESS))
    assert third.job is not second.job, "a run that was cut short must not be handed to anyone else"
    exchange.stop(third)


def test_a_run_goes_on_while_any_of_its_watchers_is_there(exchange, monkeypatch):
    monkeypatch.setenv("GERRY_GRACE_SECONDS", "1")
    looks, here = [], [True]
    gone = exchange.ask(tasks.run, (EASY, ENDLESS), lambda: looks.append(None))
    exchange.ask(tasks.run, (EASY, ENDLESS), lambda: here[0])
    until(lambda: len(looks) > 8)
    assert not gone.done
    here[0] = False
    until(lambda: gone.done)


def test_outcomes_are_kept_within_a_bound(exchange, monkeypatch):
    monkeypatch.setattr("gerry.workers.shared_jobs.KEPT_JOBS", 2)
    first, second = finished(exchange, 1), finished(exchange, 2)
    assert finished(exchange, 1).outcome is first.outcome
    finished(exchange, 3)
    assert finished(exchange, 2).outcome is not second.outcome
    first = finished(exchange, 1)
    first.job.size = 2 * 2**20
    monkeypatch.setenv("GERRY_MAX_CACHE_MB", "1")
    assert finished(exchange, 1).outcome is not first.outcome
