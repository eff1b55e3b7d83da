"""Sharing and saving, in the sidebar."""

from functools import partial
from ipaddress import ip_address
from pathlib import PurePosixPath
from urllib.parse import urlencode, urlparse

import numpy as np
import segno
import streamlit as st

from gerry.errors import GerryError, LimitError
from gerry.files.exports import write_graph, write_plan
from gerry.files.grids.voters import write_grid
from gerry.files.links import encode_link
from gerry.files.runs import write_run
from gerry.model.metrics import score
from gerry.model.problem import Problem
from gerry.model.workspace import Workspace
from gerry.paths import DASHBOARD
from gerry.plurals import listed
from gerry.ui.session import address, delivery
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components
from gerry.ui.widgets.challenge_picker import unchanged_challenge

MY_WORK = "My work, with its maps"
ONLY_THE_TASK = "Only the task, with no answer"
NO_ROOM_FOR_GRID = "This grid is too large for a link. Send it as a file, from the buttons below."
QR_CHARACTERS = 800  # beyond this the squares are too small for a camera
_SHARE_HTML = """<div class="share"><code tabindex="0"></code><button type="button">Copy the link</button>
<span role="status"></span><img alt="The link as a QR code"></div>"""

# A download button that causes no rerun. If its data is a function, the file is written only when it is pressed.
download = partial(st.download_button, on_click="ignore", icon=":material/download:", width="stretch")


def is_local(url: str) -> bool:
    """Whether an address works only on the computer that runs the server.

    >>> is_local("http://localhost:8501"), is_local("http://[::1]/"), is_local("http://192.168.1.20:8501")
    (True, True, False)
    """
    host = urlparse(url).hostname or ""
    try:
        address = ip_address(host)
    except ValueError:  # a name, and not a number
        return host == "localhost" or host.endswith(".localhost")
    return address.is_loopback or address.is_unspecified


def drawing_page_url(url: str) -> str:
    """The address of Draw your own, from that of any page. A host may serve them all under a path of its own.

    >>> drawing_page_url("http://school.test/gerry"), drawing_page_url("http://school.test/all_maps")
    ('http://school.test/gerry/draw', 'http://school.test/draw')
    """
    page_paths = {script.stem for script in (DASHBOARD / "pages").glob("*.py")}
    parts = urlparse(url)
    path = PurePosixPath("/", parts.path)
    first_page = path.parent if path.name in page_paths else path
    return parts._replace(path=str(first_page / "draw")).geturl()


def link(parameters: dict[str, str], key: str = "share", page_url: str | None = None) -> None:
    """The address of a page, by default this one, with `parameters`, to copy or to scan."""
    url = page_url or st.context.url or ""
    if parameters:
        url += f"?{urlencode(parameters)}"
    qr_code = _qr_code(url)
    components.mount("page/share", key=key, data={"link": url, "qr": qr_code}, html=_SHARE_HTML, css="page/share.css")
    if qr_code is None:
        st.caption("This link is too long for a QR code.")
    if is_local(url):
        st.warning(
            "Others cannot open this link: it points at this computer only. To let a class in, start gerry with "
            "`gerry app --host 0.0.0.0` and open the network address that it prints."
        )


def _qr_code(url: str) -> str | None:
    """A picture as a data URI, or None if the address is too long."""
    if len(url) > QR_CHARACTERS:
        return None
    code = segno.make(url, error="l")  # the least error correction gives the fewest squares
    return code.png_data_uri(scale=4)


def show(state: VisitorState) -> None:
    """The link to the board on show, and its files."""
    if state.town_is_on_show:
        _share_town(state.delivery_choices)
    else:
        _share_grid(state)


def _share_town(choices: delivery.Choices) -> None:
    link(choices.parameters())
    st.caption("The link holds the example town and the method, and not your own grid.")
    _grid_download(choices.town(), file_name="town.csv")
    st.caption("In the file, each cell counts company 0's customers: 1 if the customer is theirs, and 0 if not.")


def _share_grid(state: VisitorState) -> None:
    _link_to_grid(state)
    workspace = state.workspace
    _grid_download(workspace, file_name="grid.csv")
    _run_download(state)
    try:
        problem = workspace.problem()
    except GerryError:
        return  # the grid does not divide into districts, so there are no maps to save
    _map_downloads("Engine's", state.fresh_plan, problem)
    _map_downloads("Your", workspace.drawn_plan(), problem)
    st.caption("For a picture, press SVG or PNG under a map.")


def _link_to_grid(state: VisitorState) -> None:
    """Unlike the address bar, this leaves out the visitor's work on other grids and on real maps."""
    shared = st.radio("Link to", (MY_WORK, ONLY_THE_TASK), key="link-to", persist_state="session")
    if shared == ONLY_THE_TASK:
        _link_to_task(state)
    else:
        _link_to_work(state)


def _link_to_work(state: VisitorState) -> None:
    fitted = address.fit(address.parts_to_share(state), beside=len(f"{st.context.url}?"))
    if "s" not in fitted.parameters:
        st.warning(NO_ROOM_FOR_GRID)
        return
    link(fitted.parameters)
    if fitted.left_out:
        st.warning(f"The link has no room for {listed(fitted.left_out)}. Send that as a file, from the buttons below.")
    else:
        st.caption(
            "The link holds the grid, the rules, the maps and the ticks, and says if a hint or an answer was shown."
        )


def _link_to_task(state: VisitorState) -> None:
    """It leads to the drawing page, because most of the others work out an answer as soon as they open."""
    try:
        parameters = {"s": encode_link(state.workspace.question)}
    except LimitError:
        st.warning(NO_ROOM_FOR_GRID)
        return
    if unchanged_challenge(state):
        parameters["puzzle"] = str(state.challenge)
    link(parameters, page_url=drawing_page_url(st.context.url or ""))
    st.caption("The link holds the grid and the rules, with no maps and no ticks. It opens on Draw your own.")


def _grid_download(workspace: Workspace, file_name: str) -> None:
    grid = partial(write_grid, workspace.grid, workspace.votes_per_cell)
    download("Grid (CSV)", grid, file_name=file_name, mime="text/csv")


def _run_download(state: VisitorState) -> None:
    engine = state.engine
    if engine is None or engine.result is None:
        return
    run = partial(write_run, engine.result)
    if engine.question == state.workspace.question:
        download("Whole run (JSON)", run, file_name="run.json", mime="application/json")
    else:
        download("Out-of-date run (JSON)", run, file_name="out-of-date-run.json", mime="application/json")
        st.caption("That run holds the grid and the rules as they were when it began.")


def _map_downloads(owner: str, plan: np.ndarray | None, problem: Problem) -> None:
    if plan is None or not plan.any():
        return
    download(f"{owner} map (CSV)", partial(write_plan, plan, problem), file_name="plan.csv", mime="text/csv")
    if score(problem, plan).valid:
        graph = partial(write_graph, problem, plan)
        download(f"{owner} map for GerryChain", graph, file_name="graph.json", mime="application/json")
