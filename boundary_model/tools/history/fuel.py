"""Daily gas, oil and carbon prices."""

from datetime import date

import polars as pl

from boundary_model.tools.history.data_folder import DataFolder
from boundary_model.tools.history.draft import Draft
from boundary_model.tools.history.period import Period, gap_hours

POUNDS_PER_EURO = 0.86  # yearly means were 0.85 to 0.89 from 2020 to 2025

_GAS = ("prices/gas_sap",)
_FILES = ("prices/marginal_cost_data", *_GAS, "prices/carbon_futures")
_LONGEST_GAS_GAP_HOURS = 31 * 24
_CARBON_SUPPORT = 18.0  # pounds a tonne, since April 2016
# Approximate means of the UK allowance price in each quarter, in pounds a tonne. Trading began in May 2021.
_UK_ALLOWANCE = {
    2021: (None, 48, 50, 65),
    2022: (78, 80, 83, 74),
    2023: (74, 59, 43, 39),
    2024: (35, 40, 41, 37),
    2025: (41, 49, 52, 58),
}


def add_fuel(draft: Draft, data: DataFolder) -> None:
    """The GB study's fuels, with the real prices of those that the data has."""
    period = draft.period
    settings = {"unit": {"gas": "p/kWh", "carbon": "EUR/t"}, "exchange_rate": POUNDS_PER_EURO}
    if (imported := data.read("fuel-prices", _FILES, settings)) is None:
        raise data.lacks(_GAS, "gas price")
    in_pounds = pl.col("price") * pl.when(currency="EUR").then(POUNDS_PER_EURO).otherwise(1)
    daily = imported.details["daily"].select("fuel", "date", price=in_pounds)
    for row in draft.today.tracks["fuel"]:
        fuel = row["fuel"]
        price = period.by_hour(daily.filter(fuel=fuel))["price"].alias(f"{fuel} price")
        if fuel == "gas":
            missing = (gap_hours(price) > _LONGEST_GAS_GAP_HOURS) | (price.count() == 0)
            if len(days := period.days.filter(missing & pl.Series(period.chosen))):
                raise data.lacks(_GAS, f"gas price from {days[0]} to {days[-1]}")
        if fuel == "carbon":
            price = _carbon_price(price, period)
        if price.count():
            level, profile = draft.shaped(f"price_{fuel}", period.hold(price).to_numpy())
            draft.add("fuel", row, price=level, profile=profile)
        else:
            draft.add("fuel", row)
            if any(plant["fuel"] == fuel for plant in draft.today.tracks["plants"]) or fuel == "carbon":
                period.report(price.name, "the GB study's")


def _carbon_price(eu_price: pl.Series, period: Period) -> pl.Series:
    """The UK allowance price where it is known, else the EU's, with Carbon Price Support on top."""
    quarters = {
        date(year, 3 * quarter + 1, 1): price
        for year, prices in _UK_ALLOWANCE.items()
        for quarter, price in enumerate(prices)
    }
    uk_price = period.days.dt.truncate("1q").replace_strict(quarters, default=None, return_dtype=pl.Float64)
    period.report(eu_price.name, "the quarter's approximate UK price", uk_price.is_not_null().to_numpy())
    later = (period.days.dt.year() > max(_UK_ALLOWANCE)) & eu_price.is_not_null()
    period.report(eu_price.name, "the EU price", later.to_numpy())
    return (uk_price.fill_null(eu_price) + _CARBON_SUPPORT).alias(eu_price.name)
