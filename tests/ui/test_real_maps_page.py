"""The whole Real maps page, with jobs that a test answers in place of the workers."""

import pytest
from streamlit.testing.v1 import AppTest

from gerry.errors import GerryError
from gerry.paths import DASHBOARD
from gerry.ui.session import jobs
from gerry.workers import map_reading, map_tasks
from gerry.workers.pool import Job
from gerry.workers.shared_jobs import Ticket
from tests.workers.test_map_tasks import reporter


@pytest.fixture
def stand_ins(monkeypatch, mirror):
    """A task in here is not run, and gives the answer here. None means that the job is still going."""
    answers = {}

    def claim(state, task, *arguments):
        answer = answers[task] if task in answers else task(reporter(), *arguments)
        job = Job(task, arguments, started=0.0)
        state.job = Ticket(job, is_present=lambda: True, earlier_watchers=0) if answer is None else None
        return answer

    monkeypatch.setattr(jobs, "claim", claim)
    monkeypatch.setattr(jobs, "_poll_seconds", lambda _: jobs.QUICK_POLL_SECONDS)
    monkeypatch.setattr("gerry.ui.session.proofs.warm_up", lambda: None)
    monkeypatch.setattr(map_tasks, "UPDATES", 2)
    monkeypatch.setattr(map_tasks, "SAMPLE_SIZE", 20)
    return answers


def open_page(**address):
    page = AppTest.from_file(DASHBOARD / "app.py", default_timeout=120).switch_page("pages/real_maps.py")
    page.query_params.update(address)
    page.run()
    assert not page.exception
    return page


def text_of(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


def test_the_terms_of_a_download_go_when_it_fails(stand_ins):
    stand_ins[map_reading.download] = None
    page = open_page(place="DE")
    assert "This downloads a map" in text_of(page.info)
    stand_ins[map_reading.download] = GerryError("It could not be downloaded.")
    page.run()
    assert "It could not be downloaded" in text_of([*page.error, *page.warning])
    assert "This downloads a map" not in text_of(page.info)


def test_each_narrowest_win_names_the_elections_that_it_covers(stand_ins):
    page = open_page(place="montreal", run="1", a="Coderre", b="Joly", also="Coderre|Bergeron")
    page.session_state.maps.loaded.view = "all"
    shown = text_of(page.run().markdown)
    assert "Its narrowest win that counts for Coderre, in Coderre against Joly or Coderre against Bergeron: " in shown
    assert "The narrowest win by either party, in Coderre against Joly: " in shown


@pytest.mark.parametrize("view", ["A", "neutral", "all", "drawn"])
def test_every_view_polls_once_during_the_sample_and_redraws_no_map_or_verdict(stand_ins, monkeypatch, view):
    stand_ins[map_tasks.neutral] = None
    page = open_page(place="montreal", run="1")
    page.session_state.maps.loaded.view = view
    watch = jobs.watch
    polled = []

    def watch_in_box(ticket, draw, **options):
        if ticket is None:
            return watch(ticket, draw, **options)
        polled.append(f"poll-{len(polled)}")
        with jobs.st.container(key=polled[-1]):
            return watch(ticket, draw, **options)

    monkeypatch.setattr(jobs, "watch", watch_in_box)
    page.run()
    assert len(polled) == 1
    redrawn = {node.type for node in page.get_by_key(polled[0])}
    assert redrawn <= {"container", "flex_container", "progress", "html"}
