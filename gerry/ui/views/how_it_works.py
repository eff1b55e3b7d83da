"""How the paper's method works, on the visitor's own map."""

from typing import TYPE_CHECKING, NamedTuple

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
from gerry.ui.session.state import OWN_GRID, VisitorState
from gerry.ui.widgets import components, rules, sharing
from gerry.workers import paper_tasks
from gerry.workers.paper_tasks import Trial

if TYPE_CHECKING:
    from gerry.ising.tuning import Curves  # only the workers load its slow libraries


class Explanation(NamedTuple):
    """One term of the energy, for a student."""

    name: str
    formula: str  # in LaTeX
    meaning: str


EXPLANATIONS = {
    "H_cst1": Explanation(
        name="Sizes",
        formula=r"H_{cst}^1=\sum_g(\sum_s x_s^g-N_c)^2+\sum_s(\sum_g x_s^g-1)^2",
        meaning="This is 0 when every district has the right number of cells, and every cell is in one district.",
    ),
    "H_cst2": Explanation(
        name="Counting",
        formula=r"H_{cst}^2=\sum_g(\sum_j y_j^g-1)^2+\sum_g(\sum_j j\,y_j^g-\sum_s f(s)\,x_s^g)^2",
        meaning="This is 0 when each district claims one vote count, and it is the true one.",
    ),
    "H_gerr": Explanation(
        name="Gerrymandering",
        formula=r"H_{gerr}=\sum_g\sum_j p(j)\,y_j^g",
        meaning="A district adds −2 if narrowly won, −½ if widely won, and +1½ if lost.",
    ),
    "H_rook": Explanation(
        name="Neighbours",
        formula=r"H_{rook}=-\sum_g\sum_{s,s'\text{ neighbours}} x_s^g\,x_{s'}^g",
        meaning="Each pair of neighbours in one district adds −1, so stray cells raise it.",
    ),
}
ROLES = {  # of the weights that a run may have tuned
    "C": "C sets winning seats against tidy shapes.",
    "temperature": "The temperature is how readily it accepts a worse map.",
    "surcharge": "The surcharge is the price of a district in pieces.",
    "slope": "The slope rewards getting nearer to a win.",
}
COLUMN_WIDTHS = [9, 11]  # of a picture, and of the words beside it

EXAMPLE_WEIGHTS = {"A": 1.5, "B": 0.3, "C": 0.3, "D": 0.8}  # for the matrix, unless a run has tuned all four
ORANGE = [217, 116, 26]
BLUE = [59, 130, 214]
OPACITY_POWER = 0.3  # below 1, so that weak entries still show beside the strongest
SHARP_PIXELS = 800  # a small matrix is enlarged towards this size here, because the browser would blur it

NEIGHBOURS_GRID = ((0,) * 7,) * 5
NEIGHBOURS_OF = [(0, 0), (4, 2), (2, 5)]  # a corner cell, an edge cell and an inner cell

FEWEST_UPDATES = 3  # to which a curve is fitted
CURVES_IN_A_ROW = 2
FLAT_RANGE = 0.25  # a curve that varies by less than a quarter of a seat is called flat


def show(state: VisitorState) -> None:
    st.title("How it works", anchor=False)
    st.markdown(
        "The method of Okamoto's 2021 paper gives every map an *energy*, the weighted sum of four terms, and searches "
        "for a low one. **Change the map, and watch which term rises.**"
    )
    problem = page.problem_or_message(state)
    if problem is None:
        return
    _energy(state, problem)
    last_run = state.last_run_on(state.workspace.question)
    _matrix(state, problem, last_run)
    _neighbours()
    _tuning(state, last_run)


