"""Hourly day-ahead prices abroad: a column for each country, or Ember's row for each country and hour."""

import re
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices, wrong
from boundary_model.importers.common.columns import (
    find_column,
    listed,
    open_table,
    read_each,
    require_values,
    total,
)
from boundary_model.importers.common.hourly import (
    PROFILE_SETTINGS,
    TIME_HEADERS,
    by_hour,
    case_file,
    filled,
    in_period,
    joined,
    row_times,
    span,
)
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.common.markets import market_of
from boundary_model.importers.common.price_units import currency_in
from boundary_model.tables import ReadOptions, name_key
from boundary_model.tables.files import named_columns
from boundary_model.tables.grid import Grid
from boundary_model.tables.headers import header_key
from boundary_model.tables.numbers import parse_numbers

SETTINGS = (*PROFILE_SETTINGS, "currency", "markets")


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """A market track and its profiles. `details["hourly"]` has the prices as published, with their gaps."""
    left_out, notes, currencies = list[str](), list[str](), set[str]()

    def read_file(path: Path) -> pl.DataFrame:
        grid = open_table(path, options, findings, f"{TIME_HEADERS}|country")
        country = find_column(grid, "country")
        currencies.add(_currency(grid, choices, findings))
        if country is None:
            return by_hour(_wide(grid, choices, findings, left_out), path, findings)
        return by_hour(_long(grid, country, choices, findings, left_out), path, findings)

    frames = read_each(files, findings, read_file)
    if len(currencies) > 1:
        raise refusal("import", f"the files are in {' and '.join(sorted(currencies))}; import them apart")
    hourly = in_period(joined(frames, files, findings), choices, left_out)
    track, profiles, currency = [], [hourly["time"]], currencies.pop()
    for prices in hourly.drop("time"):
        known = prices.drop_nulls()
        if known.is_empty():
            left_out.append(f"{prices.name}, because it has no price in the period")
            continue
        mean = total(known) / len(known)
        # A profile multiplies the price, so a mean near or below zero cannot serve as the level.
        level = round(mean, 2) if mean >= 1 else 1.0
        profiles.append((filled(prices, mean, "the mean", notes) / level).alias(f"price_{prices.name}"))
        track.append((prices.name, hourly["time"][0].year, level, profiles[-1].name, currency))
    if not track:
        raise wrong("start", "no market has a price in that period")
    tables = {
        f"tracks/markets/{choices.file_name('name', 'history')}.csv": pl.DataFrame(
            track, schema=("market", "year", "price", "profile", "currency"), orient="row"
        ),
        case_file(choices, hourly["time"], "foreign_prices"): pl.DataFrame(profiles),
    }
    read = [
        f"{path.name}: {listed(frame.columns[1:], 40)} in {currency}/MWh, {span(frame)}"
        for path, frame in zip(files, frames, strict=True)
    ]
    return Imported(tables, tuple(read), tuple(left_out), {"hourly": hourly}, tuple(notes))


def _currency(grid: Grid, choices: Choices, findings: Findings) -> str:
    cells = (cell for column in grid.columns for cell in column.head(5).drop_nulls().cast(pl.String))
    marked = {currency for text in (*(grid.headers or ()), *cells) if (currency := currency_in(text))}
    if len(marked) > 1:
        raise refusal(grid.path, f"the prices are in both {' and '.join(sorted(marked))}; one is wanted")
    if chosen := choices.text("currency"):
        if not re.fullmatch("[A-Za-z]{3}", chosen):
            raise wrong("currency", f"'{chosen}' is not a code such as EUR")
        if marked - {chosen.upper()}:
            findings.note(
                grid.path, f"the file says {marked.pop()}, but was read as {chosen.upper()}, as asked"
            )
        return chosen.upper()
    if marked:
        return marked.pop()
    if named := currency_in(grid.path.name):
        findings.note(
            grid.path, f"the currency is {named}, by the file's name; --set currency=EUR overrides it"
        )
        return named
    raise refusal(grid.path, "nothing states the currency; give it with --set currency=EUR")


def _markets(names: list[str], grid: Grid, choices: Choices, left_out: list[str]) -> dict[str, str]:
    found = {name: market_of(re.sub(r" ?\(.*\)", "", name), choices) for name in names}
    markets = {name: market for name, market in found.items() if market}
    how = "--set 'markets={NAME: MARKET}' gives one"
    if not markets:
        raise refusal(grid.path, f"no market is known for any of {listed(names)}; {how}")
    if others := [name for name in names if name not in markets]:
        left_out.append(f"{grid.path.name}: {listed(others)}, because no market is known for them; {how}")
    return markets


def _wide(grid: Grid, choices: Choices, findings: Findings, left_out: list[str]) -> pl.DataFrame:
    headers = named_columns(grid, findings)
    headers = {at: text for at, text in headers.items() if not re.fullmatch(TIME_HEADERS, header_key(text))}
    markets, columns = _markets(list(headers.values()), grid, choices, left_out), dict[str, int]()
    for index, header in headers.items():
        if header in markets and columns.setdefault(markets[header], index) != index:
            findings.fault(grid.path, f"the market {markets[header]} is given twice", column=header)
    numbers = parse_numbers(grid, columns.values(), findings)
    return pl.DataFrame(
        [row_times(grid, findings), *(numbers[at].alias(name) for name, at in columns.items())]
    )


def _long(
    grid: Grid, country: int, choices: Choices, findings: Findings, left_out: list[str]
) -> pl.DataFrame:
    price = find_column(grid, "price.*")
    if price is None:
        raise refusal(grid.path, "the column Price is missing beside Country")
    require_values(grid, (country,), findings)
    names = grid.columns[country].cast(pl.String)
    prices, times = parse_numbers(grid, [price], findings)[price], row_times(grid, findings, names)
    markets = _markets(names.unique().sort().to_list(), grid, choices, left_out)
    for market in sorted(set(markets.values())):
        own = [name for name in markets if markets[name] == market]
        if len(set(map(name_key, own))) > 1:
            message = f"the market {market} is given twice, as {listed(own)}; keep the rows of one"
            findings.fault(grid.path, message, column=grid.header(country))
    rows = pl.DataFrame(
        {"time": times, "market": names.replace_strict(markets, default=None), "price": prices}
    )
    return rows.drop_nulls("market").pivot("market", index="time", values="price", aggregate_function="mean")
