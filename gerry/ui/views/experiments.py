"""The paper's experiments beside ours: the shipped results, and small runs made on the spot."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from gerry.paths import ASSETS
from gerry.studies.summaries import SUMMARIES
from gerry.ui import figures, jobs, tasks
from gerry.ui.figures import ACCENT, COLOURS
from gerry.ui.state import State


def _bars(table: pd.DataFrame, by: pd.Series, columns: list[str], x: str, y: str) -> go.Figure:
    traces = [
        go.Bar(
            x=by,
            y=table[column],
            name=column,
            marker_color=colour,
            text=table[column],
            textposition="outside",
            cliponaxis=False,
        )
        for column, colour in zip(columns, (ACCENT, "#b9bcc6", COLOURS["B"]), strict=False)
    ]
    return figures.figure(
        traces, x, y, 320, xaxis_type="category", showlegend=len(columns) > 1, margin_t=50, legend_y=1.08
    )


def _nmax(table: pd.DataFrame) -> list[go.Figure]:
    return [_bars(table, table.Sampler, ["Reached Nmax", "Nmax is possible", "Found a valid map"], "Sampler", "Runs")]


def _effort(table: pd.DataFrame) -> list[go.Figure]:
    wide = table.pivot_table("Valid updates a run", ["Sampler", "Effort"], "Tuning", sort=False).reset_index()
    names = wide.Sampler + " " + wide.Effort.map("{:,}".format)
    return [_bars(wide, names, ["bayesian", "random"], "Sampler and effort", "Valid updates a run")]


def _enclaves(table: pd.DataFrame) -> list[go.Figure]:
    shares = pd.DataFrame({
        "Short search found Nmax": table["Short search found Nmax (%)"].round(),
        "Nmax is possible": (100 - 100 * table["Nmax proven impossible"] / table.Grids).round(1),
    })  # fmt: skip
    return [_bars(shares, table.Enclaves, list(shares), "Enclaves in the grid", "Per cent of grids")]


def _variants(table: pd.DataFrame) -> list[go.Figure]:
    return [_bars(table, table.Variant, ["Reached the goal", "Goal is possible"], "", "Grids")]


def _landscape(table: pd.DataFrame) -> list[go.Figure]:
    made = []
    for column, title in (("Most", "The most seats of 14"), ("Typical", "The average over all maps")):
        grid = table.pivot_table(column, "Clustering", "Share")
        heat = go.Heatmap(
            x=grid.columns,
            y=grid.index,
            z=grid,
            zmin=0,
            zmax=14,
            colorscale="Cividis",
            showscale=False,
            texttemplate="%{z:.1f}",
            hoverinfo="skip",
        )
        made.append(
            figures.figure([heat], "A's share of the votes", "Clustering", 320, title=title, xaxis_tickformat=".0%")
        )
    return made


@dataclass(frozen=True)
class Exhibit:
    study: str
    paper: str
    ours: str
    figures: Callable[[pd.DataFrame], list[go.Figure]]


EXHIBITS = {
    "Reaching the bound": Exhibit(
        "nmax",
        "On 10 random even grids, for each party, the method reached the bound of 11 seats (Nmax) in 16 of 20 runs.",
        "The same with each sampler, beside a proof of whether 11 was possible at all.",
        _nmax,
    ),
    "Effort and tuning": Exhibit(
        "effort",
        "Four times the tabu effort gave more valid solutions (its Table 1), and tabu did better than annealing.",
        "Valid maps in a run as the effort grows fourfold, with Bayesian tuning and with random weights.",
        _effort,
    ),
    "Enclaves": Exhibit(
        "enclaves",
        "Grids had 1.94 enclaves (supporters with no like neighbour) on average when Nmax was reached, and 5 when not.",
        "Do enclaves make Nmax impossible, or only harder to find? Each grid gets a proof, and one short search.",
        _enclaves,
    ),
    "Other rules": Exhibit(
        "variants",
        "Corner neighbours were harder, until boundary bonds were doubled or the grid wrapped. "
        "Three votes a cell reached 7 of 8 seats, and the delivery case gave 10 zones and 4.",
        "How often the goal is possible under each rule, and how often the Ising method reaches it.",
        _variants,
    ),
    "Share and clustering": Exhibit(
        "landscape",
        "It studies only even, unclustered grids.",
        "Party A's seats as its vote share and the clustering of voters vary, from a count of every map.",
        _landscape,
    ),
}


@cache
def _shipped(study: str) -> pd.DataFrame:
    return pd.read_csv(ASSETS / "studies" / f"{study}.csv")


def show(state: State) -> None:
    st.title("The paper's experiments, repeated", anchor=False)
    name = st.segmented_control(
        "Experiment",
        list(EXHIBITS),
        default=next(iter(EXHIBITS)),
        required=True,
        key="experiment",
        label_visibility="collapsed",
        persist_state="session",
    )
    exhibit = EXHIBITS[name]
    paper, ours = st.columns(2, border=True)
    paper.markdown(f"**The paper (Okamoto, 2021).** {exhibit.paper}")
    ours.markdown(f"**Ours.** {exhibit.ours}")
    _results(exhibit, _shipped(exhibit.study), "shipped")
    st.caption(
        "The paper prints its grids only as figures. Ours are drawn the same way, but they are not its own, "
        "and the rules in the sidebar do not apply here. `swap` is our sampler. `tabu` and `neal` work on the "
        f"paper's literal model, with far less effort than it used. To repeat this: `gerry study {exhibit.study}`."
    )

    st.header("Run a small one now", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seed = st.number_input("Seed", 0, 10**6, 1, key="study-seed", width=140)
        if st.button("Run on new grids", type="primary", icon=":material/play_arrow:"):
            st.session_state["live-study"] = exhibit.study, seed
    if st.session_state.get("live-study") == (exhibit.study, seed):
        rows = jobs.need(state, "Running the experiment.", tasks.study, exhibit.study, seed)
        if rows is not None:
            st.caption("A few grids and little effort, so expect noisy numbers.")
            _results(exhibit, pd.DataFrame(rows).apply(_numeric), "live")


def _numeric(column: pd.Series) -> pd.Series:
    return column.astype(float) if column.isna().all() else column


def _results(exhibit: Exhibit, rows: pd.DataFrame, key: str) -> None:
    table = SUMMARIES[exhibit.study](rows)
    made = exhibit.figures(table)
    for number, (figure, column) in enumerate(zip(made, st.columns(len(made)), strict=True)):
        with column:
            figures.show(figure, f"{key}-{exhibit.study}-{number}")
    st.dataframe(table, hide_index=True, placeholder="none")
    st.download_button(
        f"All {len(rows):,} rows (CSV)",
        lambda: rows.to_csv(index=False),
        f"{exhibit.study}.csv",
        "text/csv",
        key=f"csv-{key}",
        on_click="ignore",
        icon=":material/download:",
    )
