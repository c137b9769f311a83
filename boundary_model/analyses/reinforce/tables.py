"""An assessment's tables. Money is a present value wherever a table has no year."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from boundary_model.analyses.reinforce.assessment import Assessment
from boundary_model.analyses.reinforce.outlook import Network
from boundary_model.analyses.reinforce.regret import DELAY, PROCEED
from boundary_model.results.units import energy
from boundary_model.system import Floats

_TEXT, _WHOLE, _NUMBER, _YES_OR_NO = pl.String, pl.Int64, pl.Float64, pl.Boolean


def assessment_tables(found: Assessment, weights: Floats) -> dict[str, pl.DataFrame]:
    """`weights` are the scenarios', and add up to 1."""
    return {
        "recommendations": _recommendations(found, weights),
        "regret": _regret(found),
        "paths": _paths(found),
        "path_values": _path_values(found),
        "path_costs": _path_costs(found),
        "savings": _savings(found),
    }


def _frame(rows: Sequence[Sequence[Any]], **columns: Any) -> pl.DataFrame:
    return pl.DataFrame(rows, schema=columns, orient="row")


def _savings(found: Assessment) -> pl.DataFrame:
    rows = [
        (
            option.name,
            outlook.scenario,
            year,
            outlook.cost(index, Network()) - outlook.cost(index, Network(built=1 << position)),
            year >= outlook.earliest[position],
        )
        for position, option in enumerate(found.outlooks[0].options)
        for outlook in found.outlooks
        for index, year in enumerate(outlook.modelled)
    ]
    return _frame(rows, option=_TEXT, scenario=_TEXT, year=_WHOLE, saving=_NUMBER, deliverable=_YES_OR_NO)


def _paths(found: Assessment) -> pl.DataFrame:
    rows = [
        (outlook.scenario, option.name, year, outlook.earliest[position], outlook.capital(position, year))
        for outlook, path in zip(found.outlooks, found.best_paths, strict=True)
        for position, (option, year) in enumerate(zip(outlook.options, path, strict=True))
    ]
    return _frame(rows, scenario=_TEXT, option=_TEXT, year=_WHOLE, earliest_year=_WHOLE, capital=_NUMBER)


def _path_values(found: Assessment) -> pl.DataFrame:
    rows = [
        (
            outlook.scenario,
            outlook.saving(path),
            outlook.net_cost(path) + outlook.saving(path),
            0.0 - outlook.net_cost(path),
        )
        for outlook, path in zip(found.outlooks, found.best_paths, strict=True)
    ]
    return _frame(rows, scenario=_TEXT, saving=_NUMBER, capital=_NUMBER, net_present_value=_NUMBER)


def _path_costs(found: Assessment) -> pl.DataFrame:
    rows = []
    for outlook, path in zip(found.outlooks, found.best_paths, strict=True):
        for year in range(outlook.modelled[0], outlook.modelled[-1] + 1):
            blend = list(enumerate(outlook.discounting.blend(year, outlook.modelled).tolist()))
            networks = Network(), outlook.network_in(year, path)
            costs = [
                sum(share * outlook.cost(index, network) for index, share in blend if share)
                for network in networks
            ]
            rows.append((outlook.scenario, year, year in outlook.modelled, *costs))
    return _frame(
        rows, scenario=_TEXT, year=_WHOLE, modelled=_YES_OR_NO, base_cost=_NUMBER, path_cost=_NUMBER
    )


def _regret(found: Assessment) -> pl.DataFrame:
    rows = [
        (option.name, outlook.scenario, *costs, *regrets)
        for option, decision in zip(found.outlooks[0].options, found.decisions, strict=True)
        if decision.recommendation(option.capex) in (PROCEED, DELAY)
        for outlook, costs, regrets in zip(
            found.outlooks,
            decision.costs(option.capex).tolist(),
            decision.regrets(option.capex).tolist(),
            strict=True,
        )
    ]
    figures = dict.fromkeys(("proceed_cost", "delay_cost", "proceed_regret", "delay_regret"), _NUMBER)
    return _frame(rows, option=_TEXT, scenario=_TEXT, **figures)


def _recommendations(found: Assessment, weights: Floats) -> pl.DataFrame:
    first, rows = found.outlooks[0], []
    for position, (option, decision) in enumerate(zip(first.options, found.decisions, strict=True)):
        verdict = decision.recommendation(option.capex)
        test: list[Any] = [None] * 5
        if critical := verdict in (PROCEED, DELAY):
            regrets = decision.regrets(option.capex)
            worst = [float(figure) for figure in regrets.max(axis=0)]
            deciders = [
                found.outlooks[index].scenario if regret > 0 else None
                for index, regret in zip(regrets.argmax(axis=0), worst, strict=True)
            ]
            proceed, wait = weights @ regrets
            test = [*worst, *deciders, PROCEED if proceed <= wait else DELAY]
        flips = [
            item
            for capex in decision.flips(option.capex)
            for item in (
                (None, None) if capex is None else (float(np.round(capex)), decision.recommendation(capex))
            )
        ]
        built_in = sum(path[position] is not None for path in found.best_paths)
        rows.append(
            (
                option.name,
                verdict,
                critical,
                built_in,
                first.earliest[position],
                option.capex,
                *test,
                *flips,
                option.description,
            )
        )
    return _frame(
        rows,
        option=_TEXT,
        recommendation=_TEXT,
        critical=_YES_OR_NO,
        scenarios_built_in=_WHOLE,
        earliest_year=_WHOLE,
        capex=_NUMBER,
        worst_regret_proceed=_NUMBER,
        worst_regret_delay=_NUMBER,
        worst_scenario_proceed=_TEXT,
        worst_scenario_delay=_TEXT,
        weighted_choice=_TEXT,
        lower_flip_capex=_NUMBER,
        lower_flip_to=_TEXT,
        upper_flip_capex=_NUMBER,
        upper_flip_to=_TEXT,
        description=_TEXT,
    )


def assessment_warnings(found: Assessment) -> list[str]:
    last_resorts = [
        f"{outlook.scenario}, {year}: the base network sheds or spills {energy(energy_mwh)} "
        "at VoLL, which savings count."
        for outlook in found.outlooks
        for index, year in enumerate(outlook.modelled)
        if (energy_mwh := outlook.base_last_resort_mwh(index)) >= 0.5
    ]
    return _clashes(found) + last_resorts


def _clashes(found: Assessment) -> list[str]:
    """Each option is tested on its own, so two that exclude each other could both be told to proceed."""
    options = found.outlooks[0].options
    going = [
        position
        for position, decision in enumerate(found.decisions)
        if decision.recommendation(options[position].capex) == PROCEED
    ]
    return [
        f"{options[one].name} and {options[other].name} both pass their tests, but exclude "
        "each other: only one can be built."
        for one in going
        for other in going
        if one < other and other in options[one].excludes
    ]
