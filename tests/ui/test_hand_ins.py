"""Maps that are handed in: each on a board of its own, with a name, and many at once."""

import json
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from gerry.files.drawings import as_bytes, hand_in_file_name, read_hand_in, write_hand_in
from gerry.ui.session import map_drawings, map_hand_ins, map_opening, map_settings
from gerry.ui.session.address import fit, parts_of, restore
from gerry.ui.session.maps import DRAWN
from gerry.ui.widgets import map_files
from tests.generated import generated_map
from tests.ui.map_page import Page, map_file, page_showing
from tests.ui.test_map_drawings import SKETCH, paint

TOWN = {"place": "town.geojson", "districts": "2", "tolerance": "9"}
WHOLE = [1] * 24
OWN = [2, 2, 1] + [0] * 21


@pytest.fixture(autouse=True)
def town(hosted):
    (hosted / "town.geojson").write_bytes(map_file())


def page_at(address, plan=None):
    page = Page(address)
    assert page.rerun()
    if plan:
        paint(page, plan)
    return page


def file_of(plan=SKETCH, address=TOWN, **fields):
    return write_hand_in(replace(page_at(address, plan).drawing, **fields)).encode()


def rows(page):
    return map_hand_ins.rows(page.session, page.loaded, page.visitor)


def open_row(page, position):
    map_opening.pick_hand_in(page.session, page.visitor, list(page.session.hand_ins)[position])
    assert page.rerun()


def close(page):
    map_opening.close_hand_in(page.session, page.visitor, page.loaded)
    assert page.rerun()


def reloaded(page):
    work = fit(parts_of(page.visitor, drawing_is_on_show=True), beside=0)
    again = Page(page.address, restore(work.parameters))
    assert again.rerun()
    return again


def test_each_hand_in_has_its_own_board_drawing_and_start():
    teacher = page_at(TOWN, OWN)
    boards = {teacher.drawing.fingerprint}
    assert teacher.drop({"a.json": file_of(WHOLE, began="engine")})
    boards.add(teacher.drawing.fingerprint)
    assert teacher.drop({"b.json": file_of()})
    boards.add(teacher.drawing.fingerprint)
    assert len(boards) == 3
    assert (teacher.drawing.plan.tolist(), teacher.drawing.began) == (SKETCH, "nothing")

    paint(teacher, [2] * 24)
    open_row(teacher, 0)
    assert teacher.drawing.fingerprint in boards
    assert (teacher.drawing.plan.tolist(), teacher.drawing.began) == (WHOLE, "engine")
    assert [row.drawing.is_as_handed_in for row in rows(teacher)] == [True, False]
    open_row(teacher, 1)
    assert teacher.drawing.plan.tolist() == [2] * 24


def test_the_visitors_own_drawing_and_rules_outlast_many_changed_hand_ins_and_a_reload():
    teacher = page_at(TOWN | {"tolerance": "3"}, OWN)
    content = file_of(began="engine", name="Ada")
    for number in range(8):
        assert teacher.drop({f"{number}.json": content})
        paint(teacher, WHOLE)

    teacher = reloaded(teacher)
    assert (teacher.drawing.name, teacher.drawing.file_name, teacher.drawing.began) == ("Ada", "7.json", "engine")
    assert "The table of hand-ins is not kept" in teacher.notices
    close(teacher)
    assert (teacher.drawing.plan.tolist(), teacher.drawing.began, teacher.drawing.hand_in) == (OWN, "nothing", "")
    assert teacher.loaded.rules.tolerance == 0.03
    assert not reloaded(teacher).drawing.hand_in


def test_a_hand_in_whose_map_is_missing_leaves_the_open_one_and_the_visitors_rules_alone():
    student = page_showing(map_file(units=30))
    paint(student, [1] * 30)
    teacher = page_at(TOWN | {"tolerance": "3"}, OWN)
    assert teacher.drop({"a.json": file_of()})
    assert teacher.drop({"b.json": write_hand_in(student.drawing).encode()})
    assert teacher.drawing.file_name == "a.json"
    close(teacher)
    assert teacher.loaded.rules.tolerance == 0.03


def test_opening_a_hand_in_keeps_the_run_and_closing_it_keeps_the_editor():
    teacher = page_at(TOWN | {"run": "1"})
    run = teacher.loaded.run
    assert teacher.drop({"a.json": file_of()})
    close(teacher)
    assert teacher.loaded.run is run is not None
    assert teacher.loaded.view == DRAWN
    assert not teacher.drawing.painted


