"""One press of the Real maps page's button: the jobs that it asks for, and their answers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from gerry.errors import GerryError
from gerry.model.rules import PARTIES
from gerry.sampling import Ensemble
from gerry.search.result import Result, combine
from gerry.ui.session import jobs
from gerry.ui.session.state import VisitorState
from gerry.workers import map_tasks
from gerry.workers.places import Pair, Question

Task = tuple[Callable[..., Any], tuple[Any, ...]]
MOST_ATTEMPTS = 4  # longer searches for one party


@dataclass
class Press:
    question: Question
    longer: dict[str, int] = field(default_factory=lambda: dict.fromkeys(PARTIES, 0))  # the searches after the first
    answers: dict[Task, Any] = field(default_factory=dict)  # each a result, a sample or an error
    stopped: bool = False

    def _search(self, party: str, attempt: int) -> Task:
        return map_tasks.draw, (self.question, party, attempt)

    def _sampling(self, question: Question, election: Pair) -> Task:
        return map_tasks.neutral, (replace(question, rules=replace(question.rules, win_share=0.5)), election)

    def _steps(self, question: Question, shown: Pair) -> Iterator[tuple[str, Task]]:
        yield from ((party, self._search(party, 0)) for party in PARTIES)
        yield "neutral", self._sampling(self.question, question.table.columns.to_win[0])
        yield from ((party, self._search(party, n + 1)) for party in PARTIES for n in range(self.longer[party]))
        yield "neutral", self._sampling(question, shown)

    def advance(self, state: VisitorState, question: Question, shown: Pair) -> str | None:
        """Take each answer that has come, and ask for the next. Returns the step that is awaited: A, B or neutral.

        `question` equals this press's own, but its table also holds the votes of the election that is `shown`.
        """
        for step, task in self._steps(question, shown):
            if task in self.answers:
                continue
            if self.stopped and task not in state.outcomes and not (state.job and state.job.key == task):
                continue
            if (answer := jobs.claim(state, task[0], *task[1])) is None:
                return step
            self.answers[task] = state.outcomes.pop(task, answer)
        return None

    def result(self, party: str) -> Result | None:
        """The best of the party's searches so far."""
        answers = [self.answers.get(self._search(party, attempt)) for attempt in range(self.longer[party] + 1)]
        results = [each for each in answers if isinstance(each, Result)]
        return reduce(combine, results) if results else None

    def sample(self, election: Pair) -> Ensemble | None:
        answer = self.answers.get(self._sampling(self.question, election))
        return answer if isinstance(answer, Ensemble) else None

    @property
    def errors(self) -> list[str]:
        errors = (str(each) for each in self.answers.values() if isinstance(each, GerryError))
        return [] if self.stopped else list(dict.fromkeys(errors))

    def search_longer(self, party: str) -> None:
        """It also takes up whatever Stop had cut off."""
        if self.stopped:
            self.answers = {task: each for task, each in self.answers.items() if not isinstance(each, GerryError)}
        self.longer[party], self.stopped = self.longer[party] + 1, False

    def address(self) -> dict[str, str]:
        longer = {"longer": ".".join(map(str, self.longer.values()))} if any(self.longer.values()) else {}
        return {} if self.stopped else {"run": "1"} | longer

    @classmethod
    def from_address(cls, question: Question, address: dict[str, str]) -> "Press":
        press, allowed = cls(question), [str(number) for number in range(MOST_ATTEMPTS + 1)]
        for party, text in zip(PARTIES, address.get("longer", "").split("."), strict=False):
            press.longer[party] = int(text) if text in allowed else 0
        return press
