"""The paper's experiments beside ours: the shipped results, and small runs made on the spot."""

from functools import cache

import pandas as pd
import streamlit as st

from gerry.paths import ASSETS
from gerry.studies.summaries import SUMMARIES
from gerry.ui.session import jobs
from gerry.ui.session.state import State
from gerry.ui.widgets import figures, sharing
from gerry.ui.widgets.exhibits import EXHIBITS, Exhibit
from gerry.workers import paper_tasks


@cache
def _shipped(study: str) -> pd.DataFrame:
    return pd.read_csv(ASSETS / "data" / "studies" / f"{study}.csv")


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
    ours.markdown(f"**Ours.** {exhibit.finding(_shipped(exhibit.study))}")
    _results(exhibit, _shipped(exhibit.study), "shipped")
    st.caption(
        "The paper prints its grids only as figures. Ours are drawn the same way, but they are not its own, "
        "and the rules in the sidebar do not apply here. `swap` is our sampler. `tabu` and `neal` work on the "
        f"paper's own model, a window of 3 districts at a time unless a row says otherwise. Nmax is the bound: the "
        f"most seats that the votes could buy. To repeat this: `gerry study {exhibit.study}`."
    )

    st.header("Run a small one now", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seed = st.number_input("Seed", 0, 10**6, 1, key="study-seed", width=140)
        if st.button("Run on new grids", type="primary", icon=":material/play_arrow:"):
            st.session_state["live-study"] = exhibit.study, seed
    if st.session_state.get("live-study") == (exhibit.study, seed):
        rows = jobs.need(state, "Running the experiment.", paper_tasks.study, exhibit.study, seed)
        if rows is not None:
            table = pd.DataFrame(rows).apply(_numeric)
            st.markdown(f"{exhibit.finding(table)} That is a few grids and little effort, so expect noise.")
            _results(exhibit, table, "live")


def _numeric(column: pd.Series) -> pd.Series:
    return column.astype(float) if column.isna().all() else column


def _results(exhibit: Exhibit, rows: pd.DataFrame, key: str) -> None:
    table = SUMMARIES[exhibit.study](rows)
    made = exhibit.figures(table)
    columns = st.container(key=f"stage-{key}").columns(len(made))
    for number, (figure, column) in enumerate(zip(made, columns, strict=True)):
        with column:
            figures.show(figure, f"{key}-{exhibit.study}-{number}")
    st.dataframe(table, hide_index=True, placeholder="none")
    sharing.download(
        f"All {len(rows):,} rows (CSV)",
        lambda: rows.to_csv(index=False),
        f"{exhibit.study}.csv",
        "text/csv",
        key=f"csv-{key}",
        width="content",
    )
