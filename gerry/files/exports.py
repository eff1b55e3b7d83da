"""Files for other tools: GerryChain and dimod."""

import json
from collections.abc import Mapping
from typing import Any

import networkx as nx

from gerry.ising.hamiltonian import Hamiltonian
from gerry.model.problem import Problem
from gerry.model.validity import as_plan


def write_graph(problem: Problem, plan: Any) -> str:
    """JSON for `gerrychain.Graph.from_json`. Each node has population, A, B, district, row and column."""
    graph, districts = problem.graph.to_networkx(), as_plan(problem, plan)
    for cell, (row, column) in enumerate(problem.cells.positions.tolist()):
        votes = int(problem.votes[cell])
        graph.nodes[cell].update(population=problem.votes_per_cell, A=votes, B=problem.votes_per_cell - votes)
        graph.nodes[cell].update(district=int(districts[row, column]), row=row, column=column)
    return json.dumps(nx.adjacency_data(graph))


def write_qubo(hamiltonian: Hamiltonian, weights: Mapping[str, float]) -> str:
    """JSON for `dimod.BinaryQuadraticModel.from_serializable`."""
    return json.dumps(hamiltonian.model(weights).to_serializable())
