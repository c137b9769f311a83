"""Prices, trade and welfare by market, where a run has several."""

from typing import Any

import polars as pl

from boundary_model.analyses.run.page.data import Run
from boundary_model.report import Block, Figure, Section, SideBySide, Table, Text, plots
from boundary_model.report.style import energy_scale
from boundary_model.results.units import currency_sign, energy, money, price

_WELFARE = ("consumer_surplus", "producer_surplus", "congestion_rent")


def markets_section(run: Run) -> Section | None:
    if "markets" not in run.runs.results.tables:
        return None
    key = {name: run.summary[name] for name in ("scenario", "year", "case")}
    markets = run.runs.results.table("markets").filter(**key).sort("mean_price", "market")
    if markets.height < 2:
        return None
    rows = markets.rows(named=True)
    note = (
        "All are the market's figures, before re-dispatch. Consumer surplus values demand at the value of "
        "lost load, so read its change between runs and not its level. A link between two of these markets "
        "gives half its rent to each."
    )
    if any(row.get("water_cost") for row in rows):
        note += " Producer surplus counts the change in reservoirs' levels at their water values."
    blocks: list[Block] = [Text(_finding(run, rows)), SideBySide(_charts(run, markets)), _table(run, rows)]
    return Section("Markets and welfare", [*blocks, Text(note, small=True)])


def _finding(run: Run, rows: list[dict[str, Any]]) -> str:
    low, high = (price(row["mean_price"], run.currency) for row in (rows[0], rows[-1]))
    text = f"Mean prices run from {low} in {rows[0]['market']} to {high} in {rows[-1]['market']}."
    if low == high:
        text = f"The mean price is {low} in every market."
    rent = money(sum(row["congestion_rent"] for row in rows), run.currency)
    shed = [f" {row['market']} sheds {energy(row['shed_mwh'])}." for row in rows if row["shed_mwh"] > 1e-3]
    return f"{text} Trade earns {rent} in congestion rent.{''.join(shed)}"


def _charts(run: Run, markets: pl.DataFrame) -> list[Figure]:
    names, (size, unit) = markets["market"].to_list(), energy_scale(markets["net_import_mwh"])
    per_mwh = f"{currency_sign(run.currency).strip()}/MWh"
    prices = plots.bars(names, {"Mean price": markets["mean_price"]}, f"Mean price ({per_mwh})")
    trade = plots.bars(names, {"Net import": markets["net_import_mwh"] / size}, f"Net import ({unit})")
    return [
        Figure("Price by market", prices),
        Figure("Trade by market", trade, "Below zero is a net export."),
    ]


def _table(run: Run, rows: list[dict[str, Any]]) -> Table:
    return Table(
        ("Market", "Mean price", "Demand", "Consumer surplus", "Producer surplus", "Congestion rent"),
        [
            (
                row["market"],
                price(row["mean_price"], run.currency),
                energy(row["demand_mwh"]),
                *(money(row[name], run.currency) for name in _WELFARE),
            )
            for row in rows
        ],
    )