def _energy(state: VisitorState, problem: Problem) -> None:
    """An editor, and beside it the four terms of its map's energy against those of the engine's map."""
    workspace = state.workspace
    left, right = st.columns(COLUMN_WIDTHS, gap="medium")
    progress_area = left.container()  # always there, so that the editor below it keeps its place
    engine_plan = state.fresh_plan
    if engine_plan is None:
        with progress_area:
            best = proofs.best(state, workspace.question)
        if best is None:
            return
        engine_plan = best.plan

    # A visitor who has drawn nothing starts from the engine's map, unless that would give a challenge away.
    plan = workspace.drawn_plan()
    from_engine = workspace.help == "shown"
    if workspace.drawn is None and engine_plan is not None and state.challenge == OWN_GRID:
        plan = engine_plan
        from_engine = True
    with left:
        components.district_editor(state, name="explain", plan=plan, height="24rem", from_engine=from_engine)
        miscount = _under_editor(engine_plan)

    energies = _energies(problem, workspace.party, plan, miscount=miscount)
    engine_energies = energies if engine_plan is None else _energies(problem, workspace.party, engine_plan)
    for weight, term in TERMS.items():
        with right.container(border=True, gap="xsmall", key=f"term-{term}"):
            _term(EXPLANATIONS[term], weight, value=energies[term], change=energies[term] - engine_energies[term])


def _under_editor(engine_plan: np.ndarray | None) -> bool:
    """Returns whether the visitor wants district 1 miscounted."""
    with st.container(horizontal=True, vertical_alignment="center"):
        if engine_plan is not None:
            st.button(
                "Use the engine's map",
                on_click=rules.change_workspace,
                args=[lambda old: old.with_shown(engine_plan)],
            )
        miscount = st.toggle("Miscount district 1", help="Makes its y bit claim a wrong number of votes.")
    st.caption(
        "$x_s^g$ is 1 if cell $s$ is in district $g$. $y_j^g$ is 1 if district $g$ claims $j$ votes for the "
        "favoured party. $f(s)$ is that party's votes in cell $s$, and $N_c$ is the district size."
    )
    return miscount


def _energies(problem: Problem, party: str, plan: np.ndarray, miscount: bool = False) -> dict[str, float]:
    """The value of each term on this plan, before weighting."""
    hamiltonian = Hamiltonian.of(problem, party)
    districts = plan[problem.graph.mask] - 1  # the model counts them from 0
    bits = hamiltonian.encode(districts)
    if miscount:
        claimed = bits.y[0, 0]  # the number of votes that the first district claims
        bits.y[0, 0] = claimed - 1 if claimed > 0 else 1
    return hamiltonian.energies(bits)


def _term(explanation: Explanation, weight: str, value: float, change: float) -> None:
    heading = f"**{explanation.name}: {value:g}** (weight {weight})"
    if change:
        colour = "red" if change > 0 else "green"
        heading += f" :{colour}-badge[{change:+g} from the engine's map]"
    st.markdown(f"{heading}  \n{explanation.meaning}")
    st.markdown(f"${explanation.formula}$")


def _matrix(state: VisitorState, problem: Problem, last_run: Result | None) -> None:
    st.header("The whole model as one matrix", anchor=False)
    left, right = st.columns(COLUMN_WIDTHS, gap="medium")
    weights = _matrix_weights(last_run)
    bits = Hamiltonian.of(problem, state.workspace.party).variable_count
    listed_weights = ", ".join(f"{name} = {value:.2g}" for name, value in weights.items())
    right.markdown(
        "The four terms add up to a QUBO: a table with a row and a column for each of the "
        f"{bits:,} bits. An entry is the energy that is added when both of its bits are 1. "
        "Orange entries push the two bits apart, and blue ones pull them together.\n\n"
        "Each block on the diagonal is one district. The stripes beside the blocks keep a cell from being in two."
        f"\n\nWeights: {listed_weights}."
    )
    with left:
        question = state.workspace.maximising
        qubo = jobs.need(state, "Building the matrix.", paper_tasks.qubo, question, tuple(weights.items()))
        if qubo is None:
            return
        description = "The QUBO matrix, with a block for each district."
        st.image(_shade(qubo.picture), width=400, output_format="PNG", alt=description)
    with right:
        label = "Download the QUBO for dimod"
        sharing.download(label, qubo.file, file_name="qubo.json", mime="application/json", width="content")
        st.code('dimod.BQM.from_serializable(json.load(open("qubo.json")))', language=None, wrap_lines=True)


