"""The right half of the first page: a run on a grid, while it goes on and once it has ended."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gerry.ising.sampler_base import FIRST_GUESSES
from gerry.model.metrics import Score, score
from gerry.model.workspace import Workspace
from gerry.plurals import count
from gerry.search.result import Progress, Result, Update
from gerry.ui.session import jobs, proofs
from gerry.ui.session.notices import bullets, plain, show_all_faults
from gerry.ui.session.state import EngineMap, VisitorState
from gerry.ui.widgets import components, convergence, measures
from gerry.ui.widgets.convergence import INSPECTED
from gerry.wording import results, verdicts
from gerry.workers.shared_jobs import Ticket

MAP_KEY = "result-map"
MAP_HEIGHT = "clamp(19rem, 100vh - 28.3rem, 52vh)"  # what the rest of the page leaves of the window, within bounds
LISTED_FAULTS = 6
OUT_OF_DATE = "Out of date"
TERM_MEANINGS = ("Wrong sizes", "Miscounted votes", "Reward for narrow wins", "Reward for neighbours")  # A to D

# Keys in st.session_state.
SHOW_BETTER = "better"  # the toggle for a better map than the run's
SEARCH_HARDER = "harder"  # the question for which that button was pressed
RUN_COUNT = "presses"  # by which the plot tells one run from the next


class _Areas(NamedTuple):
    """The parts from top to bottom. All are there in every state, so that the map and the plot never remount."""

    map: DeltaGenerator
    words: DeltaGenerator
    plot: DeltaGenerator
    details: DeltaGenerator


class _Judgement(NamedTuple):
    """What the verdict on a run's map changes in the rest of the display."""

    blames_geography: bool = False  # if so, the voters who have no like neighbour are circled
    better: Result | None = None  # a better map than the run's, if the visitor has asked to see it


def reset() -> None:
    """Call when a run starts, so that it opens on its own result."""
    st.session_state[INSPECTED] = 0
    st.session_state[SHOW_BETTER] = False
    st.session_state[RUN_COUNT] = st.session_state.get(RUN_COUNT, 0) + 1


def show(state: VisitorState, ticket: Ticket | None) -> np.ndarray | None:
    """Show the run of `ticket`, or else the last one. Returns a finished map on show, if it is valid and up to date."""
    areas = _Areas(
        map=st.container(gap="xsmall"),
        words=st.container(gap="xsmall"),
        plot=st.container(gap="xsmall"),
        details=st.container(gap="xsmall"),
    )
    if ticket:
        _show_running(state, ticket, areas)
        return None
    if state.engine:
        return _show_finished(state, state.engine, areas)
    with areas.map:
        _map_without_plan(state.workspace, description="No map yet.", banner="The districts will appear here")
    areas.words.markdown(
        "Paint the voters, or keep these, and press **Gerrymander**. The votes stay; only the lines move."
    )
    return None


def _map_without_plan(workspace: Workspace, description: str, banner: str) -> None:
    components.district_map(MAP_KEY, workspace, None, description, height=MAP_HEIGHT, banner=banner, legend=False)


def _stale_map(question: Workspace, plan: np.ndarray | None) -> None:
    """It is given no score, so it has no buttons to save a picture that would pass for an up-to-date one."""
    description = "A map that is out of date."
    components.district_map(MAP_KEY, question, plan, description, height=MAP_HEIGHT, banner=OUT_OF_DATE)


def _warn_stale(advice: str) -> None:
    st.warning(f"**{OUT_OF_DATE}:** the grid or the rules have changed. {advice}")


def _plot(question: Workspace, updates: Sequence[Update], length: int, inspected: int | None) -> None:
    bound = question.problem().enough_for(question.party) if question.seats is None else None
    run_name = str(st.session_state.get(RUN_COUNT, 0))
    convergence.plot(updates, length=length, bound=bound, run=run_name, chosen=inspected)


