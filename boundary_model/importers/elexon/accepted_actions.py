"""Bid and offer multipliers from accepted actions, by section 9 of National Grid's method of 2017.

SRMC = (fuel price + CO2 cost) / efficiency
a year's multiplier = its mean price, weighted by volume / its mean SRMC
multiplier = the plain mean of the financial years' multipliers
"""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal, unknown
from boundary_model.importers.common.choices import Choices, wrong
from boundary_model.importers.common.columns import find_column, listed, open_schema, read_each, total, typed
from boundary_model.importers.common.imported import Imported
from boundary_model.study.schemas import INPUTS
from boundary_model.tables import Column, ReadOptions, Schema, find_table, name_key, read_table

SETTINGS = ("technologies",)
AVERAGE = "thermal_average"

_SHARED = (
    Column("technology", "text", "", required=True, aliases=("fuel_type", "plant_type", "type", "fuel")),
    Column("date", "date", "", aliases=("settlement_date",)),
    Column("year", "text", "", aliases=("financial_year",)),
    Column("srmc", "number", "", "money/MWh", above=0),
    Column("fuel_price", "number", "", "money/MWh", minimum=0),
    Column("co2_cost", "number", "", "money/MWh", minimum=0),
    Column("carbon_price", "number", "", "money/t", minimum=0),
    Column("co2_t_per_mwh", "number", "", "t/MWh", minimum=0),
    Column("efficiency", "number", "", "fraction", above=0, maximum=1),
)
_COSTS = Schema(_SHARED, allow_extra=True)
_ACTIONS = Schema(
    (
        *_SHARED,
        Column(
            "direction", "text", "", choices=("bid", "offer"), aliases=("action", "bid_or_offer", "bid/offer")
        ),
        Column("volume_mwh", "number", "", "MWh", required=True, aliases=("volume", "accepted_volume")),
        Column("price", "number", "", "money/MWh"),
        Column("cost", "number", "", "money", aliases=("cashflow",)),
    ),
    allow_extra=True,
)
_KEY = ["technology", "year"]


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """`multipliers.csv`, and the study's technologies with them. `details["yearly"]` has the working."""
    left_out, notes = list[str](), list[str]()
    frames = read_each(files, findings, lambda path: _read_file(path, options, findings))
    logs = [frame for frame in frames if "direction" in frame.columns]
    if not logs:
        raise refusal(files[0], "no file is a table of actions: none has a column volume_mwh")
    actions, costs = pl.concat(logs), [frame for frame in frames if "direction" not in frame.columns]
    if idle := actions.filter(volume_mwh=0).height:
        left_out.append(f"{idle:,} actions, because they have no volume")
    yearly = _yearly(actions.filter(pl.col("volume_mwh") > 0), costs)
    if (uncosted := yearly.filter(pl.col("srmc").is_null())).height:
        years = listed(f"{name} {_label(year)}" for name, year in uncosted[_KEY].rows())
        left_out.append(f"{years}, because no SRMC is given for them")
    yearly = yearly.drop_nulls("srmc").with_columns(multiplier=pl.col("price") / pl.col("srmc"))
    if yearly.is_empty():
        how = "give srmc, or fuel_price, co2_cost and efficiency, for every action or in a table by year"
        raise refusal(files[0], f"no action has both a volume and an SRMC; {how}")
    multipliers = _multipliers(yearly, notes)
    tables = {"multipliers.csv": multipliers} | _technologies(multipliers, choices, notes)
    read = [
        f"{path.name}: {frame.height:,} "
        + (f"actions, {total(frame['volume_mwh']):,.0f} MWh" if "direction" in frame.columns else "costs")
        + f", in {listed(map(_label, frame['year'].sort()))}"
        for path, frame in zip(files, frames, strict=True)
    ]
    return Imported(tables, tuple(read), tuple(left_out), {"yearly": yearly}, tuple(notes))


