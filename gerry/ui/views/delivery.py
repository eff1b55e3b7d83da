"""The paper's application: two companies regroup their customers into zones.

It is the same problem in other words: company 0 is party A, company 1 is party B, a customer is a vote, and a zone is
a district. The target is the number of seats that is proportional to company 1's customers.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from gerry.model.metrics import District, score
from gerry.model.problem import Problem
from gerry.model.workspace import Workspace
from gerry.plurals import agreeing, count
from gerry.search.result import Result
from gerry.ui import page
from gerry.ui.session import delivery, jobs
from gerry.ui.session.controls import controlled
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components
from gerry.wording import results
from gerry.workers import tasks

_town_map = partial(components.district_map, party_names=("Company 0", "Company 1"), district_name="Zone")


def show(state: VisitorState) -> None:
    st.title("Delivery zones", anchor=False)
    st.markdown(
        "Two companies deliver the same product to scattered customers, so their vans criss-cross the town. "
        "They agree to regroup the customers into connected zones. Each zone goes to the company with more "
        "customers in it, and each company should keep its share of the market."
    )
    choices = state.delivery_choices
    _controls(choices)
    if state.town_is_on_show:
        _regroup(state, choices.town(), method=choices.zoning)
    elif page.problem_or_message(state):
        state.record_answer_shown()
        _regroup(state, state.workspace.question, method=choices.zoning)


def _controls(choices: delivery.Choices) -> None:
    def control(name: str) -> dict[str, Any]:
        return controlled(f"delivery-{name}", getattr(choices, name), partial(setattr, choices, name))

    def switch(label: str, names: dict[str, str], choice: str) -> None:
        st.segmented_control(label, list(names), format_func=names.__getitem__, required=True, **control(choice))

    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        switch("Customers", delivery.SOURCES, "customers")
        if choices.customers == delivery.EXAMPLE_TOWN:
            everyone = delivery.TOWN_CUSTOMERS
            st.number_input("Company 1's customers", min_value=0, max_value=everyone, width=170, **control("company1"))
            st.number_input("Scatter (seed)", min_value=0, width=150, **control("scatter"))
        switch("Method", delivery.METHODS, "zoning")


def _regroup(state: VisitorState, customers: Workspace, method: str) -> None:
    """The customers before, their zones, and the customers after."""
    question = replace(customers, party="B", ties="favoured")  # every zone must go to one of the companies
    problem = question.problem()
    target = problem.proportional_seats("B")
    question = replace(question, seats=target)
    options = (("method", method),)
    result = jobs.need(state, "Drawing the zones.", tasks.run, question, options)

    before_area, zones_area, after_area = st.columns(3)
    with before_area:
        _before(question, problem, target)
    if result is None:
        return
    if result.plan is None:
        zones_area.warning(_why_no_zones(result))
        return
    zones = score(problem, result.plan, "B").districts
    with zones_area:
        _zones(question, result.plan, zones, is_proven=result.status == "optimal")
    with after_area:
        _after(question, result.plan, zones)
    st.caption(results.provenance(result))


def _before(question: Workspace, problem: Problem, target: int) -> None:
    st.header("Before", anchor=False)
    customers_of_0 = int(problem.contest("A").votes.sum())
    customers_of_1 = int(problem.contest("B").votes.sum())
    words = f"Company 0 has {count(customers_of_0, 'customer')} and company 1 has {customers_of_1}."
    _town_map("before", question, plan=None, description=words)
    st.markdown(f"{words} The closest split of zones is {problem.district_count - target} and {target}.")


def _why_no_zones(result: Result) -> str:
    if result.status == "infeasible":
        return f"These customers cannot be split into connected zones. {result.note}"
    return f"These customers were not split into connected zones by this method. {result.note}"


def _zones(question: Workspace, plan: np.ndarray, zones: tuple[District, ...], is_proven: bool) -> None:
    st.header("Zones", anchor=False)
    owners = [zone.winner for zone in zones]
    zones_of_0 = owners.count("A")
    zones_of_1 = owners.count("B")
    words = f"Company 0 gets {count(zones_of_0, 'zone')} and company 1 gets {zones_of_1}."
    _town_map("zones", question, plan, description=words)

    if zones_of_1 == question.seats:
        remarks = ""
    elif is_proven:
        remarks = "No split comes closer."
    else:
        remarks = "A closer split may exist."
    customers_in_zone = question.district_size * question.votes_per_cell
    if customers_in_zone % 2 == 0:
        remarks += " A tied zone goes to company 1."
    st.markdown(f"**{words}** {remarks}")


def _after(question: Workspace, plan: np.ndarray, zones: tuple[District, ...]) -> None:
    """The town once every customer has gone over to the owner of their zone."""
    st.header("After", anchor=False)
    cell_by_zone: dict[int, int | None] = {0: None}  # a cell in no zone is blank
    for zone in zones:
        cell_by_zone[zone.number] = question.votes_per_cell if zone.winner == "A" else 0
    grid = tuple(tuple(cell_by_zone[number] for number in row) for row in plan.tolist())
    changed_cells = np.argwhere(np.array(grid) != np.array(question.grid))

    to_company_0 = int(sum(zone.votes["B"] for zone in zones if zone.winner != "B"))
    to_company_1 = int(sum(zone.votes["A"] for zone in zones if zone.winner != "A"))
    changing = to_company_0 + to_company_1
    words = f"{count(changing, 'customer')} {agreeing(changing, 'changes', 'change')} company"
    town = question.with_grid(grid)
    _town_map("after", town, plan=None, description=words, rings=changed_cells, ring_name="changed company")
    st.markdown(f"**{words}:** {to_company_0} to company 0 and {to_company_1} to company 1.")
