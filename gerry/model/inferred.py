"""Sentences that own up when an answer rests on links that gerry added across gaps and water."""

import numpy as np

from gerry.model.problem import Problem
from gerry.plurals import count


def on_result(problem: Problem, labels: np.ndarray | None, searched: bool) -> str:
    """`searched` says that a proof went beyond counting people and votes, and so holds only for these neighbours."""
    is_added = _added_edges(problem)
    if not is_added.any():
        return ""
    added = f"gerry added {count(int(is_added.sum()), 'link')} where the shapes do not touch"
    if searched:
        return f"{added}, and the proof holds only for those neighbours."
    if labels is None:
        return ""
    graph = problem.graph
    inner = graph.inner_edges(labels)
    pieces_with_links = len(np.unique(graph.pieces(inner)))
    pieces_without = len(np.unique(graph.pieces(inner & ~is_added)))
    if pieces_without == pieces_with_links:
        return ""
    return f"{added}, and some districts are in one piece only through them."


def on_pieces(problem: Problem, district: np.ndarray, strays: np.ndarray) -> str:
    """For the units of a district in pieces: if water or a gap parts them, other links might have joined them."""
    is_added = _added_edges(problem)
    if not is_added.any():
        return ""
    land_mass = problem.graph.pieces(~is_added)
    on_one_land_mass = len(np.unique(land_mass[district])) == 1
    a_stray_has_a_link = np.isin(strays, problem.graph.edges[is_added]).any()
    if on_one_land_mass and not a_stray_has_a_link:
        return ""
    return " That may be only because of the links that gerry chose where the shapes do not touch."


def _added_edges(problem: Problem) -> np.ndarray:
    """For each edge, whether gerry added it."""
    is_added = np.zeros(len(problem.graph.edges), dtype=bool)
    if problem.source:
        is_added[list(problem.source.inferred)] = True
    return is_added
