"""What the annealer of real maps works on: the map, or a coarser copy of it, and a plan with its running totals."""

from typing import NamedTuple

import numpy as np

from gerry.ising.contiguity import rings_of
from gerry.model.amounts import as_fraction, by_district
from gerry.model.contest import Contest, Quota
from gerry.model.graph import Links, read_only
from gerry.model.problem import Problem
from gerry.recom.regions import Region, new_region
from gerry.search.map_limits import NO_LIMIT, Limits, limits_of, pieces_of, splits_in
from gerry.search.ranking import COST

CUT, OFF, SPLITS, LISTED = COST, 3, 4, 5  # places in `Spins.now`, after the three of a rank


class Field(NamedTuple):
    links: Links
    lengths: np.ndarray  # for each link of a unit, the true edges that it stands for
    quota: Quota
    limits: Limits
    votes: np.ndarray  # the contest's margins: a row a unit, and a column an election
    needed: np.ndarray  # in each election
    vote: np.ndarray  # one vote of each election, in mean units
    person: float  # one person, in mean units
    edge: float  # one true edge, in mean links
    county_person: np.ndarray  # one person, as a share of each county, or of a district if that is smaller
    rings: np.ndarray
    gapped: np.ndarray
    home: np.ndarray  # for a repair: the district in which each unit was drawn, or -1


class Spins(NamedTuple):
    labels: np.ndarray
    people: np.ndarray  # of each district
    tallies: np.ndarray
    short: np.ndarray  # what each district lacks for a win in its worst election, in mean units: 0 or less if it is won
    pieces: np.ndarray  # the units of each county in each district
    piece_people: np.ndarray
    cut: np.ndarray  # the edges, those that are cut first
    place: np.ndarray  # of each edge in `cut`
    now: np.ndarray  # the three totals of a rank; then districts beyond the tolerance, splits, and cut links
    best: np.ndarray  # a rank
    kept: np.ndarray  # the labels that go with it
    changed: np.ndarray  # how many units differ from `kept`, then which
    listed: np.ndarray  # for each unit, whether it is among those
    ranked: np.ndarray  # the districts, the most promising first
    pulls: np.ndarray  # on each district: towards a win, or if negative away from one
    marks: np.ndarray  # scratch: 0 between uses
    queue: np.ndarray
    region: Region  # scratch, for redrawing two districts


def true_field(problem: Problem, contest: Contest) -> Field:
    graph, scale = problem.graph, as_fraction(problem.rules.win_share).denominator
    vote = np.array([len(graph) / scale / int(ballots.whole.sum()) for ballots in problem.elections])
    lengths, needed = np.ones(len(graph.edges), np.int32), np.full(len(vote), contest.needed)
    return field_of(graph.links, lengths, problem.quota, limits_of(problem), contest.margins, needed, vote)


def field_of(
    links: Links, lengths: np.ndarray, quota: Quota, limits: Limits, votes: np.ndarray, *winning: np.ndarray
) -> Field:
    """`lengths` go by edge. `winning` is `needed` and `vote`."""
    everyone, (needed, vote) = int(quota.people.sum()), winning
    county_person = 1 / by_district(limits.counties, quota.people).clip(1, max(everyone / quota.districts, 1))
    scales = len(votes) / everyone, len(lengths) / max(int(lengths.sum()), 1), county_person
    quota = quota._replace(people=read_only(quota.people))
    return Field(
        links,
        lengths[links.numbers],
        quota,
        limits,
        read_only(votes),
        needed,
        vote,
        *scales,
        *rings_of(links),
        np.full(len(votes), -1, np.int32),
    )


def spins_of(field: Field, labels: np.ndarray) -> Spins:
    labels, quota, edges = labels.astype(np.int32), field.quota, field.links.edges
    people = by_district(labels, quota.people)
    tallies = np.column_stack([by_district(labels, votes) for votes in field.votes.T])
    short = ((field.needed - tallies) * field.vote).max(axis=1)
    inner = labels[edges[:, 0]] == labels[edges[:, 1]]
    cut, place = np.argsort(inner, kind="stable").astype(np.int32), np.empty(len(edges), dtype=np.int32)
    place[cut] = np.arange(len(edges))
    pieces = pieces_of(field.limits.counties, labels)
    off, length = ((people < quota.low) | (people > quota.high)).sum(), field.lengths[~inner[field.links.numbers]].sum()
    splits = splits_in(pieces) if field.limits.splits < NO_LIMIT else 0
    return Spins(
        labels=labels,
        people=people,
        tallies=tallies,
        short=short,
        pieces=pieces,
        piece_people=pieces_of(field.limits.counties, labels, quota.people),
        cut=cut,
        place=place,
        now=np.array([0, (short <= 0).sum(), length // 2, off, splits, (~inner).sum()], dtype=np.int64),
        best=np.full(3, 2**60),
        kept=labels.copy(),
        changed=np.zeros(len(labels) + 1, dtype=np.int32),
        listed=np.zeros(len(labels), dtype=np.bool_),
        ranked=np.argsort(short, kind="stable"),
        pulls=np.zeros(len(people)),
        marks=np.zeros(len(labels), dtype=np.int8),
        queue=np.empty(len(labels), dtype=np.int32),
        region=new_region(field.links),
    )
