"""The page of `compare`. The terminal shows the same finding and tables."""

from collections.abc import Callable
from functools import partial
from typing import Any

import polars as pl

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
from boundary_model.report.provenance import synthetic_notice
from boundary_model.report.style import BLUE, RED, money_scale, tonnes
from boundary_model.results import Results
from boundary_model.results.units import energy, limit_label, money, price

_MOST_ROWS = 10
_PAIR = ("scenario", "year", "scenario_a", "year_a")
_SIDES = ("a", "b", "change")


def signed(amount: float, show: Callable[[float], str]) -> str:
    """+£5.0m or -£5.0m; a change that is too small to show has no sign."""
    size = show(abs(amount))
    return size if size == show(0) else f"{'+' if amount > 0 else '-'}{size}"


class Comparison:
    """Some pairs of runs from a stored comparison. Figures are means over those pairs."""

    def __init__(self, results: Results, only: dict[str, Any] | None = None) -> None:
        self.currency: str = results.manifest["currency"]
        self.money = partial(money, currency=self.currency)
        self.summary, self._boundaries, self._technologies = (
            results.table(name).filter(True, **only or {})
            for name in ("summary", "boundaries", "technologies")
        )

    def mean(self, figure: str) -> list[float]:
        """In A, in B, and the change."""
        return [float(self.summary[f"{figure}_{side}"].to_numpy().mean()) for side in _SIDES]

    def finding(self) -> str:
        before, after, change = self.mean("constraint_cost")
        what = "Constraint cost" if self.summary.height == 1 else "Mean constraint cost"
        if abs(change) < 0.5:
            return f"{what} is unchanged, at {self.money(after)}"
        share = f" ({abs(change) / before:.1%})" if before >= 0.5 else ""
        verb = "rises" if change > 0 else "falls"
        span = f"from {self.money(before)} to {self.money(after)}"
        return f"{what} {verb} by {self.money(abs(change))}{share}, {span}"

    def runs(self) -> Table:
        rows = [
            (*_pair_label(row), *self._cells([row[f"constraint_cost_{side}"] for side in _SIDES]))
            for row in self.summary.iter_rows(named=True)
        ]
        return Table(("Scenario", "Year", "Cost in A", "Cost in B", "Change"), rows, text_columns=2)

    def changes(self, by: str) -> list[tuple[str, list[float]]]:
        """The cost of each `boundary` or `technology` in A, in B, and the change: largest change first."""
        if by == "boundary":
            frame, items, figure = self._boundaries, ["boundary", "direction"], "constraint_cost"
        else:
            frame, items, figure = self._technologies, ["technology"], "cost"
        figures = pl.col(f"{figure}_{side}" for side in _SIDES)
        totals = frame.group_by(items, maintain_order=True).agg(figures.sum() / self.summary.height)
        rows = [
            (limit_label(*names) if by == "boundary" else names[0], [before, after, change])
            for *names, before, after, change in totals.rows()
            if abs(change) >= 0.5
        ]
        rows.sort(key=lambda row: -abs(row[1][2]))
        if len(rest := rows[_MOST_ROWS:]) > 1:
            rows[_MOST_ROWS:] = [(f"{len(rest)} more", [sum(row[1][i] for row in rest) for i in range(3)])]
        if by == "boundary":
            remainder = "Unallocated", self.mean("unallocated_cost")
        else:
            paid = [float(frame[f"cost_{side}"].sum()) / self.summary.height for side in _SIDES]
            others = [total - part for total, part in zip(self.mean("constraint_cost"), paid, strict=True)]
            remainder = "Shedding, spill and other", others
        return [*rows, remainder] if abs(remainder[1][2]) >= 0.5 else rows

    def table(self, by: str) -> Table:
        rows = [(name, *self._cells(costs)) for name, costs in self.changes(by)]
        return Table((by.capitalize(), "Cost in A", "Cost in B", "Change"), rows)

    def _cells(self, costs: list[float]) -> tuple[str, str, str]:
        return self.money(costs[0]), self.money(costs[1]), signed(costs[2], self.money)

    def measures(self) -> Table:
        shown: dict[str, tuple[str, Callable[[float], str]]] = {
            "dispatch_cost": ("Market dispatch cost", self.money),
            "water_cost": ("Of which water drawn from reservoirs", self.money),
            "consumer_surplus": ("Consumer surplus", self.money),
            "producer_surplus": ("Producer surplus", self.money),
            "congestion_rent": ("Congestion rent", self.money),
            "mean_price": ("Mean market price", partial(price, currency=self.currency)),
            "bid_mwh": ("Bid down", energy),
            "offer_mwh": ("Offered up", energy),
            "renewable_lost_mwh": ("Renewables curtailed", energy),
            "curtailed_mwh": ("Of which by the network", energy),
            "market_curtailed_mwh": ("Of which by the market", energy),
            "shed_mwh": ("Demand shed", energy),
            "spill_mwh": ("Output spilled", energy),
            "co2_t": ("CO₂", tonnes),
            "losses_mwh": ("Losses", energy),
        }
        if "renewable_lost_mwh_change" not in self.summary.columns:  # a comparison from the first release
            shown["curtailed_mwh"] = ("Curtailed by the network", energy)
        rows = []
        for figure, (label, show) in shown.items():
            if f"{figure}_change" not in self.summary.columns:
                continue
            before, after, change = self.mean(figure)
            if before or after:
                rows.append((label, show(before), show(after), signed(change, show)))
        return Table(("Measure", "A", "B", "Change"), rows)


