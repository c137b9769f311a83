"""Fit the GB study's bid and offer terms to published prices, and print them with the periods that each saw.

    python bench/fit_terms.py DATA/gb

No fit sees a constraint cost, or any price after 2024. docs/gb-study.md gives the method.
"""

import argparse
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import least_squares

from boundary_model.tools.history.support import BUY_OUT_PRICE

LAST_DAY = date(2024, 12, 31)
SUBMITTED_DAY = date(2020, 2, 23)
SUBMITTED = "23 Feb 2020"
WEEKLY = "Feb 2022 to Dec 2024"
BY_FARM = "Nov and Dec 2024"

# Pounds a tonne: yearly means of the EU ETS to 2020, then of the UK ETS.
ALLOWANCE = {2019: 22, 2020: 22, 2021: 56, 2022: 79, 2023: 53, 2024: 37}
CARBON_SUPPORT = 18
CO2_T_PER_MWH = 0.184
POUNDS_PER_EURO = 0.86
# Efficiency and variable cost. The CCGT is the mean of the study's named stations.
CCGT = (0.50, 3)
OCGT = (0.31, 5)
STORE_EFFICIENCY = 0.75
# A certificate is worth its buy-out price, and about a tenth more from the recycled fund.
RECYCLE = 1.1
# Midway between the bands of older and newer farms.
ROCS_PER_MWH = {"onshore": 0.95, "offshore": 1.9}
# A farm with a CfD offers just below zero in the market, since at zero it is still paid.
CFD_VOM = -1
# A price beyond this says that the unit does not wish to be moved.
UNWILLING = 240
# GBPower's weekly prices are means of the month before. Its first five weeks repeat one value.
WINDOW_DAYS = 30
FIRST_WEEK = date(2022, 2, 1)

# Patterns of Balancing Mechanism units.
CCGTS = (
    "^(CARR|CDCL|CNQPS|COSO|DAMC|DIDCB|EECL|GRAI-|GYAR|KEAD-|KLYN|LAGA|LBAR|MEDP|MRWD|PEHE-1|PEMB|ROCK|RYHPS"
    "|SCCL|SEAB|SHBA|SHOS|SPLN|STAY|SUTB|SVRP|WBURB-[123]$)"
)
OCGTS = "^(BRGG|KILLPG|PETEM)"
BIOMASS = "^DRAXX-[1-4]"
FARMS_WITH_OWN_TERMS = {"Seagreen": "SGRWO", "Moray West": "MOWWO", "Viking wind farm": "VKNGW"}
MORAY_EAST = "MOWEO"


@dataclass(frozen=True)
class Term:
    """A fitted figure: whose it is, the study's column for it, and the prices that it saw."""

    owner: str
    column: str
    value: float
    periods: str


def srmc(plant: tuple[float, float]) -> pl.Expr:
    efficiency, vom = plant
    carbon = pl.col("date").dt.year().replace_strict(ALLOWANCE) + CARBON_SUPPORT
    return (pl.col("gas") + CO2_T_PER_MWH * carbon) / efficiency + vom


def market_days(data: Path) -> pl.DataFrame:
    """Each day's wholesale price, and the SRMC of gas plant."""
    gas = pl.read_csv(data / "prices/gas_sap_daily.csv", try_parse_dates=True)
    gas = gas.select(date="Date", gas=pl.col("SAP actual day") * 10)
    power = pl.read_csv(data / "prices/ember_daily_day_ahead_eur.csv.gz", try_parse_dates=True)
    power = power.filter(Country="United Kingdom").group_by(date="Date")
    days = gas.join(power.agg(price=pl.col("Price (EUR/MWhe)").mean() * POUNDS_PER_EURO), "date")
    days = days.filter(pl.col("date").is_between(date(min(ALLOWANCE), 1, 1), LAST_DAY))
    return days.with_columns(ccgt=srmc(CCGT), ocgt=srmc(OCGT)).sort("date")


