"""Small maps of unequal units, with slow, obvious answers in exact fractions that share no code with gerry."""

import itertools
import warnings
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

import networkx as nx
from hypothesis import strategies as st

import gerry


@dataclass
class SmallMap:
    rows: list  # each unit's people, then A's votes and B's in each election, as decimal text
    edges: list
    districts: int
    tolerance: str
    win_share: str = "0.5"
    counties: str = ""  # a letter for each unit
    max_splits: int | None = None
    max_cut_edges: int | None = None

    @property
    def elections(self):
        return [("a", "b"), ("a2", "b2"), ("a3", "b3")][: len(self.rows[0]) // 2]

    @property
    def graph(self):
        graph, names = nx.Graph(), ("people", *itertools.chain(*self.elections))
        for unit, row in enumerate(self.rows):
            county = {"county": self.counties[unit]} if self.counties else {}
            graph.add_node(f"0{unit}", **dict(zip(names, map(float, row), strict=True)), **county)
        graph.add_edges_from((f"0{one}", f"0{other}") for one, other in self.edges)
        return graph

    def problem(self):
        rules = {"tolerance": float(self.tolerance), "win_share": float(self.win_share)}
        rules |= {"max_splits": self.max_splits, "max_cut_edges": self.max_cut_edges}
        with warnings.catch_warnings(action="ignore"):  # such votes do not look real
            return gerry.Problem.from_map(self.graph, self.districts, "people", self.elections, **rules)

    def splits(self, plan):
        if not self.counties:
            return 0
        return sum(len({self.counties[unit] for unit in district}) for district in plan) - len(set(self.counties))

    def cut_edges(self, plan):
        return sum(not any({*edge} <= {*district} for district in plan) for edge in self.edges)

    def within_limits(self, plan):
        limits = (self.splits, self.max_splits), (self.cut_edges, self.max_cut_edges)
        return all(limit is None or measure(plan) <= limit for measure, limit in limits)

    def total(self, units, column):
        return sum(Fraction(self.rows[unit][column]) for unit in units)

    def is_district(self, units):
        ideal = self.total(range(len(self.rows)), 0) / self.districts
        reached = list(units)[:1]
        for unit in reached:
            near = {other for edge in self.edges if unit in edge for other in edge}
            reached += [other for other in units if other in near and other not in reached]
        return len(reached) == len(units) and abs(self.total(units, 0) - ideal) <= Fraction(self.tolerance) * ideal

    def wins(self, units, party):
        tallies = [(self.total(units, a), self.total(units, a + 1)) for a in range(1, len(self.rows[0]), 2)]
        return all(votes["AB".index(party)] > Fraction(self.win_share) * sum(votes) for votes in tallies)

    def plans(self, free, left):
        if not free or not left:
            yield from [[]] * (not free and not left)
            return
        for size in range(len(free)):
            for others in itertools.combinations(free[1:], size):
                if self.is_district(district := (free[0], *others)):
                    for rest in self.plans([unit for unit in free if unit not in district], left - 1):
                        yield [district, *rest]

    def by_seats(self, party):
        plans = filter(self.within_limits, self.plans(list(range(len(self.rows))), self.districts))
        return dict(Counter(sum(self.wins(district, party) for district in plan) for plan in plans))

    def seats_if_valid(self, plan, party="A"):
        districts = [[unit for unit, label in enumerate(plan) if label == each] for each in set(plan)]
        if 0 in plan or len(districts) != self.districts or not all(map(self.is_district, districts)):
            return None
        return sum(self.wins(district, party) for district in districts) if self.within_limits(districts) else None


@st.composite
def small_maps(draw):
    units = draw(st.sampled_from([7, 8, 6, 5, 3, 1]))
    people, votes = (
        st.sampled_from(["2", "1", "3", "1.1", "2.2", "0", *more]) for more in (["4"], ["0.1", "0.2", "0.3"])
    )
    elections = draw(st.sampled_from([1, 2, 1, 3]))
    rows = [[draw(people), *(draw(votes) for _ in range(2 * elections))] for _ in range(units)]
    rows[0][0], rows[0][1::2] = "2", ["1"] * elections  # somebody lives there, and somebody votes
    edges = {
        (draw(st.integers(max(0, unit - 3), unit - 1)), unit)
        for unit in range(1, units)
        if draw(st.integers(0, 14)) < 14
    }
    edges |= {pair for pair in itertools.combinations(range(units), 2) if draw(st.integers(0, 3)) == 3}
    districts = min(units, draw(st.sampled_from([2, 3, 4, 1])))
    tolerance = draw(st.sampled_from(["0.5", "0.25", "0.1", "0.9", "0"]))
    small = SmallMap(rows, sorted(edges), districts, tolerance, draw(st.sampled_from(["0.5", "0.55", "0.6"])))
    small.counties = "".join(draw(st.sampled_from("xyz")) for _ in rows)
    if draw(st.booleans()):  # limits near those of one of its plans, so that they rule out some and seldom all
        near = draw(st.sampled_from(list(small.plans(list(range(units)), districts)) or [[range(units)]]))
        slack = st.sampled_from([0, 1, None, -1])
        small.max_splits, small.max_cut_edges = (
            None if (more := draw(slack)) is None else max(measure(near) + more, 0)
            for measure in (small.splits, small.cut_edges)
        )
    return small
