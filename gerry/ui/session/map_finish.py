"""The two steps of "Finish my map": the request, and the worker's answer."""

from dataclasses import replace

from gerry.errors import GerryError
from gerry.files.drawings import Drawing, as_bytes
from gerry.model.refusals import Refusal, find_refusal
from gerry.ui.session.finish_report import FinishReport
from gerry.ui.session.map_drawings import drawing_on
from gerry.ui.session.map_jobs import Ask, MapJob
from gerry.ui.session.maps import LoadedMap, Visitor
from gerry.wording import results
from gerry.workers import map_tasks
from gerry.workers.map_data import Question

CALLED_OFF = "You changed the map, so it was not finished. Press Finish my map again when you are ready."
WITHOUT_LIMITS = "To draw without limits, choose Anything goes at the top of the page."


def request_finish(loaded: LoadedMap, visitor: Visitor) -> None:
    loaded.pending.finish = drawing_on(loaded, visitor)


def advance_finish(loaded: LoadedMap, visitor: Visitor, ask: Ask) -> None:
    """Meet the request, or go on waiting for the worker."""
    sketch = loaded.pending.finish
    if sketch is None:
        return
    report = _outcome(loaded, visitor, sketch, ask)
    if report:
        loaded.pending.finish = None
        loaded.finish_report = report


def _outcome(loaded: LoadedMap, visitor: Visitor, sketch: Drawing, ask: Ask) -> FinishReport | None:
    """None until a worker has answered. No worker is asked after a new stroke, or if counting shows it is hopeless."""
    question = loaded.question
    drawing = drawing_on(loaded, visitor)
    if not sketch.looks_like(drawing):
        return FinishReport(drawing, question, CALLED_OFF, succeeded=False)

    refusal = _refusal(question, sketch)
    if refusal:
        text = f"{refusal.reason} {WITHOUT_LIMITS}" if refusal.blames_limit else refusal.reason
        return FinishReport(sketch, question, text, succeeded=False, areas=refusal.areas)

    plan = ask(MapJob(map_tasks.finish, (question, sketch)))
    if plan is None:
        return None
    if isinstance(plan, GerryError):
        return FinishReport(sketch, question, str(plan), succeeded=False)
    finished = replace(drawing_on(loaded, visitor), districts=as_bytes(plan))
    visitor.keep(finished)
    changes = results.changes(loaded.units.population, sketch.plan, plan)
    return FinishReport(finished, question, f"{changes} Undo takes this back.", succeeded=True)


def _refusal(question: Question, sketch: Drawing) -> Refusal | None:
    try:
        return find_refusal(question.problem(), sketch.plan, sketch.locked)
    except GerryError as error:  # the rules have been changed meanwhile, to some that make no problem on this map
        return Refusal(str(error))
