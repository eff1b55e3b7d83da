"""What a reader tells the user about a real map. Code goes by a note's kind, and never by its words."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from gerry.plurals import listed


class NoteKind(Enum):
    CHOICE = auto()  # the file could be read in several ways, and this one was taken
    REPAIR = auto()  # something was missing or broken, and was mended or left out
    JOIN = auto()  # how the rows of a separate table met the map's units
    DOUBT = auto()  # the chosen columns may be the wrong ones
    SAVED = auto()  # from a saved run, which keeps only the words


@dataclass(frozen=True, eq=False)
class Note:
    """A sentence. If it is about some units, it ends with their ids, which are chosen later than most notes arise."""

    kind: NoteKind
    text: str
    units: np.ndarray | None = None  # by their places in the map: one a row, or a pair a row

    def tell(self, ids: Sequence[str]) -> str:
        """The whole sentence, as a user reads it.

        >>> Note(NoteKind.REPAIR, "Islands are linked", np.array([[0, 2]])).tell(["a", "b", "c"])
        'Islands are linked: a to c.'
        """
        text = f"Warning: {self.text}" if self.kind is NoteKind.DOUBT else self.text
        if self.units is None:
            return text
        rows = self.units.reshape(len(self.units), -1)
        names = [" to ".join(ids[unit] for unit in row) for row in rows]
        return f"{text}: {listed(names)}."


def about(kind: NoteKind, units: np.ndarray, text: str) -> list[Note]:
    """A note on these units, if there are any."""
    return [Note(kind, text, units)] if len(units) else []
