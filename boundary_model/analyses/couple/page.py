"""The page of `couple`. The terminal shows its summary too."""

from typing import Any

import polars as pl

from boundary_model.analyses.common.flow_based.page import mw, slice_figure, when, zone_map
from boundary_model.report import (
    Block,
    Figure,
    Headline,
    Notice,
    Page,
    Section,
    Selector,
    SideBySide,
    Table,
    Text,
    plots,
)
from boundary_model.report.provenance import inputs_section, synthetic_notice
from boundary_model.report.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    energy_scale,
    money_scale,
    numbers,
    percent,
)
from boundary_model.results import Results
from boundary_model.results.model_time import model_time
from boundary_model.results.units import energy, money, price

_KEY = ("scenario", "year", "case")
_COUPLINGS = {"ntc": "NTC", "flow_based": "Flow-based"}
_PARTS = {
    "consumer_surplus": "Consumers",
    "producer_surplus": "Producers",
    "congestion_rent": "Congestion rent",
}
_MOST_ELEMENTS = 15
_MOST_STEPS = 750  # drawn one by one; a longer run is drawn by day


def page(results: Results) -> Page:
    manifest, runs = results.manifest, results.summary.select(_KEY).unique(maintain_order=True)
    views = ((list(run.values()), _run(results, run)) for run in runs.iter_rows(named=True))
    blocks: list[Block] = [
        Notice([*caveats(results), *synthetic_notice(manifest).lines, *manifest["warnings"]]),
        Section("Every run", [summary_table(results)]),
        Selector(["Scenario", "Year", "Case"], views),
        inputs_section(manifest),
    ]
    return Page("Flow-based against NTC coupling", finding(results), blocks)


def caveats(results: Results) -> list[str]:
    described = (scenario["description"].lower() for scenario in results.manifest["scenarios"].values())
    caveat = (
        "The inputs are illustrative. The figures show the method, and are no estimate for any real market."
    )
    return [caveat] if any("illustrative" in text for text in described) else []


def _gains(results: Results) -> list[float]:
    return (
        results.welfare_change.group_by(_KEY, maintain_order=True).agg(pl.sum("welfare"))["welfare"].to_list()
    )


def finding(results: Results) -> str:
    gains = _gains(results)
    ends = dict.fromkeys(money(gain, results.manifest["currency"]) for gain in (min(gains), max(gains)))
    return f"Flow-based coupling changes welfare by {' to '.join(ends)}"


def summary_table(results: Results) -> Table:
    currency, gains = results.manifest["currency"], iter(_gains(results))
    rows = [
        (
            ", ".join(str(row[name]) for name in _KEY) if row["coupling"] == "ntc" else "",
            _COUPLINGS[row["coupling"]],
            "" if row["coupling"] == "ntc" else money(next(gains), currency),
            price(row["mean_price_spread"], currency),
            percent(row["converged_share"]),
            energy(row["net_export_mwh"]),
            energy(row["overload_mwh"]),
        )
        for row in results.summary.iter_rows(named=True)
    ]
    figures = ("Welfare gain", "Mean price spread", "Hours at one price", "Net export", "Overloads")
    return Table(("Run", "Coupling", *figures), rows, 2)


def _run(results: Results, run: dict[str, Any]) -> list[Block]:
    currency = results.manifest["currency"]
    change, zones, elements, corners = (
        results.table(name).filter(**run) for name in ("welfare_change", "zones", "elements", "slices")
    )
    names, (size, unit) = change["zone"].to_list(), money_scale(change.select(*_PARTS).to_numpy(), currency)
    parts = {label: change[name] / size for name, label in _PARTS.items()}
    gains = plots.bars(
        names, parts, f"Flow-based less NTC ({unit})", colours=(BLUE, ORANGE, GREEN), upright=True
    )
    total = {"type": "scatter", "mode": "markers", "name": "Total", "marker": {"color": INK, "size": 8}}
    gains["data"].append(total | {"x": gains["data"][0]["x"], "y": numbers(change["welfare"] / size)})
    means = {label: zones.filter(coupling=name)["mean_price"] for name, label in _COUPLINGS.items()}
    prices = plots.bars(names, means, f"{currency}/MWh", colours=(GREY, BLUE), stacked=False, upright=True)
    totals = {"welfare": "Change in welfare", **_PARTS}
    hourly = results.hourly("zones", **run)
    hourly = hourly.with_columns(model_time(hourly["time"], run["year"]))
    by_zone = (([zone], [_by_hour(hourly.filter(zone=zone), currency)]) for zone in names)
    slices = [
        Text(f"At {when(time)} UTC, when these zones' prices differ most.")
        for time in hourly.join(corners, on="time", how="semi")["model_time"].head(1)
    ]
    return [
        Headline([(label, money(change[name].to_numpy().sum(), currency)) for name, label in totals.items()]),
        Section("Who gains", [Figure("The change in welfare, by zone", gains)]),
        Section(
            "Prices and flows",
            [Figure("Mean price", prices), SideBySide([_map(results, run, name) for name in _COUPLINGS])],
        ),
        Section("Each zone", [Selector(["Zone"], by_zone)]),
        Section(
            "The network",
            [*slices, slice_figure(corners, "Market point"), *_element_tables(elements, currency)],
        ),
        Section("Production", [_production(results.production.filter(**run))]),
    ]


