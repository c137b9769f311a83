"""Changes of one input, each of which measures a possible cause of a difference. None enters the study."""

import polars as pl

from bench.forecasts.runs import FIRST_YEAR, SCENARIO, Case, Runs, study_for, with_capabilities
from boundary_model import Study

WIND = pl.col("technology").str.contains("shore")
# Each boundary with the next one north, so that the wind between them can be told apart.
BANDS = {"B4": None, "B6": "B4", "B7a": "B6", "B8": "B7a", "EC5": None}
# What wind makes, as a share of its capacity, in the hours of the highest flows.
HIGH_WIND = 0.8
SCOTTISH = ["B0", "B1a", "B2", "B3b", "B4", "B5", "B6"]


def neso_flows(study: Study, case: Case, base: Runs) -> Study:
    """Scale the wind in each band by the gap between NESO's high flows out of it and the study's."""
    plants = study.table("plants", scenario=SCENARIO, year=case.year).filter(WIND)
    inside = {
        name: set(zones.split("|")) for name, zones in study.table("boundaries")["boundary", "zones"].rows()
    }
    gap_mw = {name: base.published_flow_mw(case, name) - base.flow_mw(case, name) for name in BANDS}
    for name, north in BANDS.items():
        in_band = pl.col("zone").is_in(sorted(inside[name] - inside.get(north, set())))
        wind_mw = plants.filter(in_band).select(
            (pl.col("capacity_mw") * pl.col("availability").fill_null(1)).sum()
        )
        factor = 1 + (gap_mw[name] - gap_mw.get(north, 0)) / (HIGH_WIND * wind_mw.item())
        study = study.with_scaled("plants", "capacity_mw", max(factor, 0), WIND, in_band)
    return study


def one_wind_bid(study: Study, case: Case, base: Runs) -> Study:
    """All wind and hydro has the terms of new offshore wind, so that none is bid down before another."""
    which = WIND | (pl.col("technology") == "hydro")
    columns = ["bid_adder", "offer_adder", "ladder", "premium", "strike_price", "paid_when_negative"]
    terms = study.table("technologies").filter(technology="offshore_cfd").select(columns).row(0, named=True)
    return study.with_values("technologies", terms, which).with_values("plants", terms, which)


def free_links(study: Study, case: Case, base: Runs) -> Study:
    """The operator can reverse a link in full, at one price."""
    return study.with_values("interconnectors", {"move_limit_mw": None, "ladder": None})


def stores_still(study: Study, case: Case, base: Runs) -> Study:
    """The operator cannot move stores."""
    return study.with_settings(redispatch_storage=False)


def full_capability(study: Study, case: Case, base: Runs) -> Study:
    """Each boundary has its ETYS capability all year."""
    return study.with_values("capabilities", {"outage_profile": None, "thermal_profile": None})


def works_late(study: Study, case: Case, base: Runs) -> Study:
    """The network of 2026 stands until the end of the forecast."""
    return with_capabilities(study, SCENARIO, 2026)


def dearer_gas(study: Study, case: Case, base: Runs) -> Study:
    """Gas costs half as much again."""
    return study.with_scaled("fuel", "price", 1.5, "gas", "gas_captured")


def southern_outages(study: Study, case: Case, base: Runs) -> Study:
    """Outages take 5% of Scotland's boundaries and 25% of the others: the study's pattern reversed."""
    study = study.with_values("capabilities", {"outage_profile": "outage_25"})
    return study.with_values("capabilities", {"outage_profile": "outage_05"}, *SCOTTISH)


def no_reverse_limits(study: Study, case: Case, base: Runs) -> Study:
    """Only the direction for which ETYS gives a capability is limited."""
    return study.without("capabilities", direction="reverse")


def one_foreign_price(study: Study, case: Case, base: Runs) -> Study:
    """Every link faces the Dutch price, so that no power crosses GB from one neighbour to another."""
    return study.with_values("interconnectors", {"market": "NL"})


def surplus_used(study: Study, case: Case, base: Runs) -> Study:
    """A further 5 GW of demand in the Midlands takes power whenever it is all but free."""
    study = study.with_rows("markets", {"market": "surplus", "price": 1})
    outlet = {"interconnector": "surplus", "zone": "midlands", "market": "surplus", "move_limit_mw": 0}
    return study.with_rows("interconnectors", outlet | {"import_mw": 0, "export_mw": 5000})


def etys_2024(study: Study, case: Case, base: Runs) -> Study:
    """The network is that of ETYS 2024. This starts from the study afresh, so it goes before other swaps."""
    study = study_for(base.study, case._replace(network="recommended"))
    return with_capabilities(study, SCENARIO, FIRST_YEAR) if case.network == "today's" else study
