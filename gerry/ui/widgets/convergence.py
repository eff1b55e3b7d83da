"""The live plot of an Ising run.

It is a component of our own, so that it grows in place while the run goes on, without being mounted anew.
"""

import gzip
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

import streamlit as st

from gerry.plurals import count
from gerry.search.result import Update
from gerry.ui.widgets.components import mount
from gerry.wording.tuning import lesson, weight_name

_HTML = """<div class="gerry-plot-head"><b></b><button type="button" value="scores">Scores</button>
<button type="button" value="weights">Weights</button></div><div class="gerry-plot" role="img"></div>
<small class="gerry-plot-lesson"></small>"""
TITLES = {"scores": "How good was each try? Lower is better", "weights": "The weights that it tried as it learned"}
INSPECTED = "inspected"  # the key in st.session_state of the number of the update on show, which is 0 for none
GZIP_LEVEL = 6  # gzip's usual one; Python's default of 9 is much slower and packs hardly better


@cache
def _packed_plotly() -> bytes:
    """The copy of plotly.js that comes with the Python package, so that the browser asks no other host for it."""
    script = files("plotly") / "package_data" / "plotly.min.js"
    return gzip.compress(script.read_bytes(), compresslevel=GZIP_LEVEL)


def load_plotly() -> None:
    """Send plotly.js until the browser says that it has it. It is large, so a page does this last."""

    def note_arrival() -> None:
        st.session_state["has-plotly"] = True

    if not st.session_state.get("has-plotly"):
        mount("plot/loader", key="plotly-loader", data=_packed_plotly(), on_ready_change=note_arrival)


def plot(
    updates: Sequence[Update],
    length: int,
    bound: int | None,
    run: str,
    chosen: int | None = None,
    key: str = "convergence",
    height: int = 165,
) -> None:
    """Plot each update's score, or its weights. Clicking a point sets the slider whose key is INSPECTED.

    Parameters
    ----------
    length
        How many updates the run will have in the end.
    bound
        The most seats that are possible, or None if the run aims at a target.
    run
        Any name for the run. A new one is played from its start, and resets the zoom.
    chosen
        The number of an update to circle.
    """

    def inspect_clicked() -> None:
        clicked = st.session_state[key].get("clicked")
        if isinstance(clicked, int) and 1 <= clicked <= len(updates):
            st.session_state[INSPECTED] = clicked

    valid = [update.valid for update in updates]
    data = {
        "objectives": [round(update.objective, 2) for update in updates],
        "valid": valid,
        "weights": _weights_to_plot(updates),
        "lesson": lesson(updates),
        "description": f"H_BO over {count(len(updates), 'update')}, with {sum(valid)} valid.",
        "length": length,
        # The best score that is possible. Each seat takes 1 off a score, and a target that is met scores 0.
        "bound": 0 if bound is None else -bound,
        "boundName": "On target" if bound is None else f"At most {count(bound, 'seat')}",
        "run": run,
        "chosen": chosen,
        "height": height,
        "titles": TITLES,
    }
    mount("plot/plot", key=key, data=data, html=_HTML, on_clicked_change=inspect_clicked)


def _weights_to_plot(updates: Sequence[Update]) -> dict[str, list[float]]:
    """Each weight's values, by its name for users. One that stays at 1 is not being tuned, and is left out."""
    if not updates:
        return {}
    tried = [update.tried for update in updates]
    weights = {}
    for name in tried[0]:
        values = [_three_figures(each.get(name, 1)) for each in tried]
        if set(values) != {1}:
            weights[weight_name(name)] = values
    return weights


def _three_figures(value: float) -> float:
    """Enough for a plot, and shorter to send at every poll."""
    return float(f"{value:.3g}")
