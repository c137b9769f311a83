"""The page of `compare`. The terminal shows the same finding and tables."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import polars as pl

from boundary_model.analyses.compare.outputs import SIDES, CompareResults
from boundary_model.report import plots
from boundary_model.report.blocks import Block, Bold, Figure, Page, Section, Selector, SideBySide, Table, Text
from boundary_model.report.style import BLUE, RED, in_money
from boundary_model.report.tabulate import Shown, cell_text, tabulate, with_rest
from boundary_model.results.cases import with_limit_labels
from boundary_model.results.schema import number, text
from boundary_model.results.units import money

_MOST_ROWS = 10
_CHANGE = "Change in cost, B less A ({unit})"
# The figures under "Other measures". Those with no label here have their schema's.
_MEASURES = {
    "dispatch_cost": "Market dispatch cost",
    "water_cost": "Of which water drawn from reservoirs",
    "consumer_surplus": "",
    "producer_surplus": "",
    "congestion_rent": "",
    "support_cost": "Support paid",
    "mean_price": "Mean market price",
    "negative_price_hours": "Hours of negative price",
    "bid_mwh": "",
    "offer_mwh": "",
    "renewable_lost_mwh": "",
    "curtailed_mwh": "Of which by the network",
    "market_curtailed_mwh": "Of which by the market",
    "shed_mwh": "",
    "spill_mwh": "",
    "co2_t": "",
    "losses_mwh": "",
}


def signed(amount: float, show: Callable[[float], str]) -> str:
    """+£5.0m or -£5.0m; a change that is too small to show has no sign."""
    size = show(abs(amount))
    return size if size == show(0) else f"{'+' if amount > 0 else '-'}{size}"


def _sides(figure: str) -> list[pl.Expr]:
    """A figure's three columns, named `a`, `b` and `change`."""
    return [pl.col(f"{figure}_{side}").alias(side) for side in SIDES]


class Comparison:
    """The pairs of runs in a stored comparison, or `only` some. Figures are means over those pairs."""

    def __init__(self, results: CompareResults, **only: Any) -> None:
        self.currency = results.currency
        self.money = partial(money, currency=self.currency)
        self.summary = results.summary.filter(True, **only)
        self._boundaries = results.boundaries.filter(True, **only)
        self._technologies = results.technologies.filter(True, **only)

    def mean(self, figure: str) -> dict[str, float]:
        """A figure of the summary, by side."""
        return self.summary.select(_sides(figure)).mean().row(0, named=True)

    def finding(self) -> str:
        cost = self.mean("constraint_cost")
        size = abs(cost["change"])
        what = "Constraint cost" if self.summary.height == 1 else "Mean constraint cost"
        if size < 0.5:
            return f"{what} is unchanged, at {self.money(cost['b'])}"
        share = f" ({size / cost['a']:.1%})" if cost["a"] >= 0.5 else ""
        verb = "rises" if cost["change"] > 0 else "falls"
        span = f"from {self.money(cost['a'])} to {self.money(cost['b'])}"
        return f"{what} {verb} by {self.money(size)}{share}, {span}"

    def changes(self, by: str) -> pl.DataFrame:
        """The `name` of each "boundary" or "technology", and its cost by side: largest change first."""
        runs = self.summary.height
        if by == "boundary":
            costs = with_limit_labels(self._boundaries).select(*_sides("constraint_cost"), name="label")
            remainder = {"name": "Unallocated", **self.mean("unallocated_cost")}
        else:
            costs = self._technologies.select(*_sides("cost"), name="technology")
            total = self.mean("constraint_cost")
            unpaid = {side: total[side] - float(costs[side].sum()) / runs for side in SIDES}
            remainder = {"name": "Shedding, spill and other", **unpaid}
        size = pl.col("change").abs()
        means = costs.group_by("name", maintain_order=True).agg(pl.col(SIDES).sum() / runs)
        ranked = means.filter(size >= 0.5).sort(size, descending=True, maintain_order=True)
        return with_rest(ranked, "name", _MOST_ROWS).vstack(pl.DataFrame([remainder]).filter(size >= 0.5))

    def runs(self) -> Table:
        """The cost of each pair of runs."""
        costs = self.summary.with_columns(_sides("constraint_cost"))
        names = [(key.capitalize(), partial(_pair_label, key)) for key in ("scenario", "year")]
        return self._cost_table(costs, *names)

    def table(self, by: str) -> Table:
        """The cost of each "boundary" or "technology" that changes."""
        return self._cost_table(self.changes(by), text("name", "", label=by.capitalize()))

    def _cost_table(self, costs: pl.DataFrame, *names: Shown) -> Table:
        sides = [number(side, "", "money", f"Cost in {side.upper()}") for side in "ab"]
        columns: list[Shown] = [*names, *sides, ("Change", lambda row: signed(row["change"], self.money))]
        return tabulate(CompareResults.summary, costs, columns, self.currency, text_columns=len(names))

    def measures(self) -> Table:
        """The summary's other figures, where either side has any."""
        labels = {name: label for name, label in _MEASURES.items() if f"{name}_a" in self.summary.columns}
        if "renewable_lost_mwh" not in labels:  # a comparison from the first release
            labels["curtailed_mwh"] = ""
        rows = []
        for name, label in labels.items():
            column = CompareResults.summary.columns[f"{name}_a"]
            show = partial(cell_text, column, currency=self.currency)
            mean = self.mean(name)
            if mean["a"] or mean["b"]:
                cells = (show(mean["a"]), show(mean["b"]), signed(mean["change"], show))
                rows.append((label or column.heading, *cells))
        return Table(("Measure", "A", "B", "Change"), rows)