def _read_file(path: Path, options: ReadOptions, findings: Findings) -> pl.DataFrame:
    grid = open_schema(path, options, findings, _ACTIONS)
    is_log = find_column(grid, "(accepted)?volume.*") is not None
    table = typed(grid, _ACTIONS if is_log else _COSTS, findings)

    def require(sound: pl.Expr, message: str) -> None:
        grid.report(
            findings, None, table.select(~sound.fill_null(False)).to_series().arg_true(), lambda _: message
        )

    day, volume = pl.col("date"), pl.col("volume_mwh")
    stated = pl.col("year").str.extract(r"^(?i:fy ?)?(\d{4})(?:[-/]\d\d(?:\d\d)?|\.0)?$").cast(pl.Int64)
    year = pl.coalesce((day.dt.year() - (day.dt.month() < 4)).cast(pl.Int64), stated)
    co2_cost = pl.coalesce("co2_cost", pl.col("carbon_price") * pl.col("co2_t_per_mwh"))
    srmc = pl.coalesce("srmc", (pl.col("fuel_price") + co2_cost) / pl.col("efficiency"))
    require(year.is_not_null(), "a date is wanted, or a financial year such as 2015/16")
    needs = "give srmc, or fuel_price, efficiency and co2_cost (or carbon_price and co2_t_per_mwh)"
    require(
        (srmc > 0) | (pl.lit(is_log) & pl.col("fuel_price").is_null()), f"there is no SRMC above 0; {needs}"
    )
    names = pl.Series("technology", [name_key(name) for name in table["technology"]])
    columns = [pl.lit(names), year.alias("year"), srmc.alias("srmc")]
    if is_log:
        if table["direction"].is_null().all() and not (table["volume_mwh"] < 0).any():
            raise refusal(
                path, "nothing tells bids from offers: add a column direction, or make bids' volumes negative"
            )
        by_sign = pl.when(volume < 0).then(pl.lit("bid")).otherwise(pl.lit("offer"))
        direction, price = pl.coalesce("direction", by_sign), pl.coalesce("price", pl.col("cost") / volume)
        require(price.is_not_null(), "a price or a cost is wanted")
        require((direction == "bid") | (volume >= 0), "an offer's volume must not be negative")
        if table["direction"].count():
            require(pl.col("direction").is_not_null(), "the direction is blank")
        columns += [direction.alias("direction"), price.alias("price"), volume.abs()]
    findings.raise_faults()
    return table.select(columns)


def _yearly(actions: pl.DataFrame, costs: list[pl.DataFrame]) -> pl.DataFrame:
    volume = pl.col("volume_mwh")
    prices = actions.group_by(*_KEY, "direction").agg(volume.sum(), price=volume.dot("price") / volume.sum())
    # The method has one SRMC for a year, whatever the direction, and does not weight it.
    in_order = [pl.concat(costs), actions] if costs else [actions]
    means = pl.concat(table.drop_nulls("srmc").group_by(_KEY).agg(pl.mean("srmc")) for table in in_order)
    return prices.join(means.unique(_KEY, keep="first"), _KEY, how="left").sort(*_KEY, "direction")


def _multipliers(yearly: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    table = yearly.group_by("technology", maintain_order=True).agg(
        pl.col("multiplier").filter(pl.col("direction") == way).mean().alias(f"{way}_multiplier")
        for way in ("bid", "offer")
    )
    gas = "gas" if "gas" in table["technology"] else "ccgt"
    pair = table.filter(pl.col("technology").is_in([gas, "coal"]))
    if pair.height == 2 and AVERAGE not in table["technology"]:
        complete = [
            pl.when(pl.col(name).count() == 2).then(pl.col(name).mean()) for name in table.columns[1:]
        ]
        table = pl.concat([table, pair.select(pl.lit(AVERAGE).alias("technology"), *complete)])
    for name, bid, offer in table.rows():
        shown = ["none" if value is None else f"{value:.2f}" for value in (bid, offer)]
        odd = "; a negative bid means that the operator pays, so check the signs" if (bid or 0) < 0 else ""
        notes.append(f"{name}: bid {shown[0]}, offer {shown[1]}{odd}")
    return table.with_columns(pl.col(pl.Float64).round(6))


def _technologies(multipliers: pl.DataFrame, choices: Choices, notes: list[str]) -> dict[str, pl.DataFrame]:
    """The study's table, with the multipliers of each group put into the technologies that it stands for."""
    path = find_table(choices.study.folder / "inputs", "technologies", Findings())
    assert path is not None
    # Read again, because the study keeps no notes.
    table = read_table(path, INPUTS["technologies"], Findings()).drop("row")
    rows = {name_key(row["technology"]): row for row in table.rows(named=True)}
    own, changed = choices.mapping("technologies"), []
    for group in own.keys() - set(multipliers["technology"]):
        raise wrong("technologies", unknown("group of actions", group, multipliers["technology"]))
    for group, *values in multipliers.rows():
        usual = group if group in rows else "ccgt" if group == "gas" and "ccgt" in rows else ""
        for name in filter(None, (own.get(group, usual) or "").split("|")):
            if name_key(name) not in rows:
                raise wrong("technologies", unknown("technology", name, rows))
            pairs = zip(multipliers.columns[1:], values, strict=True)
            rows[name_key(name)] |= {column: value for column, value in pairs if value is not None}
            changed.append(name)
    how = "--set 'technologies={gas: ccgt|ccgt_chp}' says which each group stands for"
    notes.append(f"technologies of the study that take these: {listed(changed) or 'none'}; {how}")
    table = pl.DataFrame(list(rows.values()), schema=table.schema)
    return {"inputs/technologies.csv": table} if changed else {}


def _label(year: int) -> str:
    return f"{year}/{(year + 1) % 100:02}"
