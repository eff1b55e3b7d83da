"""The paper's application: two companies regroup their customers into zones. Company 0 is party A."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gerry.model.metrics import score
from gerry.model.problem import Problem
from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace
from gerry.plurals import count
from gerry.search.result import Result
from gerry.ui import page
from gerry.ui.session import jobs
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components
from gerry.wording import results
from gerry.workers import tasks

ROWS, COLUMNS = 7, 10
METHODS = {"ising": "The paper's Ising method", "exact": "Exact search"}
_map = partial(components.district_map, names=("Company 0", "Company 1"), unit="Zone")


def show(state: VisitorState) -> None:
    st.title("Delivery zones", anchor=False)
    st.markdown(
        "Two companies deliver the same product to scattered customers, so their vans criss-cross the town. "
        "They agree to regroup the customers into connected zones. Each zone goes to the company with more "
        "customers in it, and each company should keep its share of the market."
    )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        customers = _customers(state)
        method = st.segmented_control(
            "Method",
            list(METHODS),
            format_func=METHODS.__getitem__,
            default="ising",
            required=True,
            key="zoning",
            persist_state="session",
        )
    if customers is None:
        return
    question = replace(customers, party="B", ties="favoured")
    problem = question.problem()
    question = replace(question, seats=problem.proportional_seats("B"))
    result = jobs.need(state, "Drawing the zones.", tasks.run, question, (("method", method),))

    before, zones, after = st.columns(3)
    with before:
        st.header("Before", anchor=False)
        first, second = (int(problem.contest(party).votes.sum()) for party in "AB")
        words = f"Company 0 has {count(first, 'customer')} and company 1 has {second}."
        _map("before", question, None, words)
        st.markdown(
            f"{words} The closest split of zones is "
            f"{problem.district_count - (question.seats or 0)} and {question.seats}."
        )
    if result is None:
        return
    if result.plan is None:
        proof = (
            "cannot be split into connected zones"
            if result.status == "infeasible"
            else "were not split into connected zones by this method"
        )
        zones.warning(f"These customers {proof}. {result.note}")
        return
    _zones(question, problem, result, result.plan, zones, after)
    example = " The example town has zones of 5 that share sides, whatever the sidebar says."
    st.caption(results.provenance(result) + example * (customers != state.workspace.question))


def _customers(state: VisitorState) -> Workspace | None:
    sources = "An example town", "My grid and rules"
    source = st.segmented_control(
        "Customers", sources, default=sources[0], required=True, key="customers", persist_state="session"
    )
    if source == sources[1]:
        return state.workspace.question if page.problem_or_message(state) else None
    second = st.number_input(
        "Company 1's customers", 0, ROWS * COLUMNS, 21, key="company1", width=170, bind="query-params"
    )
    seed = st.number_input("Scatter (seed)", 0, key="scatter", width=150, bind="query-params")
    return Workspace((1 - random_grid(ROWS, COLUMNS, share=second / (ROWS * COLUMNS), seed=seed)).tolist())


def _zones(
    question: Workspace,
    problem: Problem,
    result: Result,
    plan: np.ndarray,
    zones: DeltaGenerator,
    after: DeltaGenerator,
) -> None:
    districts = score(problem, plan, "B").districts
    owners = {district.number: district.winner for district in districts}
    first, second = (list(owners.values()).count(party) for party in "AB")
    with zones:
        st.header("Zones", anchor=False)
        words = f"Company 0 gets {count(first, 'zone')} and company 1 gets {second}."
        _map("zones", question, plan, words)
        off = "No split comes closer." if result.status == "optimal" else "A closer split may exist."
        ties = " A tied zone goes to company 1." if problem.district_size * problem.votes_per_cell % 2 == 0 else ""
        st.markdown(f"**{words}** {'' if second == question.seats else off}{ties}")
    with after:
        st.header("After", anchor=False)
        grid = [
            [question.votes_per_cell * (owners[zone] == "A") if zone else None for zone in row] for row in plan.tolist()
        ]
        changed = np.argwhere(np.array(grid) != np.array(question.grid))
        to_first, to_second = (int(sum(d.votes[lost] for d in districts if d.winner != lost)) for lost in "BA")
        words = f"{count(to_first + to_second, 'customer')} change company"
        _map("after", question.with_grid(grid), None, words, rings=changed, ringName="changed company")  # type: ignore[arg-type]
        st.markdown(f"**{words}:** {to_first} to company 0 and {to_second} to company 1.")
