"""The histogram of all maps, and how rare one map's result is in it."""

import streamlit as st

from gerry.errors import GerryError, LimitError
from gerry.figures.charts import Mark
from gerry.lesson.proportional import can_tie
from gerry.model.problem import Problem
from gerry.plurals import one_in
from gerry.ui.session import jobs
from gerry.ui.session.state import VisitorState
from gerry.wording import results
from gerry.workers import tasks
from gerry.workers.tasks import Histogram


def fetch(state: VisitorState, seed: int = 0) -> Histogram | None:
    """The exact census or, if that is too large and the visitor agrees, a sample. None until then."""
    question = state.workspace.maximising
    counted = jobs.ask(state, "Counting every possible map.", tasks.census, question, seed)
    if not isinstance(counted, GerryError):
        return counted
    if not isinstance(counted, LimitError):
        jobs.show_failure(state, counted)
        return None
    st.info(
        "This grid has too many maps for this server to count. Try a smaller grid or smaller districts, "
        "or get a rough picture from a sample."
    )
    if not st.toggle(f"Sample {tasks.SAMPLE_SIZE:,} maps", key="sampling", persist_state="session"):
        return None
    st.warning(
        "This is a sample from a different distribution, not a count. It comes from recombination, "
        "which favours compact districts, and it will miss the rarest results."
    )
    return jobs.need(state, "Sampling maps.", tasks.sample, question, seed)


def arrows(problem: Problem, party: str, maps: dict[str, int]) -> list[tuple[Mark, float]]:
    """For the party's share of the votes, and for each map's seats. With ties, wins alone cannot say what is fair."""
    name = f"{party}'s vote share" if can_tie(problem) else "Proportional"
    marks = {name: problem.vote_share(party) * problem.district_count, **maps}
    return [(Mark(name), seats) for name, seats in marks.items()]


def rarity(histogram: Histogram, seats: int, party: str) -> str:
    """How many maps lie at least as far from the average as `seats`, on its side."""
    total, (tail, above) = sum(histogram.by_seats.values()), results.tail(histogram.by_seats, seats)
    result = f"{party} {seats} or {'more' if above else 'fewer'} seats"
    if not histogram.exact:
        return f"**{tail:,} of the {total:,} sampled maps** give {result}."
    if 4 * tail > total:
        return f"**{tail / total:.0%} of all maps** give {result}."
    return f"**1 map in {one_in(tail, total)} is this tilted**, giving {result}."
