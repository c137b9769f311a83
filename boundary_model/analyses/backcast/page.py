"""The page of `backcast`. The terminal shows its tables too."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import polars as pl

from boundary_model.analyses.backcast.outputs import WHOLE_SYSTEM, BackcastResults
from boundary_model.report import plots
from boundary_model.report.blocks import (
    Block,
    Bold,
    Figure,
    Headline,
    Page,
    Section,
    Selector,
    SideBySide,
    Table,
    Text,
)
from boundary_model.report.style import BLUE, GREY, AxisScale, counted, energy_scale, money_scale
from boundary_model.report.tabulate import Shown, cell_text, tabulate
from boundary_model.results.cases import RUN_KEY
from boundary_model.results.units import money, price_unit

_COLOURS = BLUE, GREY
_NONE = "n/a"
_BY_MONTH = "constraint_cost", "volume_mwh", "price"


def page(results: BackcastResults) -> Page:
    """Each run against outturn: in total, and by day, month, boundary and fuel."""
    views = ((list(key.values()), _view(results, key)) for key in compared_runs(results))
    blocks: list[Block] = [
        Selector(["Scenario", "Year", "Case"], views),
        Text(whole_days_note(results), small=True),
    ]
    return Page("Back-cast", _finding(results), blocks)


def printout(results: BackcastResults) -> Iterator[str | Table]:
    """Each run's tables."""
    for key in compared_runs(results):
        days = results.daily.filter(**key)["date"]
        yield Bold(f"\n{', '.join(map(str, key.values()))} against outturn, {days.min()!s} to {days.max()!s}")
        yield from run_tables(results, key).values()
    yield f"\n{whole_days_note(results)}"


def compared_runs(results: BackcastResults) -> list[dict[str, Any]]:
    """The scenario, year and case of each run that shares a day with the outturn."""
    return results.daily.select(RUN_KEY).unique(maintain_order=True).to_dicts()


def whole_days_note(results: BackcastResults) -> str:
    timezone = results.manifest["settings"]["day_timezone"]
    return f"Only days that both sides have whole are compared ({timezone})."


def run_tables(results: BackcastResults, key: Mapping[str, Any]) -> dict[str, Table]:
    """One run's tables, by the name of the result table that each shows. Some may have no rows."""
    scores: list[Shown] = [("Error", _error), "daily_correlation", "days"]
    columns: dict[str, list[Shown]] = {
        "summary": [
            ("", lambda row: WHOLE_SYSTEM[row["quantity"]].heading),
            ("Model", partial(_side, "model", results.currency)),
            ("Outturn", partial(_side, "outturn", results.currency)),
            *scores[:2],
            "monthly_error",
            "days",
        ],
        "monthly": ["month"],
        "boundaries": [
            ("Boundary", _boundary),
            ("Outturn", partial(_placed, "outturn", results.currency)),
            ("Model, as nearest", partial(_placed, "nearest", results.currency)),
            ("Correlation", "nearest_daily_correlation"),
            ("By shadow price", partial(_placed, "model", results.currency)),
            ("Correlation", "daily_correlation"),
            "days",
        ],
        "generation": ["fuel", "model", "outturn", *scores],
    }
    if not _has_nearest(results.boundaries):
        columns["boundaries"] = [("Boundary", _boundary), "model", "outturn", *scores]
    for name in _BY_MONTH:
        column = WHOLE_SYSTEM[name]
        columns["monthly"].append(column.but(name=f"model_{name}", label=column.heading))
        columns["monthly"].append(column.but(name=f"outturn_{name}", label="Outturn"))
    frames = {name: results.table(name).filter(**key) for name in columns}
    whole_system = frames["monthly"].filter(pl.col("item").is_null()).sort("month")
    frames["monthly"] = whole_system.pivot("quantity", index="month", values=["model", "outturn"])
    return {
        name: tabulate(getattr(BackcastResults, name), frame, columns[name], results.currency, missing=_NONE)
        for name, frame in frames.items()
    }


def _side(side: str, currency: str, row: Mapping[str, Any]) -> str:
    """The model's or the outturn's figure in a row of `summary`, whose unit is that of its quantity."""
    return cell_text(WHOLE_SYSTEM[row["quantity"]], row[side], currency, _NONE)


