"""A run: the jobs that "Draw both gerrymanders" asks for, and their answers.

`MapRun.jobs` gives a plain list, and `MapRun.advance` works through any such list in order. To add work to a run,
append a `RunJob` in `_jobs_of` in `views/real_maps.py`, and read its answer from `MapRun.answers` by the job's key.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from gerry.errors import GerryError
from gerry.model.rules import PARTIES, Rules
from gerry.sampling import Ensemble
from gerry.search.result import Result, combine
from gerry.ui.session.map_jobs import Ask, JobKey, MapJob
from gerry.workers import map_tasks
from gerry.workers.map_data import Pair, Question

NEUTRAL = "neutral"  # the view of a run's neutral map. Those of its gerrymanders are the parties, "A" and "B"
MOST_LONGER_SEARCHES = 4  # for one party. Each takes longer than the last, and holds a worker that others may need


@dataclass(frozen=True, kw_only=True)
class RunJob(MapJob):
    view: str  # the map that it works on
    attempt: int | None = None  # counts a party's searches from 0. None for a job that is no search


def no_longer_searches() -> dict[str, int]:
    return dict.fromkeys(PARTIES, 0)


@dataclass
class MapRun:
    question: Question
    longer_searches: dict[str, int] = field(default_factory=no_longer_searches)  # asked for after each party's first
    answers: dict[JobKey, Any] = field(default_factory=dict)  # each a job's value or its error
    stopped: bool = False

    def jobs(self, latest: Question, shown: Pair, party_names: tuple[str, str]) -> list[RunJob]:
        """Both first searches, any longer searches, a neutral sample, and the sample in the election that is `shown`.

        `latest` compares equal to the run's own question, but may also hold the votes of `shown`, if read since.
        """
        names = dict(zip(PARTIES, party_names, strict=True))
        jobs = [self._search_job(party, attempt=0, name=names[party]) for party in PARTIES]
        for party in PARTIES:
            for attempt in range(1, self.longer_searches[party] + 1):
                jobs.append(self._search_job(party, attempt=attempt, name=names[party]))
        jobs.append(self._first_sample_job)
        jobs.append(_sample_job(latest, shown))  # usually the same job as the sample above, and so already answered
        return jobs

    @property
    def _first_sample_job(self) -> RunJob:
        return _sample_job(self.question, self.question.data.columns.first_election)

    def _search_job(self, party: str, attempt: int, name: str = "") -> RunJob:
        doing = f"Searching again for {name}" if attempt else f"Drawing for {name}"
        return RunJob(map_tasks.draw, (self.question, party, attempt), doing, view=party, attempt=attempt)

    def advance(self, jobs: Sequence[RunJob], ask: Ask, has_begun: Callable[[MapJob], bool]) -> RunJob | None:
        """Take each answer that has come, and ask for the next. Returns the job that is awaited, or None at the end.

        A stopped run starts nothing, but still takes what a job that had begun found before it was stopped.
        """
        for job in jobs:
            if job.key in self.answers:
                continue
            if self.stopped and not has_begun(job):
                continue
            if job.view == NEUTRAL and self._is_sampling_futile():
                continue
            answer = ask(job)
            if answer is None:
                return job
            self.answers[job.key] = answer
        return None

    def _is_sampling_futile(self) -> bool:
        """A sample begins with a search for a valid map, and that search is the same whichever election is counted."""
        first_sample = self.answers.get(self._first_sample_job.key)
        return self.found_no_plan or isinstance(first_sample, GerryError)

    @property
    def found_no_plan(self) -> bool:
        """Whether both parties have been searched for, and no search has found a valid map."""
        results = [self.result(party) for party in PARTIES]
        return all(result is not None and result.plan is None for result in results)

    def result(self, party: str) -> Result | None:
        """The best of the party's searches so far."""
        results = []
        for attempt in range(self.longer_searches[party] + 1):
            answer = self.answers.get(self._search_job(party, attempt).key)
            if isinstance(answer, Result):
                results.append(answer)
        return reduce(combine, results) if results else None

    def sample(self, election: Pair) -> Ensemble | None:
        """The neutral maps as they are scored in that election, once they have been drawn."""
        answer = self.answers.get(_sample_job(self.question, election).key)
        return answer if isinstance(answer, Ensemble) else None

    @property
    def errors(self) -> list[str]:
        """Each message once. A stopped run shows none, because Stop itself makes jobs fail."""
        if self.stopped:
            return []
        messages = [str(answer) for answer in self.answers.values() if isinstance(answer, GerryError)]
        return list(dict.fromkeys(messages))

    def search_longer(self, party: str) -> None:
        """Add a search for the party, and take up again whatever Stop had cut off."""
        if self.stopped:
            self.answers = {key: answer for key, answer in self.answers.items() if not isinstance(answer, GerryError)}
            self.stopped = False
        self.longer_searches[party] += 1

    def address(self) -> dict[str, str]:
        """The parameters that make the same run again. A stopped run cannot be made again, and has none."""
        if self.stopped:
            return {}
        parameters = {"run": "1"}
        if any(self.longer_searches.values()):
            parameters["longer"] = ".".join(str(searches) for searches in self.longer_searches.values())
        return parameters


def _sample_job(question: Question, election: Pair) -> RunJob:
    # Neutral maps count every win, however safe the gerrymanders' seats must be.
    any_win = replace(question.rules, win_share=Rules.win_share)
    doing = f"Drawing {map_tasks.SAMPLE_SIZE:,} neutral maps, without looking at the votes."
    return RunJob(map_tasks.neutral, (replace(question, rules=any_win), election), doing, view=NEUTRAL)


def longer_searches_in(address: Mapping[str, str]) -> dict[str, int]:
    """How many longer searches an address asks for. What the page could not have written counts as none.

    >>> longer_searches_in({"longer": "2.99"})
    {'A': 2, 'B': 0}
    """
    allowed = [str(number) for number in range(MOST_LONGER_SEARCHES + 1)]
    searches = no_longer_searches()
    for party, text in zip(PARTIES, address.get("longer", "").split("."), strict=False):
        if text in allowed:
            searches[party] = int(text)
    return searches
