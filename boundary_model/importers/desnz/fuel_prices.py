"""Fuel and carbon prices by day or by quarter, from a table or from each sheet of a workbook."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, time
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
from boundary_model.importers.common.hourly import PROFILE_SETTINGS, case_file, period_hours
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.common.price_units import PriceUnit, price_unit
from boundary_model.system import Settings
from boundary_model.tables import ReadOptions, name_key
from boundary_model.tables.dates import parse_dates
from boundary_model.tables.files import named_columns
from boundary_model.tables.grid import Grid, shown
from boundary_model.tables.numbers import parse_numbers
from boundary_model.tables.workbooks import sheet_names

SETTINGS = (*PROFILE_SETTINGS, "fuel", "unit", "exchange_rate", "carbon_support")

SUPPORT = "carbon_support"
CO2_T_PER_MWH = {"gas": 0.184, "coal": 0.32, "oil": 0.26}  # on gross calorific value
HOLD_DAYS = 7  # a longer silence in a daily series is a gap, not a holiday

_FUELS = {
    SUPPORT: r"support|cps",
    "carbon": r"carbon|ets|eua|uka|co2",
    "gas": r"gas|sap|nbp",
    "coal": r"coal",
    "oil": r"oil",
}
_DATE = "date|from|(gas)?day|applicablefor"
_NOT_PRICES = r"open|high|low|vol\.?|volume|change ?%|_id|notes?|comments?|remarks?|.*rolling.*"


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """A fuel track. `details["daily"]` has each series by day, per MWh or per tonne, in its own currency."""
    read, left_out, notes = list[str](), list[str](), list[str]()

    def read_file(path: Path) -> list[pl.DataFrame]:
        sheets: Sequence[str | None] = [] if options.sheet else sheet_names(path)
        grids = (
            open_table(path, options.changed(sheet=sheet), findings, f"{_DATE}|year|quarter|price.*|.*perkwh")
            for sheet in sheets or [options.sheet]
        )
        return [series for grid in grids for series in _read_grid(grid, choices, findings, read, left_out)]

    stacked = pl.concat(series for file in read_each(files, findings, read_file) for series in file)
    daily = stacked.unique(["fuel", "date"], keep="last").sort("fuel", "date")
    if repeats := stacked.height - daily.height:
        notes.append(f"{repeats:,} days of a fuel are given twice; the series given later was used")
    prices = _with_support(daily, choices, left_out, notes)
    if prices.is_empty():
        raise refusal(files[0], "there is no price of a fuel or of carbon, only Carbon Price Support")
    name = f"tracks/fuel/{choices.file_name('name', 'history')}.csv"
    if choices.day("start") or choices.day("end"):
        track, profiles = _for_period(prices, choices, left_out, notes)
        tables = {name: track, case_file(choices, profiles["time"], "fuel_prices"): profiles}
    else:
        tables = {name: _by_year(prices)}
    co2 = pl.col("fuel").replace_strict(CO2_T_PER_MWH, default=None, return_dtype=pl.Float64)
    tables[name] = tables[name].with_columns(co2_t_per_mwh=co2)
    for fuel, factor in tables[name].select("fuel", "co2_t_per_mwh").unique(maintain_order=True).rows():
        if fuel != "carbon":
            notes.append(f"{fuel}: " + (f"{factor} t of CO2 per MWh is assumed" if factor else "add its CO2"))
    return Imported(tables, tuple(read), tuple(left_out), {"daily": daily}, tuple(notes))


def _read_grid(
    grid: Grid, choices: Choices, findings: Findings, read: list[str], left_out: list[str]
) -> list[pl.DataFrame]:
    starts, keys = _starts(grid, findings)
    headers = named_columns(grid, findings, keys)
    columns = {at: text for at, text in headers.items() if not re.fullmatch(_NOT_PRICES, name_key(text))}
    source = grid.path.name + (f", sheet {grid.options.sheet}" if grid.options.sheet else "")
    if unused := [text for at, text in headers.items() if at not in columns]:
        left_out.append(f"{source}: {listed(unused)}, because each is not the day's price")
    if not columns:
        raise refusal(grid.path, "there is no column of prices beside the date")
    fuels = {at: _fuel(grid, text, len(columns) == 1, choices) for at, text in columns.items()}
    if len(set(fuels.values())) < len(fuels):
        raise refusal(grid.path, f"two of {listed(columns.values())} are prices of one fuel; keep one")
    numbers = parse_numbers(grid, columns, findings)
    repeats = (~starts.is_first_distinct() & starts.is_not_null()).arg_true()
    grid.report(findings, keys[0], repeats, lambda at: f"{starts[at]} is repeated")
    findings.raise_faults()
    series = []
    for index, fuel in fuels.items():
        unit = _unit(grid, columns[index], fuel, choices)
        rows = pl.DataFrame({"date": starts, "price": numbers[index] * unit.factor}).drop_nulls().sort("date")
        if rows.is_empty():
            left_out.append(f"{source}: {columns[index]}, because it is blank")
            continue
        mean = total(rows["price"]) / rows.height
        read.append(
            f"{source}: {fuel} in {unit.text}, {rows.height:,} prices, "
            f"{rows['date'][0]} to {rows['date'][-1]}; mean {mean:.2f} {unit.currency}/{unit.per}"
        )
        days = _each_day(rows, fuel, quarterly=len(keys) == 2)
        series.append(days.select("date", fuel=pl.lit(fuel), price="price", currency=pl.lit(unit.currency)))
    if not series:
        raise refusal(grid.path, "every price is blank")
    return series


def _starts(grid: Grid, findings: Findings) -> tuple[pl.Series, tuple[int, ...]]:
    """The first day of each row, and the columns that give it: a date, or a year and a quarter."""
    if (index := find_column(grid, _DATE)) is not None:
        require_values(grid, (index,), findings)
        return parse_dates(grid, [index], findings, consecutive=True)[index], (index,)
    years, quarters = (column.cast(pl.String) for column in (grid.columns * 2)[:2])
    year = years.str.extract(r"^((?:19|20)\d\d)(?:\.0)?$").cast(pl.Int32)
    quarter = quarters.str.extract(r"(?i)^(?:q|quarter )?([1-4])(?:(?:st|nd|rd|th) quarter)?$").cast(pl.Int32)
    if quarter.null_count() == grid.height:
        raise refusal(grid.path, "a column is missing: Date, or a year and a quarter as the first two")
    for at, values, what in ((0, year, "year"), (1, quarter, "quarter")):
        for position in values.is_null().arg_true()[:5]:
            cell = shown(grid.columns[at][position] or "")
            findings.fault(grid.path, f"{cell} is not a {what}", grid.rows[position], grid.header(at))
    return pl.select(pl.date(pl.lit(year), pl.lit(3 * quarter - 2), 1)).to_series(), (0, 1)


def _fuel(grid: Grid, header: str, alone: bool, choices: Choices) -> str:
    if alone and (chosen := choices.text("fuel")):
        return name_key(chosen)
    for text in (header, grid.options.sheet or "", grid.path.name)[: 3 if alone else 1]:
        for fuel, words in _FUELS.items():
            if re.search(rf"(?<![a-z])({words})(?![a-z])", name_key(text)):
                return fuel
    if not alone and price_unit(header) and (name := name_key(header).partition("(")[0].strip()):
        return name
    how = "give it with --set fuel=gas" if alone else "head the column as in 'Gas (p/kWh)'"
    raise refusal(grid.path, f"nothing says which fuel this is; {how}", column=header)


def _unit(grid: Grid, header: str, fuel: str, choices: Choices) -> PriceUnit:
    by_fuel = isinstance(choices.values.get("unit"), dict)
    chosen = choices.mapping("unit").get(fuel) if by_fuel else choices.text("unit")
    per, examples = ("t", "GBP/t or EUR/t") if "carbon" in fuel else ("MWh", "p/kWh, p/therm or GBP/MWh")
    if chosen and not price_unit(chosen):
        raise wrong("unit", f"'{chosen}' is not a unit such as {examples}")
    unit = price_unit(header) or price_unit(chosen or "")
    if unit is None:
        message = f"the file states no unit for {fuel}; give it with --set unit=UNIT, such as {examples}"
        raise refusal(grid.path, message, column=header)
    if unit.per != per:
        how = "units can be given by fuel, as in --set 'unit={gas: p/kWh, carbon: EUR/t}'"
        raise refusal(
            grid.path, f"{fuel} cannot be in {unit.text}: {examples} is wanted; {how}", column=header
        )
    return unit


def _each_day(rows: pl.DataFrame, fuel: str, quarterly: bool) -> pl.DataFrame:
    """A price holds for its quarter, over weekends and holidays, or for a tax until it is changed."""
    start, following = pl.col("date"), pl.col("date").shift(-1)
    if quarterly:
        end = start.dt.offset_by("3mo")
    elif fuel == SUPPORT:
        end = following.fill_null(start.dt.offset_by("1d"))
    elif rows.height > 1 and (rows["date"].dt.day() == 1).all():
        end = start.dt.offset_by("1mo")
    else:
        end = pl.min_horizontal(
            following.fill_null(start.dt.offset_by("1d")), start.dt.offset_by(f"{HOLD_DAYS}d")
        )
    return rows.with_columns(date=pl.date_ranges(start, end, closed="left")).explode("date")


def _with_support(
    daily: pl.DataFrame, choices: Choices, left_out: list[str], notes: list[str]
) -> pl.DataFrame:
    """The prices of the track, in which `carbon` is the allowance plus Carbon Price Support."""
    is_carbon, fixed = pl.col("fuel") == "carbon", choices.number("carbon_support", 0, 1e4)
    support, prices = daily.filter(fuel=SUPPORT), daily.filter(pl.col("fuel") != SUPPORT)
    adding = fixed is not None or not support.is_empty()
    rate = choices.number("exchange_rate", 1e-6, 1e6)
    foreign = pl.col("currency") != "GBP"
    if rate is None:  # Only prices that must be added or averaged together need one currency.
        foreign &= (is_carbon & adding) | (pl.col("currency").n_unique().over("fuel") > 1)
    if currencies := prices.filter(foreign)["currency"].unique().sort().to_list():
        scenario = next(iter(choices.study.scenarios.values()), None) if rate is None else None
        source = "as given" if rate else "the study's rate; --set exchange_rate=RATE changes it"
        by_code = scenario.settings_for(Settings).exchange_rates if scenario else {}
        rate = rate or {code.upper(): worth for code, worth in by_code.items()}.get(currencies[0])
        if rate is None or len(currencies) > 1:
            raise wrong("exchange_rate", f"one rate is needed, in pounds, for prices in {listed(currencies)}")
        notes.append(f"{currencies[0]} was converted at {rate:g} pounds, {source}")
        prices = prices.with_columns(
            price=pl.col("price") * pl.when(foreign).then(rate).otherwise(1),
            currency=pl.when(foreign).then(pl.lit("GBP")).otherwise("currency"),
        )
    if prices.filter(is_carbon).is_empty():
        if adding:
            left_out.append("Carbon Price Support, because there is no allowance price to add it to")
        return prices
    if not adding:
        notes.append(
            "carbon has no Carbon Price Support in it; --set carbon_support=18 adds that many pounds"
        )
        return prices
    notes.append("carbon is the allowance price plus Carbon Price Support")
    rates = prices.sort("date").join_asof(support.select("date", support="price").sort("date"), on="date")
    added = pl.col("support").fill_null(0) if fixed is None else pl.lit(fixed)
    price = pl.col("price") + pl.when(is_carbon).then(added).otherwise(0)
    return rates.with_columns(price).drop("support").sort("fuel", "date")


def _by_year(prices: pl.DataFrame) -> pl.DataFrame:
    years = prices.group_by("fuel", pl.col("date").dt.year().alias("year"), maintain_order=True)
    return years.agg(
        pl.mean("price").round(4), pl.first("currency"), notes=pl.format("The mean of {} days", pl.len())
    )


def _for_period(
    prices: pl.DataFrame, choices: Choices, left_out: list[str], notes: list[str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    dates: list[date] = prices["date"].sort().to_list()
    hours = period_hours(
        choices, datetime.combine(dates[0], time(0), UTC), datetime.combine(dates[-1], time(23), UTC)
    )
    days, track, profiles = hours.dt.date().to_frame("date"), [], [hours]
    for series in prices.partition_by("fuel", maintain_order=True):
        fuel, price = series["fuel"][0], days.join(series, "date", how="left", maintain_order="left")["price"]
        if price.null_count() == len(price):
            left_out.append(
                f"{fuel}, because its prices, {series['date'][0]} to {series['date'][-1]}, miss the period"
            )
            continue
        if price.null_count():
            notes.append(
                f"{fuel}: {price.null_count() // 24:,} days have no price, and hold the last, or the first"
            )
        price = price.fill_null(strategy="forward").fill_null(strategy="backward")
        level = round(total(price) / len(price), 4)
        level = level if level > 0 else 1.0
        profiles.append((price / level).alias(f"{fuel}_price"))
        track.append((fuel, hours[0].year, level, series["currency"][0], profiles[-1].name))
    if not track:
        raise wrong("start", f"the files have nothing in that period: they cover {dates[0]} to {dates[-1]}")
    columns = ("fuel", "year", "price", "currency", "profile")
    return pl.DataFrame(track, schema=columns, orient="row"), pl.DataFrame(profiles)