def accepted_weeks(data: Path, group: str) -> pl.DataFrame:
    """A group's mean accepted prices, with bids in Elexon's sign."""
    weeks = pl.read_csv(data / "prices/accepted_bid_offer_prices_weekly.csv").filter(group=group)
    first_day = pl.date("year", 1, 1) + pl.duration(weeks=pl.col("week") - 1)
    weeks = weeks.select("year", date=first_day, offer="offers", bid=-pl.col("bids"))
    return weeks.filter(pl.col("date").is_between(FIRST_WEEK, LAST_DAY)).sort("date")


def submitted_prices(data: Path) -> pl.DataFrame:
    """Each unit's first bid and first offer, as medians of the day. An unwilling price is blank."""
    pairs = pl.read_parquet(data / "prices/bod_2020-02-23.parquet")
    pairs = pairs.filter(pl.col("level_from") != 0, settlementDate=str(SUBMITTED_DAY))
    units = pairs.group_by(unit="nationalGridBmUnit").agg(
        bmu=pl.col("bmu_id").first(),
        bid=pl.col("bid_price").filter(pair_id=-1).median(),
        offer=pl.col("offer_price").filter(pair_id=1).median(),
    )
    prices = pl.col("bid", "offer")
    kinds = pl.read_csv(data / "plant/prepared_bmus.csv", infer_schema=False)
    kinds = kinds.select("carrier", unit="NationalGridBmUnit").unique("unit", keep="first")
    return units.with_columns(pl.when(prices.abs() < UNWILLING).then(prices)).join(kinds, "unit", how="left")


def of_units(submitted: pl.DataFrame, pattern: str, side: str) -> np.ndarray:
    return submitted.filter(pl.col("unit").str.contains(pattern))[side].drop_nulls().to_numpy()


def halves(prices: np.ndarray) -> tuple[float, float]:
    """The means of the lower and the upper half."""
    lower, upper = np.array_split(np.sort(prices), 2)
    return lower.mean(), upper.mean()


def gas_means(side: str, terms: np.ndarray, days: pl.DataFrame, weeks: pl.DataFrame) -> pl.DataFrame:
    """By year: the mean accepted price, and what a multiplier and an adder give once they are guarded."""
    guarded = pl.max_horizontal if side == "offer" else pl.min_horizontal
    daily = guarded(pl.col("ccgt") * terms[0] + terms[1], "price")
    modelled = days.select("date", "ccgt", model=daily)
    monthly = modelled.with_columns(pl.col("ccgt", "model").rolling_mean(WINDOW_DAYS))
    points = weeks.join(
        pl.concat([modelled.filter(date=SUBMITTED_DAY), monthly.filter(pl.col("date") >= FIRST_WEEK)]), "date"
    )
    return points.group_by("year").agg(pl.col("ccgt", "model").mean(), real=pl.col(side).mean()).sort("year")


def fit_gas(side: str, days: pl.DataFrame, weeks: pl.DataFrame, submitted: pl.DataFrame) -> np.ndarray:
    """The multiplier and adder. Each year counts once, and its error is taken as a share of its SRMC."""
    median = float(np.median(of_units(submitted, CCGTS, side)))
    in_2020 = pl.DataFrame({"year": [SUBMITTED_DAY.year], "date": [SUBMITTED_DAY], side: [median]})
    weeks = pl.concat([in_2020, weeks.select(in_2020.columns)])

    def errors(terms: np.ndarray) -> np.ndarray:
        years = gas_means(side, terms, days, weeks)
        return ((years["model"] - years["real"]) / years["ccgt"]).to_numpy()

    start = 1.5 if side == "offer" else 0.5
    both = least_squares(errors, [start, 0]).x
    multiplier = least_squares(lambda x: errors(np.array([x[0], 0])), [start]).x[0]
    adder = least_squares(lambda x: errors(np.array([1, x[0]])), [(start - 1) * 50]).x[0]
    print(f"Gas {side}s in 2020, 2022, 2023 and 2024")
    print(f"  {'real':24}", gas_means(side, both, days, weeks)["real"].round().to_list())
    for terms in (both, np.array([multiplier, 0]), np.array([1, adder])):
        rule = f"{terms[0]:.2f} x SRMC {terms[1]:+.0f}"
        print(f"  {rule:24}", gas_means(side, terms, days, weeks)["model"].round().to_list())
    return both


