"""The page of `domain`. The terminal shows its table of ranges too."""

from datetime import datetime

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
    plots,
)
from boundary_model.report.provenance import inputs_section
from boundary_model.report.style import BLUE, ORANGE, counted
from boundary_model.results import Results

_MOST_PERIODS = 100  # drawn one by one: a day of quarter-hours
_MOST_ELEMENTS = 25


def page(results: Results) -> Page:
    periods, positions = results.periods, results.net_positions
    headline = [
        ("Periods", f"{periods.height:,}"),
        (
            "Zones",
            str(positions["zone"].n_unique()),
            f"{positions.filter('virtual')['zone'].n_unique()} virtual",
        ),
        ("Elements in a period", mw(periods.select(pl.mean("elements")).item())),
        ("Not redundant", mw(periods.select(pl.mean("non_redundant")).item()) or "unknown"),
    ]
    by_zone = (
        ([zone], [_range_figure(zone, rows)])
        for (zone,), rows in positions.group_by("zone", maintain_order=True)
    )
    tables = {name: results.table(name) for name in ("net_positions", "slices", "border_flows")}
    by_period = (
        ([when(time)], _period(results, tables, time)) for time in periods["time"].head(_MOST_PERIODS)
    )
    title = "Each period" if periods.height <= _MOST_PERIODS else f"The first {_MOST_PERIODS} periods"
    blocks: list[Block] = [
        Headline(headline),
        Notice(results.manifest["warnings"]),
        Section("Net positions", [range_table(results), Selector(["Zone"], by_zone)]),
        Section(title, [Selector(["Period (UTC)"], by_period)]),
        Section("The elements that most often shape the domain", [_element_table(results.cnecs)]),
        inputs_section(results.manifest),
    ]
    return Page("Flow-based domain", finding(results), blocks)


def finding(results: Results) -> str:
    sound, count = results.periods.filter(status="ok").height, results.periods.height
    return f"The domain bounds every net position in {sound:,} of {counted(count, 'period')}"


def range_table(results: Results) -> Table:
    rows = []
    for (zone,), ranges in results.net_positions.group_by("zone", maintain_order=True):
        figures = ranges.select(
            a=pl.min("min_mw"), b=pl.mean("min_mw"), c=pl.mean("max_mw"), d=pl.max("max_mw")
        )
        states = ", ".join(sorted(set(ranges["status"]) - {"ok"}))
        rows.append((zone, *map(mw, figures.row(0)), states))
    return Table(("Zone", "Lowest (MW)", "Mean minimum", "Mean maximum", "Highest", "No answer"), rows)


def _range_figure(zone: str, rows: pl.DataFrame) -> Figure:
    columns = {"Maximum": "max_mw", "Minimum": "min_mw", "Given": "given_mw"}
    series = {label: rows[name].to_numpy() for label, name in columns.items() if rows[name].count()}
    times = [time or when(time) for time in rows["time"]]
    plot = plots.lines(times, series, "UTC", "MW, exports positive", colours=(BLUE, BLUE, ORANGE))
    return Figure(f"The range of {zone} in each period", plot, "Each zone's extremes are found on their own.")


def _period(results: Results, tables: dict[str, pl.DataFrame], time: datetime | None) -> list[Block]:
    positions, corners, borders = (frame.filter(pl.col("time").eq_missing(time)) for frame in tables.values())
    labels = {
        zone: f"{_gw(least)}/{_gw(most)}" if status == "ok" else status
        for zone, least, most, status in positions.select("zone", "min_mw", "max_mw", "status").rows()
    }
    zones = results.manifest["zones"]
    # A link is drawn between the real zones at its ends.
    far = {
        end["name"]: other["virtual_of"]
        for end in zones
        for other in zones
        if end["link"] and end["link"] == other["link"] and end is not other
    }
    flows: dict[tuple[str, str], float] = {}
    for start, end, most in borders.select("from_zone", "to_zone", "max_flow_mw").drop_nulls().rows():
        ends = far.get(start, start), far.get(end, end)
        flows[ends] = max(flows.get(ends, most), most)
    note = "Least/most net position in GW. Lines are maximum border flows, if the file has border elements."
    point = "Market point" if positions["given_mw"].count() else "No trade"
    return [SideBySide([slice_figure(corners, point), zone_map("Ranges", zones, labels, flows, "MW", note)])]


def _gw(power_mw: float) -> str:
    decimals = 1 if abs(power_mw) < 9950 else 0
    return f"{power_mw / 1e3:.{decimals}f}"


def _element_table(cnecs: pl.DataFrame) -> Table:
    shaping = cnecs.filter("non_redundant", pl.col("kind") != "equality")
    counts = shaping.group_by("name", pl.col("contingency").fill_null(""), maintain_order=True).agg(
        periods=pl.col("time").n_unique(), least=pl.min("ram_mw"), most=pl.max("ram_mw")
    )
    first = counts.sort("periods", "least", descending=[True, False], maintain_order=True).head(
        _MOST_ELEMENTS
    )
    rows = [(name, contingency, *map(mw, figures)) for name, contingency, *figures in first.rows()]
    return Table(("Element", "Contingency", "Periods", "Least RAM (MW)", "Most RAM (MW)"), rows, 2)
