"""The jobs of a run on the Real maps page."""

import pytest

from gerry.errors import GerryError
from gerry.ui.session.map_run import RunJob
from tests.ui.map_page import Page

FIRST_ELECTION = ("Coderre", "Joly")


@pytest.fixture
def run():
    page = Page({"place": "montreal", "run": "1", "safe": "55"})
    page.rerun()
    return page.loaded.run


def jobs_of(run, shown=FIRST_ELECTION):
    return run.jobs(run.question, shown=shown, party_names=FIRST_ELECTION)


def advance(run, jobs, answers, begun=()):
    """The workers give these answers in turn, and then keep the run waiting. Returns the job that is awaited."""
    remaining = iter(answers)
    return run.advance(jobs, ask=lambda job: next(remaining, None), has_begun=lambda job: job in begun)


def test_a_run_draws_for_both_parties_and_then_samples_once(run):
    jobs = jobs_of(run)
    assert advance(run, jobs, []).doing == "Drawing for Coderre"
    assert advance(run, jobs, ["first"]).doing == "Drawing for Joly"
    sampling = advance(run, jobs, ["second"])
    assert sampling.view == "neutral"
    assert sampling.arguments[0].rules.win_share == 0.5
    assert advance(run, jobs, ["sample"]) is None


def test_a_longer_search_and_another_election_each_add_one_job(run):
    assert advance(run, jobs_of(run), ["first", "second", "sample"]) is None
    run.search_longer("B")
    jobs = jobs_of(run, shown=("Bergeron", "Joly"))
    assert advance(run, jobs, []).doing == "Searching again for Joly"
    assert advance(run, jobs, ["longer"]).view == "neutral"
    assert advance(run, jobs, ["rescored"]) is None
    assert run.address() == {"run": "1", "longer": "0.1"}


def test_a_caller_can_add_a_job(run):
    extra = RunJob(len, ("anything",), doing="Counting.", view="count")
    jobs = [*jobs_of(run), extra]
    assert advance(run, jobs, ["first", "second", "sample"]) is extra
    assert advance(run, jobs, [8]) is None
    assert run.answers[extra.key] == 8


def test_a_stopped_run_takes_only_the_job_that_had_begun_until_it_is_taken_up_again(run):
    jobs = jobs_of(run)
    second = advance(run, jobs, ["first"])
    run.stopped = True
    assert advance(run, jobs, [GerryError("Stopped."), "never asked for"], begun=[second]) is None
    assert len(run.answers) == 2
    assert run.errors == []
    assert run.address() == {}

    run.search_longer("A")
    assert advance(run, jobs_of(run), []) == second


def test_a_failed_job_does_not_hold_up_the_rest_and_each_error_is_told_once(run):
    assert advance(run, jobs_of(run), [GerryError("Too large.")] * 3) is None
    assert run.errors == ["Too large."]
    assert run.result("A") is None
    assert run.sample(FIRST_ELECTION) is None