def _show_running(state: VisitorState, ticket: Ticket, areas: _Areas) -> None:
    job = ticket.job
    question, options = job.arguments  # those of `tasks.run`
    planned_updates = dict(options).get("updates")  # only the Ising method has them
    # The pool's thread goes on changing the job, so each of these is read once.
    progress = job.progress
    updates = list(job.updates)

    is_stale = question != state.workspace.question

    with areas.map:
        if progress is None or progress.plan is None:
            banner = OUT_OF_DATE if is_stale else "No valid map yet"
            _map_without_plan(question, description="No valid map yet.", banner=banner)
        elif is_stale:
            _stale_map(question, progress.plan)
        else:
            scored = score(question.problem(), progress.plan, question.party)
            description = "The best map so far."
            components.district_map(MAP_KEY, question, progress.plan, description, height=MAP_HEIGHT, scored=scored)
    with areas.words:
        if is_stale:
            _warn_stale(advice="Stop this run, and press Gerrymander again.")
        jobs.show_progress(ticket, _progress_in_words(progress, len(updates), planned_updates))
    if planned_updates is not None and job.started:
        with areas.plot:
            _plot(question, updates, length=planned_updates, inspected=None)


def _progress_in_words(progress: Progress | None, updates: int, planned_updates: int | None) -> str:
    words = "Searching." if planned_updates is None else f"Update {updates} of {planned_updates}."
    if progress is not None and progress.seats is not None:
        words += f" Best so far: {count(progress.seats, 'seat')}; at most {progress.upper_bound}."
    return words


def _show_finished(state: VisitorState, engine: EngineMap, areas: _Areas) -> np.ndarray | None:
    """The map on show is the better one if that was asked for, or else an update's, or else the run's result."""
    question = engine.question
    result = engine.result
    is_stale = question != state.workspace.question
    updates = result.updates if result else ()
    inspected = _inspected_number(len(updates))
    update = _update_on_show(result, inspected)

    # The headline comes before the verdict on the page, but depends on the verdict's toggle.
    verdict_area = areas.words.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="verdict")
    headline_area = verdict_area.container(width="content")
    judgement = _Judgement()
    if not is_stale and not inspected:
        with verdict_area:
            judgement = _judge(state, engine)

    if judgement.better:
        plan = judgement.better.plan
    elif update:
        plan = update.plan
    else:
        plan = engine.plan
    scored = None if plan is None else score(question.problem(), plan, question.party)
    is_valid = scored is not None and scored.valid
    outcome = measures.votes_against_seats(scored, question.party) if scored and is_valid else ""

    with headline_area:
        if is_stale:
            _warn_stale(advice="Press Gerrymander again.")
        elif update and not judgement.better:
            _update_headline(update, outcome, is_inspected=bool(inspected))
        elif outcome:
            st.markdown(outcome)
    with areas.map:
        if is_stale:
            _stale_map(question, plan)
        else:
            _finished_map(question, plan, scored, outcome, circle_enclaves=judgement.blames_geography)
    if updates:
        with areas.plot:
            _plot(question, updates, length=len(updates), inspected=inspected)
    with areas.details:
        if result and updates:
            _update_slider(result, has_target=question.seats is not None)
        if scored and not is_valid:
            st.markdown(bullets(scored.faults, most=LISTED_FAULTS))
            show_all_faults(scored.faults, listed=LISTED_FAULTS)
        if update:
            _update_terms(update, target=question.seats)
        st.caption(_provenance(judgement.better or result))
    return plan if is_valid and not is_stale else None


def _inspected_number(updates: int) -> int:
    """The slider's value. It goes back to 0 if a run with fewer updates has been opened since it was set."""
    if st.session_state.get(INSPECTED, 0) > updates:
        st.session_state[INSPECTED] = 0
    return st.session_state.get(INSPECTED, 0)


def _update_on_show(result: Result | None, inspected: int) -> Update | None:
    """The one that the slider is on. Otherwise, if the run found no valid map, the one that came nearest."""
    if result is None:
        return None
    if inspected:
        return result.updates[inspected - 1]
    return result.best_attempt


