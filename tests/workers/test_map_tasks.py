import threading
from types import SimpleNamespace

from hypothesis import given, settings

from gerry.files.runs import read_run, write_run
from gerry.lesson.places import Question, Table
from gerry.workers import map_tasks
from gerry.workers.reporter import Reporter
from tests.brute import parties
from tests.brute_maps import small_maps


def reporter():
    return Reporter(SimpleNamespace(send=lambda _: None), threading.Event())


@settings(max_examples=60)
@given(small=small_maps(), party=parties)
def test_the_page_settles_every_small_map_as_brute_force_does(monkeypatch, small, party):
    monkeypatch.setattr(map_tasks, "UPDATES", 1)
    problem, attainable = small.problem(), small.by_seats(party)
    question = Question(Table("", None, problem.source, {}, b""), small.districts, problem.tolerance, problem.win_share)
    result = read_run(write_run(map_tasks.draw(reporter(), question, party)))
    assert (result.status, result.seats) == (("optimal", max(attainable)) if attainable else ("infeasible", None))
