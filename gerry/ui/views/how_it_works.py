"""How the paper's method works, on the visitor's own map."""

import numpy as np
import streamlit as st

from gerry.figures import charts
from gerry.ising.hamiltonian import TERMS, Hamiltonian
from gerry.model.problem import Problem
from gerry.model.workspace import Workspace
from gerry.search.result import Result
from gerry.ui import page
from gerry.ui.session import jobs, proofs
from gerry.ui.session.notices import plain
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components, rules, sharing
from gerry.workers import paper_tasks

WEIGHTS = {"A": 1.5, "B": 0.3, "C": 0.3, "D": 0.8}  # for the matrix, unless a run has tuned all four
ROLES = {
    "C": "C sets winning seats against tidy shapes.",
    "temperature": "The temperature is how readily it accepts a worse map.",
    "surcharge": "The surcharge is the price of a district in pieces.",
    "slope": "The slope rewards getting nearer to a win.",
}
EXPLANATIONS = {
    "H_cst1": (
        "Sizes",
        r"H_{cst}^1=\sum_g(\sum_s x_s^g-N_c)^2+\sum_s(\sum_g x_s^g-1)^2",
        "This is 0 when every district has the right number of cells, and every cell is in one district.",
    ),
    "H_cst2": (
        "Counting",
        r"H_{cst}^2=\sum_g(\sum_j y_j^g-1)^2+\sum_g(\sum_j j\,y_j^g-\sum_s f(s)\,x_s^g)^2",
        "This is 0 when each district claims one vote count, and it is the true one.",
    ),
    "H_gerr": (
        "Gerrymandering",
        r"H_{gerr}=\sum_g\sum_j p(j)\,y_j^g",
        "A district adds −2 if narrowly won, −½ if widely won, and +1½ if lost.",
    ),
    "H_rook": (
        "Neighbours",
        r"H_{rook}=-\sum_g\sum_{s,s'\text{ neighbours}} x_s^g\,x_{s'}^g",
        "Each pair of neighbours in one district adds −1, so stray cells raise it.",
    ),
}


def show(state: VisitorState) -> None:
    st.title("How it works", anchor=False)
    st.markdown(
        "The method of Okamoto's 2021 paper gives every map an *energy*, the weighted sum of four terms, and searches "
        "for a low one. **Change the map, and watch which term rises.**"
    )
    problem = page.problem_or_message(state)
    if problem is None:
        return
    _terms(state, problem)
    result = state.engine.result if state.engine and state.engine.question == state.workspace.question else None
    _matrix(state, problem, result)
    _neighbours()
    _tuning(state, result)


def _terms(state: VisitorState, problem: Problem) -> None:
    workspace = state.workspace
    left, right = st.columns([9, 11], gap="medium")
    with left:
        reference, waiting = state.fresh_plan, st.container()
        if reference is None:
            with waiting:
                best = proofs.best(state, workspace.question)
            if best is None:
                return
            reference = best.plan
        plan = workspace.drawn_plan()
        if workspace.drawn is None and reference is not None and not state.challenge:  # no spoiling a challenge
            plan = reference
        components.district_editor(state, "explain", plan, "24rem")
        with st.container(horizontal=True, vertical_alignment="center"):
            if reference is not None:
                st.button(
                    "Use the engine's map",
                    on_click=rules.apply,
                    args=[lambda old: old.with_shown(reference)],
                )
            miscount = st.toggle("Miscount district 1", help="Makes its y bit claim a wrong number of votes.")
        st.caption(
            "$x_s^g$ is 1 if cell $s$ is in district $g$. $y_j^g$ is 1 if district $g$ claims $j$ votes for the "
            "favoured party. $f(s)$ is that party's votes in cell $s$, and $N_c$ is the district size."
        )

    hamiltonian = Hamiltonian.of(problem, workspace.party)
    bits = hamiltonian.encode(plan[problem.graph.mask] - 1)
    if miscount:
        bits.y[0, 0] += -1 if bits.y[0, 0] else 1
    values = hamiltonian.energies(bits)
    usual = values if reference is None else hamiltonian.energies(hamiltonian.encode(reference[problem.graph.mask] - 1))
    for weight, term in TERMS.items():
        name, formula, meaning = EXPLANATIONS[term]
        with right.container(border=True, gap="xsmall", key=f"term-{term}"):
            change = values[term] - usual[term]
            badge = f" :{'red' if change > 0 else 'green'}-badge[{change:+g} from the engine's map]" if change else ""
            st.markdown(f"**{name}: {values[term]:g}** (weight {weight}){badge}  \n{meaning}")
            st.markdown(f"${formula}$")


