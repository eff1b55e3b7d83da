"""The Real maps page with no browser and no pool: its session, its visitor, and workers that answer at once."""

from gerry.errors import GerryError
from gerry.ui.session import map_drawings, map_loading, map_opening, map_settings
from gerry.ui.session.state import VisitorState, default_workspace
from tests.generated import generated_map
from tests.workers.test_map_tasks import reporter


def new_visitor():
    return VisitorState(default_workspace())


def geojson(frame):
    return frame.to_json(to_wgs84=True).encode()


def map_file(units=24, seed=0, **columns):
    """Whatever its seed, it has the same ids as any other of its size."""
    return geojson(generated_map(units, seed).assign(**columns))


class Page:
    """A task in `stand_ins` is not run, and gives the answer there. None means that the job is still going."""

    def __init__(self, address=None, visitor=None):
        self.visitor = visitor or new_visitor()
        self.session = map_opening.new_session(self.visitor, address or {})
        self.stand_ins = {}
        self.asked = []

    def ask(self, job):
        self.asked.append(job)
        if job.task in self.stand_ins:
            return self.stand_ins[job.task]
        try:
            return job.task(reporter(), *job.arguments)
        except GerryError as error:
            return error

    def rerun(self):
        """Returns whether the page is ready."""
        self.asked = []
        ready = map_loading.advance(self.session, self.visitor, self.ask)
        if ready:
            map_drawings.label_drawing(self.loaded, self.visitor)
        return ready

    def drop(self, files):
        map_opening.drop_files(self.session, self.visitor, files)
        return self.rerun()

    def pick(self, place):
        map_opening.pick_place(self.session, self.visitor, place)
        return self.rerun()

    @property
    def loaded(self):
        return self.session.loaded

    @property
    def tasks(self):
        """Those that the last rerun asked for."""
        return [job.task for job in self.asked]

    @property
    def drawing(self):
        return map_drawings.drawing_on(self.loaded, self.visitor)

    @property
    def address(self):
        return map_settings.address_of(self.session)

    @property
    def notices(self):
        return " ".join(text for _, text in self.visitor.notices)


def page_showing(content, name="state.geojson"):
    page = Page()
    assert page.drop({name: content})
    return page