def _map(results: Results, run: dict[str, Any], coupling: str) -> Block:
    zones, elements, links = (
        results.table(name).filter(**run, coupling=coupling)
        for name in ("zones", "elements", "interconnectors")
    )
    flows: dict[tuple[str, str], float] = {}
    ends = ("from_zone", "to_zone", "net_flow_mwh")
    for start, end, mwh in links.select(ends).rows():
        flows[start, end] = flows.get((start, end), 0) + mwh / 1e3
    for start, end, mwh in elements.filter(kind="border").select(ends).drop_nulls().rows():
        flows.pop((end, start), None)
        flows[start, end] = mwh / 1e3
    labels = {zone: f"{mean:,.0f}" for zone, mean in zones.select("zone", "mean_price").rows()}
    note = "Mean prices, and net flows: physical where the domain has border elements, and else traded."
    return zone_map(_COUPLINGS[coupling], results.manifest["zones"], labels, flows, "GWh", note)


def _by_hour(hourly: pl.DataFrame, currency: str) -> SideBySide:
    by_day = hourly["time"].n_unique() > _MOST_STEPS
    if by_day:
        days = hourly.group_by("coupling", pl.col("model_time").dt.truncate("1d"), maintain_order=True)
        hourly = days.agg(pl.mean("price", "net_position_mw"))
    times, figures = hourly.filter(coupling="ntc")["model_time"].to_list(), []
    for column, title, unit in (
        ("price", "Price", f"{currency}/MWh"),
        ("net_position_mw", "Net position", "MW"),
    ):
        series = {label: hourly.filter(coupling=name)[column] for name, label in _COUPLINGS.items()}
        plot = plots.lines(times, series, "UTC", unit, colours=(GREY, BLUE), dashes=("solid",))
        figures.append(Figure(title + ", daily mean" * by_day, plot))
    return SideBySide(figures)


def _element_tables(elements: pl.DataFrame, currency: str) -> list[Block]:
    def worst(column: str) -> list[dict[str, Any]]:
        ranked = elements.filter(pl.col(column) > 0).sort(column, descending=True, maintain_order=True)
        return ranked.with_columns(pl.col("contingency").fill_null("")).head(_MOST_ELEMENTS).rows(named=True)

    binding = [
        (row["name"], row["contingency"], mw(row["hours_binding"]), price(row["mean_shadow_price"], currency))
        for row in worst("mean_shadow_price")
    ]
    over = [
        (
            row["name"],
            row["contingency"],
            _COUPLINGS[row["coupling"]],
            mw(row["hours_overloaded"]),
            mw(row["max_overload_mw"]),
        )
        for row in worst("overload_mwh")
    ]
    return [
        Table(("Element", "Contingency", "Hours", "Mean shadow price"), binding, 2, "Binding elements")
        if binding
        else Text("No element binds."),
        Table(("Element", "Contingency", "Coupling", "Hours", "Worst (MW)"), over, 3, "Overloads")
        if over
        else Text("No element is overloaded."),
    ]


def _production(production: pl.DataFrame) -> Figure:
    signed = pl.col("energy_mwh") * pl.when(coupling="ntc").then(-1).otherwise(1)
    change = production.group_by("technology").agg(signed.sum()).sort("energy_mwh", "technology")
    size, unit = energy_scale(change["energy_mwh"])
    plot = plots.bars(change["technology"].to_list(), {"Change": change["energy_mwh"] / size}, unit)
    return Figure("Production by type: flow-based less NTC", plot)
