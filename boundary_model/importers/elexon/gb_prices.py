"""GB power prices, as outturn: day-ahead, Elexon's market index, or the imbalance price."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal, unknown
from boundary_model.importers.common.choices import Choices
from boundary_model.importers.common.columns import find_column, open_table, read_each, total
from boundary_model.importers.common.hourly import (
    PERIOD_SETTINGS,
    TIME_HEADERS,
    by_hour,
    gaps_note,
    in_period,
    joined,
    row_times,
    span,
)
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.common.price_units import currency_in, price_unit
from boundary_model.tables import ReadOptions
from boundary_model.tables.files import named_columns
from boundary_model.tables.grid import Grid
from boundary_model.tables.headers import header_key
from boundary_model.tables.numbers import parse_numbers

SETTINGS = (*PERIOD_SETTINGS, "column", "exchange_rate")

_UNIT = r"((£|€|gbp|eur)(per)?(mwh)?)?"
# In order of likeness to the model's market price.
_PRICES = ("dayaheadprice", "marketindexprice", "price", "systemsellprice", "(system|imbalance)price")


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """`prices.csv`, in pounds per MWh."""
    left_out, read = list[str](), list[str]()

    def read_file(path: Path) -> pl.DataFrame:
        grid = open_table(
            path, options, findings, "|".join((TIME_HEADERS, *(name + _UNIT for name in _PRICES)))
        )
        index = _price_column(grid, choices)
        hourly = by_hour(_prices(grid, index, choices, findings, left_out), path, findings).drop_nulls()
        if hourly.is_empty():
            raise refusal(path, "there is no price in this column", column=grid.header(index))
        mean = total(hourly["price"]) / hourly.height
        read.append(
            f"{path.name}: {grid.header(index)}, {hourly.height:,} hours, {span(hourly)}; mean {mean:.1f}"
        )
        return hourly

    prices = in_period(joined(read_each(files, findings, read_file), files, findings), choices, left_out)
    return Imported({"prices.csv": prices}, tuple(read), tuple(left_out), notes=tuple(gaps_note(prices)))


def _price_column(grid: Grid, choices: Choices) -> int:
    chosen = choices.text("column")
    keys = [header_key(header) for header in grid.headers or ()]
    if chosen and header_key(chosen) not in keys:
        raise refusal(grid.path, unknown("column", chosen, grid.headers or ()))
    if chosen:
        return keys.index(header_key(chosen))
    for name in _PRICES:
        if (index := find_column(grid, name + _UNIT)) is not None:
            return index
    raise refusal(grid.path, "no column is known as a price per MWh; name one with --set column=NAME")


def _prices(
    grid: Grid, index: int, choices: Choices, findings: Findings, left_out: list[str]
) -> pl.DataFrame:
    header, rate = grid.header(index), choices.number("exchange_rate", 1e-6, 1e6)
    unit, cells = price_unit(header), grid.columns[index].head(50).drop_nulls().cast(pl.String)
    if unit and unit.per != "MWh":
        raise refusal(grid.path, f"a power price cannot be in {unit.text}", column=header)
    currency = unit.currency if unit else currency_in(header) or currency_in(" ".join(cells))
    if currency in (None, "GBP"):
        rate = 1.0
    elif rate is None:
        how = f"give pounds per {currency} with --set exchange_rate=0.85, or 1 if they are really pounds"
        raise refusal(grid.path, f"the prices are marked as {currency}; {how}", column=header)
    else:
        findings.note(grid.path, f"prices marked as {currency} were multiplied by {rate:g}")
    if unit and unit.factor != 1:
        rate *= unit.factor
        findings.note(grid.path, f"'{header}' was converted from {unit.text} to GBP/MWh")
    if currency is None:
        findings.note(grid.path, f"'{header}' states no unit, and was read as GBP/MWh")
    others = named_columns(grid, findings, (index,)).values()
    left_out.extend(
        f"{grid.path.name}: {other}, because one price is taken; --set column=NAME chooses it"
        for other in others
        if "price" in other.lower()
    )
    volume = find_column(grid, "(marketindex)?volume(mwh)?")
    numbers = parse_numbers(grid, [index] if volume is None else [index, volume], findings)
    rows = pl.DataFrame({"time": row_times(grid, findings), "price": numbers[index] * rate})
    if volume is None:
        return rows
    # The index has a row for each exchange, with a price of 0 where nothing was traded.
    traded = rows.with_columns(mwh=numbers[volume]).drop_nulls().filter(pl.col("mwh") > 0)
    if idle := rows.height - traded.height:
        left_out.append(f"{grid.path.name}: {idle:,} rows, because nothing was traded in them")
    return traded.group_by("time").agg(price=pl.col("price").dot("mwh") / pl.sum("mwh"))
