"""The page of a back-cast."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from boundary_model.analyses.backcast.display import LABELS, boundary_label, compared_runs, text_tables
from boundary_model.report import (
    Block,
    Figure,
    Headline,
    Page,
    Section,
    Selector,
    SideBySide,
    Table,
    Text,
    plots,
)
from boundary_model.report.provenance import inputs_section, synthetic_notice
from boundary_model.report.style import BLUE, GREY, AxisScale, counted, energy_scale, money_scale
from boundary_model.results import Results
from boundary_model.results.units import currency_sign, money

_COLOURS = BLUE, GREY


def page(results: Results) -> Page:
    runs, timezone = compared_runs(results), results.manifest["settings"]["day_timezone"]
    blocks: list[Block] = [
        synthetic_notice(results.manifest),
        Selector(["Scenario", "Year", "Case"], ((list(key.values()), _view(results, key)) for key in runs)),
        Text(f"Only days that both sides have whole are compared ({timezone}).", small=True),
        inputs_section(results.manifest),
    ]
    return Page("Back-cast", _finding(results), blocks)


def _finding(results: Results) -> str:
    costs, currency = results.summary.filter(quantity="constraint_cost"), results.manifest["currency"]
    if costs.height != 1:
        return f"The model against outturn, over {counted(results.daily['date'].n_unique(), 'day')}"
    model, outturn, days = costs.select("model", "outturn", "days").row(0)
    paid = f"{money(outturn, currency)} paid"
    return f"The model gives {money(model, currency)} against {paid}, over {counted(days, 'day')}"


def _view(results: Results, key: Mapping[str, Any]) -> list[Block]:
    currency = results.manifest["currency"]
    tables = {title: Table(*table) for title, table in text_tables(results, key)}
    blocks: list[Block] = []
    if totals := tables.get("In total"):
        blocks.append(Headline([(name, model, f"outturn {real}") for name, model, real, *_ in totals.rows]))
        daily = results.daily.filter(**key)
        by_day = [
            _by_day(rows, name, currency) for name in LABELS if len(rows := daily.filter(quantity=name))
        ]
        blocks += [
            Section("In total", [totals]),
            Section("By day", by_day),
            Section("By month", [tables["By month"]]),
        ]
    if "By boundary" in tables:
        rows = results.boundaries.filter(**key)
        names = [boundary_label(row) for row in rows.to_dicts()]
        figure = _paired_bars("Cost", names, rows, money_scale(rows["model", "outturn"], currency))
        note = Text("A boundary with no outturn is one for which no cost was published.", small=True)
        blocks.append(Section("By boundary", [figure, tables["By boundary"], note]))
    if "Generation" in tables:
        rows = results.generation.filter(**key)
        figure = _paired_bars("Output", rows["fuel"].to_list(), rows, energy_scale(rows["model", "outturn"]))
        blocks.append(Section("Generation", [figure, tables["Generation"]]))
    return blocks


def _by_day(rows: pl.DataFrame, quantity: str, currency: str) -> SideBySide:
    size, unit = {
        "constraint_cost": money_scale(rows["model", "outturn"], currency),
        "volume_mwh": energy_scale(rows["model", "outturn"]),
        "price": AxisScale(1, f"{currency_sign(currency).strip()}/MWh"),
    }[quantity]
    rows = rows.upsample("date", every="1d")  # a day that was not compared is a gap in the line
    model, outturn = rows["model"] / size, rows["outturn"] / size
    series = {"Model": model, "Outturn": outturn}
    lines = plots.lines(rows["date"].to_list(), series, "", unit, colours=_COLOURS, dashes=("solid",))
    points = plots.scatter({"Days": (outturn, model)}, f"Outturn ({unit})", f"Model ({unit})", diagonal=True)
    return SideBySide([Figure(LABELS[quantity], lines), Figure("Day against day", points)])


def _paired_bars(title: str, names: list[str], rows: pl.DataFrame, scale: AxisScale) -> Figure:
    series = {"Model": rows["model"] / scale.size, "Outturn": rows["outturn"] / scale.size}
    return Figure(title, plots.bars(names, series, scale.unit, colours=_COLOURS, stacked=False))
