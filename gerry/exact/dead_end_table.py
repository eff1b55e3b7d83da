"""The dead ends that the exact search has met, in a hash set with linear probing.

A *key* is a row of words: the set of covered cells as bits, and last a tag for what was asked of the other cells. A tag
is never 0, so 0 there marks an empty row.
"""

import numpy as np

from gerry.search.compiling import inner_kernel
from gerry.search.kernel import WORD_BITS, ZERO, bucket, scramble

TAG = -1  # the column of a key that holds its tag
FIRST_ROWS = 1024  # the length must stay a power of two
MOST_PERCENT_FULL = 70  # beyond this, probing gets slow
SMALL_BYTES = 2**22  # a smaller table grows fourfold, to be copied less often, and a larger one twofold, to save memory


class DeadEndTable:
    """It outlives each search, so that a restart never walks into the same dead end twice."""

    def __init__(self, cells: int) -> None:
        cell_words = cells // WORD_BITS + 1
        self.rows = np.zeros((FIRST_ROWS, cell_words + 1), dtype=np.uint64)
        self.used = np.zeros(1, dtype=np.int64)  # an array, so that a kernel can change it

    def grow(self, spare_bytes: int) -> bool:
        """Make more room. Returns False if the old and the new table together would take more than `spare_bytes`."""
        factor = 4 if self.rows.nbytes < SMALL_BYTES else 2
        if (factor + 1) * self.rows.nbytes > spare_bytes:
            return False
        length, width = self.rows.shape
        larger = np.zeros((factor * length, width), dtype=np.uint64)
        _rehash(self.rows, larger)
        self.rows = larger
        return True


@inner_kernel
def _find_row(rows: np.ndarray, key: np.ndarray) -> int:
    """The row that holds `key`, or the empty row where it belongs."""
    mixed = ZERO
    for word in range(len(key)):
        mixed = scramble(mixed) ^ key[word]
    row = bucket(mixed, len(rows))
    while rows[row, TAG] != ZERO:
        matching = 0
        while matching < len(key) and rows[row, matching] == key[matching]:
            matching += 1
        if matching == len(key):
            break
        row = (row + 1) & (len(rows) - 1)
    return row


@inner_kernel
def holds(rows: np.ndarray, key: np.ndarray) -> bool:
    return rows[_find_row(rows, key), TAG] != ZERO


@inner_kernel
def store(rows: np.ndarray, key: np.ndarray) -> None:
    row = _find_row(rows, key)
    for word in range(len(key)):
        rows[row, word] = key[word]


@inner_kernel
def _rehash(old: np.ndarray, new: np.ndarray) -> None:
    for row in range(len(old)):
        if old[row, TAG] != ZERO:
            store(new, old[row])
