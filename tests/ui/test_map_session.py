"""The steps of loading on the Real maps page, in the order in which `gerry.ui.session.maps` lists them."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from gerry.errors import GerryError
from gerry.model import rules
from gerry.model.rules import CUT_EDGES, Rules
from gerry.ui.session import map_opening, map_settings, maps
from gerry.ui.widgets import map_editor, map_rules
from gerry.workers import map_reading, map_tasks
from gerry.workers.map_data import Columns
from tests.files.maps.test_inputs import INPUTS
from tests.ui.map_page import Page, map_file, page_showing

HALVES = [1] * 12 + [2] * 12
TYPICAL = {"max_splits": 3, "max_cut_edges": 20}


def input_file(name):
    return {name: (INPUTS / name).read_bytes()}


def test_the_steps_import_no_streamlit_even_indirectly():
    modules = [path.stem for path in Path(maps.__file__).parent.glob("map*.py") if path.stem != "map_page"]
    assert "map_loading" in modules
    program = f"import sys; from gerry.ui.session import {', '.join(modules)}; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


# Step 1: a map's file


def test_a_session_is_empty_until_its_map_has_been_read_and_keeps_its_address_meanwhile():
    page = Page({"place": "montreal", "districts": "5", "s": "for another page"})
    page.stand_ins[map_reading.open_map] = None
    assert not page.rerun()
    assert page.loaded is None
    assert page.address == {"place": "montreal", "districts": "5"}

    page.stand_ins.clear()
    assert page.rerun()
    assert page.loaded.rules == Rules(districts=5, tolerance=0.05)
    assert page.session.pending == maps.PendingMap()
    assert page.rerun()
    assert page.tasks == []


def test_the_loaded_map_stays_while_another_is_read_and_if_that_fails():
    page = page_showing(map_file())
    before = page.loaded
    page.stand_ins[map_reading.open_map] = None
    assert not page.drop({"broken.zip": b"PK\x03\x04 cut short", "plan.csv": b"a,1\nb,2"})
    assert page.loaded is before

    page.stand_ins.clear()
    assert page.rerun()
    assert page.loaded is before
    assert "broken.zip was not opened" in page.notices
    assert map_reading.open_plan not in page.tasks


@pytest.mark.parametrize(("place", "notice"), [("upload", "Drop the file in again."), ("atlantis", "does not offer")])
def test_a_place_that_is_not_on_offer_gives_way_to_montreal_without_its_settings(place, notice):
    page = Page({"place": place, "districts": "3"})
    assert page.rerun()
    assert page.loaded.rules == map_reading.MONTREAL_RULES
    assert notice in page.notices


def test_the_latest_upload_comes_back_without_being_read_again():
    page = page_showing(map_file())
    assert page.address == {"place": "upload"}
    assert page.pick("montreal")
    assert page.pick("upload")
    assert page.loaded.map.name == "state.geojson"
    assert page.tasks == []


def test_requests_about_one_map_do_not_reach_the_next():
    page = page_showing(map_file())
    map_settings.change_column(page.loaded, "a", "REP")
    map_settings.request_run(page.loaded)
    assert page.pick("montreal")
    assert page.tasks == [map_reading.open_map]
    assert page.loaded.run is None


def test_a_state_is_downloaded_read_and_given_the_limits_of_its_enacted_plan(mirror):
    state = mirror.add_state("MD", 400)
    page = Page({"place": "MD"})
    assert page.rerun()
    assert page.tasks == [map_reading.download, map_reading.open_map, map_reading.read_columns]
    assert page.asked[0].notice == state.terms
    assert len(page.loaded.data.columns.to_win) == 2
    assert page.loaded.rules.constraints == page.loaded.enacted_constraints
    assert ", as in the plan used in 2022. A seat counts only if" in map_rules.in_words(page.loaded)


def test_a_failed_download_opens_montreal_and_is_tried_again_when_the_state_is_picked(mirror):
    state = mirror.add_state("DE", 300)
    mirror.mode = "wrong"
    page = Page({"place": "DE"})
    assert page.rerun()
    assert page.loaded.map.address == "montreal"
    assert page.session.pending.failed_download == state
    assert "could not be downloaded" in page.notices
    assert str(mirror.data) not in page.notices

    mirror.mode = "up"
    page.stand_ins[map_tasks.typical_constraints] = TYPICAL
    assert page.pick("DE")
    assert page.loaded.map.title == "Delaware"


# Step 2: the question about columns


def test_a_map_with_no_safe_guess_waits_for_columns_that_can_be_used():
    page = Page()
    assert not page.drop(input_file("shares.geojson"))
    question = page.session.pending.column_prompt

    question.answer = Columns(population=None, a="dem", b="no such column", id=None)
    assert not page.rerun()
    assert "These columns cannot be used" in page.notices
    assert question.answer is None

    question.answer = Columns(population=None, a="dem", b="rep", id=None)
    assert page.rerun()
    assert page.loaded.map.name == "shares.geojson"
    assert page.session.pending.column_prompt is None


def test_an_address_can_answer_the_question(hosted):
    (hosted / "shares.geojson").write_bytes((INPUTS / "shares.geojson").read_bytes())
    page = Page({"place": "shares.geojson", "a": "dem", "b": "rep", "districts": "2"})
    assert page.rerun()
    assert page.loaded.rules.districts == 2
    assert page.address["a"] == "dem"


def test_a_table_of_votes_can_answer_the_question():
    page = Page()
    assert not page.drop(input_file("shapes_only.geojson"))
    assert page.drop(input_file("votes_only.csv"))
    assert page.loaded.units.votes.sum() == 355
    assert "for 6 of 6 units" in page.notices


def test_cancelling_the_question_goes_back_to_the_loaded_map():
    page = page_showing(map_file())
    before = page.loaded
    assert not page.drop(input_file("shapes_only.geojson") | input_file("districtr.json"))
    map_opening.cancel_column_prompt(page.session)
    assert page.rerun()
    assert page.loaded is before
    assert page.tasks == []


# Step 3: a plan's file


def test_a_plan_is_read_after_its_map_and_sets_the_number_of_districts():
    rows = "".join(f"{unit:06},{district}\n" for unit, district in enumerate(HALVES))
    page = Page()
    assert page.drop({"plan.csv": rows.encode(), "state.geojson": map_file(TOTPOP=1_000)})
    assert page.loaded.given_plan.plan.tolist() == HALVES
    assert page.loaded.rules.districts == 2
    assert page.loaded.view == maps.GIVEN
    assert "Opened the plan in plan.csv. Settings were taken from it." in page.notices

    assert page.drop({"other.csv": b"x,north\ny,south"})
    assert "other.csv was not opened" in page.notices
    assert page.loaded.given_plan.name == "plan.csv"


# Step 4: other columns, or another adjacency


def test_chosen_columns_show_in_the_controls_before_they_have_been_read():
    page = page_showing(map_file())
    map_settings.change_column(page.loaded, "a", "REP")
    page.stand_ins[map_reading.read_columns] = None
    assert not page.rerun()
    assert page.loaded.chosen_columns.first_election == ("REP", "DEM")
    assert page.loaded.parties == ("Democrats", "Republicans")

    page.stand_ins.clear()
    assert page.rerun()
    assert page.loaded.parties == ("Republicans", "Democrats")


def test_an_adjacency_is_read_and_is_taken_back_if_that_fails():
    page = page_showing(map_file())
    map_settings.change_rules(page.loaded, page.visitor, {"adjacency": "queen"}, origin="a test")
    assert page.rerun()
    assert page.loaded.units.adjacency == "queen"

    map_settings.change_rules(page.loaded, page.visitor, {"adjacency": "rook"}, origin="a test")
    page.stand_ins[map_reading.read_columns] = GerryError("No room.")
    assert page.rerun()
    assert page.loaded.rules.adjacency == "queen"
    assert page.notices == "The columns were not changed: No room."


# Step 5: a legislature's constraints


def page_with_counties(typical=TYPICAL):
    page = Page()
    page.stand_ins[map_tasks.typical_constraints] = typical
    page.drop({"state.geojson": map_file(TOTPOP=1_000, county=list("xy" * 12))})
    return page


def test_typical_constraints_are_measured_again_only_when_their_basis_changes():
    page = page_with_counties()
    assert map_rules.in_words(page.loaded) == "At most 3 county splits and 20 cut edges, as in typical neutral maps."
    for settings, tasks in (({"safe": 55}, []), ({"tolerance": 5}, [map_tasks.typical_constraints])):
        map_settings.change_rules(page.loaded, page.visitor, settings, origin="a test")
        assert page.rerun()
        assert page.tasks == tasks


def test_a_typed_limit_stays_and_anything_goes_clears_it():
    page = page_with_counties()
    map_settings.change_constraint(page.loaded, "max_splits", None)
    assert page.rerun()
    assert map_rules.in_words(page.loaded) == "At most 20 cut edges."

    map_settings.set_way_of_drawing(page.loaded, as_legislature=False)
    assert page.rerun()
    assert map_rules.in_words(page.loaded) == "Counties may be split, and borders may be of any length."


def test_a_failure_to_measure_leaves_no_constraints_and_is_not_repeated():
    page = page_with_counties(typical=GerryError("No plan."))
    assert page.notices == "No limits could be set: No plan."
    assert page.rerun()
    assert page.tasks == []
    assert not page.loaded.rules.has_constraints


def test_the_editor_and_the_caption_follow_the_constraints_that_apply(monkeypatch):
    page = page_showing(map_file())
    assert map_rules.in_words(page.loaded) == "Borders may be of any length."
    other = replace(CUT_EDGES, key="corners", noun="corner", when_unlimited="corners may be many")
    monkeypatch.setattr(rules, "CONSTRAINTS", {"max_cut_edges": CUT_EDGES, "max_corners": other})
    assert map_rules.in_words(page.loaded) == "Borders may be of any length, and corners may be many."

    page.loaded.rules = replace(page.loaded.rules, max_cut_edges=9)
    assert map_editor.constraints_for_browser(page.loaded) == [
        {"key": "cut_edges", "noun": "cut edge", "limit": 9},
        {"key": "corners", "noun": "corner", "limit": None},
    ]


# Step 6: a run


def test_a_run_starts_only_when_its_question_is_settled():
    page = page_with_counties(typical=None)
    map_settings.request_run(page.loaded)
    assert not page.rerun()
    assert page.loaded.run is None

    page.stand_ins[map_tasks.typical_constraints] = TYPICAL
    assert page.rerun()
    assert page.loaded.run.question.rules.constraints == TYPICAL


def test_a_run_outlasts_a_change_of_election_and_hides_during_a_change_of_rules():
    page = Page({"place": "montreal", "run": "1"})
    assert page.rerun()
    run = page.loaded.run
    map_settings.show_election(page.loaded, ("Bergeron", "Joly"))
    assert page.rerun()
    assert page.loaded.run is run is not None

    map_settings.change_rules(page.loaded, page.visitor, {"districts": 5}, origin="a test")
    assert page.loaded.run is None
    map_settings.change_rules(page.loaded, page.visitor, {"districts": 7}, origin="a test")
    assert page.loaded.run is run


def test_a_released_address_comes_back_whole():
    address = {
        "place": "montreal",
        "adjacency": "queen",
        "districts": "6",
        "tolerance": "7.5",
        "safe": "52",
        "max_cut_edges": "60",
        "population": "total",
        "a": "Joly",
        "b": "Coderre",
        "also": "Joly|Bergeron",
        "shown": "Bergeron|Coderre",
        "typical": "1",
        "run": "1",
        "longer": "0.2",
    }
    page = Page(address)
    assert page.rerun()
    assert page.address == address
    assert page.loaded.as_legislature
    assert page.notices == ""


def test_a_setting_that_is_refused_is_named_and_the_rest_are_taken():
    page = Page({"place": "montreal", "districts": "0", "safe": "55"})
    assert page.rerun()
    assert page.loaded.rules == replace(map_reading.MONTREAL_RULES, win_share=0.55)
    assert "The setting “districts” in the address was left out" in page.notices
