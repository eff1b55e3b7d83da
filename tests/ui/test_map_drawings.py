"""A visitor's drawings on the Real maps page."""

from dataclasses import replace

import numpy as np
import pytest

from gerry.errors import GerryError
from gerry.files.drawings import Drawing, as_bytes, decode_drawing, fingerprint, write_hand_in
from gerry.ui.session import finish_report, map_drawings, map_finish, map_settings, maps
from gerry.workers import map_tasks
from tests.generated import generated_map, zipped_shapefile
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


def test_a_hand_in_for_the_map_on_show_opens_under_its_own_rules():
    student = page_showing(map_file())
    map_settings.change_rules(student.loaded, student.visitor, {"districts": 2}, origin="a test")
    paint(student, SKETCH)

    teacher = page_showing(map_file(), name="copy.geojson")
    paint(teacher, [1] * 24)
    assert teacher.drop(hand_in(student.drawing))
    assert teacher.tasks == []
    assert teacher.drawing.plan.tolist() == SKETCH
    assert teacher.loaded.rules.districts == 2


def test_a_hand_in_that_comes_with_the_wrong_map_is_not_shown_on_it():
    student = page_showing(map_file())
    paint(student, SKETCH)
    teacher = Page()
    assert teacher.drop(hand_in(student.drawing) | {"other.geojson": map_file(units=30)})
    assert not teacher.drawing.painted
    assert "are for another file" in teacher.notices


def test_maps_with_the_same_ids_each_keep_their_own_drawing_and_rules():
    page = page_showing(map_file(seed=0))
    map_settings.change_rules(page.loaded, page.visitor, {"tolerance": 9}, origin="a test")
    paint(page, SKETCH)
    first = page.loaded
    first_drawing = page.drawing

    assert page.drop({"state.geojson": map_file(seed=1)})
    assert page.loaded.units.ids == first.units.ids
    assert not page.drawing.painted
    assert page.loaded.rules == page.loaded.map.default_rules
    assert page.drawing.fingerprint != first_drawing.fingerprint  # by which the browser keeps its undo histories
    paint(page, [1] * 24)

    assert page.drop(hand_in(first_drawing))
    assert page.drawing.plan.all()
    assert page.drop({"state.geojson": map_file(seed=0)})
    assert page.drawing.plan.tolist() == SKETCH


def test_a_drawing_follows_its_map_into_another_format_with_other_votes_and_adjacency(tmp_path):
    page = page_showing(map_file())
    paint(page, SKETCH)
    assert page.drop({"copy.zip": zipped_shapefile(generated_map(24).assign(DEM=7), tmp_path)})
    map_settings.change_rules(page.loaded, page.visitor, {"adjacency": "queen"}, origin="a test")
    assert page.rerun()
    assert page.drawing.plan.tolist() == SKETCH


def test_a_link_to_a_listed_place_opens_even_if_its_neighbours_have_changed():
    page = Page()
    assert page.rerun()
    units = page.loaded.units
    drawing = Drawing(fingerprint(units.ids, units.edges[1:]), as_bytes([1] * 58), address=(("place", "montreal"),))
    assert follow_link(drawing).drawing.plan.all()


def test_a_drawing_on_a_state_opens_on_any_copy_of_it(mirror):
    state = mirror.add_state("RI", 200)
    page = Page({"place": "RI", "districts": "2"})
    assert page.rerun()
    units = page.loaded.units
    address = (("place", "upload"), ("districts", "2"))
    drawing = Drawing(fingerprint(units.ids, units.edges[1:]), as_bytes([1] * 200), address=address)
    assert page.drop(hand_in(drawing) | {state.map.name: mirror.files[state.map.path]})
    assert page.drawing.plan.all()


def released_drawing(place):
    """Its code has the hash of the ids, and none of the neighbours."""
    address = (("place", place), ("districts", "2"))
    return Drawing(fingerprint(generated_map(24).id), as_bytes(SKETCH), locked=(2,), began="neutral", address=address)


def assert_shows_released_drawing(page):
    assert (page.drawing.plan.tolist(), page.drawing.locked, page.drawing.began) == (SKETCH, (2,), "neutral")
    assert page.loaded.rules.districts == 2
    assert list(page.visitor.drawings.values())[-1].map_fingerprint == page.loaded.map.fingerprint
    assert page.notices == ""


def test_a_released_link_opens_whole_on_the_place_that_it_names_and_on_no_other(hosted):
    (hosted / "town.geojson").write_bytes(map_file(seed=0))
    (hosted / "other.geojson").write_bytes(map_file(seed=1))
    assert_shows_released_drawing(follow_link(released_drawing("town.geojson")))

    page = Page({"place": "other.geojson"})
    page.visitor.keep(released_drawing("town.geojson"))
    assert page.rerun()
    assert not page.drawing.painted
    assert page.drop(hand_in(released_drawing("town.geojson")))
    assert page.loaded.map.name == "town.geojson"
    assert_shows_released_drawing(page)


@pytest.mark.parametrize("order", ["map first", "hand-in first", "together"])
def test_a_released_hand_in_opens_whole_on_an_upload_and_then_stays_with_it(order):
    the_map = {"state.geojson": map_file()}
    the_hand_in = hand_in(released_drawing("upload"))
    drops = {
        "map first": [the_map, the_hand_in],
        "hand-in first": [the_hand_in, the_map],
        "together": [the_map | the_hand_in],
    }
    page = Page()
    for files in drops[order]:
        assert page.drop(files)
    assert_shows_released_drawing(page)

    assert page.drop({"other.geojson": map_file(seed=1)})
    assert not page.drawing.painted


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
    map_finish.request_finish(page.loaded, page.visitor)
    map_finish.advance_finish(page.loaded, page.visitor, page.ask)
    return page


def test_a_finished_map_replaces_the_sketch():
    page = finishing(np.array([1, 2, 2] * 8))
    assert page.drawing.plan.all()
    assert page.loaded.finish_report.succeeded
    assert page.loaded.pending.finish is None


def test_a_failure_to_finish_leaves_the_sketch():
    page = finishing(GerryError("No valid plan."))
    assert page.drawing.plan.tolist() == SKETCH
    report = finish_report.FinishReport(page.drawing, page.loaded.question, "No valid plan.", succeeded=False)
    assert page.loaded.finish_report == report


def test_a_stroke_calls_off_the_finishing():
    page = finishing(None)
    assert page.loaded.pending.finish is not None
    paint(page, [2] * 24)
    map_finish.advance_finish(page.loaded, page.visitor, page.ask)
    assert page.loaded.pending.finish is None
    assert page.tasks == []
