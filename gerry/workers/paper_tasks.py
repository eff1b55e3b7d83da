"""The tasks of the pages about the paper: its matrix, its tuning and its experiments.

Tasks import the slow libraries themselves, because the server imports this module only to name them.
"""

from typing import Any

import numpy as np

from gerry.model.workspace import Workspace
from gerry.studies.designs import STUDIES, Row
from gerry.workers.reporter import Reporter

PICTURE_PIXELS = 560


def qubo(reporter: Reporter, question: Workspace, weights: tuple[tuple[str, float], ...]) -> tuple[np.ndarray, str]:
    """The matrix, shrunk to PICTURE_PIXELS by keeping each block's strongest entry, and the file for dimod."""
    from gerry.files.exports import write_qubo
    from gerry.ising.hamiltonian import Hamiltonian

    hamiltonian = Hamiltonian.of(question.problem(), question.party)
    # District by district, so that each one's bits make a block.
    order = np.array(hamiltonian.variables).reshape(-1, hamiltonian.districts).T.ravel().tolist()
    linear, (first, second, biases), *_ = hamiltonian.model(dict(weights)).to_numpy_vectors(order)
    diagonal, block = np.arange(len(order)), -(-len(order) // PICTURE_PIXELS)
    rows, columns = np.concatenate([first, second, diagonal]), np.concatenate([second, first, diagonal])
    values = np.concatenate([biases, biases, linear])
    weakest_first = np.argsort(np.abs(values))
    picture = np.zeros([diagonal[-1] // block + 1] * 2, dtype=np.float32)
    picture[rows[weakest_first] // block, columns[weakest_first] // block] = values[weakest_first]
    return picture, write_qubo(hamiltonian, dict(weights))


def study(reporter: Reporter, name: str, seed: int) -> list[Row]:
    from gerry.studies.running import run_task

    rows, tasks = [], STUDIES[name].tasks("quick", seed)
    for number, task in enumerate(tasks):
        reporter.fraction(number / len(tasks))
        rows.append(run_task(name, task))
    return rows


def learned(reporter: Reporter, names: tuple[str, ...], history: tuple[tuple[tuple[float, ...], float], ...]) -> Any:
    from gerry.ising.tuning import learned_curves

    tried = [dict(zip(names, values, strict=True)) for values, _ in history]
    return learned_curves(tried, [objective for _, objective in history])
