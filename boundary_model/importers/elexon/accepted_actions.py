"""Bid and offer multipliers from accepted actions, by section 9 of National Grid's method of 2017.

The actions are the balancing mechanism's accepted bids and offers, in a table that the user has made.

    SRMC = (fuel price + CO2 cost) / efficiency
    a year's multiplier = its mean price, weighted by volume / its mean SRMC
    multiplier = the plain mean of the financial years' multipliers
"""

from pathlib import Path

import polars as pl
from pydantic import Field

from boundary_model.faults import Findings, refusal, unknown
from boundary_model.importers.common.columns import listed, total, translated, typed
from boundary_model.importers.common.import_job import Imported, ImportJob
from boundary_model.importers.common.settings import Renaming, bad_setting
from boundary_model.study.schemas import INPUTS
from boundary_model.tables import Column, ReadOptions, Schema, find_table, name_key, read_table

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
_MULTIPLIERS = ("bid_multiplier", "offer_multiplier")
_ADDERS = ("bid_adder", "offer_adder")


class ActionSettings(ReadOptions):
    """The settings of `accepted-actions`."""

    technologies: Renaming = Field(
        {}, description="The study's technologies for a group of actions, as `{gas: ccgt|ccgt_chp}`."
    )


def convert(job: ImportJob[ActionSettings]) -> Imported:
    """`multipliers.csv`, and the study's technologies with them. `details["yearly"]` has the working."""
    frames = job.each_file(_read_file)
    logs = [frame for frame in frames if "direction" in frame.columns]
    costs = [frame for frame in frames if "direction" not in frame.columns]
    if not logs:
        raise refusal(job.files[0], "no file is a table of actions: none has a column volume_mwh")
    actions = pl.concat(logs)
    if idle := actions.filter(volume_mwh=0).height:
        job.left_out.append(f"{idle:,} actions, because they have no volume")
    yearly = _yearly(actions.filter(pl.col("volume_mwh") > 0), costs)
    uncosted = yearly.filter(pl.col("srmc").is_null())["technology", "year"].rows()
    job.leave_out((f"{name} {_financial_year(year)}" for name, year in uncosted), "no SRMC is given for them")
    yearly = yearly.drop_nulls("srmc").with_columns(multiplier=pl.col("price") / pl.col("srmc"))
    if yearly.is_empty():
        how = "give srmc, or fuel_price, co2_cost and efficiency, for every action or in a table by year"
        raise refusal(job.files[0], f"no action has both a volume and an SRMC; {how}")
    multipliers = _multipliers(yearly, job.notes)
    return job.result({"multipliers.csv": multipliers} | _technologies(job, multipliers), yearly=yearly)


def _read_file(job: ImportJob, path: Path) -> pl.DataFrame:
    """One file's `technology`, `year` and `srmc`, and for actions `direction`, `price` and `volume_mwh`."""
    grid = job.open(path, _ACTIONS)
    is_log = grid.find("(accepted)?volume.*") is not None
    table = typed(grid, _ACTIONS if is_log else _COSTS)

    def require(sound: pl.Expr, message: str) -> None:
        unsound = table.select(~sound.fill_null(False)).to_series()
        grid.report(None, unsound, message)

    day = pl.col("date")
    stated = pl.col("year").str.extract(r"^(?i:fy ?)?(\d{4})(?:[-/]\d\d(?:\d\d)?|\.0)?$").cast(pl.Int64)
    year = pl.coalesce((day.dt.year() - (day.dt.month() < 4)).cast(pl.Int64), stated)
    co2_cost = pl.coalesce("co2_cost", pl.col("carbon_price") * pl.col("co2_t_per_mwh"))
    srmc = pl.coalesce("srmc", (pl.col("fuel_price") + co2_cost) / pl.col("efficiency"))
    require(year.is_not_null(), "a date is wanted, or a financial year such as 2015/16")
    needs = "give srmc, or fuel_price, efficiency and co2_cost (or carbon_price and co2_t_per_mwh)"
    require(
        (srmc > 0) | (pl.lit(is_log) & pl.col("fuel_price").is_null()), f"there is no SRMC above 0; {needs}"
    )
    columns = [pl.lit(translated(table["technology"], name_key)), year.alias("year"), srmc.alias("srmc")]
    if is_log:
        if not table["direction"].count() and not (table["volume_mwh"] < 0).any():
            how = "add a column direction, or make bids' volumes negative"
            raise refusal(path, f"nothing tells bids from offers: {how}")
        volume = pl.col("volume_mwh")
        direction = pl.coalesce(
            "direction", pl.when(volume < 0).then(pl.lit("bid")).otherwise(pl.lit("offer"))
        )
        price = pl.coalesce("price", pl.col("cost") / volume)
        require(price.is_not_null(), "a price or a cost is wanted")
        require((direction == "bid") | (volume >= 0), "an offer's volume must not be negative")
        if table["direction"].count():
            require(pl.col("direction").is_not_null(), "the direction is blank")
        columns += [direction, price, volume.abs()]
    job.findings.raise_faults()
    rows = table.select(columns)
    what = f"actions, {total(rows['volume_mwh']):,.0f} MWh" if is_log else "costs"
    job.read.append(
        f"{path.name}: {rows.height:,} {what}, in {listed(map(_financial_year, rows['year'].sort()))}"
    )
    return rows


