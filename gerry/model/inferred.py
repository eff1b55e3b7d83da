"""Sentences that own up when an answer rests on links that gerry added across gaps and water."""

import numpy as np

from gerry.model.problem import Problem
from gerry.plurals import count


def _natural(problem: Problem) -> np.ndarray:
    """For each edge, whether the map itself has it."""
    return ~np.isin(np.arange(len(problem.graph.edges)), problem.source.inferred if problem.source else ())


def on_result(problem: Problem, labels: np.ndarray | None, searched: bool) -> str:
    """`searched` says that a proof went beyond counting people and votes, and so holds only for these neighbours."""
    if not (problem.source and problem.source.inferred):
        return ""
    graph, links = problem.graph, count(len(problem.source.inferred), "link")
    added = f"gerry added {links} where the shapes do not touch"
    if searched:
        return f"{added}, and the proof holds only for those neighbours."
    if labels is None:
        return ""
    inner = labels[graph.edges[:, 0]] == labels[graph.edges[:, 1]]
    needed = len(np.unique(graph.pieces(inner & _natural(problem)))) > len(np.unique(graph.pieces(inner)))
    return f"{added}, and some districts are in one piece only through them." * needed


def on_pieces(problem: Problem, district: np.ndarray, strays: np.ndarray) -> str:
    """For a district in pieces: if water or a gap parts them, other links might have joined them."""
    if not (problem.source and problem.source.inferred):
        return ""
    land, ends = problem.graph.pieces(_natural(problem)), problem.graph.edges[list(problem.source.inferred)]
    if len(np.unique(land[district])) == 1 and not np.isin(strays, ends).any():
        return ""
    return " That may be only because of the links that gerry chose where the shapes do not touch."
