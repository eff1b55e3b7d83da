"""What the editor tells the visitor once their map has been finished, or could not be."""

from typing import NamedTuple

from gerry.files.drawings import Drawing
from gerry.workers.map_data import Question


class FinishReport(NamedTuple):
    """What came of "Finish my map"."""

    drawing: Drawing
    question: Question
    text: str
    succeeded: bool
    areas: tuple[tuple[int, ...], ...] = ()  # the units of each area that the map is to point out

    def is_about(self, drawing: Drawing, question: Question) -> bool:
        """A report is on show only while the drawing, the columns and the rules are those that it speaks of."""
        return self.drawing.looks_like(drawing) and self.question == question
