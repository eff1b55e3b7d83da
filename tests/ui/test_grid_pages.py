"""The pages about grids, run without a browser or a worker."""

from dataclasses import replace
from threading import Event
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlparse

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import gerry
from gerry.files.links import decode_link, encode_link
from gerry.files.runs import read_run
from gerry.lesson.challenges import challenges
from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace
from gerry.paths import DASHBOARD
from gerry.ui.session import jobs, proofs
from gerry.ui.session.state import EngineMap
from gerry.ui.widgets import components, sharing
from gerry.wording import verdicts
from tests.mirror import offline

SMALL = Workspace([[1, 1, 0], [1, 1, 0], [0, 0, 0]], district_size=3)
HARD = Workspace(random_grid(10, 12, share=0.4, seed=9))  # a quick search leaves 15 to 16 seats, and a long one 15
UNHEARD = SimpleNamespace(progress=None, fraction=lambda done: None, stopping=Event())  # a task's reporter


def solved(question, **options):
    return gerry.solve(question.problem(), question.party, question.seats, **options)


def work_here(state, doing, function, *arguments):
    """In place of `jobs.ask`."""
    key = function, arguments
    if key not in state.outcomes:
        state.outcomes[key] = function(UNHEARD, *arguments)
    return state.outcomes[key]


