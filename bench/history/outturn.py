"""What a back-cast is judged against. None of it but generation reaches the study."""

from pathlib import Path

import polars as pl

from bench.history.period import Period
from boundary_model import import_file
from boundary_model.tables import write_table

_LINKS = (
    "IFA",
    "IFA2",
    "ElecLink",
    "BritNed",
    "Nemo Link",
    "North Sea Link",
    "Viking Link",
    "Moyle",
    "East West",
    "Greenlink",
)
_FUELS = ("ccgt", "ocgt", "oil", "coal", "nuclear", "biomass", "hydro", "pumped_storage", "other")


def write_outturn(data: Path, period: Period, metered: pl.DataFrame, folder: Path) -> None:
    """Only tables that have something in the period are written."""
    generation = metered.select(
        period.time,
        *_FUELS,
        "wind",
        "embedded_wind",
        "embedded_solar",
        # The study takes exports as demand.
        imports=pl.sum_horizontal(pl.col(_LINKS).clip(lower_bound=0)),
    )
    tables = {"generation.csv": generation.filter(period.chosen), "prices.csv": _prices(data, period)}
    files = [file for stem in ("constraint_breakdown", "thermal_constraint") for file in _named(data, stem)]
    for name, table in import_file("constraint-costs", files).tables.items() if files else ():
        tables[name] = table.filter(pl.col("date").is_between(period.start, period.end))
    for name, table in tables.items():
        if table.height:
            write_table(table, folder / name)


def _named(data: Path, stem: str) -> list[Path]:
    return sorted((data / "outturn").glob(f"{stem}*"))


def _prices(data: Path, period: Period) -> pl.DataFrame:
    def read(*files: Path) -> pl.Series:
        # The file for 2020 is marked as euros, but its level is that of the imbalance price in pounds.
        prices = import_file("gb-prices", files, settings={"exchange_rate": 1}).tables["prices.csv"]
        return period.aligned(prices)["price"].alias("outturn price")

    folder = data / "prices"
    traded = read(
        folder / "gb_day_ahead_2015_2020.parquet",
        *sorted(folder.glob("electric_insights_*")),
        folder / "MID_2024.csv",
    )
    price = period.fill(traded, read(*sorted(folder.glob("system_price_*"))), "the imbalance price")
    return pl.DataFrame({"time": period.time, "price": price}).filter(period.chosen).drop_nulls()
