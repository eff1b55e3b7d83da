"""The paper's application: two companies regroup their customers into zones.

It is the same problem in other words: company 0 is party A, company 1 is party B, a customer is a vote, and a zone is
a district. The target is the number of seats that is proportional to company 1's customers.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from gerry.model.metrics import District, score
from gerry.model.problem import Problem
from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace
from gerry.plurals import agreeing, count
from gerry.search.result import Result
from gerry.ui import page
from gerry.ui.session import jobs
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components
from gerry.wording import results
from gerry.workers import tasks

TOWN_ROWS = 7
TOWN_COLUMNS = 10
TOWN_CUSTOMERS = TOWN_ROWS * TOWN_COLUMNS
COMPANY_1_CUSTOMERS = 21  # at first: 30% of the town
EXAMPLE_TOWN = "An example town"
OWN_GRID = "My grid and rules"
METHODS = {"ising": "The paper's Ising method", "exact": "Exact search"}

_town_map = partial(components.district_map, party_names=("Company 0", "Company 1"), district_name="Zone")


def show(state: VisitorState) -> None:
    st.title("Delivery zones", anchor=False)
    st.markdown(
        "Two companies deliver the same product to scattered customers, so their vans criss-cross the town. "
        "They agree to regroup the customers into connected zones. Each zone goes to the company with more "
        "customers in it, and each company should keep its share of the market."
    )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        customers = _choose_customers(state)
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
    caption = results.provenance(result)
    if customers != state.workspace.question:
        caption += " The example town has zones of 5 that share sides, whatever the sidebar says."
    st.caption(caption)


def _choose_customers(state: VisitorState) -> Workspace | None:
    """The example town, or the visitor's own grid. None if that does not divide into zones."""
    source = st.segmented_control(
        "Customers",
        (EXAMPLE_TOWN, OWN_GRID),
        default=EXAMPLE_TOWN,
        required=True,
        key="customers",
        persist_state="session",
    )
    if source == OWN_GRID:
        return state.workspace.question if page.problem_or_message(state) else None
    customers_of_1 = st.number_input(
        "Company 1's customers",
        min_value=0,
        max_value=TOWN_CUSTOMERS,
        value=COMPANY_1_CUSTOMERS,
        key="company1",
        width=170,
        bind="query-params",
    )
    seed = st.number_input("Scatter (seed)", min_value=0, key="scatter", width=150, bind="query-params")
    is_of_company_1 = random_grid(TOWN_ROWS, TOWN_COLUMNS, share=customers_of_1 / TOWN_CUSTOMERS, seed=seed)
    is_of_company_0 = 1 - is_of_company_1  # a grid holds party A's votes
    return Workspace(is_of_company_0.tolist())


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
