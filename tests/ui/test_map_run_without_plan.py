"""A run does not go on to sample where it is plain that the sample cannot begin."""

from dataclasses import replace

import pytest

from gerry.errors import GerryError
from gerry.solving import solve
from gerry.ui.session.map_run import NEUTRAL, MapRun
from tests.ui.map_page import Page
from tests.ui.test_map_run import advance, jobs_of

ANOTHER_ELECTION = ("Bergeron", "Joly")


@pytest.fixture(scope="module")
def question():
    page = Page({"place": "montreal"})
    page.rerun()
    return page.loaded.question


@pytest.fixture(scope="module")
def found(question):
    return replace(solve(question.problem(), method="recom", work=20_000), status="feasible")


@pytest.fixture(scope="module")
def missed(found):
    return replace(found, plan=None, seats=None, status="unknown")


def test_no_sample_is_drawn_until_a_longer_search_finds_a_plan(question, found, missed):
    run = MapRun(question)
    assert advance(run, jobs_of(run, shown=ANOTHER_ELECTION), [missed, missed]) is None
    run.search_longer("A")
    assert advance(run, jobs_of(run), [missed]) is None
    run.search_longer("B")
    awaited = advance(run, jobs_of(run, shown=ANOTHER_ELECTION), [found])
    assert awaited.arguments[1] == question.data.columns.first_election


def test_one_partys_plan_is_reason_enough_to_sample(question, found, missed):
    run = MapRun(question)
    assert advance(run, jobs_of(run), [missed, found]).view == NEUTRAL


def test_a_sample_that_failed_is_not_tried_again_for_another_election(question, found):
    run = MapRun(question)
    assert advance(run, jobs_of(run, shown=ANOTHER_ELECTION), [found, found, GerryError("No start.")]) is None
