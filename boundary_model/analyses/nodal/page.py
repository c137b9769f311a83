"""The page of `nodal`, and the map of a grid. The terminal shows its tables too."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path

from boundary_model.report import Block, Figure, Headline, Notice, Page, Section, Selector, Table, plots
from boundary_model.report.blocks import Plot
from boundary_model.report.maps import Link, Marker, colour_key, point_map
from boundary_model.report.provenance import inputs_section
from boundary_model.report.style import BLUE, GREEN, GREY, HEAT, INK, counted, shade
from boundary_model.results import Results
from boundary_model.results.units import currency_sign, energy, money, price

_MOST_LABELLED = 30
_LANDMARKS = 50


class GridMap:
    def __init__(self, results: Results) -> None:
        self._branches, buses = results.branches, results.buses
        located = not buses["latitude"].null_count() and not buses["longitude"].null_count()
        places = buses.select("longitude", "latitude").to_numpy() if located else self._sketch(buses["bus"])
        self._places = dict(zip(buses["bus"], places.tolist(), strict=True))
        self.note = "" if located else " Buses have no coordinates, so they are placed by their connections."

    def marker(self, bus: str, colour: str, hover: str, group: str = "") -> Marker:
        longitude, latitude = self._places[bus]
        size = 14 if len(self._places) <= _MOST_LABELLED else 9 if len(self._places) < 200 else 5
        return Marker(bus, longitude, latitude, colour, size, hover, group)

    def plot(self, markers: Sequence[Marker], hours: Mapping[str, float], what: str) -> Plot:
        """Branches are drawn heavier by their `hours`."""
        links, most = [], max(hours.values(), default=0)
        for branch, start, end, hvdc in self._branches.select("branch", "from_bus", "to_bus", "hvdc").rows():
            if hvdc:
                links.append(Link(start, end, GREEN, 1.5, branch, "HVDC"))
            elif count := hours.get(branch):
                hover = f"{branch}: {what.lower()} for {counted(count, 'hour')}"
                links.append(Link(start, end, INK, 2 + round(4 * count / most), hover, what))
            else:
                links.append(Link(start, end, GREY))
        return point_map(markers, links, labelled=len(markers) <= _MOST_LABELLED)

    def _sketch(self, buses: pl.Series) -> np.ndarray:
        """Places near (0, 0): the largest connected part in the middle, and any others in rows below it."""
        index = {bus: position for position, bus in enumerate(buses)}
        ends = [[index[bus] for bus in self._branches[end]] for end in ("from_bus", "to_bus")]
        joined = sparse.csr_matrix((np.ones(len(ends[0])), ends), shape=(len(index),) * 2)
        part = connected_components(joined, directed=False)[1]
        largest, *others = np.argsort(-np.bincount(part), kind="stable")
        places = np.zeros((len(index), 2))
        for number in (largest, *others):
            inside = np.flatnonzero(part == number)
            places[inside] = _by_distance(joined[inside][:, inside])
        across = max(int(np.ceil(2 * np.sqrt(len(others)))), 2)
        width = 2 / across
        for position, number in enumerate(others):
            row, column = divmod(position, across)
            centre = (column + 0.5) * width - 1, -1.1 - (row + 0.5) * width
            places[part == number] = places[part == number] * width / 3 + centre
        return places


def _by_distance(joined: sparse.csr_matrix) -> np.ndarray:
    """Places within 1 of (0, 0) that keep the number of branches between joined buses, as a plane can."""
    count = joined.shape[0]
    if count == 1:
        return np.zeros((1, 2))
    landmarks = np.arange(0, count, 1 + count // _LANDMARKS)
    squares = shortest_path(joined, directed=False, unweighted=True, indices=landmarks).T ** 2
    squares = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    places = np.linalg.svd(np.column_stack([squares, np.zeros(count)]), full_matrices=False)[0][:, :2]
    # Buses that have the same neighbours would lie on top of each other.
    return places / np.abs(places).max() + np.random.default_rng(0).normal(0, 0.015, places.shape)


def grid_notices(manifest: Mapping[str, Any]) -> Notice:
    invented = ["This is the bundled example. Its grid, firms and weather are invented."]
    return Notice(invented * manifest["synthetic"] + manifest["warnings"])


def summary_table(results: Results) -> Table:
    currency = results.manifest["currency"]
    rows = [
        (
            row["climate_year"],
            f"{row['hours']:,}",
            f"{currency_sign(currency)}{row['dispatch_cost']:,.2f}",
            price(row["mean_price"], currency),
            money(row["congestion_rent"], currency),
            f"{row['hours_congested']:,}",
            energy(row["shed_mwh"]),
        )
        for row in results.summary.iter_rows(named=True)
    ]
    headers = "Hours", "Dispatch cost", "Mean price", "Congestion rent", "Hours congested", "Shed"
    return Table(("Climate year", *headers), rows)


def limits_table(results: Results, year: str, most: int) -> Table:
    currency = results.manifest["currency"]
    rows = [
        (
            *(row["branch"], row["outage"] or "", row["direction"]),
            *(f"{row['limit_mw']:,.0f}", f"{row['hours_binding']:,}", money(row["value_per_mw"], currency)),
        )
        for row in results.shadow_prices.filter(climate_year=year).head(most).iter_rows(named=True)
    ]
    headers = "Branch", "After losing", "Direction", "Limit (MW)", "Hours binding", "Worth of 1 MW more"
    return Table(headers, rows, 3, f"The dearest limits in {year}")


def page(results: Results) -> Page:
    manifest, summary, grid_map = results.manifest, results.summary, GridMap(results)
    currency = manifest["currency"]
    secure = (
        f"secure against {counted(manifest['outages'], 'outage')}" if manifest["outages"] else "without N-1"
    )
    figures = [
        ("Dispatch cost", money(summary["dispatch_cost"].to_numpy().mean(), currency), secure),
        ("Congestion rent", money(summary["congestion_rent"].to_numpy().mean(), currency)),
        ("Hours congested", f"{summary['hours_congested'].sum():,} of {summary['hours'].sum():,}"),
    ]
    views = (([year], _view(results, grid_map, year)) for year in summary["climate_year"])
    blocks: list[Block] = [
        Headline(figures),
        grid_notices(manifest),
        Section("Prices and limits", [Selector(["Climate year"], views)]),
        Section("Totals", [summary_table(results)]),
        inputs_section(manifest),
    ]
    return Page("Nodal dispatch", _finding(results), blocks)


def _finding(results: Results) -> str:
    means = results.prices["mean_price"].drop_nulls().to_numpy()
    if not len(means):
        return "No bus has a price, since none has any generation or demand"
    low, high = (price(mean, results.manifest["currency"]) for mean in (means.min(), means.max()))
    return f"Buses' mean prices run from {low} to {high}"


def _view(results: Results, grid_map: GridMap, year: str) -> list[Block]:
    currency = results.manifest["currency"]
    means = dict(results.prices.filter(climate_year=year).select("bus", "mean_price").rows())
    priced = {bus: mean for bus, mean in means.items() if mean is not None}
    low, high = np.percentile(list(priced.values()) or [0], [2, 98]).tolist()
    high = max(high, low + 0.01)
    unit = f"{currency_sign(currency)}/MWh"
    markers = [
        grid_map.marker(bus, shade(HEAT, (mean - low) / (high - low)), f"{bus}: {price(mean, currency)}")
        for bus, mean in priced.items()
    ]
    markers += [grid_map.marker(bus, GREY, f"{bus}: no price") for bus in means if bus not in priced]
    empty = " Grey buses are joined to no generation or demand, so have no price." * (
        len(priced) < len(means)
    )
    binding = dict(results.flows.filter(climate_year=year).select("branch", "hours_binding").rows())
    plot = grid_map.plot(markers, binding, "Binding")
    plot["data"].append(colour_key(f"Mean price ({unit})", HEAT, low, high))
    blocks: list[Block] = [
        Figure("Mean price at each bus", plot, f"Heavier branches bind longer.{empty}{grid_map.note}")
    ]
    days = (
        results.hourly("prices", climate_year=year)
        .group_by("time", maintain_order=True)
        .agg(Highest=pl.col("price").max(), Median=pl.col("price").median(), Lowest=pl.col("price").min())
    )
    if by_day := days.height > 24 * 31:
        days = days.group_by(pl.col("time").dt.date(), maintain_order=True).mean()
    if days.height > 1:
        series = {name: days[name] for name in ("Highest", "Median", "Lowest")}
        lines = plots.lines(
            days["time"].to_list(), series, "", unit, colours=(HEAT[2], INK, BLUE), dashes=["solid"]
        )
        blocks.append(Figure("Prices across the buses", lines, "Daily means." * by_day))
    limits = limits_table(results, year, 20)
    return [*blocks, limits] if limits.rows else blocks
