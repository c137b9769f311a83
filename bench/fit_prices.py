"""Fit the GB study's price terms to real prices, and print them.

python bench/fit_prices.py foreign DATA    each market's `fuel_share`, and the shape of its price
"""

import argparse
from pathlib import Path

import numpy as np
import polars as pl

from boundary_model import import_file
from boundary_model.importers.desnz.fuel_prices import CO2_T_PER_MWH
from boundary_model.study.locate import bundled_study

MARKETS = {
    "FR": "France",
    "BE": "Belgium",
    "NL": "Netherlands",
    "DE": "Germany",
    "DK": "Denmark",
    "NO": "Norway",
    "IE": "Ireland",
}
YEARS = range(2019, 2025)
# GB's gas then lay far below the continent's, and France and Norway were short of nuclear output and water.
CRISIS_YEAR = 2022
POUNDS_PER_EURO = 0.86
CARBON_SUPPORT = 18.0  # pounds a tonne. The study's carbon price includes it
STATED_COST = 43.2  # pounds a MWh of gas with its carbon, in the study's first year


def gas_cost(prices: Path) -> pl.DataFrame:
    """Each day's cost of a MWh of gas with its carbon, in pounds."""
    files = ("marginal_cost_data.xlsx", "gas_sap_daily.csv", "carbon_futures_daily.csv")
    settings = {"unit": {"gas": "p/kWh", "carbon": "EUR/t"}, "exchange_rate": POUNDS_PER_EURO}
    daily = import_file("fuel-prices", [prices / file for file in files], settings=settings).details["daily"]
    carbon = pl.col("carbon") * POUNDS_PER_EURO + CARBON_SUPPORT
    wide = daily.pivot("fuel", index="date", values="price").sort("date").fill_null(strategy="forward")
    return wide.select("date", cost=pl.col("gas") + carbon * CO2_T_PER_MWH["gas"])


def fuel_share(months: pl.DataFrame) -> tuple[float, float]:
    """The share of the price that moves with the cost, by a line through monthly means; and the correlation.

    Errors grow with the cost, so each is divided by it.
    """
    cost, price = months["cost"].to_numpy(), months["price"].to_numpy()
    slope, rest = np.polyfit(cost, price, 1, w=1 / cost)
    return slope * STATED_COST / (rest + slope * STATED_COST), np.corrcoef(cost, price)[0, 1]


def shape(price: np.ndarray) -> tuple[float, float]:
    """The mean daily spread over the mean price, and the share of hours below zero, in whole days."""
    days = price[: len(price) // 24 * 24].reshape(-1, 24)
    days = days[np.isfinite(days).all(axis=1)]
    return np.ptp(days, axis=1).mean() / days.mean(), (days < 0).mean()


def foreign(data: Path) -> None:
    prices = data / "prices"
    columns = ["country", "code", "date", "price"]
    daily = pl.read_csv(
        prices / "ember_daily_day_ahead_eur.csv.gz", new_columns=columns, try_parse_dates=True
    )
    daily = daily.join(gas_cost(prices), "date").filter(pl.col("date").dt.year().is_in(YEARS))
    months = daily.group_by("country", pl.col("date").dt.truncate("1mo")).agg(pl.mean("price", "cost"))
    real = pl.read_csv(prices / "europe_day_ahead_prices_GBP.csv", infer_schema_length=None)
    real = real.filter(pl.col("Datetime (UTC)") >= str(CRISIS_YEAR + 1))
    files = sorted(bundled_study().glob("case_collections/synthetic_*/profiles.parquet"))
    drawn = pl.concat(pl.read_parquet(file, columns=[f"price_{name}" for name in MARKETS]) for file in files)
    print(
        f"| Market | Share | Correlation | Share with {CRISIS_YEAR} "
        "| Daily spread ÷ mean: real, synthetic | Negative hours: real, synthetic |"
    )
    for market, country in MARKETS.items():
        own = months.filter(country=country)
        share, correlation = fuel_share(own.filter(pl.col("date").dt.year() != CRISIS_YEAR))
        spreads, negative = zip(
            shape(real[country].to_numpy()), shape(drawn[f"price_{market}"].to_numpy()), strict=True
        )
        print(
            f"| {country} | {share:.2f} | {correlation:.2f} | {fuel_share(own)[0]:.2f} "
            f"| {spreads[0]:.2f}, {spreads[1]:.2f} | {negative[0]:.1%}, {negative[1]:.1%} |"
        )


def main() -> None:
    fits = {"foreign": foreign}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("fit", choices=fits)
    parser.add_argument("data", type=Path, help="the published GB data, or its parent")
    arguments = parser.parse_args()
    data = arguments.data
    fits[arguments.fit](data / "gb" if (data / "gb").is_dir() else data)


if __name__ == "__main__":
    main()
