"""The histogram of all maps, and how rare one map's result is in it."""

import streamlit as st

from gerry.errors import GerryError, LimitError
from gerry.figures.charts import Mark
from gerry.lesson.proportional import can_tie
from gerry.model.problem import Problem
from gerry.model.workspace import Workspace
from gerry.plurals import one_in
from gerry.ui.session import jobs
from gerry.ui.session.state import VisitorState
from gerry.wording import results
from gerry.workers import tasks
from gerry.workers.tasks import Histogram

RARE = 4  # a result is called tilted if 1 map in this many, or fewer, goes as far


def fetch(state: VisitorState, seed: int = 0) -> Histogram | None:
    """The exact census or, if that is too large and the visitor agrees, a sample. None until then."""
    question = state.workspace.maximising
    counted = jobs.ask(state, "Counting every possible map.", tasks.census, question, seed)
    if isinstance(counted, LimitError):
        return _offer_sample(state, question, seed)
    if isinstance(counted, GerryError):
        jobs.show_failure(state, counted)
        return None
    return counted


def _offer_sample(state: VisitorState, question: Workspace, seed: int) -> Histogram | None:
    st.info(
        "This grid has too many maps for this server to count. Try a smaller grid or smaller districts, "
        "or get a rough picture from a sample."
    )
    wants_sample = st.toggle(f"Sample {tasks.SAMPLE_SIZE:,} maps", key="sampling", persist_state="session")
    if not wants_sample:
        return None
    st.warning(
        "This is a sample from a different distribution, not a count. It comes from recombination, "
        "which favours compact districts, and it will miss the rarest results."
    )
    return jobs.need(state, "Sampling maps.", tasks.sample, question, seed)


def marks(problem: Problem, party: str, seats_by_map: dict[str, int]) -> list[tuple[Mark, float]]:
    """The histogram's arrows: one at the party's share of the votes, and one at the seats of each named map."""
    # The histogram counts only wins. Where districts can tie, a fair map has fewer of those than the vote share.
    share_name = f"{party}'s vote share" if can_tie(problem) else "Proportional"
    arrows = [(Mark(share_name), problem.vote_share(party) * problem.district_count)]
    for name, seats in seats_by_map.items():
        arrows.append((Mark(name), seats))
    return arrows


def rarity(histogram: Histogram, seats: int, party: str) -> str:
    """A sentence on how many maps lie at least as far from the average as `seats`, on its side."""
    total = sum(histogram.by_seats.values())
    as_far, is_above = results.tail(histogram.by_seats, seats)
    result = f"{party} {seats} or {'more' if is_above else 'fewer'} seats"
    if not histogram.exact:
        return f"**{as_far:,} of the {total:,} sampled maps** give {result}."
    if RARE * as_far > total:
        return f"**{as_far / total:.0%} of all maps** give {result}."
    return f"**1 map in {one_in(as_far, total)} is this tilted**, giving {result}."