def _matrix(state: VisitorState, problem: Problem, result: Result | None) -> None:
    st.header("The whole model as one matrix", anchor=False)
    left, right = st.columns([9, 11], gap="medium")
    tuned = min(result.updates, key=lambda update: update.objective) if result and result.updates else None
    weights = tuned.weights if tuned and result and result.settings.get("sampler") != "swap" else WEIGHTS
    hamiltonian = Hamiltonian.of(problem, state.workspace.party)
    right.markdown(
        f"The four terms add up to a QUBO: a table with a row and a column for each of the "
        f"{hamiltonian.variable_count:,} bits. An entry is the energy that is added when both of its bits are 1. "
        "Orange entries push the two bits apart, and blue ones pull them together.\n\n"
        "Each block on the diagonal is one district. The stripes beside the blocks keep a cell from being in two."
        f"\n\nWeights: {', '.join(f'{name} = {value:.2g}' for name, value in weights.items())}."
    )
    with left:
        made = jobs.need(
            state, "Building the matrix.", paper_tasks.qubo, state.workspace.maximising, tuple(weights.items())
        )
    if made is not None:
        left.image(
            _shade(made[0]), width=400, output_format="PNG", alt="The QUBO matrix, with a block for each district."
        )
        with right:
            sharing.download("Download the QUBO for dimod", made[1], "qubo.json", "application/json", width="content")
        right.code('dimod.BQM.from_serializable(json.load(open("qubo.json")))', language=None, wrap_lines=True)


def _shade(matrix: np.ndarray) -> np.ndarray:
    """Orange above 0 and blue below, on a clear ground."""
    colours = np.where(matrix[..., None] > 0, [217, 116, 26], [59, 130, 214])
    strength = (np.abs(matrix) / (np.abs(matrix).max() or 1)) ** 0.3
    pixels = np.dstack([colours, 255 * strength]).astype(np.uint8)
    zoom = max(1, 800 // len(matrix))
    return pixels.repeat(zoom, axis=0).repeat(zoom, axis=1)


def _neighbours() -> None:
    st.header("Which cells are neighbours?", anchor=False)
    st.markdown(
        "Cells at an edge or in a corner have fewer neighbours. With corners only, they have so few that the "
        "paper counts their bonds twice."
    )
    for (adjacency, name), column in zip(rules.NEIGHBOURS.items(), st.columns(3), strict=True):
        with column:
            board = Workspace(((0,) * 7,) * 5, adjacency=adjacency)
            description = f"{name}: the neighbours of a corner cell, an edge cell and an inner cell."
            components.district_map(
                f"rule-{adjacency}",
                board,
                None,
                description,
                arrows=[(0, 0), (4, 2), (2, 5)],
                legend=False,
                height="12rem",
            )
            st.markdown(f"**{name}**", text_alignment="center")


def _tuning(state: VisitorState, result: Result | None) -> None:
    st.header("What the tuning learned", anchor=False)
    st.markdown(
        "No weights are right for every grid, so Bayesian optimisation tries some, scores each answer by "
        "$H_{BO} = N_{cst}^1 + N_{cst}^2 + N_{dis} - N_{seat}$ (broken rules, plus districts in pieces, minus seats), "
        "and uses the scores to guess which weights to try next."
    )
    if result is None or len(result.updates) < 3:
        st.info("Run the Ising method on this grid, on the first page, and its weights will appear here.")
        return
    history = tuple((tuple(update.tried.values()), update.objective) for update in result.updates)
    curves = jobs.need(state, "Fitting the curve.", paper_tasks.learned, tuple(result.updates[0].tried), history)
    if not curves:
        return
    objectives, valid = ([update.objective for update in result.updates], [update.valid for update in result.updates])
    columns = st.columns(min(2, len(curves)))
    for number, (name, curve) in enumerate(curves.items()):
        with columns[number % 2]:
            tried = [update.tried[name] for update in result.updates]
            components.chart(charts.learned(name, tried, objectives, valid, curve), f"learned-{name}")
    best = ", ".join(f"{name} near {x[mean.argmin()]:.2g}" for name, (x, mean, _) in curves.items())
    flat = max(np.ptp(mean) for _, mean, _ in curves.values()) < 0.25
    lesson = (
        "It is nearly flat: on this grid, luck matters more than the weights." if flat else f"It is lowest with {best}."
    )
    lesson += "".join(f" {ROLES[name]}" for name in curves if name in ROLES)
    st.caption(plain(f"The line is an estimate from your last run, and the band is its uncertainty. {lesson}"))