def _yearly(actions: pl.DataFrame, costs: list[pl.DataFrame]) -> pl.DataFrame:
    """The volume, mean price and mean SRMC of each technology, year and direction."""
    volume = pl.col("volume_mwh")
    prices = actions.group_by(*_KEY, "direction").agg(volume.sum(), price=volume.dot("price") / volume.sum())
    # The method has one SRMC for a year, whatever the direction, and does not weight it.
    in_order = [pl.concat(costs), actions] if costs else [actions]
    means = pl.concat(table.drop_nulls("srmc").group_by(_KEY).agg(pl.mean("srmc")) for table in in_order)
    return prices.join(means.unique(_KEY, keep="first"), _KEY, how="left").sort(*_KEY, "direction")


def _multipliers(yearly: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    """Each technology's `bid_multiplier` and `offer_multiplier`, and the mean of those of gas and coal."""
    table = yearly.group_by("technology", maintain_order=True).agg(
        pl.col("multiplier").filter(pl.col("direction") == way).mean().alias(f"{way}_multiplier")
        for way in ("bid", "offer")
    )
    gas = "gas" if "gas" in table["technology"] else "ccgt"
    pair = table.filter(pl.col("technology").is_in([gas, "coal"]))
    if pair.height == 2 and AVERAGE not in table["technology"]:
        complete = [pl.when(pl.col(name).count() == 2).then(pl.mean(name)) for name in _MULTIPLIERS]
        table = pl.concat([table, pair.select(pl.lit(AVERAGE).alias("technology"), *complete)])
    for name, bid, offer in table["technology", "bid_multiplier", "offer_multiplier"].rows():
        shown = ["none" if value is None else f"{value:.2f}" for value in (bid, offer)]
        odd = "; a negative bid means that the operator pays, so check the signs" if (bid or 0) < 0 else ""
        notes.append(f"{name}: bid {shown[0]}, offer {shown[1]}{odd}")
    return table.with_columns(pl.col(pl.Float64).round(6))


def _technologies(job: ImportJob[ActionSettings], multipliers: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """The study's table, with the multipliers of each group put into the technologies that it stands for."""
    path = find_table(job.study.folder / "inputs", "technologies", Findings())
    assert path is not None
    # Read again, because the study keeps no notes.
    table = read_table(path, INPUTS["technologies"], Findings()).drop("row")
    rows = {name_key(row["technology"]): row for row in table.rows(named=True)}
    chosen = job.settings.technologies
    changed = []
    for group in chosen.keys() - set(multipliers["technology"]):
        raise bad_setting("technologies", unknown("group of actions", group, multipliers["technology"]))
    for row in multipliers.rows(named=True):
        group = row["technology"]
        usual = group if group in rows else "ccgt" if group == "gas" and "ccgt" in rows else ""
        for name in filter(None, (chosen.get(group, usual) or "").split("|")):
            if name_key(name) not in rows:
                raise bad_setting("technologies", unknown("technology", name, rows))
            rows[name_key(name)] |= {
                column: row[column] for column in _MULTIPLIERS if row[column] is not None
            }
            changed.append(name)
    how = "--set 'technologies={gas: ccgt|ccgt_chp}' says which each group stands for"
    job.notes.append(f"technologies of the study that take these: {listed(changed) or 'none'}; {how}")
    if with_adders := [name for name in changed if any(rows[name_key(name)][adder] for adder in _ADDERS)]:
        job.notes.append(
            f"adders still apply on top of these multipliers for {listed(with_adders)}; "
            "blank them to match the accepted prices"
        )
    table = pl.DataFrame(list(rows.values()), schema=table.schema)
    return {"inputs/technologies.csv": table} if changed else {}


def _financial_year(year: int) -> str:
    return f"{year}/{(year + 1) % 100:02}"