def test_a_file_that_comes_again_gets_a_new_row_only_if_its_board_was_changed():
    teacher = Page()
    files = {"a.json": file_of()}
    assert teacher.drop(files) and teacher.drop(files)
    assert len(rows(teacher)) == 1
    paint(teacher, WHOLE)
    assert teacher.drop(files)
    assert [row.drawing.plan.tolist() for row in rows(teacher)] == [WHOLE, SKETCH]


def test_bad_files_spoil_none_of_the_others_and_each_map_is_checked_under_its_own_rules():
    one_district = TOWN | {"districts": "1"}
    teacher = page_at({})
    assert teacher.drop(
        {
            "a.json": file_of([1] * 58, address={}),
            "b.json": file_of(WHOLE, one_district),
            "c.json": file_of(WHOLE),
            "d.json": file_of(),
            "e.json": file_of(WHOLE, one_district | {"adjacency": "queen"}),
            "cut.json": file_of()[:120],
            "empty.json": b"",
        }
    )
    assert teacher.drawing.file_name == "b.json"
    assert "cut.json was not opened" in teacher.notices
    assert "empty.json was not opened" in teacher.notices
    verdicts = [row.marks.verdict.partition(":")[0] for row in rows(teacher)]
    assert verdicts == ["For another map", "Valid", "Not valid", "Not finished", "Open it to check"]
    votes = generated_map(24)
    assert rows(teacher)[1].marks.seats == ((1, 0) if votes.DEM.sum() > votes.REP.sum() else (0, 1))

    open_row(teacher, 4)
    assert "cut.json was not opened" in teacher.session.hand_in_errors[0]
    assert rows(teacher)[4].marks.verdict == "Valid"
    open_row(teacher, 0)
    assert teacher.loaded.map.address == "montreal"
    assert teacher.drawing.plan.all()


def test_files_past_the_limit_are_named_and_clearing_makes_room(monkeypatch):
    monkeypatch.setattr(map_hand_ins, "MOST_HAND_INS", 2)
    teacher = Page()
    assert teacher.drop(dict.fromkeys(["a.json", "b.json", "c.json"], file_of()))
    assert "c.json was not opened: The table holds at most 2 hand-ins." in teacher.notices
    map_hand_ins.start_list(teacher.session, teacher.visitor)
    assert teacher.drop({"c.json": file_of()})
    assert [row.drawing.file_name for row in rows(teacher)] == ["a.json", "c.json"]


def test_uploads_with_one_name_are_all_taken():
    uploads = [SimpleNamespace(name="map.json", getvalue=content.encode) for content in "abc"]
    assert map_files.by_name(uploads) == {"map.json": b"a", "map (2).json": b"b", "map (3).json": b"c"}


@pytest.mark.parametrize(
    ("typed", "name", "file_name"),
    [
        ("", "", "town-hand-in.json"),
        (" <b>Ada</b>\n\u202e=1+1\ud800", "<b>Ada</b> =1+1", "b-ada-b-1-1-town-hand-in.json"),
        ("प्रिया", "प्रिया", "प्रिया-town-hand-in.json"),
        ("🦎" * 99, "🦎" * 60, "town-hand-in.json"),
    ],
    ids=["none", "markup", "marks", "long"],
)
def test_a_name_goes_in_the_file_and_its_name_under_the_released_version(typed, name, file_name):
    student = page_at(TOWN, SKETCH)
    map_drawings.sign_drawing(student.visitor, student.drawing.fingerprint, typed)
    written = write_hand_in(student.drawing).encode()
    assert read_hand_in(written).name == name
    assert json.loads(written)["version"] == 1
    assert hand_in_file_name(student.drawing, "town") == file_name


def test_work_that_goes_on_from_a_hand_in_is_handed_in_with_its_start_and_its_new_rules():
    student = Page()
    assert student.drop({"mine.json": file_of(began="neutral", name="Ada")})
    map_settings.change_rules(student.loaded, student.visitor, {"tolerance": 4}, origin="a test")
    map_drawings.start_from(student.loaded, student.visitor, np.array(WHOLE), began="nothing")
    assert student.rerun()
    again = read_hand_in(write_hand_in(student.drawing).encode())
    assert (again.districts, again.began, again.name, again.hand_in) == (as_bytes(WHOLE), "neutral", "Ada", "")
    assert dict(again.address)["tolerance"] == "4"