def _matrix_weights(last_run: Result | None) -> dict[str, float]:
    """Those of the last run's best update. A run by the swap sampler is passed over: it does not tune all four."""
    if last_run is None or not last_run.updates or last_run.settings.get("sampler") == "swap":
        return EXAMPLE_WEIGHTS
    return min(last_run.updates, key=lambda update: update.objective).weights


def _shade(matrix: np.ndarray) -> np.ndarray:
    """An RGBA picture: orange above 0 and blue below, on a clear ground."""
    colours = np.where(matrix[..., None] > 0, ORANGE, BLUE)
    strongest = np.abs(matrix).max() or 1
    opacity = (np.abs(matrix) / strongest) ** OPACITY_POWER
    pixels = np.dstack([colours, 255 * opacity]).astype(np.uint8)
    zoom = max(1, SHARP_PIXELS // len(matrix))
    return pixels.repeat(zoom, axis=0).repeat(zoom, axis=1)


def _neighbours() -> None:
    st.header("Which cells are neighbours?", anchor=False)
    st.markdown(
        "Cells at an edge or in a corner have fewer neighbours. With corners only, they have so few that the "
        "paper counts their bonds twice."
    )
    columns = st.columns(len(rules.NEIGHBOURS))
    for (adjacency, name), column in zip(rules.NEIGHBOURS.items(), columns, strict=True):
        with column:
            components.district_map(
                f"rule-{adjacency}",
                Workspace(NEIGHBOURS_GRID, adjacency=adjacency),
                plan=None,
                description=f"{name}: the neighbours of a corner cell, an edge cell and an inner cell.",
                arrows=NEIGHBOURS_OF,
                legend=False,
                height="12rem",
            )
            st.markdown(f"**{name}**", text_alignment="center")


def _tuning(state: VisitorState, last_run: Result | None) -> None:
    """For each weight that the last run tuned, the scores that it got and a curve through them."""
    st.header("What the tuning learned", anchor=False)
    st.markdown(
        "No weights are right for every grid, so Bayesian optimisation tries some, scores each answer by "
        "$H_{BO} = N_{cst}^1 + N_{cst}^2 + N_{dis} - N_{seat}$ (broken rules, plus districts in pieces, minus seats), "
        "and uses the scores to guess which weights to try next."
    )
    updates = last_run.updates if last_run else ()
    if len(updates) < FEWEST_UPDATES:
        st.info("Run the Ising method on this grid, on the first page, and its weights will appear here.")
        return
    names = tuple(updates[0].tried)
    trials = tuple(Trial(values=tuple(update.tried.values()), objective=update.objective) for update in updates)
    curves = jobs.need(state, "Fitting the curve.", paper_tasks.learned, names, trials)
    if not curves:
        return

    objectives = [update.objective for update in updates]
    valid = [update.valid for update in updates]
    columns = st.columns(min(CURVES_IN_A_ROW, len(curves)))
    for number, (name, curve) in enumerate(curves.items()):
        tried = [update.tried[name] for update in updates]
        with columns[number % CURVES_IN_A_ROW]:
            components.chart(charts.learned(name, tried, objectives, valid, curve), key=f"learned-{name}")
    st.caption(plain(_curves_in_words(curves)))


def _curves_in_words(curves: "Curves") -> str:
    lowest_points = []
    widest_range = 0.0
    for name, (values, estimates, _) in curves.items():
        lowest_points.append(f"{name} near {values[estimates.argmin()]:.2g}")
        widest_range = max(widest_range, np.ptp(estimates))

    sentences = ["The line is an estimate from your last run, and the band is its uncertainty."]
    if widest_range < FLAT_RANGE:
        sentences.append("It is nearly flat: on this grid, luck matters more than the weights.")
    else:
        sentences.append(f"It is lowest with {', '.join(lowest_points)}.")
    sentences += [ROLES[name] for name in curves if name in ROLES]
    return " ".join(sentences)
