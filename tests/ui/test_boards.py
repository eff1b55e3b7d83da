"""The visitor's own grid and each challenge keep their own drawing and record of help."""

from dataclasses import replace

import pytest

from gerry.files.drawings import Drawing, as_bytes
from gerry.files.exports import write_plan
from gerry.files.links import decode_link, encode_link
from gerry.lesson.boards import OWN_GRID, untouched
from gerry.model.workspace import Workspace
from gerry.paths import DASHBOARD
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components, hints, opening

OWN = Workspace([[1, 1, 0, 0], [0, 0, 1, 0]], district_size=2)
REPAINTED = ((0, 1, 0, 0), (0, 0, 1, 0))
ROWS = ((1, 1, 1), (2, 2, 2), (3, 3, 3))  # a map for the first challenge


@pytest.fixture
def session(monkeypatch):
    held = {"state": VisitorState(OWN)}
    monkeypatch.setattr("streamlit.session_state", held)
    monkeypatch.setattr("gerry.ui.session.state.current", lambda: held["state"])
    return held


@pytest.fixture
def state(session):
    return session["state"]


@pytest.fixture
def paint(session, state):
    def send(editor, **edit):
        marks = {"revision": state.revisions[editor], "serial": state.serials[editor] + 1}
        session["edit-sync"] = {"edits": {editor: marks | edit}}
        state.take_edits()

    return send


@pytest.fixture
def open_file(session):
    def read_and_use(text):
        opening._read(text)
        opening._use(session["preview"].readings[0])

    return read_and_use


def test_each_board_has_undo_histories_of_its_own(state, monkeypatch):
    names = []
    monkeypatch.setattr(components, "mount", lambda script, data, **options: names.append(data["name"]))
    for board in (OWN_GRID, 2, 4, 2):
        state.open_challenge(board)
        components.voter_editor(state, height="1rem")
        components.district_editor(state, "draw", state.workspace.drawn_plan(), height="1rem")
    assert len(set(names)) == 6
    assert names[-2:] == names[2:4]


def test_a_late_stroke_does_not_land_on_the_next_board(state, paint):
    state.open_challenge(2)
    revision = state.revisions["districts"]
    state.open_challenge(4)
    paint("districts", cells=[[1] * 5] * 5, revision=revision)
    assert state.workspace == untouched(4)


def test_undo_does_not_bring_back_another_boards_rules_and_map(state, paint):
    state.open_challenge(1)
    paint("districts", cells=ROWS)
    state.change(state.workspace.resized(4, 3))
    state.open_challenge(OWN_GRID)
    paint("voters", cells=untouched(1).grid, most=1, undoing=True)
    assert state.workspace == OWN.with_grid(untouched(1).grid)


def test_help_on_ones_own_grid_stays_with_its_voters(state, paint):
    hints.ask()
    state.change(replace(state.workspace, party="B"))
    assert state.workspace.help == "hinted"
    paint("voters", cells=REPAINTED, most=1)
    assert state.workspace.help is None
    paint("voters", cells=OWN.grid, most=1)
    assert state.workspace.help == "hinted"


def test_help_on_a_challenge_outlasts_any_change_and_reaches_no_other_board(state):
    state.open_challenge(1)
    hints.ask()
    state.change(OWN)
    state.change(untouched(1))
    assert [state.work_on(board).help for board in (OWN_GRID, 1, 2)] == [None, "hinted", None]


def test_a_stroke_on_the_engines_map_records_that_it_was_shown(state, paint):
    paint("districts", cells=[[1, 1, 0, 0], [0] * 4], fromEngine=False)
    assert state.workspace.help is None
    paint("districts", cells=[[1, 1, 2, 2], [3, 3, 4, 0]], fromEngine=True)
    hints.ask()
    assert state.workspace.help == "shown"


def test_ones_own_download_is_no_help(state, paint, open_file):
    state.open_challenge(1)
    paint("districts", cells=ROWS)
    paint("districts", cells=[[0] * 3] * 3)
    open_file(write_plan(ROWS, state.workspace.problem()))
    assert (state.challenge, state.workspace.drawn, state.workspace.help) == (1, ROWS, None)


def test_any_other_map_is_recorded_as_from_a_file(state, open_file):
    state.open_challenge(1)
    open_file(write_plan(ROWS, state.workspace.problem()))
    code = encode_link(state.workspace)
    assert (code[0], decode_link(code).help) == ("3", "opened")


def test_a_stored_link_of_version_3_opens():
    workspace = decode_link((DASHBOARD / "tests" / "stored" / "link-3.txt").read_text())
    assert (workspace.drawn, workspace.help) == (ROWS, "opened")


def test_a_grid_opened_during_a_challenge_becomes_ones_own_under_ones_own_rules(state, paint, open_file):
    state.open_challenge(1)
    paint("districts", cells=ROWS)
    open_file("BABB\nBBAB")
    assert (state.challenge, state.workspace) == (OWN_GRID, OWN.with_grid(REPAINTED))
    assert state.work_on(1) == replace(untouched(1), drawn=ROWS)


def test_the_drawing_page_shows_a_plan_that_was_opened_on_another_page(state, open_file):
    plan = ((1, 1, 2, 2), (3, 3, 4, 4))
    state.enter_page("draw", has_challenges=True)
    state.open_challenge(1)
    state.enter_page("first", has_challenges=False)
    open_file(write_plan(plan, OWN.problem()))
    state.enter_page("draw", has_challenges=True)
    assert (state.challenge, state.workspace.drawn) == (OWN_GRID, plan)


def test_a_grid_that_is_opened_beside_the_example_town_is_shown_in_its_place(state, open_file):
    state.enter_page("Delivery zones", has_challenges=False)
    assert state.town_is_on_show
    open_file("BABB\nBBAB")
    assert not state.town_is_on_show


def test_an_edit_to_a_hand_in_leaves_the_visitors_own_drawing_alone(state, paint):
    own = Drawing("ids.edges", as_bytes([1, 0]))
    hand_in = own.as_hand_in("first")
    state.keep(own)
    state.keep(hand_in)
    paint("units", map=hand_in.fingerprint, values=[2, 2], locked=[])
    assert [drawing.plan.tolist() for drawing in state.drawings.values()] == [[1, 0], [2, 2]]
