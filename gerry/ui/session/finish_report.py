"""What the editor tells the visitor once their map has been finished, or could not be."""

from typing import NamedTuple

from gerry.files.drawings import Drawing


class FinishReport(NamedTuple):
    """What came of "Finish my map"."""

    drawing: Drawing  # the report is on show for as long as the visitor's drawing looks like this one
    text: str
    succeeded: bool