def _has_nearest(boundaries: pl.DataFrame) -> bool:
    """Whether there is a second attribution, which earlier releases did not make."""
    return "nearest" in boundaries.columns and boundaries["nearest"].count() > 0


def _placed(side: str, currency: str, row: Mapping[str, Any]) -> str:
    """One side's cost in a row of `boundaries`, with its rank among the boundaries that both sides have."""
    cost = _NONE if row[side] is None else money(row[side], currency)
    return f"{cost} ({rank})" if (rank := row[f"{side}_group_rank"]) else cost


def _headline(row: Mapping[str, Any], currency: str) -> tuple[str, str, str]:
    outturn = _side("outturn", currency, row)
    return WHOLE_SYSTEM[row["quantity"]].heading, _side("model", currency, row), f"outturn {outturn}"


def _error(row: Mapping[str, Any]) -> str:
    return _NONE if row["error"] is None else "over +999%" if row["error"] >= 10 else f"{row['error']:+.0%}"


def _boundary(row: Mapping[str, Any]) -> str:
    return row["boundary"] + ("" if row["group"] in (None, row["boundary"]) else f" ({row['group']})")


def _finding(results: BackcastResults) -> str:
    costs = results.summary.filter(quantity="constraint_cost")
    if costs.height != 1:
        return f"The model against outturn, over {counted(results.daily['date'].n_unique(), 'day')}"
    model, outturn = (money(costs[side].item(), results.currency) for side in ("model", "outturn"))
    return f"The model gives {model} against {outturn} paid, over {counted(costs['days'].item(), 'day')}"


def _view(results: BackcastResults, key: Mapping[str, Any]) -> list[Block]:
    """The sections of one run."""
    currency = results.currency
    tables = run_tables(results, key)
    blocks: list[Block] = []
    if totals := results.summary.filter(**key).to_dicts():
        by_day = [_by_day(results.daily.filter(**key), row["quantity"], currency) for row in totals]
        blocks += [
            Headline([_headline(row, currency) for row in totals]),
            Section("In total", [tables["summary"]]),
            Section("By day", by_day),
            Section("By month", [tables["monthly"]]),
        ]
    if (rows := results.boundaries.filter(**key)).height:
        names = [_boundary(row) for row in rows.to_dicts()]
        figure = _paired_bars("Cost by boundary", names, rows, "money", currency)
        note = Text("A boundary with no outturn is one for which no cost was published.", small=True)
        blocks.append(Section("By boundary", [figure, tables["boundaries"], note]))
    if (rows := results.generation.filter(**key)).height:
        figure = _paired_bars("Output by fuel", list(rows["fuel"]), rows, "MWh", currency)
        blocks.append(Section("Generation", [figure, tables["generation"]]))
    return blocks


def _by_day(daily: pl.DataFrame, quantity: str, currency: str) -> SideBySide:
    """One quantity's days through time, and each day's model against its outturn."""
    rows = daily.filter(quantity=quantity).upsample("date", every="1d")  # a day not compared is a gap
    column = WHOLE_SYSTEM[quantity]
    series, unit = _scaled_sides(rows, column.unit, currency)
    lines = plots.lines(rows["date"], series, "", unit, colours=_COLOURS, dashes=("solid",))
    days = {"Days": (series["Outturn"], series["Model"])}
    points = plots.scatter(days, f"Outturn ({unit})", f"Model ({unit})", diagonal=True)
    return SideBySide([Figure(column.heading, lines), Figure(f"{column.heading}, day against day", points)])


def _paired_bars(title: str, names: list[str], rows: pl.DataFrame, unit: str, currency: str) -> Figure:
    series, unit = _scaled_sides(rows, unit, currency)
    return Figure(title, plots.bars(names, series, unit, colours=_COLOURS, stacked=False))


def _scaled_sides(rows: pl.DataFrame, unit: str, currency: str) -> tuple[dict[str, pl.Series], str]:
    """The model's and the outturn's figures in a unit that suits an axis, such as £m, and that unit."""
    sides = rows["model", "outturn"]
    if unit == "money/MWh":
        scale = AxisScale(1, price_unit(currency))
    else:
        scale = money_scale(sides, currency) if unit == "money" else energy_scale(sides)
    return {"Model": rows["model"] / scale.size, "Outturn": rows["outturn"] / scale.size}, scale.unit
