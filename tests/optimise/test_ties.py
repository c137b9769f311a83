"""Among schedules of equal cost, the choice is fair, continuous, and blind to names and solvers."""

import numpy as np
import pytest
from scipy.optimize import brentq, linprog

import boundary_model
from boundary_model.market import clear_market
from boundary_model.optimise.highs import HighsSolver
from boundary_model.optimise.sparse import Sparse
from boundary_model.optimise.ties import interior_point, share_ties
from boundary_model.redispatch import Redispatcher
from boundary_model.results.outcome import solve_run
from tests.support.random_studies import random_tables, with_parts
from tests.support.studies import demand, limit, plant, store, system_of, write_study

SOLVERS = ["highs", "simplex", "sparse_simplex", "pyomo:highs"]
RIVER = plant("river", "south", "gas", 2000)


def farms(folder, east_mw=500, west_mw=500, more_plants=(), more_limits=(), solver="auto"):
    """Two farms with one bid, in two zones behind B6, which is 200 MW over."""
    results = boundary_model.run(
        write_study(
            folder,
            {"flat": [1, 1]},
            {"solver": solver},
            zones=[{"zone": zone} for zone in ("east", "west", "south")],
            boundaries=[{"boundary": "B6", "zones": "east|west"}, {"boundary": "B4", "zones": "east"}],
            plants=[
                plant("e", "east", "wind", east_mw),
                plant("w", "west", "wind", west_mw),
                RIVER,
                *more_plants,
            ],
            demand=demand(south=1500),
            limits=[limit(800), *more_limits],
        )
    )
    hourly = (results.hourly("units", unit=name) for name in "ew")
    return results, [cut for unit in hourly for cut in unit["market_mw"] - unit["final_mw"]]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("more_plants", [[], [plant("tiny", "south", "gas", 0.001, efficiency=0.9)]])
def test_equal_bids_in_two_zones_share_the_cut_in_every_hour(tmp_path, more_plants, solver):
    results, cut_mw = farms(tmp_path, more_plants=more_plants, solver=solver)
    assert cut_mw == pytest.approx([100] * 4)
    assert results.summary["constraint_cost"].item() == pytest.approx(2 * 200 * 131.5)


def test_the_shares_are_pro_rata(tmp_path):
    assert farms(tmp_path, 750, 250)[1] == pytest.approx([150, 150, 50, 50])


def test_they_are_pro_rata_only_as_far_as_the_limits_allow(tmp_path):
    assert farms(tmp_path, more_limits=[limit(370, "B4")])[1] == pytest.approx([130, 130, 70, 70])


def test_a_failure_to_share_keeps_the_cost_and_is_reported(tmp_path, monkeypatch):
    monkeypatch.setattr(interior_point, "minimise", lambda *arguments: 1)
    results, cut_mw = farms(tmp_path)
    assert sum(cut_mw) == pytest.approx(400)
    assert "On 1 day, equal bids or offers could not be shared" in results.warnings["message"].item()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("tiny", [[], [store("tiny", "south", 0.001, 0.001, 0.9)]])
def test_a_store_spreads_itself_over_tied_hours(tmp_path, tiny, solver):
    # It charges 50 MW in each windy hour. B6 is full in the first, so that is moved to the second.
    results = boundary_model.run(
        write_study(
            tmp_path,
            {"wind": [1, 1, 0], "outage": [0.6, 1, 1]},
            {"solver": solver},
            plants=[plant("hill", "north", "wind", 1000, profile="wind"), RIVER],
            storage=[store("store", "south", 100, 200, 1), *tiny],
            demand=demand(south=600),
            limits=[limit(1000, outage_profile="outage")],
        )
    )
    assert results.hourly("units", unit="store")["market_mw"].to_list() == pytest.approx(
        [-50, -50, 100], abs=0.01
    )
    assert results.summary["constraint_cost"].item() == pytest.approx(50 * (50 + 2 * 10), abs=1)


def test_a_tiny_slow_store_does_not_change_how_far_the_market_looks(tmp_path):
    hours = np.arange(24 * 20)
    tables = {
        "profiles": {"wind": (0.5 + np.sin(hours / 19) / 2).round(2)},
        "plants": [plant("hill", "north", "wind", 3000, profile="wind"), RIVER],
    }
    stores = [store("store", "north", 300, 1200, 0.8), store("tiny", "south", 0.001, 0.2, 0.5)]
    without, with_tiny = (
        solve_run(system_of(write_study(tmp_path / str(count), storage=stores[:count], **tables)))
        for count in (1, 2)
    )
    assert with_tiny.market.schedule.store_mw[:, 0] == pytest.approx(
        without.market.schedule.store_mw[:, 0], abs=0.05
    )


