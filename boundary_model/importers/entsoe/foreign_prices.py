"""Hourly day-ahead prices abroad: a column for each country, or Ember's row for each country and hour."""

import re
from itertools import chain
from pathlib import Path
from typing import Annotated

import polars as pl
from pydantic import AfterValidator, Field

from boundary_model.faults import refusal
from boundary_model.importers.common.columns import columns_by_key, listed, total
from boundary_model.importers.common.hourly import (
    TIME_HEADERS,
    by_hour,
    case_file,
    filled,
    joined,
    long_series,
    span,
    wide_series,
)
from boundary_model.importers.common.import_job import Imported, ImportJob
from boundary_model.importers.common.markets import market_of
from boundary_model.importers.common.price_units import currency_in
from boundary_model.importers.common.settings import MarketSettings, Name, ProfileSettings, bad_setting
from boundary_model.tables.files import named_columns
from boundary_model.tables.grid import CellGrid
from boundary_model.tables.headers import header_key
from boundary_model.tables.names import label_key


def _currency_code(text: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", text):
        raise ValueError("it is not a code such as EUR")
    return text.upper()


class ForeignPriceSettings(MarketSettings, ProfileSettings):
    """The settings of `foreign-prices`."""

    currency: Annotated[Name, AfterValidator(_currency_code)] | None = Field(
        None, description="A code such as `EUR`. Needed if neither the headers nor the file's name state it."
    )


def convert(job: ImportJob[ForeignPriceSettings]) -> Imported:
    """A market track and its profiles. `details["hourly"]` has the prices as published, with their gaps."""
    currencies, countries, frames = zip(*job.each_file(_read_file), strict=True)
    if len(set(currencies)) > 1:
        raise refusal(
            "import", f"the files are in {' and '.join(sorted(set(currencies)))}; import them apart"
        )
    job.note_unmatched("markets", job.settings.markets, "country", list(map(_bare, chain(*countries))))
    hourly = joined(job, frames)
    track = []
    profiles = [hourly["time"]]
    for prices in hourly.drop("time"):
        if not prices.count():
            job.left_out.append(f"{prices.name}, because it has no price in the period")
            continue
        mean = total(prices.drop_nulls()) / prices.count()
        # A profile multiplies the price, so a mean near or below zero cannot serve as the level.
        level = round(mean, 2) if mean >= 1 else 1.0
        profiles.append((filled(prices, mean, "the mean", job.notes) / level).alias(f"price_{prices.name}"))
        track.append((prices.name, hourly["time"][0].year, level, profiles[-1].name, currencies[0]))
    if not track:
        raise bad_setting("start", "no market has a price in that period")
    columns = ("market", "year", "price", "profile", "currency")
    tables = {
        job.settings.track_file("markets", "history"): pl.DataFrame(track, columns, orient="row"),
        case_file(job.settings, hourly["time"], "foreign_prices"): pl.DataFrame(profiles),
    }
    return job.result(tables, hourly=hourly)


def _read_file(job: ImportJob[ForeignPriceSettings], path: Path) -> tuple[str, list[str], pl.DataFrame]:
    """One file's currency, its countries, and its hourly prices with a column for each market."""
    grid = job.open(path, f"{TIME_HEADERS}|country")
    currency = _currency(grid, job.settings.currency)
    if (index := grid.find("country")) is None:
        headers = named_columns(grid).values()
        countries = [text for text in headers if not re.fullmatch(TIME_HEADERS, header_key(text))]
        columns = columns_by_key(grid, _markets(job, countries, path).get, "the market {}")
        prices = wide_series(grid, columns)
    else:
        countries = grid.columns[index].cast(pl.String).drop_nulls().unique().sort().to_list()
        prices = _long(job, grid, index, countries)
    hourly = by_hour(prices, path, job.findings)
    job.read.append(
        f"{path.name}: {listed(hourly.drop('time').columns, 40)} in {currency}/MWh, {span(hourly)}"
    )
    return currency, countries, hourly


def _currency(grid: CellGrid, chosen: str | None) -> str:
    """The currency that was chosen, else the one in the headers or cells, else the one in the file's name."""
    cells = (cell for column in grid.columns for cell in column.head(5).drop_nulls().cast(pl.String))
    marked = {currency for text in (*(grid.headers or ()), *cells) if (currency := currency_in(text))}
    if len(marked) > 1:
        raise refusal(grid.path, f"the prices are in both {' and '.join(sorted(marked))}; one is wanted")
    if chosen and marked - {chosen}:
        grid.note(f"the file says {marked.pop()}, but was read as {chosen}, as asked")
    if chosen or marked:
        return chosen or marked.pop()
    if named := currency_in(grid.path.name):
        grid.note(f"the currency is {named}, by the file's name; --set currency=EUR overrides it")
        return named
    raise refusal(grid.path, "nothing states the currency; give it with --set currency=EUR")


def _markets(job: ImportJob[MarketSettings], names: list[str], path: Path) -> dict[str, str]:
    """The market of each of a file's countries that has one."""
    found = {name: market_of(_bare(name), job.settings) for name in names}
    markets = {name: market for name, market in found.items() if market}
    how = "--set 'markets={NAME: MARKET}' gives one"
    if not markets:
        raise refusal(path, f"no market is known for any of {listed(names)}; {how}")
    others = [name for name in names if name not in markets]
    job.leave_out(others, f"no market is known for them; {how}", path=path)
    return markets


def _bare(country: str) -> str:
    """A country's name without the unit or the bidding zone that follows it in brackets."""
    return re.sub(r" ?\(.*\)", "", country)


def _long(job: ImportJob[MarketSettings], grid: CellGrid, country: int, names: list[str]) -> pl.DataFrame:
    """The prices of a table with a row for each country and time. `names` are those in its column."""
    price = grid.find("price.*")
    if price is None:
        raise refusal(grid.path, "the column Price is missing beside Country")
    if not names:
        raise refusal(grid.path, "blank in every row", column=grid.header(country))
    markets = _markets(job, names, grid.path)
    for market in sorted(set(markets.values())):
        own = [name for name in markets if markets[name] == market]
        if len(set(map(label_key, own))) > 1:
            message = f"the market {market} is given twice, as {listed(own)}; keep the rows of one"
            grid.fault(message, column=grid.header(country))
    return long_series(grid, country, price, markets.get)
