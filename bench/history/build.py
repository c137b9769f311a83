"""Put the study of a period together."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from bench.history.anchor import BoundaryHeadroom, anchored_mw
from bench.history.draft import Draft
from bench.history.fleet import Station, stations
from bench.history.fuel import add_fuel
from bench.history.limits import add_limits
from bench.history.metered import gross_demand_mw, link_flow_mw
from bench.history.period import Period
from bench.history.wind import load_factors
from boundary_model.study.locate import bundled_study
from boundary_model.study.reader import StudyReader
from boundary_model.study.run_inputs import RunInputs

_TODAY = 2025
# Output that is taken as metered, since outages and contracts set it: the outturn column, by technology.
_METERED = {
    "nuclear": "nuclear",
    "nuclear_agr": "nuclear",
    "coal": "coal",
    "biomass": "biomass",
    "hydro": "hydro",
    "solar_embedded": "embedded_solar",
}
# Ofgem's buy-out price of a ROC, for the year from April. The GB study's bids are those of 2023.
_BUY_OUT = {2019: 48.78, 2020: 50.05, 2021: 50.80, 2022: 52.88, 2023: 59.01, 2024: 64.73, 2025: 67.06}
_BID_YEAR = 2023
_NORTHERN = ("B0", "B1a", "B2", "B4", "B5", "B6", "B7a")
_TRADED_MARKETS = ("FR", "NL", "BE")
# A store that is moved must be moved back the same day, which would count twice in the volume.
_SETTINGS = {"currency": "GBP", "redispatch_storage": False}


def build_study(data: Path, period: Period, metered: pl.DataFrame, folder: Path) -> None:
    """Reads nothing of what constraints cost, or of their volume."""
    today = _today()
    draft = Draft(period)
    inputs = bundled_study() / "inputs"
    monthly = pl.concat([pl.read_csv(file) for file in sorted(inputs.glob("profiles/*.csv"))], how="align")
    add_limits(draft, data, today, monthly)
    add_fuel(draft, data)
    fleet = stations(today, data, period)
    _add_metered(draft, fleet, metered)
    _add_demand_and_links(draft, today, metered)
    _add_wind(draft, fleet, metered, data, today)  # before plant that would make way for it
    _add_thermal(draft, fleet, today, monthly)
    _add_trades(draft, today, metered)
    for row in today.tracks["storage"]:
        if not row["storage"].startswith("battery"):
            draft.add("storage", **{key: value for key, value in row.items() if key != "notes"})
    period.report("batteries", period.chosen, "left out, since their output is not metered apart")
    tables = {name: pl.read_csv(inputs / f"{name}.csv") for name in ("zones", "boundaries", "technologies")}
    tables["technologies"] = _technologies(tables["technologies"], draft)
    draft.write(folder, tables, _SETTINGS)


def _today() -> RunInputs:
    """The GB study in its first year, without the plant that a pathway adds."""
    study = StudyReader(bundled_study())
    (scenario,) = study.choose(["holistic_transition"], [_TODAY])
    existing = dict.fromkeys(("plants", "storage", "interconnectors"), ("existing",))
    return study.runs([replace(scenario, tracks={**scenario.tracks, **existing})])[0]


def _add_metered(draft: Draft, fleet: list[Station], metered: pl.DataFrame) -> None:
    """Only national output is published, so the open stations share it by capacity."""
    for column in dict.fromkeys(_METERED.values()):
        alike = [station for station in fleet if _METERED.get(station.technology) == column]
        total_mw = np.maximum(np.sum([station.capacity_mw for station in alike], axis=0), 1)
        load = np.maximum(draft.period.complete(metered[column]), 0) / total_mw
        for station in alike:
            bid = _indexed(station, draft.period)
            draft.add_plant(
                station.name, station.zone, station.technology, station.capacity_mw * load, bid_adder=bid
            )


def _add_wind(
    draft: Draft, fleet: list[Station], metered: pl.DataFrame, data: Path, today: RunInputs
) -> None:
    period = draft.period
    embedded_mw = period.complete(metered["embedded_wind"])
    factors = load_factors(data, period, embedded_mw / period.complete(metered["embedded_wind_capacity_mw"]))
    farms = [farm for farm in fleet if farm.technology.startswith(("onshore", "offshore"))]
    shapes = [factors[f"{farm.technology.partition('_')[0]}_existing_{farm.zone}"] for farm in farms]
    pairs = list(zip(farms, shapes, strict=True))
    available_mw = anchored_mw(
        np.array([farm.capacity_mw * shape for farm, shape in pairs]),
        np.array([farm.capacity_mw * shape.max() for farm, shape in pairs]),
        period.complete(metered["wind"]) + embedded_mw,
        _northern_network(draft, today, farms),
    )
    for farm, farm_mw in zip(farms, available_mw, strict=True):
        draft.add_plant(farm.name, farm.zone, farm.technology, farm_mw, bid_adder=_indexed(farm, period))


def _northern_network(draft: Draft, today: RunInputs, farms: list[Station]) -> BoundaryHeadroom:
    """The room that demand and the limits leave for wind, beside the plant that runs as metered."""
    inside = []
    room_mw = []
    for boundary in today.inputs["boundaries"]:
        if (name := boundary["boundary"]) in _NORTHERN:
            zones = boundary["zones"]
            inside.append([farm.zone in zones for farm in farms])
            room_mw.append(
                draft.hourly_mw("boundaries", "boundary", [name], direction="defined")
                + draft.hourly_mw("demand", "zone", zones)
                - draft.hourly_mw("plants", "zone", zones)
            )
    return BoundaryHeadroom(np.array(inside, dtype=float), np.array(room_mw))


def _indexed(station: Station, period: Period) -> float:
    """The support that a bid makes up for rises with inflation. A bid has one price for the whole period."""
    support_year = period.days.filter(period.chosen).dt.offset_by("-3mo").dt.year()
    index = support_year.replace_strict(_BUY_OUT).to_numpy().mean() / _BUY_OUT[_BID_YEAR]
    return round((station.bid_adder or 0) * index, 2)


def _add_thermal(draft: Draft, fleet: list[Station], today: RunInputs, monthly: pl.DataFrame) -> None:
    technologies = {row["technology"]: row for row in today.inputs["technologies"]}
    month = draft.period.days.dt.month().to_numpy() - 1
    for station in fleet:
        terms = technologies[station.technology]
        if terms["fuel"] in ("gas", "oil"):
            season = monthly[terms["profile"]].to_numpy()[month] if terms["profile"] else 1
            available_mw = station.capacity_mw * terms["availability"] * season
            draft.add_plant(
                station.name, station.zone, station.technology, available_mw, efficiency=station.efficiency
            )


def _add_demand_and_links(draft: Draft, today: RunInputs, metered: pl.DataFrame) -> None:
    """Links run as metered: an import is a plant, and an export adds to its zone's demand."""
    period = draft.period
    peaks = {row["zone"]: row["peak_mw"] for row in today.tracks["demand"]}
    national_mw = gross_demand_mw(metered, period)
    demand_mw = {zone: national_mw * peak / sum(peaks.values()) for zone, peak in peaks.items()}
    for link in today.tracks["interconnectors"]:
        name = link["interconnector"]
        zone = link["zone"]
        flow_mw = link_flow_mw(metered, name, period)
        draft.add_plant(name, zone, "imports", np.maximum(flow_mw, 0))
        demand_mw[zone] = demand_mw[zone] + np.maximum(-flow_mw, 0)
    for zone, values in demand_mw.items():
        peak_mw, profile = draft.shaped(f"demand_{zone}", values)
        draft.add("demand", zone=zone, peak_mw=peak_mw, profile=profile)


