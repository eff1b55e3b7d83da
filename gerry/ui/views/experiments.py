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

LARGEST_SEED = 1_000_000


@cache
def _shipped_rows(study: str) -> pd.DataFrame:
    """The results of the full study, which come with gerry."""
    return pd.read_csv(ASSETS / "data" / "studies" / f"{study}.csv")


def show(state: VisitorState) -> None:
    st.title("The paper's experiments, repeated", anchor=False)
    names = list(STUDY_FIGURES)
    name = st.segmented_control(
        "Experiment",
        names,
        default=names[0],
        required=True,
        key="experiment",
        label_visibility="collapsed",
        persist_state="session",
    )
    experiment = STUDY_FIGURES[name]
    _shipped_results(experiment)
    _small_run(state, experiment)


def _shipped_results(experiment: StudyFigures) -> None:
    rows = _shipped_rows(experiment.study)
    papers_finding, our_finding = st.columns(2, border=True)
    papers_finding.markdown(f"**The paper (Okamoto, 2021).** {experiment.paper}")
    our_finding.markdown(f"**Ours.** {experiment.finding(rows)}")
    _figures_and_table(experiment, rows, key="shipped")
    st.caption(
        "The paper prints its grids only as figures. Ours are drawn the same way, but they are not its own, "
        "and the rules in the sidebar do not apply here. `swap` is our sampler. `tabu` and `neal` work on the "
        "paper's own model, a window of 3 districts at a time unless a row says otherwise. Nmax is the bound: the "
        f"most seats that the votes could buy. To repeat this: `gerry study {experiment.study}`."
    )


def _small_run(state: VisitorState, experiment: StudyFigures) -> None:
    st.header("Run a small one now", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seed = st.number_input("Seed", min_value=0, max_value=LARGEST_SEED, value=1, key="study-seed", width=140)
        if st.button("Run on new grids", type="primary", icon=":material/play_arrow:"):
            st.session_state["live-study"] = (experiment.study, seed)  # a button is True for only one rerun
    was_asked_for = st.session_state.get("live-study") == (experiment.study, seed)
    if not was_asked_for:
        return
    records = jobs.need(state, "Running the experiment.", paper_tasks.study, experiment.study, seed)
    if records is None:
        return
    rows = pd.DataFrame(records).apply(_numeric_if_empty)
    st.markdown(f"{experiment.finding(rows)} That is a few grids and little effort, so expect noise.")
    _figures_and_table(experiment, rows, key="live")


def _numeric_if_empty(column: pd.Series) -> pd.Series:
    """In a small run a column can hold only None. As floats it can be averaged, as if it came from the CSV file."""
    return column.astype(float) if column.isna().all() else column


def _figures_and_table(experiment: StudyFigures, rows: pd.DataFrame, key: str) -> None:
    study = experiment.study
    summary = SUMMARIES[study](rows)
    figures = experiment.figures(summary)
    columns = st.container(key=f"stage-{key}").columns(len(figures))
    for number, figure in enumerate(figures):
        with columns[number]:
            components.chart(figure, key=f"{key}-{study}-{number}")
    st.dataframe(summary, hide_index=True, placeholder="none")
    sharing.download(
        f"All {len(rows):,} rows (CSV)",
        lambda: rows.to_csv(index=False),
        file_name=f"{study}.csv",
        mime="text/csv",
        key=f"csv-{key}",
        width="content",
    )
