"""A visitor's drawings on the Real maps page."""

from dataclasses import replace

import numpy as np

from gerry.errors import GerryError
from gerry.files.drawings import as_bytes, decode_drawing, write_hand_in
from gerry.ui.session import map_drawings, map_settings, maps
from gerry.workers import map_tasks
from tests.ui.map_page import Page, map_file, new_visitor, page_showing

SKETCH = [1, 2, 2] + [0] * 21


def paint(page, plan):
    page.visitor.keep(replace(page.drawing, districts=as_bytes(plan)))
    assert page.rerun()


def hand_in(drawing):
    return {"hand-in.json": write_hand_in(drawing).encode()}


def follow_link(drawing):
    visitor = new_visitor()
    visitor.keep(decode_drawing(drawing.code))
    page = Page(visitor=visitor)
    assert page.rerun()
    return page


def test_a_drawing_brings_back_its_place_and_its_rules(hosted):
    (hosted / "town.geojson").write_bytes(map_file())
    page = Page({"place": "town.geojson", "districts": "2", "tolerance": "9"})
    assert page.rerun()
    paint(page, SKETCH)

    friend = follow_link(page.drawing)
    assert page.pick("montreal")
    assert page.pick("town.geojson")
    for each in (page, friend):
        assert each.drawing.plan.tolist() == SKETCH
        assert each.loaded.rules.tolerance == 0.09
        assert each.loaded.view == maps.DRAWN


def test_a_hand_in_for_the_map_on_show_replaces_the_drawing_and_says_so():
    student = page_showing(map_file())
    map_settings.change_rules(student.loaded, student.visitor, {"districts": 2}, origin="a test")
    paint(student, SKETCH)

    teacher = page_showing(map_file(), name="copy.geojson")
    paint(teacher, [1] * 24)
    assert teacher.drop(hand_in(student.drawing))
    assert teacher.tasks == []
    assert teacher.drawing.plan.tolist() == SKETCH
    assert teacher.loaded.rules.districts == 2
    assert "This took the place of" in teacher.notices


def test_a_hand_in_that_comes_with_the_wrong_map_is_not_shown_on_it():
    student = page_showing(map_file())
    paint(student, SKETCH)
    teacher = Page()
    assert teacher.drop(hand_in(student.drawing) | {"other.geojson": map_file(units=30)})
    assert not teacher.drawing.painted
    assert "are for another file" in teacher.notices


def test_a_start_from_a_plan_renumbers_its_districts_and_is_recorded():
    page = page_showing(map_file())
    map_drawings.start_from(page.loaded, page.visitor, np.array([10, 30] * 12), began="given")
    assert page.drawing.plan.tolist() == [1, 2] * 12
    map_drawings.start_from(page.loaded, page.visitor, None, began="nothing")
    assert not page.drawing.painted
    assert page.drawing.began == "given"


def finishing(answer):
    """A page on which Finish my map has been pressed, and whose worker gives this answer."""
    page = page_showing(map_file())
    paint(page, SKETCH)
    page.stand_ins[map_tasks.finish] = answer
    map_drawings.request_finish(page.loaded, page.visitor)
    map_drawings.advance_finish(page.loaded, page.visitor, page.ask)
    return page


def test_a_finished_map_replaces_the_sketch():
    page = finishing(np.array([1, 2, 2] * 8))
    assert page.drawing.plan.all()
    assert page.loaded.finish_report.succeeded
    assert page.loaded.pending.finish is None


def test_a_failure_to_finish_leaves_the_sketch():
    page = finishing(GerryError("No valid plan."))
    assert page.drawing.plan.tolist() == SKETCH
    assert page.loaded.finish_report == maps.FinishReport(page.drawing, "No valid plan.", succeeded=False)


def test_a_stroke_calls_off_the_finishing():
    page = finishing(None)
    assert page.loaded.pending.finish is not None
    paint(page, [2] * 24)
    map_drawings.advance_finish(page.loaded, page.visitor, page.ask)
    assert page.loaded.pending.finish is None
    assert page.tasks == []
