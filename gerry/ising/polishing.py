"""The last, fixed amount of work on a real map's plan: shorter borders, and then wider wins. Its seats stay."""

import numpy as np

from gerry.ising import potts
from gerry.ising.annealer import style_for
from gerry.ising.cooling import cool
from gerry.ising.spins import Field, true_field
from gerry.model.graph import count_cut_edges
from gerry.model.metrics import narrowest_win
from gerry.search.run import Run

TIDYING = ((3.0, 60.0), (1.8, 90.0), (0.8, 200.0))  # each round's first temperature, and its C
SLACK = 1.1  # with no limit on cut edges, wider wins may cost this many times the tidy plan's
WIDENINGS = 9
FIRST_STRIDE = 0.006  # of the vote; it grows after a round that gains it, and shrinks after one that does not


def polish(run: Run, hurry: bool) -> None:
    if run.labels is None:
        return
    field, moves = true_field(run.problem, run.contest), min(400 * len(run.labels), 1_200_000)
    for hot, c in TIDYING[-1:] if hurry else TIDYING:
        _hold(run, field, moves, hot, c, np.inf)
    limit, stride = run.problem.rules.max_cut_edges, FIRST_STRIDE
    run.allowance = int(SLACK * count_cut_edges(run.problem.graph.edges, run.labels + 1)) if limit is None else limit
    field = field._replace(limits=field.limits._replace(cut_edges=min(run.allowance, field.limits.cut_edges)))
    for _ in range(2 if hurry else WIDENINGS):
        if (before := narrowest_win(run.problem, run.labels, run.party)) is None:
            return
        _hold(run, _needing(run, field, before + stride), moves // 2, 2.0, 250.0, 40.0)
        gained = (narrowest_win(run.problem, run.labels, run.party) or 0) - before
        stride *= 1.7 if gained > 0.9 * stride else 0.4


def _needing(run: Run, field: Field, share: float) -> Field:
    """The field on which a district is won only with this share of the vote."""
    ballots = np.array([run.problem.ballots_of(run.party, election) for election in range(len(field.needed))])
    totals = ballots.sum(axis=(1, 2))
    margins = ((1 - share) * ballots[:, 0] - share * ballots[:, 1]).T * 2**40 / totals
    votes = np.ascontiguousarray(margins.round(), np.int64)
    votes.flags.writeable = False
    return field._replace(votes=votes, needed=np.ones_like(field.needed), vote=np.full(len(totals), len(votes) / 2**40))


def _hold(run: Run, field: Field, moves: int, hot: float, c: float, grain: float) -> None:
    """Anneal the run's plan while its seats are held, and offer what comes of it."""
    assert run.seats is not None and run.found_by is not None
    ramps = (hot, 0.3), (3.0, 250.0), (c, 6 * c), (4.0, 30.0), (1.0, 10.0)
    seats, exact = run.seats, run.target is not None and not run.allowance
    round = potts.Round(*ramps, 7.0, style_for(run.problem).redraws, moves, seats, exact, seats, seats)
    *_, state = cool(run, field, run.labels, round, grain)
    if state.valid:
        run.offer(state.best, run.found_by)
