"""The tasks of the pages about the paper: its matrix, its tuning and its experiments.

Tasks import the slow libraries themselves, because the server imports this module only to name them.
"""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gerry.model.workspace import Workspace
from gerry.studies.designs import STUDIES, Row
from gerry.workers.reporter import Reporter

if TYPE_CHECKING:
    from gerry.ising.hamiltonian import Hamiltonian
    from gerry.ising.tuning import Curves

PICTURE_PIXELS = 560  # the most along each side of the matrix's picture


class Qubo(NamedTuple):
    """The paper's model as one matrix."""

    picture: np.ndarray  # the matrix, shrunk to at most PICTURE_PIXELS a side
    file: str  # all of it, as JSON for dimod


class Trial(NamedTuple):
    """What one update of the Ising method tried, and the score that it got."""

    values: tuple[float, ...]  # of the weights
    objective: float  # H_BO


def qubo(reporter: Reporter, question: Workspace, weights: tuple[tuple[str, float], ...]) -> Qubo:
    """Build the model of a grid. `weights` are (name, value) pairs."""
    from gerry.files.exports import write_qubo
    from gerry.ising.hamiltonian import Hamiltonian

    hamiltonian = Hamiltonian.of(question.problem(), question.party)
    return Qubo(picture=_picture(hamiltonian, dict(weights)), file=write_qubo(hamiltonian, dict(weights)))


def _picture(hamiltonian: "Hamiltonian", weights: dict[str, float]) -> np.ndarray:
    """The symmetric matrix of the model. Where a pixel covers several entries, it holds the strongest."""
    # District by district, so that each one's bits make a block on the diagonal.
    by_district = np.array(hamiltonian.variables).reshape(-1, hamiltonian.districts).T
    order = by_district.ravel().tolist()
    vectors = hamiltonian.model(weights).to_numpy_vectors(order)

    # dimod lists each pair of bits once, and the matrix has it on both sides of the diagonal.
    first, second, biases = vectors.quadratic
    diagonal = np.arange(len(order))
    rows = np.concatenate([first, second, diagonal])
    columns = np.concatenate([second, first, diagonal])
    values = np.concatenate([biases, biases, vectors.linear_biases])

    bits_per_pixel = math.ceil(len(order) / PICTURE_PIXELS)
    side = math.ceil(len(order) / bits_per_pixel)
    picture = np.zeros((side, side), dtype=np.float32)
    weakest_first = np.argsort(np.abs(values))  # of the values assigned to one pixel, the last stays
    pixel_rows = rows[weakest_first] // bits_per_pixel
    pixel_columns = columns[weakest_first] // bits_per_pixel
    picture[pixel_rows, pixel_columns] = values[weakest_first]
    return picture


def study(reporter: Reporter, name: str, seed: int) -> list[Row]:
    """Run the quick size of one of the paper's experiments."""
    from gerry.studies.running import run_task

    tasks = STUDIES[name].tasks("quick", seed)
    rows = []
    for done, task in enumerate(tasks):
        reporter.fraction(done / len(tasks))
        rows.append(run_task(name, task))
    return rows


def learned(reporter: Reporter, names: tuple[str, ...], trials: tuple[Trial, ...]) -> "Curves":
    """Estimate how the score depends on each weight. `names` are those of each trial's values."""
    from gerry.ising.tuning import learned_curves

    tried = [dict(zip(names, trial.values, strict=True)) for trial in trials]
    objectives = [trial.objective for trial in trials]
    return learned_curves(tried, objectives)