def thermal_terms(data: Path, submitted: pl.DataFrame) -> list[Term]:
    days = market_days(data)
    weeks = accepted_weeks(data, "disp")
    offer = fit_gas("offer", days, weeks, submitted)
    bid = fit_gas("bid", days, weeks, submitted)
    ccgt_offers = of_units(submitted, CCGTS, "offer")
    ocgt_offer = np.median(of_units(submitted, OCGTS, "offer"))
    ocgt_srmc = days.filter(date=SUBMITTED_DAY)["ocgt"].item()
    both = f"{SUBMITTED}; {WEEKLY}"
    return [
        Term("ccgt", "offer_multiplier", offer[0], both),
        Term("ccgt", "offer_adder", offer[1], both),
        Term("ccgt", "bid_multiplier", bid[0], both),
        Term("ccgt", "bid_adder", bid[1], both),
        Term("thermal", "adder", halves(ccgt_offers)[1] - np.median(ccgt_offers), SUBMITTED),
        Term("ocgt", "offer_adder", ocgt_offer - offer[0] * ocgt_srmc, SUBMITTED),
        Term("biomass", "bid_adder", np.median(of_units(submitted, BIOMASS, "bid")), SUBMITTED),
    ]


def water_terms(data: Path, submitted: pl.DataFrame, premium: float) -> list[Term]:
    """Hydro's terms, and the `move_cost` at which a store's bid costs the operator what it really did.

    A modelled store gives back what it takes, in place of gas. So taking 1 MWh costs
    move_cost × (1 + efficiency) − efficiency × the gas bid, where the real one costs minus its bid.
    """
    hydro = submitted.filter(pl.col("carrier").is_in(["hydro", "cascade"]))["bid"].drop_nulls().to_numpy()
    dearer, cheaper = halves(hydro)
    water = accepted_weeks(data, "water")
    gas_bid = accepted_weeks(data, "disp")["bid"].mean()
    move_cost = (STORE_EFFICIENCY * gas_bid - water["bid"].mean()) / (1 + STORE_EFFICIENCY)
    return [
        Term("hydro", "bid_adder", cheaper + premium, SUBMITTED),
        Term("hydro", "adder", cheaper - dearer, SUBMITTED),
        Term("hydro", "offer_adder", water.filter(year=2024)["offer"].mean(), "2024"),
        Term("storage", "move_cost", move_cost, WEEKLY),
    ]


def farm_days(data: Path) -> pl.DataFrame:
    """Each wind unit's accepted bid price by day, and the CfD top-up that it lost, if it had a contract."""
    bids = pl.read_csv(data / "outturn/wind_bids_by_bmu_daily.csv.gz", try_parse_dates=True)
    bids = bids.filter(pl.col("date") <= LAST_DAY, pl.col("volume_mwh") < 0)
    bids = bids.select(
        "date", "bmu", mwh=-pl.col("volume_mwh"), bid=pl.col("cost_gbp") / pl.col("volume_mwh")
    )
    contracts = pl.read_csv(data / "plant/cfd_daily.csv.gz", try_parse_dates=True, infer_schema_length=None)
    top_up = pl.col("Strike_Price_GBP_Per_MWh") - pl.col("Market_Reference_Price_GBP_Per_MWh").clip(0)
    contracts = contracts.select(date="Settlement_Date", contract="CfD_ID", top_up=top_up)
    units = pl.read_csv(data / "plant/cfd_to_bm_unit_mapping.csv").select(contract="CFD_Id", bmu="BMU_Id")
    top_ups = contracts.join(units, "contract").group_by("date", "bmu").agg(pl.col("top_up").mean())
    return bids.join(top_ups, ["date", "bmu"], how="left")


def mean_margin(days: pl.DataFrame) -> float:
    """The mean price of accepted bids, less the part that made up for a top-up."""
    return float(np.average(days["bid"] + days["top_up"].fill_null(0), weights=days["mwh"]))


def unsupported_premium(data: Path) -> int:
    """What a farm without support still earns beside the price: the least that Seagreen asked on any day."""
    seagreen = farm_days(data).filter(pl.col("bmu").str.contains(FARMS_WITH_OWN_TERMS["Seagreen"]))
    return round(-seagreen.group_by("date").agg(pl.col("bid").median())["bid"].to_numpy().max())


