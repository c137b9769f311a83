"""Daily gas, oil and carbon prices."""

from pathlib import Path

import polars as pl

from bench.history.draft import Draft
from boundary_model import import_file
from boundary_model.importers.desnz.fuel_prices import CO2_T_PER_MWH

_CARBON_SUPPORT = 18.0  # pounds a tonne, since April 2016
_POUNDS_PER_EURO = 0.86  # yearly means were 0.85 to 0.89
_UK_ETS_YEAR = 2021


def add_fuel(draft: Draft, data: Path) -> None:
    period = draft.period
    files = ("marginal_cost_data.xlsx", "gas_sap_daily.csv", "carbon_futures_daily.csv")
    settings = {"unit": {"gas": "p/kWh", "carbon": "EUR/t"}, "exchange_rate": _POUNDS_PER_EURO}
    daily = import_file("fuel-prices", [data / "prices" / file for file in files], settings=settings)
    for fuel in ("gas", "oil", "carbon"):
        series = daily.details["daily"].filter(fuel=fuel)
        by_hour = period.days.to_frame().join(series, "date", how="left", maintain_order="left")
        rate = pl.when(currency="EUR").then(_POUNDS_PER_EURO).otherwise(1)
        price = period.hold(by_hour.select((pl.col("price") * rate).alias(f"{fuel} price")).to_series())
        level, profile = draft.shaped(
            f"{fuel}_price", price.to_numpy() + _CARBON_SUPPORT * (fuel == "carbon")
        )
        draft.add("fuel", fuel=fuel, price=level, co2_t_per_mwh=CO2_T_PER_MWH.get(fuel), profile=profile)
    period.report("UK allowance price", (period.days.dt.year() >= _UK_ETS_YEAR).to_numpy(), "the EU price")