def _pair_label(key: str, row: dict[str, Any]) -> str:
    """The "scenario" or the "year" of a pair of runs: one value, or A's to B's."""
    return str(row[key]) if row[key] == row[f"{key}_a"] else f"{row[f'{key}_a']} to {row[key]}"


def _pair_labels(row: dict[str, Any]) -> tuple[str, str]:
    return _pair_label("scenario", row), _pair_label("year", row)


def change_chart(compared: Comparison, by: str) -> Figure:
    """The change in the cost of each "boundary" or "technology"."""
    rows = compared.changes(by)
    labels = [signed(change, compared.money) for change in rows["change"]]
    scale = in_money(compared.currency)
    plot = plots.bars(rows["name"], {"Change": rows["change"]}, _CHANGE, scale=scale, labels=labels)
    plot["data"][0]["marker"]["color"] = [RED if change > 0 else BLUE for change in rows["change"]]
    return Figure(f"Change in cost by {by}", plot)


def year_chart(compared: Comparison) -> Figure:
    """The change in cost in each year, for each scenario."""
    scale = in_money(compared.currency)
    years = sorted(set(compared.summary["year"]))
    series: dict[str, list[float]] = {}
    for row in compared.summary.iter_rows(named=True):
        changes = series.setdefault(_pair_label("scenario", row), [float("nan")] * len(years))
        changes[years.index(row["year"])] = row["constraint_cost_change"]
    plot = plots.bars(years, series, _CHANGE, scale=scale, stacked=False, upright=True, category_title="Year")
    if len(series) == 1:
        plot["data"][0]["marker"]["color"] = [RED if change > 0 else BLUE for change in changes]
    return Figure("Change in cost by year", plot)


def differences_table(results: CompareResults) -> Table:
    return tabulate(CompareResults.differences, results.differences)


def page(results: CompareResults) -> Page:
    """The headline, the inputs that differ, and then the changes: over all pairs of runs, or in one."""
    whole = Comparison(results)
    manifest = results.manifest
    cost = whole.mean("constraint_cost")
    pairs = whole.summary.rows(named=True)
    over = f"mean of {len(pairs)} runs" if len(pairs) > 1 else ", ".join(_pair_labels(pairs[0]))
    figures = [("Change in constraint cost", signed(cost["change"], whole.money), over)]
    figures += [(side.upper(), whole.money(cost[side]), manifest[side]["name"]) for side in "ab"]
    differences = differences_table(results)
    same = Text("The two have the same settings, tracks and input files.")
    blocks: list[Block] = [Section("What differs in the inputs", [differences if differences.rows else same])]
    if len(pairs) == 1:
        blocks += _detail(results)
    else:
        views = [(("All", "mean"), _detail(results))]
        for row in pairs:
            pair = {key: row[key] for key in ("scenario", "year", "scenario_a", "year_a")}
            views.append((_pair_labels(row), _detail(results, **pair)))
        blocks.append(Section("By scenario and year", [year_chart(whole), whole.runs()]))
        blocks.append(Selector(["Scenario", "Year"], views))
    title = "Comparison of two results"
    return Page(title, whole.finding(), blocks, figures, manifest["notes"], lists_inputs=False)


def printout(results: CompareResults) -> Iterator[str | Table]:
    """The finding, the changes over all pairs of runs, and the inputs that differ."""
    compared = Comparison(results)
    yield Bold(compared.finding())
    yield from (compared.runs(), compared.table("boundary"), compared.table("technology"))
    yield from (compared.measures(), differences_table(results))
    if compared.summary.height > 1:
        yield f"\nBoundaries, technologies and measures are means over the {compared.summary.height} runs."


def _detail(results: CompareResults, **only: Any) -> Iterator[Block]:
    compared = Comparison(results, **only)
    for by in ("boundary", "technology"):
        blocks: list[Block] = [Text(f"No {by}'s cost changes.")]
        if rows := compared.changes(by).rows(named=True):
            largest = f"{rows[0]['name']}: {signed(rows[0]['change'], compared.money)}"
            both = SideBySide([change_chart(compared, by), compared.table(by)])
            blocks = [Text(f"The largest change is in {largest}."), both]
        yield Section(f"By {by}", blocks)
    yield Section("Other measures", [compared.measures()])