def _add_trades(draft: Draft, today: RunInputs, metered: pl.DataFrame) -> None:
    """The operator can buy more over a continental link, as far as its capacity, on the terms of an OCGT."""
    for link in today.tracks["interconnectors"]:
        if link["market"] in _TRADED_MARKETS:
            flow_mw = link_flow_mw(metered, link["interconnector"], draft.period)
            spare_mw = np.maximum(link["import_mw"] - flow_mw, 0) * (np.cumsum(flow_mw != 0) > 0)
            draft.add_plant(f"{link['interconnector']} trades", link["zone"], "imports_traded", spare_mw)


def _technologies(study: pl.DataFrame, draft: Draft) -> pl.DataFrame:
    fixed = [
        {"technology": name, "must_run": 1.0, "renewable": False, "notes": "Runs as metered"}
        for name in ("coal", "biomass", "hydro", "imports")
    ]
    kept = study.filter(~pl.col("technology").is_in([row["technology"] for row in fixed]))
    traded = study.filter(technology="ocgt").with_columns(technology=pl.lit("imports_traded"))
    table = pl.concat([kept, traded, pl.DataFrame(fixed)], how="diagonal_relaxed")
    used = {row["technology"] for row in draft.tracks["plants"]}
    return table.filter(pl.col("technology").is_in(used)).drop("availability", "profile")
