"""The two steps of "Finish my map": the request, and the worker's answer."""

from dataclasses import replace

from gerry.errors import GerryError
from gerry.files.drawings import as_bytes
from gerry.ui.session.finish_report import FinishReport
from gerry.ui.session.map_drawings import drawing_on
from gerry.ui.session.map_jobs import Ask, MapJob
from gerry.ui.session.maps import LoadedMap, Visitor
from gerry.wording import results
from gerry.workers import map_tasks


def request_finish(loaded: LoadedMap, visitor: Visitor) -> None:
    loaded.pending.finish = drawing_on(loaded, visitor)


def advance_finish(loaded: LoadedMap, visitor: Visitor, ask: Ask) -> None:
    """Ask a worker to finish the drawing, and take its answer if it has come. A stroke made meanwhile calls it off."""
    sketch = loaded.pending.finish
    if sketch is None:
        return
    if not sketch.looks_like(drawing_on(loaded, visitor)):
        loaded.pending.finish = None
        return
    outcome = ask(MapJob(map_tasks.finish, (loaded.question, sketch)))
    if outcome is None:
        return

    loaded.pending.finish = None
    if isinstance(outcome, GerryError):
        loaded.finish_report = FinishReport(sketch, str(outcome), succeeded=False)
        return
    finished = replace(drawing_on(loaded, visitor), districts=as_bytes(outcome))
    visitor.keep(finished)
    changes = results.changes(loaded.units.population, sketch.plan, outcome)
    loaded.finish_report = FinishReport(finished, f"{changes} Undo takes this back.", succeeded=True)
