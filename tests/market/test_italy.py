"""A real market coupling: Italy's day-ahead market of April 2025, from GME's bids and published prices."""

import numpy as np
import polars as pl
import pytest

from boundary_model.market import clear_market
from boundary_model.system import (
    Areas,
    BidOfferTerms,
    Clock,
    Limits,
    Links,
    Plants,
    Settings,
    Stores,
    System,
    Transfers,
)

ITALY = ["CALA", "CNOR", "CSUD", "NORD", "SARD", "SICI", "SUD"]
UNLIMITED_MW = 50_000


def coupling(zones, bids, capacities, prices):
    """Each zone is an area. A foreign one buys and sells any amount at its published price.

    A plant is the n-th step of one side of a zone's curve, so its size and price change by the hour.
    """
    edges = capacities.filter(pl.col("from_zone").is_in(zones) | pl.col("to_zone").is_in(zones))
    foreign = sorted({*edges["from_zone"], *edges["to_zone"]} - set(zones))
    everywhere, hours = [*zones, *foreign], bids["hour"].max() + 1
    abroad = prices.filter(pl.col("zone").is_in(foreign)).with_columns(mw=float(UNLIMITED_MW))
    columns = ["hour", "zone", "side", "price", "mw"]
    sides = [abroad.with_columns(side=pl.lit(side)).select(columns) for side in ("supply", "demand")]
    steps = pl.concat([bids.select(columns), *sides], how="vertical_relaxed")
    steps = steps.with_columns(step=pl.int_range(pl.len()).over("hour", "zone", "side"))
    units = steps.select("zone", "side", "step").unique(maintain_order=True).with_row_index("unit")
    steps = steps.join(units, on=["zone", "side", "step"])
    size_mw, price = np.zeros((2, hours, units.height))
    size_mw[steps["hour"], steps["unit"]], price[steps["hour"], steps["unit"]] = steps["mw"], steps["price"]
    buys, nothing = (units["side"] == "demand").to_numpy(), np.zeros(units.height)

    def index(names):
        return np.array([everywhere.index(name) for name in names])

    plants = Plants(
        names=tuple(map(str, units["unit"])),
        zone=index(units["zone"]),
        technology=tuple(units["side"]),
        renewable=nothing > 0,
        is_demand=buys,
        capacity_mw=size_mw.max(axis=0),
        co2_t_per_mwh=nothing,
        terms=BidOfferTerms(nothing + 1, nothing + 1, nothing, nothing),
        available_mw=size_mw * ~buys,
        must_run_mw=-size_mw * buys,
        srmc=price,
        withheld_mwh=nothing,
    )
    edges = edges.sort("hour", "from_zone", "to_zone")
    ends = edges.filter(hour=0)
    transfers = Transfers(
        tuple(ends["from_zone"] + "-" + ends["to_zone"]),
        index(ends["to_zone"]),
        index(ends["from_zone"]),
        np.zeros(ends.height),
        *(edges[name].to_numpy().astype(float).reshape(hours, -1) for name in ("least_mw", "most_mw")),
    )
    each = np.arange(len(everywhere))
    return System(
        settings=Settings(),
        clock=Clock(np.datetime64("2025-03-31T22"), hours),
        zones=tuple(everywhere),
        demand_mw=np.zeros((hours, len(each))),
        plants=plants,
        links=Links.none(hours),
        stores=Stores.none(),
        limits=Limits.none(hours, len(each)),
        areas=Areas(tuple(everywhere), each, each, each < len(zones)),
        transfers=transfers,
    )


def frame(columns, *rows):
    return pl.DataFrame(rows, schema=columns.split(), orient="row")


def test_two_zones_and_a_neighbour_by_arithmetic():
    curves = [("N", "supply", 10, 300), ("N", "supply", 90, 500), ("N", "demand", 3000, 100)]
    curves += [("S", "supply", 60, 100), ("S", "demand", 3000, 120), ("S", "demand", 75, 100)]
    bids = frame("hour zone side price mw", *((hour, *step) for hour in range(3) for step in curves))
    inside = [(hour, "N", "S", -50, most) for hour, most in enumerate([50, 500, 500])]
    border = [(hour, "X", "N", -most, most) for hour, most in enumerate([20, 20, 500])]
    capacities = frame("hour from_zone to_zone least_mw most_mw", *inside, *border)
    prices = frame("hour zone price", (0, "X", 40), (1, "X", 70), (2, "X", 40))
    market = clear_market(coupling(["N", "S"], bids, capacities, prices))
    # Hour 0: the south has 150 MW for bids of 220, so its second bid is marginal; the north sells 170 of 300.
    # Hour 1: 320 of demand and 20 of export use 40 MW of the southern plant.
    # Hour 2: the last 20 MW come over an open border.
    assert market.area_price[:, :2] == pytest.approx(np.array([[10, 75], [60, 60], [40, 40]]))


def test_italy_clears_to_its_published_prices(gb_data):
    folder = gb_data.parent / "flow_based" / "italy_ntc_2025-04"
    if not folder.is_dir():
        pytest.skip("the Italian market data is absent")
    names = {
        "price_eur_per_mwh": "price",
        "quantity_mwh": "mw",
        "min_flow_mwh": "least_mw",
        "max_flow_mwh": "most_mw",
    }
    bids, capacities, prices = (
        pl.read_csv(folder / f"{name}.csv.gz")
        .rename(names, strict=False)
        .with_columns(hour=pl.col("timestamp").rank("dense").cast(pl.Int64) - 1)
        for name in ("bid-curves", "transfer-capacities", "published-prices")
    )
    market = clear_market(coupling(ITALY, bids, capacities, prices))
    published = prices.pivot("zone", index="hour", values="price").sort("hour").select(ITALY).to_numpy()
    assert published.size == 5040
    assert (np.abs(market.area_price[:, : len(ITALY)] - published) < 1e-4).sum() == 5040
