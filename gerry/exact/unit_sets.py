"""The districts that a small real map could have: connected sets of unequal units, as bits."""

import numpy as np

from gerry.model.contest import Quota
from gerry.search.compiling import inline_kernel, inner_kernel
from gerry.search.kernel import STACK_COLUMNS, ZERO, Bits, bit, lowest, without_lowest

# What the units outside a growing district could become.
HOPELESS = 0  # not the other districts, however this one grows
OPEN = 1  # perhaps the other districts, once this one has grown
COMPLETE = 2  # the other districts as they stand, so far as counting people can tell

STEPS_PER_DISTRICT = 2  # a listing gives up after this many steps for each district that it has room for
TRIES_PER_STEP = 3  # what a step counts for against the limit on a census, which so allows about 15 s

_CHOSEN, _REFUSED, _REACH, _PEOPLE = range(STACK_COLUMNS)


@inner_kernel
def districts_within(
    near: np.ndarray, people: np.ndarray, free: Bits, quota: Quota, left: int, found: np.ndarray, stack: np.ndarray
) -> tuple[int, int]:
    """Write to `found` each district that holds the lowest unit of `free` and leaves what could make `left` - 1 more.

    It is a depth-first search that decides on one neighbouring unit at a time: first it takes the unit, and later it
    refuses it. `near[i]` holds the neighbours of unit i, and `stack` is scratch with a row for each unit.
    Returns how many districts there are, or -1 if the search outgrows `found`, and the tries that it took.
    """
    if left == 1:  # the last district must take every free unit
        found[0] = free
        outlook = _judge_rest(near, people, quota, rest=free, refused=free, districts=left, chosen_people=0)
        return int(outlook == COMPLETE), TRIES_PER_STEP

    first = lowest(free)
    chosen = bit(first)
    chosen_people = people[first]
    refused = ZERO
    reach = near[first]  # the neighbours of the chosen units
    depth = 0
    count = 0
    steps = 0
    while count < len(found) and steps <= STEPS_PER_DISTRICT * len(found):
        steps += 1
        if chosen_people > quota.high:
            outlook = HOPELESS
        else:
            outlook = _judge_rest(near, people, quota, free ^ chosen, refused, left - 1, chosen_people)

        undecided = reach & free & ~chosen & ~refused
        if outlook != HOPELESS and undecided:
            # Take the next unit, and put the case in which it is refused on the stack.
            unit = lowest(undecided)
            stack[depth, _CHOSEN] = chosen
            stack[depth, _REFUSED] = refused | bit(unit)
            stack[depth, _REACH] = reach
            stack[depth, _PEOPLE] = chosen_people
            depth += 1
            chosen |= bit(unit)
            reach |= near[unit]
            chosen_people += people[unit]
            continue

        if outlook == COMPLETE and chosen_people >= quota.low:
            found[count] = chosen
            count += 1
        if depth == 0:
            return count, TRIES_PER_STEP * steps
        depth -= 1
        chosen = stack[depth, _CHOSEN]
        refused = stack[depth, _REFUSED]
        reach = stack[depth, _REACH]
        chosen_people = np.int64(stack[depth, _PEOPLE])
    return -1, 0


@inner_kernel
def _judge_rest(
    near: np.ndarray, people: np.ndarray, quota: Quota, rest: Bits, refused: Bits, districts: int, chosen_people: int
) -> int:
    """Whether the connected parts of `rest` have the people for so many `districts`: HOPELESS, OPEN or COMPLETE.

    A growing district, which has `chosen_people` so far, may still take any unit of `rest` but the `refused` ones.
    """
    every_part_fits = True  # whether each part, as it stands, has the people for a whole number of districts
    fewest = 0  # districts that the parts could make as they stand
    most = 0
    unavoidable = 0  # districts that the refused units will need, whatever else is taken
    available = 0  # people that the growing district could take
    committed = chosen_people  # people that it has, or must take
    while rest:
        # Take the connected part of the lowest unit out of `rest`.
        part = bit(lowest(rest))
        frontier = part
        rest ^= part
        part_people = 0
        refused_people = 0
        while frontier:
            unit = lowest(frontier)
            part_people += people[unit]
            refused_people += people[unit] * (refused & bit(unit) != ZERO)  # a product spares a branch
            new = near[unit] & rest
            frontier = without_lowest(frontier) | new
            part |= new
            rest ^= new

        part_fewest = _fewest_districts(part_people, quota.high)
        part_most = part_people // quota.low
        every_part_fits &= part_fewest <= part_most
        fewest += part_fewest
        most += part_most
        if part & refused:  # some of this part is here to stay, though it may shrink or split
            needed = _fewest_districts(refused_people, quota.high)
            if needed > part_most:
                return HOPELESS
            unavoidable += needed
            available += part_people - max(refused_people, needed * quota.low)
        else:
            available += part_people
            if part_most == 0:  # too small to be left alone
                committed += part_people

    if unavoidable > districts or most < districts:  # the rest is bound to make too many districts, or too few
        return HOPELESS
    if committed > quota.high:  # the growing district is bound to be too big
        return HOPELESS
    if committed > 0 and committed + available < quota.low:  # there is one, and it can never be big enough
        return HOPELESS
    return COMPLETE if every_part_fits and fewest <= districts else OPEN


@inline_kernel
def _fewest_districts(people: int, most_people: int) -> int:
    """Even units with nobody in them need a district."""
    return max(1, (people + most_people - 1) // most_people)
