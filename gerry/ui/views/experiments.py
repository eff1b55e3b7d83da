"""The paper's experiments beside ours: the shipped results, and small runs made on the spot."""

from functools import cache

import pandas as pd
import streamlit as st

from gerry.paths import ASSETS
from gerry.studies.figures import STUDY_FIGURES, StudyFigures
from gerry.studies.summaries import SUMMARIES
from gerry.ui.session import jobs
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components, sharing
from gerry.workers import paper_tasks


@cache
def _shipped(study: str) -> pd.DataFrame:
    return pd.read_csv(ASSETS / "data" / "studies" / f"{study}.csv")


def show(state: VisitorState) -> None:
    st.title("The paper's experiments, repeated", anchor=False)
    name = st.segmented_control(
        "Experiment",
        list(STUDY_FIGURES),
        default=next(iter(STUDY_FIGURES)),
        required=True,
        key="experiment",
        label_visibility="collapsed",
        persist_state="session",
    )
    shown = STUDY_FIGURES[name]
    paper, ours = st.columns(2, border=True)
    paper.markdown(f"**The paper (Okamoto, 2021).** {shown.paper}")
    ours.markdown(f"**Ours.** {shown.finding(_shipped(shown.study))}")
    _results(shown, _shipped(shown.study), "shipped")
    st.caption(
        "The paper prints its grids only as figures. Ours are drawn the same way, but they are not its own, "
        "and the rules in the sidebar do not apply here. `swap` is our sampler. `tabu` and `neal` work on the "
        f"paper's own model, a window of 3 districts at a time unless a row says otherwise. Nmax is the bound: the "
        f"most seats that the votes could buy. To repeat this: `gerry study {shown.study}`."
    )

    st.header("Run a small one now", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seed = st.number_input("Seed", 0, 10**6, 1, key="study-seed", width=140)
        if st.button("Run on new grids", type="primary", icon=":material/play_arrow:"):
            st.session_state["live-study"] = shown.study, seed
    if st.session_state.get("live-study") == (shown.study, seed):
        rows = jobs.need(state, "Running the experiment.", paper_tasks.study, shown.study, seed)
        if rows is not None:
            table = pd.DataFrame(rows).apply(_numeric)
            st.markdown(f"{shown.finding(table)} That is a few grids and little effort, so expect noise.")
            _results(shown, table, "live")


def _numeric(column: pd.Series) -> pd.Series:
    return column.astype(float) if column.isna().all() else column


def _results(shown: StudyFigures, rows: pd.DataFrame, key: str) -> None:
    table = SUMMARIES[shown.study](rows)
    made = shown.figures(table)
    columns = st.container(key=f"stage-{key}").columns(len(made))
    for number, (figure, column) in enumerate(zip(made, columns, strict=True)):
        with column:
            components.chart(figure, f"{key}-{shown.study}-{number}")
    st.dataframe(table, hide_index=True, placeholder="none")
    sharing.download(
        f"All {len(rows):,} rows (CSV)",
        lambda: rows.to_csv(index=False),
        f"{shown.study}.csv",
        "text/csv",
        key=f"csv-{key}",
        width="content",
    )
