"""What Finish my map says, and for how long."""

from dataclasses import replace

import numpy as np
import pytest

from gerry.files.drawings import as_bytes
from gerry.ui.session import map_finish, map_settings
from gerry.ui.widgets import map_editor
from gerry.workers import map_tasks
from tests.ising.test_repair import neutral_plan
from tests.ui.map_page import map_file, page_showing


@pytest.fixture
def page():
    """Its worker never answers."""
    page = page_showing(map_file())
    page.loaded.rules = replace(page.loaded.rules, districts=2, tolerance=0.5)
    page.stand_ins[map_tasks.finish] = None
    return page


def draw(page, plan, locked=()):
    page.visitor.keep(replace(page.drawing, districts=as_bytes(plan), locked=locked))


def press_finish(page):
    page.asked = []
    map_finish.request_finish(page.loaded, page.visitor)
    map_finish.advance_finish(page.loaded, page.visitor, page.ask)


def messages(page):
    return map_editor._panel_messages(page.loaded, page.drawing, cards={}, doing="")


def test_a_limit_that_the_locks_pass_is_refused_with_no_worker_until_it_is_removed(page):
    valid = neutral_plan(page.loaded.question.problem())
    draw(page, np.where(valid == 1, 1, 0), locked=(1,))
    map_settings.change_constraint(page.loaded, "max_cut_edges", 1)
    press_finish(page)
    assert page.tasks == []
    [warning] = messages(page)
    assert warning.kind == "warning"
    assert "cut edges, and the limit is 1." in warning.lines[0]
    assert "Anything goes" in warning.lines[0]

    map_settings.change_constraint(page.loaded, "max_cut_edges", None)
    assert messages(page) == []
    press_finish(page)
    assert page.tasks == [map_tasks.finish]


def test_a_hole_is_sent_to_the_map_and_no_limit_is_blamed(page):
    plan = np.ones(24)
    plan[7] = 0
    draw(page, plan, locked=(1,))
    press_finish(page)
    assert page.tasks == []
    [warning] = messages(page)
    assert warning.areas == ((7,),)
    assert "Anything goes" not in warning.lines[0]

    draw(page, plan, locked=())
    assert messages(page) == []


def test_the_visitor_is_told_when_a_stroke_calls_it_off(page):
    draw(page, np.repeat([1, 0], 12))
    press_finish(page)
    draw(page, np.repeat([1, 2], 12))
    map_finish.advance_finish(page.loaded, page.visitor, page.ask)
    assert messages(page) == [map_editor.PanelMessage("warning", [map_finish.CALLED_OFF])]


def test_rules_that_make_no_problem_end_the_wait(page):
    draw(page, np.repeat([1, 0], 12))
    press_finish(page)
    page.loaded.rules = replace(page.loaded.rules, districts=25)
    map_finish.advance_finish(page.loaded, page.visitor, page.ask)
    assert page.loaded.pending.finish is None
    assert "cannot make 25 districts" in page.loaded.finish_report.text