def _judge(state: VisitorState, engine: EngineMap) -> _Judgement:
    """Show how the run's map compares with the best that is known, and offer a better map or a longer search."""
    question = engine.question
    searched_harder = st.session_state.get(SEARCH_HARDER) == question
    best = proofs.best(state, question) if searched_harder else None
    if best is None:
        best = proofs.known(state, question)
    if best is None:
        return _Judgement()

    seats = None if engine.plan is None else score(best.problem, engine.plan, question.party).seats
    verdict = verdicts.judge(seats[question.party] if seats else None, best)
    measures.show_verdict(verdict)
    if verdict.beaten:
        wants_better = st.toggle("Show the better map", key=SHOW_BETTER)
        return _Judgement(blames_geography=verdict.geography, better=best if wants_better else None)
    is_proven = verdict.proven_best or best.status == "infeasible"
    if not is_proven and not searched_harder and st.button("Search harder"):
        st.session_state[SEARCH_HARDER] = question
        st.rerun()  # the whole page, and not only this fragment: a quick answer changes the parties' boxes too
    return _Judgement(blames_geography=verdict.geography)


def _update_headline(update: Update, outcome: str, is_inspected: bool) -> None:
    """`outcome` is empty if the update's map is invalid."""
    name = f"Update {update.number}" if is_inspected else f"The best attempt, update {update.number},"
    if outcome:
        st.markdown(f"{name}: {outcome}")
    else:
        st.error(f"**{name} is invalid.** It is not a result.")


def _finished_map(
    question: Workspace,
    plan: np.ndarray | None,
    scored: Score | None,
    outcome: str,
    *,
    circle_enclaves: bool,
) -> None:
    enclaves: components.Positions = ()
    if circle_enclaves:
        problem = question.problem()
        enclaves = problem.cells.positions[problem.enclaves(question.party)]
    components.district_map(
        MAP_KEY,
        question,
        plan,
        description=outcome.replace("*", "") or "No valid map.",
        height=MAP_HEIGHT,
        scored=scored if scored and scored.valid else None,
        rings=enclaves,
        banner="No valid map" if plan is None else "",
    )


def _update_slider(result: Result, has_target: bool) -> None:
    seats_term = "and 1 for each seat off the target" if has_target else "less 1 for each seat"
    explanation = (
        "An update is one try with new weights. "
        f"Its score, the paper's H_BO, is 1 for each broken rule, {seats_term}. "
        f"The first {FIRST_GUESSES} tries take their weights by lot, and the later ones learn from the scores."
    )
    if result.settings.get("lengthen"):
        explanation += " The tries also get longer until one wins as many seats as the votes allow."
    st.slider(
        "Inspect an update, or click it in the plot. 0 shows the result.",
        min_value=0,
        max_value=len(result.updates),
        key=INSPECTED,
        help=explanation,
    )


def _update_terms(update: Update, target: int | None) -> None:
    """A table of the energy's terms and their weights, and the sum that gives the update's score."""
    table = ["| Term | Value | Weight |", "| --- | --: | --: |"]
    for meaning, term, weight in zip(TERM_MEANINGS, update.terms, update.weights, strict=True):
        table.append(f"| {meaning} ({term}) | {update.terms[term]:g} | {weight} = {update.weights[weight]:.3g} |")
    st.markdown("\n".join(table))
    if update.dials:
        also_tuned = ", ".join(f"{name} {value:.2g}" for name, value in update.dials.items())
        st.caption(plain(f"Also tuned: {also_tuned}."))

    broken_rules = f"{update.terms['H_cst1']:g} + {update.terms['H_cst2']:g}"
    in_pieces = f"{count(update.disconnected, 'district')} in pieces"
    seats = f"− {count(update.seats, 'seat')}" if target is None else f"+ {abs(update.seats - target)} off target"
    st.markdown(f"H_BO = {broken_rules} + {in_pieces} {seats} = **{update.objective:g}**")


def _provenance(result: Result | None) -> str:
    """Where the map on show came from."""
    if result is None:
        return "This map was restored from the address. Run again to see the search."
    note = "" if result.status == "infeasible" else result.note  # the verdict has already given that reason
    return plain(f"{results.provenance(result)} {note}")
