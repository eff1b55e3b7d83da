import itertools

import dimod
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gerry
from gerry.ising import grid_state, swap, tuning, windows
from gerry.ising.grid_state import Request
from gerry.ising.hamiltonian import Hamiltonian
from gerry.model.random_grids import random_grid
from tests import known
from tests.brute import Small, parties, small_problems


def paper_terms(small, party, sample, doubled):
    """The paper's four formulas, sum by sum."""
    cells = small.cells
    size = small.district_size
    groups = range(len(cells) // size)
    every = range(len(cells))
    total = size * small.votes_per_cell
    counts = range(total + 1)
    x = [[sample[f"x_{s}_{g}"] for g in groups] for s in every]
    y = [[sample[f"y_{j}_{g}"] for g in groups] for j in counts]
    f = [small.votes(cell, party) for cell in cells]
    narrowest = next(j for j in counts if 2 * j > total or (2 * j == total and small.ties == "favoured"))
    p = [1.5] * narrowest + [-2] + [-0.5] * (total - narrowest)

    def bond(one, other):
        if not small.touch(one, other):
            return 0
        inland = all((r + dr, c + dc) in cells for r, c in (one, other) for dr in (-1, 1) for dc in (-1, 1))
        return 2 if doubled and small.adjacency == "diagonal" and not small.periodic and not inland else 1

    return {
        "H_cst1": sum((sum(x[s][g] for s in every) - size) ** 2 for g in groups)
        + sum((sum(x[s][g] for g in groups) - 1) ** 2 for s in every),
        "H_cst2": sum((sum(y[j][g] for j in counts) - 1) ** 2 for g in groups)
        + sum((sum(j * y[j][g] for j in counts) - sum(f[s] * x[s][g] for s in every)) ** 2 for g in groups),
        "H_gerr": sum(p[j] * y[j][g] for g in groups for j in counts),
        "H_rook": -sum(
            bond(cells[s], cells[t]) * x[s][g] * x[t][g] for g in groups for s, t in itertools.combinations(every, 2)
        ),
    }


@pytest.mark.parametrize("adjacency", ["rook", "queen", "diagonal"])
@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("most", [1, 2, 3])
@pytest.mark.parametrize(("party", "ties", "doubled"), [("A", "nobody", True), ("B", "favoured", False)])
def test_each_term_is_the_papers_formula(adjacency, periodic, most, party, ties, doubled):
    grid = random_grid(5, 5, votes_per_cell=most).tolist()
    grid[0][1] = None
    small = Small(grid, 4, most, adjacency, periodic, ties)
    rng = np.random.default_rng(most)
    hamiltonian = Hamiltonian.of(small.problem(), party, doubled)
    weights = dict(zip("ABCD", rng.random(4), strict=True))
    for density in (0, 0.1, 0.5, 0.9):
        sample = {variable: int(rng.random() < density) for variable in hamiltonian.variables}
        expected = paper_terms(small, party, sample, doubled)
        bits = hamiltonian.read(sample)
        assert {name: model.energy(sample) for name, model in hamiltonian.terms.items()} == expected
        assert hamiltonian.energies(bits) == expected
        total = np.dot(list(weights.values()), list(expected.values()))
        assert hamiltonian.model(weights).energy(sample) == pytest.approx(total)
        districts = [[cell for s, cell in enumerate(small.cells) if sample[f"x_{s}_{g}"]] for g in range(6)]
        assert hamiltonian.disconnected(bits) == sum(not small.connected(cells) for cells in districts)


def test_the_papers_model_has_1064_variables():
    assert Hamiltonian.of(known.named("paper-rook-0A")).model(dict.fromkeys("ABCD", 1)).num_variables == 1064


@given(small_problems(20), parties, st.integers(1, 300), st.floats(0.05, 8))
def test_swap_samples_have_the_energy_of_the_dimod_model(small, party, moves, weight):
    hamiltonian = Hamiltonian.of(small.problem(), party)
    weights = {"A": 3.0, "B": 2.0, "C": weight, "D": 0.7}
    dials = {"temperature": 2.0, "surcharge": 3.0, "slope": 1.0}
    rng = np.random.default_rng(moves)
    request = Request(hamiltonian, weights | dials, effort=moves, goal=99, stop_at_goal=False, rng=rng)
    searching = swap.search(request, grid_state.random_labels(hamiltonian, rng))
    with pytest.raises(StopIteration) as end:
        while True:
            next(searching)
    labels, energy = end.value.value
    sample = dict.fromkeys(hamiltonian.variables, 0) | {f"x_{s}_{g}": 1 for s, g in enumerate(labels)}
    for g in set(labels):
        j = sum(small.votes(small.cells[s], party) for s in np.flatnonzero(labels == g))
        sample[f"y_{j}_{g}"] = 1
    assert hamiltonian.model(weights).energy(sample) == pytest.approx(energy, abs=1e-6)


@given(small_problems(20), parties, st.integers(2, 3), st.integers(0, 99))
def test_a_windows_model_is_the_whole_model_with_the_other_bits_clamped(small, party, span, seed):
    hamiltonian = Hamiltonian.of(small.problem(), party)
    rng = np.random.default_rng(seed)
    weights = dict(zip("ABCD", rng.random(4) + 0.1, strict=True))
    labels = grid_state.random_labels(hamiltonian, rng)
    landscape = grid_state.new_landscape(hamiltonian, weights, goal=0, surcharge=1.0)
    state = grid_state.new_state(landscape, labels, hamiltonian.size)
    window = windows.new_window(landscape, min(span, hamiltonian.districts), hamiltonian.size)
    windows.open_window(landscape, state, window, weights["A"], weights["B"], np.array([seed], dtype=np.uint64))
    model = window.model()

    bits = hamiltonian.encode(labels)
    ones = {f"x_{s}_{g}" for s, g in bits.x.T}
    ones |= {f"y_{j}_{g}" for j, g in bits.y.T}
    whole = hamiltonian.model(weights)
    whole.fix_variables({name: int(name in ones) for name in hamiltonian.variables if name not in model.variables})
    assert set(model.variables) == set(whole.variables)
    for _ in range(20):
        sample = (rng.random(model.num_variables) < rng.random()).astype(int)
        energy = whole.energy(dict(zip(model.variables, sample, strict=True)))
        assert model.energy((sample, model.variables)) == pytest.approx(energy)
        assert sample @ window.matrix @ sample + window.offset[0] == pytest.approx(energy)


class Recording(dimod.RandomSampler):
    def __init__(self):
        super().__init__()
        self.sizes = []

    def sample(self, bqm, **options):
        self.sizes.append(bqm.num_variables)
        return super().sample(bqm, **options)


@pytest.mark.parametrize(("window", "sizes"), [(None, [1064]), (3, [63] * 5), (14, [1064]), (99, [1064])])
def test_a_sampler_object_gets_the_whole_model_unless_a_window_is_given(window, sizes):
    sampler = Recording()
    gerry.solve(known.named("paper-rook-0A"), method="ising", sampler=sampler, window=window, updates=1, effort=5)
    assert sampler.sizes == sizes


def test_only_the_sampler_changes_the_plan():
    """Random bits break H_cst1, so however many windows there are, the plan stays as it was dealt."""
    options = {"method": "ising", "sampler": dimod.RandomSampler(), "window": 3, "updates": 1}
    short, long = (gerry.solve(known.named("paper-rook-0A"), effort=effort, **options) for effort in (1, 60))
    assert short.plan is None and np.array_equal(short.updates[0].plan, long.updates[0].plan)


def test_windows_reach_nmax_in_the_papers_setting():
    result = gerry.solve(known.named("paper-rook-0A"), method="ising", sampler="tabu")
    assert (result.seats, result.status, result.settings["window"]) == (11, "optimal", 3)


@pytest.mark.parametrize("sampler", ["tabu", "neal"])
def test_windows_repeat_and_have_no_limit_on_the_map(sampler):
    options = {"method": "ising", "sampler": sampler, "updates": 2, "effort": 3_000}
    first, again = (gerry.solve(known.named("large-50x50-by-5"), **options) for _ in range(2))
    assert np.array_equal(first.updates[1].plan, again.updates[1].plan)


def test_swap_has_a_valid_big_map_before_its_first_update_and_improves_it():
    seen = []
    result = gerry.solve(known.named("large-50x50-by-5"), method="ising", updates=3, progress=seen.append)
    early = next(now for now in seen if now.plan is not None)
    assert early.update is None and early.seats + 80 < result.seats


def test_a_run_that_met_its_bound_says_so():
    result = gerry.solve(known.named("paper-rook-0A"), method="ising", updates=6, stop_early=False)
    assert (len(result.updates), result.stopped) == (6, "proven")


@pytest.mark.parametrize(
    "case", [case for case in known.OPTIMA if case["max_seats"] is not None], ids=lambda case: case["name"]
)
def test_default_settings_reach_the_known_optimum(case):
    seen = []
    result = gerry.solve(
        known.problem_of(case),
        case["party"],
        method="ising",
        progress=seen.append,
        stop=lambda: seen[-1].seats == case["max_seats"],  # saves waiting for a bound that cannot be met
    )
    assert result.seats == case["max_seats"]


@pytest.mark.parametrize("window", [None, 4])
@pytest.mark.parametrize("sampler", ["tabu", "neal"])
def test_the_literal_samplers_solve_a_small_grid(sampler, window):
    small = Small(random_grid(4, 5).tolist())
    result = gerry.solve(small.problem(), method="ising", sampler=sampler, window=window)
    assert (result.status, result.seats) == ("optimal", max(small.by_seats("A")))
    assert all(len({update.weights[name] for update in result.updates}) == len(result.updates) for name in "ABCD")


def test_any_dimod_sampler_runs_and_a_failed_run_keeps_its_best_attempt():
    result = gerry.solve(known.named("paper-rook-0A"), method="ising", sampler=dimod.RandomSampler(), updates=3)
    assert (result.status, result.plan, result.settings["sampler"]) == ("unknown", None, "RandomSampler")
    assert result.best_attempt.objective == min(update.objective for update in result.updates)
    assert not gerry.score(result.problem, result.best_attempt.plan).valid


@pytest.mark.parametrize("target", [None, 4, 9])
def test_every_update_is_recorded_with_its_objective(target):
    problem = known.named("paper-rook-0A")
    result = gerry.solve(problem, seats=target, method="ising", updates=12, effort=20_000, stop_early=False)
    assert [update.number for update in result.updates] == list(range(1, 13))
    for update in result.updates:
        scored = gerry.score(problem, update.plan)
        assert update.seats == sum(district.winner == "A" for district in scored.districts)
        shortfall = -update.seats if target is None else abs(update.seats - target)
        assert update.objective == len(scored.faults) + shortfall
        assert update.valid == scored.valid
    assert result.seats == (target or 11)
    best = [update.plan for update in result.updates if update.valid and update.seats == result.seats]
    cuts = [gerry.score(problem, plan).metrics["cut_edges"] for plan in best]
    assert gerry.score(problem, result.plan).metrics["cut_edges"] == min(cuts)


@pytest.mark.parametrize("method", ["ising", "exact"])
def test_the_delivery_case_gives_ten_zones_and_four(method):
    problem = gerry.Problem.from_grid(random_grid(7, 10, share=0.3))
    result = gerry.solve(problem, seats=problem.proportional_seats(), method=method)
    assert gerry.score(problem, result.plan).seats == {"A": 4, "B": 10}


def test_tuning_learns_from_a_bounded_history():
    tuner = tuning.Tuner({"C": (0.01, 100.0)}, seed=0)
    tried = []
    for _ in range(60):
        tried.append(np.log10(tuner.ask()["C"]))
        tuner.tell((tried[-1] - 1) ** 2)
    assert np.median(tried[20:]) == pytest.approx(1, abs=0.1)
    assert len(tuner.optimizer.Xi) <= tuning.REMEMBER_BEST + tuning.REMEMBER_LATEST + 1
    assert len(tuner.optimizer.models) == 1
