from dataclasses import replace
from functools import cache
from itertools import product

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import boundary_model
from boundary_model.analyses.common.choice import choose_runs
from boundary_model.analyses.reinforce import network_worker, paths
from boundary_model.results.outcome import solve_run
from boundary_model.study.assemble import build_system
from tests.support.option_studies import write_random_options
from tests.support.studies import store


def full_run_cost(run_inputs, change_mw):
    """The ordinary job, with the boundary track edited."""
    rows = [
        row.changed(thermal_mw=max(row["thermal_mw"] + change_mw.get(row["boundary"], 0), 0))
        for row in run_inputs.tracks["boundaries"]
    ]
    return solve_run(
        build_system(replace(run_inputs, tracks=run_inputs.tracks | {"boundaries": rows}))
    ).final.cost.sum()


def best_value_by_brute_force(study, scenario):
    """Every path, year by year, from full runs. Lives are three years and nothing is discounted."""
    options = pl.read_csv(study / "inputs/options.csv").to_dicts()
    uplifts = pl.read_csv(study / "inputs/option_uplifts.csv").to_dicts()
    runs = {run_inputs.year: run_inputs for run_inputs in choose_runs(study, scenario).runs}
    earliest = {row["option"]: row["earliest_year"] for row in options}
    for row in options:
        earliest[row["option"]] = max(earliest[row["option"]], earliest.get(row.get("requires"), 0))

    @cache
    def cost(year, built, building):
        change_mw = {}
        for row in uplifts:
            step = row["uplift_mw"] * (row["option"] in built) - row["outage_mw"] * (
                row["option"] in building
            )
            change_mw[row["boundary"]] = change_mw.get(row["boundary"], 0) + step
        return full_run_cost(runs[year], change_mw)

    best = 0
    for years in product(*([None, *range(earliest[row["option"]], 2034)] for row in options)):
        path = {row["option"]: year for row, year in zip(options, years, strict=True) if year}
        chosen = [row for row in options if row["option"] in path]
        if any(
            row.get("excludes") in path
            or (row.get("requires") and path.get(row["requires"], 9999) > path[row["option"]])
            for row in chosen
        ):
            continue
        value = -sum(
            row["capex"] + (row.get("delay_cost") or 0) * (path[row["option"]] > earliest[row["option"]])
            for row in chosen
        )
        for year in range(2030, 2037):
            built = frozenset(name for name, first in path.items() if first <= year < first + 3)
            building = frozenset(name for name, first in path.items() if first == year + 1)
            value += cost(min(year, 2032), frozenset(), frozenset()) - cost(min(year, 2032), built, building)
        best = max(best, value)
    return best


@pytest.mark.parametrize("seed", range(4))
def test_the_best_path_is_the_best_of_all_by_brute_force(tmp_path, seed):
    settings = {"asset_life_years": 3, "discount_rate": 0, "cost_of_capital": 0}
    study = write_random_options(
        tmp_path, seed, options=3, hours=4, years=(2030, 2031, 2032), settings=settings
    )
    options = pl.read_csv(study / "inputs/options.csv")
    options.with_columns(pl.col("capex") / 12).write_csv(study / "inputs/options.csv")
    best = best_value_by_brute_force(study, "base")
    results = boundary_model.reinforce(study, scenarios="base", workers=1)
    assert best > 0
    assert results.path_values["net_present_value"].item() == pytest.approx(best)


@pytest.mark.parametrize("seed", range(10, 22))
def test_the_master_problem_matches_full_enumeration(tmp_path, monkeypatch, seed):
    study = write_random_options(tmp_path / "study", seed, options=3 + seed % 3, hours=6)
    exact = boundary_model.reinforce(study, workers=1, cache=tmp_path / "cache")
    monkeypatch.setattr(paths, "_MOST_OPTIONS_ENUMERATED", 0)
    searched = boundary_model.reinforce(study, workers=1, cache=tmp_path / "cache")
    assert (exact.manifest["search"], searched.manifest["search"]) == ("enumeration", "benders")
    assert_frame_equal(
        exact.path_values.select("net_present_value"), searched.path_values.select("net_present_value")
    )
    assert_frame_equal(exact.regret, searched.regret)
    assert exact.recommendations["recommendation"].equals(searched.recommendations["recommendation"])


@pytest.mark.parametrize("solver", ["highs", "simplex"])
def test_savings_equal_full_runs_though_markets_and_most_days_are_not_solved_again(
    tmp_path, monkeypatch, solver
):
    storage = [store("loch", "a", 100, 400, 0.5, move_cost=2), store("cell", "c", 50, 100, 0.9)]
    study = write_random_options(
        tmp_path, 3, options=3, hours=24 * 6, years=(2030, 2031), storage=storage, settings={"solver": solver}
    )
    limits = pl.read_csv(study / "tracks/boundaries/base.csv")
    limits.with_columns(pl.col("thermal_mw") * 2).write_csv(study / "tracks/boundaries/base.csv")
    cleared = []
    clear = network_worker.clear_market
    monkeypatch.setattr(
        network_worker, "clear_market", lambda system: cleared.append(system) or clear(system)
    )
    results = boundary_model.reinforce(study, workers=1)

    effort = results.manifest["effort"]
    assert len(cleared) == effort["markets_solved"] == 2 * 2
    assert 0 < effort["days_solved"] < 6 * effort["networks_solved"]
    uplifts = pl.read_csv(study / "inputs/option_uplifts.csv")
    assert results.savings["saving"].max() > 0
    for run_inputs in choose_runs(study).runs:
        base = full_run_cost(run_inputs, {})
        for name, saving in (
            results.savings.filter(scenario=run_inputs.scenario, year=run_inputs.year)
            .select("option", "saving")
            .rows()
        ):
            change_mw = dict(uplifts.filter(option=name).select("boundary", "uplift_mw").rows())
            assert saving == pytest.approx(base - full_run_cost(run_inputs, change_mw), abs=0.01)
