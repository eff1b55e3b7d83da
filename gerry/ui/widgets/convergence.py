"""The live plot of an Ising run."""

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


@cache
def _packed_plotly() -> bytes:
    return gzip.compress((files("plotly") / "package_data" / "plotly.min.js").read_bytes(), 6)


def load_plotly() -> None:
    """Send plotly.js until the browser says that it has it."""
    if not st.session_state.get("has-plotly"):
        arrived = {"has-plotly": True}
        mount(
            "plot/loader", "plotly-loader", _packed_plotly(), on_ready_change=lambda: st.session_state.update(arrived)
        )


def plot(
    updates: Sequence[Update],
    length: int,
    bound: int | None,  # in seats; None where there is a target
    run: str,
    chosen: int | None = None,
    key: str = "convergence",
    height: int = 165,
) -> None:
    """Clicking a point sets the `inspected` slider. A new `run` is played from its start, and resets the zoom."""

    def inspect() -> None:
        clicked = st.session_state[key].get("clicked")
        if isinstance(clicked, int) and 1 <= clicked <= len(updates):
            st.session_state["inspected"] = clicked

    tried, valid = [update.tried for update in updates], [update.valid for update in updates]
    weights = {name: [float(f"{each.get(name, 1):.3g}") for each in tried] for name in (tried[0] if tried else ())}
    data = {
        "objectives": [round(update.objective, 2) for update in updates],
        "valid": valid,
        "weights": {weight_name(name): values for name, values in weights.items() if set(values) != {1}},
        "lesson": lesson(updates),
        "description": f"H_BO over {count(len(updates), 'update')}, {sum(valid)} of them valid.",
    }
    name = "On target" if bound is None else f"At most {count(bound, 'seat')}"
    data |= {"length": length, "bound": -(bound or 0), "boundName": name, "run": run, "chosen": chosen}
    mount("plot/plot", key, data | {"height": height, "titles": TITLES}, _HTML, on_clicked_change=inspect)