def roc_premium(kind: str, year: int) -> float:
    return ROCS_PER_MWH[kind] * RECYCLE * BUY_OUT_PRICE[year]


def wind_terms(data: Path, submitted: pl.DataFrame, premium: float) -> list[Term]:
    """What farms bid beyond their support. One with no CfD that bid in February 2020 earns ROCs."""
    days = farm_days(data)
    with_cfd = days.drop_nulls("top_up")
    is_moray_east = pl.col("bmu").str.contains(MORAY_EAST)
    contracts = pl.read_csv(data / "plant/cfd_to_bm_unit_mapping.csv")["BMU_Id"].to_list()
    with_rocs = submitted.filter(~pl.col("bmu").is_in(contracts), pl.col("bid") < 0)
    onshore = with_rocs.filter(carrier="onwind")
    offshore = with_rocs.filter(carrier="offwind")

    # Leave out offshore units, whose names end in O, and suppliers' units, which hold several farms.
    others = "|".join([r"O-\d+$", "__", *FARMS_WITH_OWN_TERMS.values()])
    by_unit = days.filter(~pl.col("bmu").is_in(contracts), ~pl.col("bmu").str.contains(others)).group_by(
        "bmu"
    )
    by_unit = by_unit.agg(bid=(pl.col("bid") * pl.col("mwh")).sum() / pl.col("mwh").sum())
    by_unit = by_unit.filter(pl.col("bid").abs() < UNWILLING)
    older = by_unit.join(onshore, "bmu", how="semi")["bid"].to_numpy()
    newer = by_unit.join(submitted.filter(pl.col("bid") != 0), "bmu", how="anti")["bid"].to_numpy()

    in_2020 = np.array(halves(onshore["bid"].to_numpy())) + roc_premium("onshore", 2019)
    in_2024 = np.array(halves(older)) + roc_premium("onshore", 2024)
    print(f"Onshore bids beyond their ROCs, by half: {in_2020.round()} in 2020, {in_2024.round()} in 2024")
    dearer_ro, cheaper_ro = (in_2020 + in_2024) / 2
    dearer, cheaper = halves(newer)
    both = f"{SUBMITTED}; {BY_FARM}"
    return [
        Term("onshore_ro", "bid_adder", cheaper_ro, both),
        Term("onshore_ro", "adder", cheaper_ro - dearer_ro, both),
        Term("offshore_ro", "bid_adder", offshore["bid"].median() + roc_premium("offshore", 2019), SUBMITTED),
        Term("onshore_merchant", "premium", premium, BY_FARM),
        Term("onshore_merchant", "bid_adder", cheaper + premium, BY_FARM),
        Term("onshore_merchant", "adder", cheaper - dearer, BY_FARM),
        Term("onshore_cfd", "bid_adder", mean_margin(with_cfd.filter(~is_moray_east)) - CFD_VOM, BY_FARM),
        Term("Moray East", "bid_adder", mean_margin(with_cfd.filter(is_moray_east)) - CFD_VOM, BY_FARM),
        *(
            Term(
                farm,
                "bid_adder",
                mean_margin(days.filter(pl.col("bmu").str.contains(unit))) + premium,
                BY_FARM,
            )
            for farm, unit in FARMS_WITH_OWN_TERMS.items()
        ),
        # Most accepted offers from wind undo a bid, at a price that was never meant to be taken.
        Term("onshore_merchant", "offer_adder", accepted_weeks(data, "wind")["offer"].quantile(0.1), WEEKLY),
    ]


def fit(data: Path) -> list[Term]:
    submitted = submitted_prices(data)
    premium = unsupported_premium(data)
    return [
        *thermal_terms(data, submitted),
        *water_terms(data, submitted, premium),
        *wind_terms(data, submitted, premium),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="The folder of published GB data.")
    for term in fit(parser.parse_args().data):
        print(f"{term.owner:18}{term.column:18}{term.value:8.2f}  {term.periods}")


if __name__ == "__main__":
    main()