class Tab:
    """A visitor with Share and save open. It notes what each component and each download button was given."""

    def __init__(self, monkeypatch, script, parameters):
        self.components = {}
        self.files = {}
        monkeypatch.setattr(components, "mount", lambda _, key, data, **__: self.components.update({key: data}))
        monkeypatch.setattr(sharing, "download", self._note_file)
        self.app = AppTest.from_file(DASHBOARD / "app.py", default_timeout=120).switch_page(script)
        self.app.query_params.update(parameters)
        self.run()

    def _note_file(self, label, write, file_name, **_):
        self.files[label] = SimpleNamespace(name=file_name, read=write)

    def run(self):
        self.components.clear()
        self.files.clear()
        self.app.session_state["section-share"] = True
        self.app.run()
        assert not self.app.exception

    def enter(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        self.run()

    def widget(self, kind, label):
        return next(widget for widget in getattr(self.app, kind) if widget.label == label)

    @property
    def state(self):
        return self.app.session_state["state"]

    @property
    def link(self):
        return urlparse(self.components["share"]["link"])

    @property
    def shared(self):
        return dict(parse_qsl(self.link.query))

    @property
    def address(self):
        return {name: "".join(values) for name, values in self.app.query_params.items()}

    @property
    def text(self):
        kinds = ("markdown", "caption", "success", "info", "warning", "error")
        return "\n".join(element.value for kind in kinds for element in getattr(self.app, kind))


@pytest.fixture
def visit(monkeypatch):
    monkeypatch.setattr(proofs, "warm_up", lambda: None)
    monkeypatch.setattr(proofs, "is_warm", lambda: True)
    monkeypatch.setattr(jobs, "ask", work_here)
    monkeypatch.setattr("gerry.ui.widgets.convergence.load_plotly", lambda: None)

    def open_page(script="app.py", workspace=None, **parameters):
        if workspace:
            parameters["s"] = encode_link(workspace)
        return Tab(monkeypatch, script, parameters)

    with offline() as settings:
        for name, value in settings.items():
            monkeypatch.setenv(name, value)
        yield open_page


def test_the_link_and_the_file_hold_the_town_on_screen(visit):
    tab = visit("pages/delivery.py", SMALL, company1="30", zoning="exact")
    tab.enter("number_input", "Scatter (seed)", 3)
    town = tab.components["before"]["cells"]
    assert town == Workspace(1 - random_grid(7, 10, share=30 / 70, seed=3)).grid
    assert list(tab.files) == ["Grid (CSV)"]
    assert tab.files["Grid (CSV)"].read().split() == [",".join(map(str, row)) for row in town]
    assert "s" not in tab.shared
    assert visit("pages/delivery.py", **tab.shared).components["before"]["cells"] == town


def test_the_town_and_the_visitors_grid_leave_each_other_alone(visit):
    own = replace(SMALL, drawn=[[1, 1, 0], [1, 0, 0], [0, 0, 0]])
    tab = visit("pages/delivery.py", own, zoning="exact")
    tab.enter("number_input", "Company 1's customers", 5)
    assert not tab.app.sidebar.number_input
    tab.app.switch_page("app.py")
    tab.run()
    assert decode_link(tab.shared["s"]) == own
    tab.app.switch_page("pages/delivery.py")
    tab.run()
    assert "company 1 has 5." in tab.text


def test_the_town_outlasts_a_reload_on_another_page(visit):
    tab = visit("pages/delivery.py", zoning="exact")
    tab.enter("number_input", "Company 1's customers", 5)
    tab.app.switch_page("app.py")
    tab.app.query_params.clear()
    tab.run()
    reloaded = visit("app.py", **tab.address)
    reloaded.app.switch_page("pages/delivery.py")
    reloaded.app.query_params.clear()
    reloaded.run()
    assert "company 1 has 5." in reloaded.text


def test_a_link_to_zones_on_ones_own_grid_opens_on_that_grid(visit):
    tab = visit("pages/delivery.py", SMALL, customers="own", zoning="exact")
    friend = visit("pages/delivery.py", **tab.shared)
    assert friend.components["before"]["cells"] == SMALL.grid
    assert "Found by exact search" in friend.text


@pytest.mark.parametrize(
    ("name", "value"), [("company1", "71"), ("scatter", "9" * 30), ("scatter", "x"), ("zoning", "x")]
)
def test_a_bad_choice_in_a_link_to_the_town_is_named_and_left_out(visit, name, value):
    tab = visit("pages/delivery.py", **{name: value})
    assert name in tab.app.error[0].value
    assert "Company 0 gets 10 zones" in tab.text


def test_a_task_is_shared_without_its_answer(visit):
    task = challenges()[1].workspace
    answer = solved(task).plan.tolist()
    tab = visit("app.py", replace(task, drawn=answer, found=answer, help="shown"), puzzle="2", solved="1")
    assert decode_link(tab.shared["s"]).found is not None
    tab.enter("radio", "Link to", sharing.ONLY_THE_TASK)
    assert tab.shared == {"s": encode_link(task), "puzzle": "2"}
    assert tab.link.path == "/draw"


@pytest.mark.parametrize(
    ("script", "button"), [("app.py", "Gerrymander for party A"), ("pages/present.py", "Reveal A's map")]
)
def test_an_answer_to_a_linked_challenge_counts_as_help_once_it_is_asked_for(visit, monkeypatch, script, button):
    def run_here(state, function, question, options, is_run):
        state.engine = EngineMap.of(solved(question))

    monkeypatch.setattr(jobs, "start", run_here)
    tab = visit(script, challenges()[0].workspace)
    assert tab.state.workspace.help is None
    tab.widget("button", button).click()
    tab.run()
    assert decode_link(tab.address["s"]).help == "shown"


@pytest.mark.parametrize("script", ["pages/fairness.py", "pages/all_maps.py", "pages/delivery.py"])
def test_a_page_that_opens_on_answers_counts_as_help_on_a_challenge_only(visit, script):
    assert decode_link(visit(script, challenges()[0].workspace, customers="own").shared["s"]).help == "shown"
    assert decode_link(visit(script, SMALL, customers="own").shared["s"]).help is None


@pytest.mark.parametrize("target", [None, 16])
def test_after_searching_harder_the_verdict_and_the_box_agree(visit, target):
    found = solved(HARD, work=proofs.QUICK_WORK).plan.tolist()
    tab = visit("app.py", replace(HARD, seats=target, found=found))
    assert "Not proven best" in tab.text and "**15 to 16 seats**" in tab.text
    tab.widget("button", "Search harder").click()
    tab.run()
    assert "Proven best" in tab.text and "**15 seats, proven**" in tab.text


def test_a_map_from_a_link_counts_towards_the_best_that_is_known(visit, monkeypatch):
    best = solved(SMALL)
    weak = replace(best, plan=None, seats=None, status="unknown")
    monkeypatch.setattr(proofs, "_solve_quickly", lambda question: replace(weak, party=question.party))
    tab = visit("app.py", replace(SMALL, found=best.plan.tolist()))
    assert "Proven best" in tab.text and "**2 seats, proven**" in tab.text


@pytest.mark.parametrize("has_map", [False, True])
def test_a_run_is_marked_as_soon_as_its_party_changes(visit, monkeypatch, has_map):
    monkeypatch.setattr(jobs, "watch", lambda ticket, draw: draw())
    monkeypatch.setattr(jobs, "show_progress", lambda ticket, doing: None)
    tab = visit("app.py", SMALL)
    job = SimpleNamespace(arguments=(SMALL, ()), progress=solved(SMALL) if has_map else None, updates=[])
    tab.state.job = SimpleNamespace(job=job, done=False)
    tab.state.job_is_run = True
    tab.run()
    assert "Out of date" not in tab.text
    tab.state.change(replace(SMALL, party="B"))
    tab.run()
    assert "Out of date" in tab.text
    assert tab.components["result-map"]["banner"] == "Out of date"


def test_a_run_that_is_out_of_date_is_saved_only_as_that(visit):
    tab = visit("app.py", SMALL)
    tab.state.engine = EngineMap.of(solved(SMALL))
    tab.run()
    assert tab.files["Whole run (JSON)"].name == "run.json"
    assert "bars" in tab.components["result-map"]  # with which come the buttons that save a picture
    tab.enter("number_input", "Seats to aim for", 1)
    assert list(tab.files) == ["Grid (CSV)", "Out-of-date run (JSON)"]
    file = tab.files["Out-of-date run (JSON)"]
    assert (file.name, read_run(file.read()).target) == ("out-of-date-run.json", None)
    assert "bars" not in tab.components["result-map"]


def test_no_target_is_offered_beyond_the_districts_but_one_in_a_link_opens(visit):
    tab = visit("app.py", replace(SMALL, seats=99))
    assert tab.state.workspace.seats == tab.widget("number_input", "Seats to aim for").value == 99
    assert "only 3 seats, so no map can give 99" in tab.text
    tab.enter("number_input", "Seats to aim for", 3)
    assert tab.widget("number_input", "Seats to aim for").max == 3
    assert "no map can give" not in tab.text


def test_one_of_anything_is_worded_as_one(visit):
    one_district = Workspace([[1, 1, 0]], district_size=3)
    assert "1 customer changes company" in visit("pages/delivery.py", one_district, customers="own").text
    assert "Can A win the one seat?" in visit("pages/present.py", one_district).text
    assert verdicts.rarity({2: 1}, 3, "Joly") == "3 seats for Joly: more than in the one neutral map."


def test_every_fault_of_an_invalid_attempt_can_be_read(visit, monkeypatch):
    monkeypatch.setattr("gerry.ui.widgets.convergence.plot", lambda *_, **__: None)
    run = solved(HARD, method="ising", updates=1, effort=1)
    scattered = np.arange(120).reshape(HARD.shape) % 24 + 1  # no district is in one piece
    failed = replace(run, plan=None, seats=None, status="unknown", updates=(replace(run.updates[0], plan=scattered),))
    tab = visit("app.py", HARD)
    tab.state.engine = EngineMap.of(failed)
    tab.run()
    assert "And 18 more." in tab.text
    assert tab.widget("expander", "All 24 faults").markdown[0].value.count("pieces") == 24


def test_a_map_that_no_link_has_room_for_is_named_and_the_rest_is_kept(visit):
    rows = np.arange(10_000).reshape(100, 100) // 5 + 1
    work = Workspace(random_grid(100, 100, votes_per_cell=9), votes_per_cell=9, drawn=rows)
    tab = visit("pages/delivery.py", work, zoning="exact")  # which does not search this grid
    tab.state.engine = EngineMap(work.question, rows.T)
    tab.run()
    assert decode_link(tab.address["s"]) == work
    assert "address has no room for the engine's map," in tab.text


def test_a_share_link_says_what_it_has_no_room_for(visit, monkeypatch):
    tab = visit("app.py", HARD)
    tab.state.engine = EngineMap.of(solved(HARD, work=proofs.QUICK_WORK))
    monkeypatch.setenv("GERRY_MAX_LINK_LENGTH", str(len(encode_link(HARD))))
    tab.run()
    assert tab.shared == {"s": encode_link(HARD)}
    assert "The link has no room for the engine's map." in tab.text and "Engine's map (CSV)" in tab.files

    monkeypatch.setenv("GERRY_MAX_LINK_LENGTH", "10")
    for shared in (sharing.MY_WORK, sharing.ONLY_THE_TASK):
        tab.enter("radio", "Link to", shared)
        assert "share" not in tab.components
        assert "too large for a link" in tab.text and "Grid (CSV)" in tab.files