def renamed(tables):
    """The same study, with the alphabetical order of its zones, boundaries and units reversed."""

    def mirrored(name):
        return "".join(chr(219 - ord(letter)) if letter.islower() else letter for letter in name).translate(
            str.maketrans("0123456789", "9876543210")
        )

    keys = ("zone", "zones", "boundary", "plant", "storage", "interconnector", "reservoir", "flexibility")
    return mirrored, {
        name: [{key: mirrored(cell) if key in keys else cell for key, cell in row.items()} for row in rows]
        if isinstance(rows, list)
        else rows
        for name, rows in tables.items()
    }


def positions_mw(folder, tables, solver):
    tables = tables | {"settings": tables["settings"] | {"solver": solver}}
    outcome = solve_run(system_of(write_study(folder, **tables)))
    positions = outcome.market.schedule.unit_mw, outcome.final.schedule.unit_mw
    return dict(zip(outcome.unit_names, np.vstack(positions).T, strict=True))


CASES = [((), seed) for seed in range(500, 530)]
CASES += [
    ((part,), seed)
    for part in ("chp", "reserve", "inertia", "hydro", "take_or_pay", "relaxed", "abroad")
    for seed in (540, 541)
]


@pytest.mark.parametrize(("parts", "seed"), CASES)
def test_no_unit_s_schedule_turns_on_names_or_on_the_solver(tmp_path, parts, seed):
    tables = with_parts(random_tables(seed, hours=30), parts, seed)
    first = positions_mw(tmp_path / "first", tables, "highs")
    new_name, other_tables = renamed(tables)
    second = positions_mw(tmp_path / "second", other_tables, "simplex" if seed % 5 else "pyomo:highs")
    for name, power_mw in first.items():
        assert second[new_name(name)] == pytest.approx(power_mw, abs=0.01), name


@pytest.mark.parametrize("seed", range(600, 615))
def test_the_shared_schedule_is_the_least_sum_of_squares_among_all_optima(tmp_path, seed):
    """A convex sum is least where no other optimum lies downhill, and an independent LP looks for one."""
    system = system_of(write_study(tmp_path, **with_parts(random_tables(seed, hours=12), (), seed)))
    problem = Redispatcher(system, clear_market(system)).problem(system.clock.days()[0])
    problem.preference[:] = 0
    solver = HighsSolver()
    solver.load(problem)
    vertex = solver.solve(perturbed=False)
    shared = share_ties(vertex)

    matrix, equality = problem.program.by_row.toarray(), problem.program.equality
    limited = ~equality & np.isfinite(problem.rhs)
    assert matrix[equality] @ shared.values == pytest.approx(problem.rhs[equality], abs=1e-5)
    assert (matrix[limited] @ shared.values <= problem.rhs[limited] + 1e-5).all()
    assert shared.cost == pytest.approx(vertex.cost, abs=0.01)

    slope = problem.tie_slope * shared.values / np.maximum(problem.upper - problem.lower, 1e-9)
    downhill = linprog(
        slope,
        np.vstack([matrix[limited], problem.cost]),
        np.append(problem.rhs[limited], vertex.cost + 1e-6),
        matrix[equality],
        problem.rhs[equality],
        np.column_stack([problem.lower, problem.upper]),
    )
    assert downhill.fun == pytest.approx(slope @ shared.values, abs=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_short_central_steps_reach_the_answer_that_bold_ones_do(seed, monkeypatch):
    """One balance shared by variables of very different sizes, whose answer follows from a single price."""
    rng = np.random.default_rng(seed)
    size, offset, start = 10 ** rng.uniform(-3, 5, 6), rng.choice([0, 0.5, 5], 6), rng.uniform(0, 1, 6)
    price = brentq(lambda price: size @ ((price - offset).clip(0, 1) - start), 0, 6, xtol=1e-14)
    indices = np.arange(7, dtype=np.uint32)
    monkeypatch.setattr(interior_point, "_MOST_BOLD_STEPS", 20 * (seed % 2))
    problem = interior_point.QuadraticProblem(
        Sparse(indices, 0 * indices[1:], np.ones(6)),
        size,
        np.ones(6),
        offset,
        start,
        indices[::6].copy(),
        indices[:2],
    )
    work = interior_point.new_arrays(6, np.zeros(1, dtype=np.int64))
    for name in ("_minimise", "_aim_boldly", "_finish", "_direction", "_balance", "_factorise", "_shortfall"):
        monkeypatch.setattr(interior_point, name, getattr(interior_point, name).py_func)
    assert interior_point.minimise.py_func(problem, work) == 0
    assert size * problem.share == pytest.approx(size * (price - offset).clip(0, 1), abs=1e-4)
