"""The districts that a small real map could have: connected sets of unequal units, as bits."""

import numpy as np

from gerry.model.contest import Quota
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import ONE, ZERO, Bits, bit, lowest

HOPELESS, OPEN, COMPLETE = range(3)
STEPS_PER_SET = 2  # a listing gives up when its steps outnumber its room by this much
TRIES_PER_STEP = 3  # what a step counts for against the limit on a census, which so allows about 15 s


@inner_kernel
def districts_within(
    near: np.ndarray, people: np.ndarray, free: Bits, quota: Quota, left: int, found: np.ndarray, stack: np.ndarray
) -> tuple[int, int]:
    """Write to `found` each district that holds the lowest unit of `free` and leaves what could make `left` - 1 more.

    It decides on one neighbouring unit at a time, in or out. Returns how many districts there are, or -1 if the
    search outgrows `found`, and the tries that it took.
    """
    first = lowest(free)
    chosen, refused, reach, size = bit(first), ZERO, near[first], people[first]
    if left == 1:
        found[0] = free
        return int(_rest(near, people, free, free, quota, 1, 0) == COMPLETE), TRIES_PER_STEP
    depth = count = steps = 0
    while count < len(found) and steps <= STEPS_PER_SET * len(found):
        steps += 1
        state = HOPELESS if size > quota.high else _rest(near, people, free ^ chosen, refused, quota, left - 1, size)
        untried = reach & free & ~chosen & ~refused
        if state != HOPELESS and untried:
            unit = lowest(untried)
            stack[depth, 0], stack[depth, 1], stack[depth, 2], stack[depth, 3] = (
                chosen,
                refused | bit(unit),
                reach,
                size,
            )
            depth += 1
            chosen, reach, size = chosen | bit(unit), reach | near[unit], size + people[unit]
            continue
        if state == COMPLETE and size >= quota.low:
            found[count] = chosen
            count += 1
        if depth == 0:
            return count, TRIES_PER_STEP * steps
        depth -= 1
        chosen, refused, reach, size = stack[depth, 0], stack[depth, 1], stack[depth, 2], np.int64(stack[depth, 3])
    return -1, 0


@inner_kernel
def _rest(near: np.ndarray, people: np.ndarray, rest: Bits, refused: Bits, quota: Quota, left: int, size: int) -> int:
    """Whether the parts of `rest` have the people for `left` districts, or still could as the set of `size` grows.

    A part with a refused unit is here to stay, though it may shrink or split.
    """
    staying = fewest = most = spare = 0
    sound = True
    while rest:
        edge = part = bit(lowest(rest))
        rest ^= edge
        inside = kept = 0
        while edge:
            unit = lowest(edge)
            inside += people[unit]
            kept += people[unit] * (refused & bit(unit) != ZERO)
            new = near[unit] & rest
            edge, part, rest = (edge & (edge - ONE)) | new, part | new, rest ^ new
        low, high = max(1, (inside + quota.high - 1) // quota.high), inside // quota.low
        sound &= low <= high
        fewest, most = fewest + low, most + high
        if part & refused:
            least = max(1, (kept + quota.high - 1) // quota.high)
            if least > high:
                return HOPELESS
            staying += least
            spare += inside - max(kept, least * quota.low)
        else:
            spare += inside
            size += inside * (high == 0)  # too small to be left alone, so the set must take it
    if staying > left or most < left or size > quota.high or (size and size + spare < quota.low):
        return HOPELESS
    return COMPLETE if sound and fewest <= left else OPEN