def _pair_label(row: dict[str, Any]) -> tuple[str, str]:
    scenario, year = (
        str(row[key]) if row[key] == row[f"{key}_a"] else f"{row[f'{key}_a']} to {row[key]}"
        for key in ("scenario", "year")
    )
    return scenario, year


def change_chart(compared: Comparison, by: str) -> Figure:
    rows = compared.changes(by)
    changes = [costs[2] for _, costs in rows]
    size, unit = money_scale(changes, compared.currency)
    plot = plots.bars(
        [name for name, _ in rows],
        {"Change": [change / size for change in changes]},
        f"Change in cost, B less A ({unit})",
        labels=[signed(change, compared.money) for change in changes],
    )
    plot["data"][0]["marker"]["color"] = [RED if change > 0 else BLUE for change in changes]
    return Figure(f"Change in cost by {by}", plot)


def year_chart(compared: Comparison) -> Figure:
    rows = compared.summary.rows(named=True)
    size, unit = money_scale(compared.summary["constraint_cost_change"], compared.currency)
    years = sorted({row["year"] for row in rows})
    series: dict[str, list[float]] = {}
    for row in rows:
        changes = series.setdefault(_pair_label(row)[0], [float("nan")] * len(years))
        changes[years.index(row["year"])] = row["constraint_cost_change"] / size
    title = f"Change in cost, B less A ({unit})"
    plot = plots.bars(years, series, title, stacked=False, upright=True, category_title="Year")
    if len(series) == 1:
        plot["data"][0]["marker"]["color"] = [RED if change > 0 else BLUE for change in changes]
    return Figure("Change in cost by year", plot)


def differences_table(results: Results) -> Table:
    return Table(("What differs", "Name", "A", "B"), results.differences.rows(), text_columns=4)


def page(results: Results) -> Page:
    whole, manifest = Comparison(results), results.manifest
    before, after, change = whole.mean("constraint_cost")
    count = whole.summary.height
    over = f"mean of {count} runs" if count > 1 else ", ".join(_pair_label(whole.summary.row(0, named=True)))
    headline = Headline(
        [
            ("Change in constraint cost", signed(change, whole.money), over),
            ("A", whole.money(before), manifest["a"]["name"]),
            ("B", whole.money(after), manifest["b"]["name"]),
        ]
    )
    blocks: list[Block] = [headline, synthetic_notice(manifest), Notice(manifest["notes"])]
    differences = differences_table(results)
    same = Text("The two have the same settings, tracks and input files.")
    blocks.append(Section("What differs in the inputs", [differences if differences.rows else same]))
    if count == 1:
        return Page("Comparison of two results", whole.finding(), [*blocks, *_detail(whole)])

    blocks.append(Section("By scenario and year", [year_chart(whole), whole.runs()]))
    views = [(("All", "mean"), _detail(whole))]
    for row in whole.summary.iter_rows(named=True):
        one = Comparison(results, {key: row[key] for key in _PAIR})
        views.append((_pair_label(row), _detail(one)))
    return Page(
        "Comparison of two results", whole.finding(), [*blocks, Selector(["Scenario", "Year"], views)]
    )


def _detail(compared: Comparison) -> list[Block]:
    sections: list[Block] = []
    for by in ("boundary", "technology"):
        blocks: list[Block] = [Text(f"No {by}'s cost changes.")]
        if rows := compared.changes(by):
            name, costs = rows[0]
            text = Text(f"The largest change is in {name}: {signed(costs[2], compared.money)}.")
            blocks = [text, SideBySide([change_chart(compared, by), compared.table(by)])]
        sections.append(Section(f"By {by}", blocks))
    return [*sections, Section("Other measures", [compared.measures()])]
