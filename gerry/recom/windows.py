"""Large neighbourhood search on a grid: take a *window* of a few neighbouring districts, and redraw it exactly."""

from typing import NamedTuple

import numpy as np

from gerry.recom.window_covers import (
    START,
    CoverStates,
    WindowCandidates,
    WindowCells,
    best_cover,
    list_window_candidates,
    new_candidates,
    new_states,
    new_window_cells,
)
from gerry.search.compiling import inline_kernel, inner_kernel
from gerry.search.kernel import WORD_BITS, ZERO, CellPlan, Worth, below, bit, lowest, uniform, without_lowest

FIRST_SPAN = 3  # districts in the first window. Later ones grow or shrink to fit the work that is allowed
LEAST_SPAN = 2
TRIES_PER_DISTRICT = 40  # random edges in which to find each district of a window. A small island may have no more

# Rough costs, found by trial, in the steps that `window_covers.py` counts.
STEPS_PER_WORK = 400  # in about a microsecond
STEPS_TO_CONSIDER = 4  # for each cell of a district that might start a window
STEPS_TO_OPEN = 30  # for each cell of a window


class WindowSettings(NamedTuple):
    rank: np.ndarray  # each cell's place in the order in which cells are covered
    focus: np.ndarray  # the chance that a district which is drawn starts a window, by its votes
    noise: float  # up to this much is added to the worth of each district, so that equal covers take turns
    gain: int  # stop at this many more seats. With 0, the seats stay as they are and all the work is done
    window_work: int  # for one window, which is as large as this allows
    work: int  # for all of them


def redraw_windows(worth: Worth, settings: WindowSettings, plan: CellPlan, random: np.ndarray) -> int:
    """Redraw random windows of `plan`, and return the seats gained.

    A window never loses a seat. Of the covers with the most seats, it takes the one that is worth most.
    """
    return _redraw_windows(
        worth,
        settings,
        plan,
        districts=np.empty(WORD_BITS, np.int32),
        local=np.full(len(plan.labels), -1, np.int32),
        window=new_window_cells(),
        candidates=new_candidates(size=plan.members.shape[1]),
        states=new_states(),
        random=random,
    )


@inner_kernel
def _redraw_windows(
    worth: Worth,
    settings: WindowSettings,
    plan: CellPlan,
    districts: np.ndarray,
    local: np.ndarray,
    window: WindowCells,
    candidates: WindowCandidates,
    states: CoverStates,
    random: np.ndarray,
) -> int:
    """`districts` is room for those of a window, and `local` is scratch for `_open_window`."""
    all_districts, size = plan.members.shape
    largest_span = min(WORD_BITS // size, all_districts)
    if largest_span < LEAST_SPAN:
        return 0
    span = min(FIRST_SPAN, largest_span)
    steps = 0
    gained = 0
    while steps < settings.work * STEPS_PER_WORK:
        if 0 < settings.gain <= gained:
            break
        districts[0] = below(random, all_districts)
        steps += STEPS_TO_CONSIDER * size
        first_votes, _ = _votes_and_wins(worth, plan.members, districts[:1])
        if uniform(random) > settings.focus[first_votes]:
            continue

        count = _add_neighbours(worth.neighbours, plan, districts, span, random)
        cell_count = count * size
        _open_window(worth, settings.rank, plan.members, districts[:count], local, window)
        votes, wins = _votes_and_wins(worth, plan.members, districts[:count])

        spare_votes = votes - worth.needed * wins  # a cover that wastes more would lose a seat
        all_listed, window_steps = list_window_candidates(
            worth, window, cell_count, size, spare_votes, settings.noise, candidates, random
        )
        window_steps += STEPS_TO_OPEN * cell_count
        if all_listed:
            most_wins = wins + settings.gain - gained
            last_state, cover_steps = best_cover(candidates, states, cell_count, votes, worth.needed, wins, most_wins)
            window_steps += cover_steps
            if last_state != START:
                gained += states.wins[last_state] - wins
                _apply_cover(states, last_state, window.cells, districts, plan)

        steps += window_steps
        was_quick = window_steps < settings.window_work * STEPS_PER_WORK
        span = min(span + 1, largest_span) if was_quick else max(span - 1, LEAST_SPAN)
    return gained


@inline_kernel
def _votes_and_wins(worth: Worth, members: np.ndarray, districts: np.ndarray) -> tuple[int, int]:
    """The votes in these districts together, and how many of them are won."""
    votes = 0
    wins = 0
    for district in districts:
        district_votes = 0
        for cell in members[district]:
            district_votes += worth.votes[cell]
        votes += district_votes
        wins += district_votes >= worth.needed
    return votes, wins


@inline_kernel
def _add_neighbours(
    neighbours: np.ndarray, plan: CellPlan, districts: np.ndarray, span: int, random: np.ndarray
) -> int:
    """Add random neighbouring districts after `districts[0]`, up to `span` in all. Returns how many there are."""
    size = plan.members.shape[1]
    most_neighbours = neighbours.shape[1] - 1
    count = 1
    for _ in range(TRIES_PER_DISTRICT * span):
        district = districts[below(random, count)]
        cell = plan.members[district, below(random, size)]
        other = neighbours[cell, below(random, most_neighbours)]
        if other < 0:
            continue
        is_new = True
        for i in range(count):
            is_new &= districts[i] != plan.labels[other]
        if is_new:
            districts[count] = plan.labels[other]
            count += 1
            if count == span:
                break
    return count


@inline_kernel
def _open_window(
    worth: Worth, rank: np.ndarray, members: np.ndarray, districts: np.ndarray, local: np.ndarray, window: WindowCells
) -> None:
    """Fill `window` with the cells of `districts`. `local` has a place for each cell: all -1 between uses."""
    cells = window.cells
    count = 0
    for district in districts:
        for cell in members[district]:
            place = count  # an insertion sort, by rank
            while place > 0 and rank[cells[place - 1]] > rank[cell]:
                cells[place] = cells[place - 1]
                place -= 1
            cells[place] = cell
            count += 1

    for i in range(count):
        local[cells[i]] = i
        window.votes[i] = worth.votes[cells[i]]
    for i in range(count):
        near = ZERO
        for k in range(worth.neighbours.shape[1]):
            other = worth.neighbours[cells[i], k]
            if other >= 0 and local[other] >= 0:
                near |= bit(local[other])
        window.near[i] = near
    for i in range(count):
        local[cells[i]] = -1


@inline_kernel
def _apply_cover(
    states: CoverStates, last_state: int, cells: np.ndarray, districts: np.ndarray, plan: CellPlan
) -> None:
    """Walk back from a finished cover's last state, and give each of its districts one of the window's labels."""
    state = last_state
    done = 0
    while state != START:
        parent = states.parent[state]
        mask = states.free[parent] ^ states.free[state]
        district = districts[done]
        for i in range(plan.members.shape[1]):
            cell = cells[lowest(mask)]
            plan.members[district, i] = cell
            plan.labels[cell] = district
            mask = without_lowest(mask)
        state = parent
        done += 1
