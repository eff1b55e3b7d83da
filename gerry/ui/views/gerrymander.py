"""The first page: paint, run, watch, see the map."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gerry.model.metrics import score
from gerry.model.workspace import Workspace
from gerry.plurals import count
from gerry.search.result import Result, Update
from gerry.ui.session import jobs, proofs
from gerry.ui.session import state as states
from gerry.ui.session.notices import bullets, plain
from gerry.ui.session.state import EngineMap, VisitorState
from gerry.ui.widgets import components, convergence, measures, settings, voters
from gerry.wording import results, verdicts
from gerry.workers import tasks
from gerry.workers.shared_jobs import Ticket

GRID_HEIGHT, MAP_HEIGHT = "clamp(16rem, 36vh, 34rem)", "clamp(19rem, 100vh - 28.3rem, 52vh)"
PAPER = "[Okamoto's 2021 paper](https://doi.org/10.1038/s41598-021-03050-z)"
_map = partial(components.district_map, "result-map", height=MAP_HEIGHT)


def show(state: VisitorState) -> None:
    st.title("How far can district lines tilt an election?", anchor=False)
    left, right = st.container(key="stage").columns([2, 3], gap="medium")
    below = st.container()
    with left:
        intro = st.container()
        voters.editor(state, GRID_HEIGHT)
        with st.container(gap="xsmall"):
            problem = voters.problem_or_sizes(state)
            _button(state, problem is not None)
            settings.choice(state.workspace)
    rule = results.how_to_win(problem, f"party {state.workspace.party}") if problem else ""
    intro.markdown(f"{rule} Based on {PAPER}.")
    with right.container(key="result"):
        ticket = state.job if state.job_is_run else None
        shown = jobs.watch(ticket, lambda: _result(state, ticket))
    with left:
        voters.totals(state, problem)
    if shown is not None and state.engine is not None:
        with below:
            question = state.engine.question
            measures.panel("engine", score(question.problem(), shown, question.party), wide=True)
    convergence.load_plotly()


def _button(state: VisitorState, ready: bool) -> None:
    if state.job_is_run:
        st.button("Stop and keep the best map", on_click=jobs.stop, icon=":material/stop:", width="stretch", key="stop")
        return
    label = f"Gerrymander for party {state.workspace.party}"
    st.button(
        label,
        type="primary",
        on_click=_start,
        disabled=not ready,
        icon=":material/play_arrow:",
        width="stretch",
        key="run",
    )


def _start() -> None:
    state = states.current()
    state.notices = []
    st.session_state.update({"inspected": 0, "better": False, "presses": st.session_state.get("presses", 0) + 1})
    jobs.start(state, tasks.run, state.workspace.question, settings.options(state.workspace), is_run=True)


def _result(state: VisitorState, job: Ticket | None) -> np.ndarray | None:
    """Returns the map on show. The map and the plot keep their places in every state, so they never remount."""
    picture, words, plot, details = (st.container(gap="xsmall") for _ in range(4))
    engine = state.engine
    if job:
        _live(job, picture, words, plot)
    elif engine:
        return _finished(state, engine, picture, words, plot, details)
    else:
        with picture:
            _map(state.workspace, None, "No map yet.", banner="The districts will appear here", legend=False)
        words.markdown(
            "Paint the voters, or keep these, and press **Gerrymander**. The votes stay; only the lines move."
        )
    return None


def _live(ticket: Ticket, picture: DeltaGenerator, words: DeltaGenerator, plot: DeltaGenerator) -> None:
    job = ticket.job
    question, options = job.arguments[0], dict(job.arguments[1])
    now, updates = job.progress, list(job.updates)
    with picture:
        if now is None or now.plan is None:
            _map(question, None, "No valid map yet.", banner="No valid map yet", legend=False)
        else:
            _map(question, now.plan, "The best map so far.", scored=score(question.problem(), now.plan, question.party))
    with words:
        doing = f"Update {len(updates)} of {options['updates']}." if "updates" in options else "Searching."
        if now is not None and now.seats is not None:
            doing += f" Best so far: {count(now.seats, 'seat')}; at most {now.upper_bound}."
        jobs.show_progress(ticket, doing)
    if "updates" in options and job.started:
        with plot:
            _plot(question, updates, options["updates"], None)


def _plot(question: Workspace, updates: Sequence[Update], length: int, chosen: int | None) -> None:
    bound = question.problem().enough_for(question.party) if question.seats is None else None
    convergence.plot(updates, length, bound, str(st.session_state.get("presses", 0)), chosen)


def _finished(
    state: VisitorState,
    engine: EngineMap,
    picture: DeltaGenerator,
    words: DeltaGenerator,
    plot: DeltaGenerator,
    details: DeltaGenerator,
) -> np.ndarray | None:
    question, result = engine.question, engine.result
    problem, stale = question.problem(), question != state.workspace.question
    updates = result.updates if result else ()
    if st.session_state.get("inspected", 0) > len(updates):
        st.session_state["inspected"] = 0
    chosen = st.session_state.get("inspected", 0)
    update = updates[chosen - 1] if chosen else result and result.best_attempt

    with words:
        judgement = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="verdict")
        headline = judgement.container(width="content")
    with judgement:
        verdict, better = _verdict(state, engine) if not (stale or chosen) else (None, None)
    plan = better.plan if better else update.plan if update else engine.plan
    scored = None if plan is None else score(problem, plan, question.party)
    valid = scored is not None and scored.valid

    sentence = measures.votes_against_seats(scored, question.party) if scored and valid else ""
    if stale:
        headline.warning("**Out of date:** the grid or the rules have changed. Press Gerrymander again.")
    elif update and not better:
        name = f"Update {update.number}" if chosen else f"The best attempt, update {update.number},"
        (headline.markdown if valid else headline.error)(
            f"{name}: {sentence}" if valid else f"**{name} is invalid.** It is not a result."
        )
    elif sentence:
        headline.markdown(sentence)
    with picture:
        _map(
            question,
            plan,
            sentence.replace("*", "") or "No valid map.",
            scored=scored if valid else None,
            rings=problem.cells.positions[problem.enclaves(question.party)] if verdict and verdict.geography else (),
            banner="Out of date" if stale else "No valid map" if plan is None else "",
        )
    if updates:
        with plot:
            _plot(question, updates, len(updates), chosen)
    with details:
        if updates:
            st.slider(
                "Inspect an update, or click it in the plot. 0 shows the result.",
                0,
                len(updates),
                key="inspected",
                help="An update is one try with new weights. Its score, the paper's H_BO, is 1 for each broken rule, "
                + ("less 1 for each seat." if question.seats is None else "and 1 for each seat off the target.")
                + " The first 8 tries take their weights by lot, and the later ones learn from the scores."
                + " The tries also get longer until one wins as many seats as the votes allow."
                * bool(result and result.settings.get("lengthen")),
            )
        if scored and not valid:
            st.markdown(bullets(scored.faults, 6))
        if update:
            _terms(update, question.seats)
        shown = better or result
        st.caption(
            plain(f"{results.provenance(shown)} {shown.note * (shown.status != 'infeasible')}")
            if shown
            else "This map was restored from the address. Run again to see the search."
        )
    return plan if valid and not stale else None


def _verdict(state: VisitorState, engine: EngineMap) -> tuple[verdicts.Verdict | None, Result | None]:
    """Show the verdict. Also returns the better map, if the visitor has asked to see it."""
    question = engine.question
    searched = st.session_state.get("harder") == question
    best = proofs.best(state, question) if searched else None
    best = best or proofs.known(state, question)
    if best is None:
        return None, None
    seats = None if engine.plan is None else score(best.problem, engine.plan, question.party).seats
    verdict = verdicts.judge(seats[question.party] if seats else None, best)
    (st.success if verdict.proven_best else st.info)(verdict.text)
    if verdict.beaten and st.toggle("Show the better map", key="better"):
        return verdict, best
    if not (verdict.proven_best or verdict.beaten or best.status == "infeasible" or searched):
        st.button("Search harder", on_click=lambda: st.session_state.update(harder=question))
    return verdict, None


def _terms(update: Update, target: int | None) -> None:
    meanings = ("Wrong sizes", "Miscounted votes", "Reward for narrow wins", "Reward for neighbours")
    rows = zip(meanings, update.terms.items(), update.weights.items(), strict=True)
    st.markdown(
        "| Term | Value | Weight |\n| --- | --: | --: |\n"
        + "\n".join(
            f"| {meaning} ({term}) | {value:g} | {name} = {weight:.3g} |"
            for meaning, (term, value), (name, weight) in rows
        )
    )
    if update.dials:
        st.caption(plain(f"Also tuned: {', '.join(f'{name} {value:.2g}' for name, value in update.dials.items())}."))
    seats = f"− {count(update.seats, 'seat')}" if target is None else f"+ {abs(update.seats - target)} off target"
    st.markdown(
        f"H_BO = {update.terms['H_cst1']:g} + {update.terms['H_cst2']:g} + "
        f"{count(update.disconnected, 'district')} in pieces "
        f"{seats} = **{update.objective:g}**"
    )
