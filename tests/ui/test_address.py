"""What a reload brings back, and how long an address may be."""

from dataclasses import replace
from urllib.parse import urlencode

import h11
import numpy as np
import pytest

from gerry.errors import LimitError
from gerry.files import links, records
from gerry.files.drawings import Drawing, as_bytes
from gerry.lesson.boards import OWN_GRID, default_workspace, untouched
from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace
from gerry.ui.session import address
from gerry.ui.session.state import VisitorState

PAGE = "http://127.0.0.1:8501/draw?"
PACKET = 1_460  # bytes
HEADERS = b"Host: 127.0.0.1\r\nCookie: " + b"x" * 1_200  # more than a browser sends


def written(state, drawing_is_on_show=False):
    return address.fit(address.parts_of(state, drawing_is_on_show), beside=len(PAGE))


def reloaded(state):
    return address.restore(written(state).parameters)


def noisy_grid(side):
    return Workspace(random_grid(side, side, votes_per_cell=1_000), votes_per_cell=1_000)


def noisy_drawing(name, units):
    return Drawing(name, as_bytes(np.random.default_rng(0).integers(1, 10, units)))


def test_every_board_comes_back_with_its_drawing_and_its_help():
    state = VisitorState(Workspace([[1, 0]], district_size=2))
    state.enter_page("draw", has_challenges=True)
    state.open_challenge(2)
    state.change(replace(state.workspace, drawn=[[1] * 5] + [[0] * 5] * 4))
    state.open_challenge(4)
    state.change(state.workspace.with_help("hinted"))
    state.open_challenge(5)
    for page in ("draw", "fairness"):
        state.enter_page(page, has_challenges=page == "draw")
        again = reloaded(state)
        assert (again.challenge, again.challenge_to_resume) == (state.challenge, state.challenge_to_resume)
        assert [again.work_on(board) for board in range(9)] == [state.work_on(board) for board in range(9)]
        assert again.work_on(4).help == "hinted"


def test_ones_own_copy_of_a_challenge_stays_ones_own():
    state = VisitorState(untouched(2))
    assert reloaded(state).challenge == OWN_GRID
    assert address.restore({"s": links.encode_link(state.workspace)}).challenge == 2


def test_damage_to_one_part_costs_no_other():
    drawing = noisy_drawing("map", 5)
    hinted = links.encode_link(untouched(4).with_help("hinted"))
    state = address.restore(
        {"s": "1.x", "others": f"2.1.x~99.x~4.{hinted}", "solved": "1.x", "drawn": f"1.x~{drawing.code}"}
    )
    assert (state.work_on(4).help, state.solved, state.drawing) == ("hinted", {1}, drawing)
    assert state.notices == [("error", links.DAMAGED)]


@pytest.mark.parametrize(
    ("drawing_is_on_show", "kept", "lost"),
    [(False, "s", "your latest drawing on a real map"), (True, "drawn", "your own grid")],
)
def test_the_work_on_show_is_kept_when_not_all_fits(drawing_is_on_show, kept, lost):
    state = VisitorState(noisy_grid(70))
    state.keep(noisy_drawing("map", 13_000))
    fitted = written(state, drawing_is_on_show)
    assert list(fitted.parameters) == [kept]
    assert f"no room for {lost}," in fitted.warning


def test_the_latest_drawings_come_back_in_order_and_the_rest_are_owned_up_to():
    state = VisitorState(default_workspace())
    for name in "abcdefgh":
        state.keep(noisy_drawing(name, 5))
    assert list(reloaded(state).drawings) == list("abcdefgh")
    assert written(state).warning is None

    for name in "xyz":
        state.keep(noisy_drawing(name, 8_000))
    assert list(reloaded(state).drawings)[-3:] == list("hyz")
    assert "earlier work on real maps" in written(state).warning


def test_the_fullest_address_is_read_by_the_server_when_it_comes_in_pieces():
    parts = [address.Part("more", {"others": "x" * 9})] * 2_000
    url = PAGE + urlencode(address.fit(parts, beside=len(PAGE)).parameters)
    assert 14_980 < len(url) < 15_000
    request = b"GET " + url.encode() + b" HTTP/1.1\r\n" + HEADERS + b"\r\n\r\n"
    server = h11.Connection(h11.SERVER)
    for start in range(0, len(request), PACKET):
        server.receive_data(request[start : start + PACKET])
        event = server.next_event()
    assert event.target.decode() == url


def test_a_longer_link_from_an_earlier_release_opens_but_is_not_written_again(monkeypatch):
    grid = noisy_grid(100)
    code = links.encode("1", records.to_record(grid))
    state = address.restore({"s": code})
    assert state.workspace == grid
    assert written(state) == ({}, ["your own grid"])

    monkeypatch.setenv("GERRY_MAX_LINK_LENGTH", "60000")
    assert written(state).parameters == {"s": code}
    monkeypatch.setenv("GERRY_MAX_LINK_LENGTH", "1000")
    with pytest.raises(LimitError):
        links.decode_link(code)
