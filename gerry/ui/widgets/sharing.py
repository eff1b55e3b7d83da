"""Sharing and saving, in the sidebar."""

from functools import partial
from ipaddress import ip_address
from urllib.parse import urlencode, urlparse

import segno
import streamlit as st

from gerry.errors import GerryError
from gerry.files.exports import write_graph, write_plan
from gerry.files.grids.voters import write_grid
from gerry.files.runs import write_run
from gerry.model.metrics import score
from gerry.ui.session.notices import plain
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components

QR_CHARACTERS = 800  # beyond this the squares are too small for a camera
_SHARE = """<div class="share"><code tabindex="0"></code><button type="button">Copy the link</button>
<span role="status"></span><img alt="The link as a QR code"></div>"""
download = partial(st.download_button, on_click="ignore", icon=":material/download:", width="stretch")


def is_local(url: str) -> bool:
    """
    >>> is_local("http://localhost:8501"), is_local("http://[::1]/"), is_local("http://192.168.1.20:8501")
    (True, True, False)
    """
    host = urlparse(url).hostname or ""
    try:
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


def link(parameters: dict[str, str], key: str = "share") -> None:
    """This page's address with `parameters`, to copy or to scan."""
    url = f"{st.context.url}?{urlencode(parameters)}"
    qr = segno.make(url, error="l").png_data_uri(scale=4) if len(url) <= QR_CHARACTERS else None
    components.mount("page/share", key, {"link": url, "qr": qr}, html=_SHARE, css="page/share.css")
    if qr is None:
        st.caption("This link is too long for a QR code.")
    if is_local(url):
        st.warning(
            "Others cannot open this link: it points at this computer only. To let a class in, start gerry with "
            "`gerry app --host 0.0.0.0` and open the network address that it prints."
        )


def show(state: VisitorState) -> None:
    workspace = state.workspace
    try:
        link({"s": state.link_code()} | ({"puzzle": str(state.challenge)} if state.challenge else {}) | state.solved_parameters())
        st.caption(
            "The link holds the grid, the rules, the maps and the ticks, and says if a hint or an answer was shown."
        )
    except GerryError as error:
        st.warning(plain(str(error)))
    download("Grid (CSV)", partial(write_grid, workspace.grid, workspace.votes_per_cell), "grid.csv", "text/csv")
    if state.engine and state.engine.result:
        download("Whole run (JSON)", partial(write_run, state.engine.result), "run.json", "application/json")
    try:
        problem = workspace.problem()
    except GerryError:
        return
    for owner, plan in (("Engine's", state.fresh_plan), ("Your", workspace.drawn_plan())):
        if plan is not None and plan.any():
            download(f"{owner} map (CSV)", partial(write_plan, plan, problem), "plan.csv", "text/csv")
            if score(problem, plan).valid:
                label = f"{owner} map for GerryChain"
                download(label, partial(write_graph, problem, plan), "graph.json", "application/json")
    st.caption("For a picture, press SVG or PNG under a map.")
