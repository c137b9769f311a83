"""Put the study of a period together. Nothing of what constraints cost, or of their volume, is read."""

from collections import defaultdict

import numpy as np
import polars as pl

from boundary_model.system import Floats
from boundary_model.tools.history.data_folder import DataFolder
from boundary_model.tools.history.draft import Draft, gb_today
from boundary_model.tools.history.fleet import add_stores, built_sites, stations
from boundary_model.tools.history.fuel import add_fuel
from boundary_model.tools.history.limits import add_limits
from boundary_model.tools.history.links import add_links
from boundary_model.tools.history.metered import Meters
from boundary_model.tools.history.plants import add_metered, add_plant, metered_output_mw, usual_available_mw
from boundary_model.tools.history.prices import add_markets
from boundary_model.tools.history.wind import wind_and_limits


def draft_study(data: DataFolder, meters: Meters, daily_prices: pl.DataFrame, metered_links: bool) -> Draft:
    """The GB study, with the period's weather, demand, prices, fleet and limits."""
    draft = Draft(meters.period, gb_today())
    add_fuel(draft, data)
    sites = built_sites(data, draft.period)
    add_stores(draft, sites)
    surplus_mw = defaultdict(lambda: np.zeros(len(draft.period.time)), _add_demand(draft, meters))

    fleet = stations(draft, sites)
    farms = [one for one in fleet if one.row["technology"].startswith(("onshore", "offshore"))]
    output_mw = metered_output_mw(fleet, meters)
    for station in fleet:
        if (name := station.row["plant"]) in output_mw:
            add_metered(draft, station, output_mw[name])
            surplus_mw[station.row["zone"]] += output_mw[name]
        elif station.row["fuel"]:
            add_plant(draft, station, usual_available_mw(draft, station))

    flows_mw = {
        row["interconnector"]: meters.mw(row["interconnector"])
        for row in draft.today.tracks["interconnectors"]
    }
    for row in draft.today.tracks["interconnectors"]:
        surplus_mw[row["zone"]] += flows_mw[row["interconnector"]]
    available_mw, limits_mw = wind_and_limits(draft, data, meters, farms, surplus_mw)
    add_limits(draft, limits_mw)
    for farm, farm_mw in zip(farms, available_mw, strict=True):
        add_plant(draft, farm, farm_mw)

    add_links(draft, meters, flows_mw if metered_links else None)
    add_markets(draft, data, daily_prices)
    return draft


def _add_demand(draft: Draft, meters: Meters) -> dict[str, Floats]:
    """National demand in the GB study's shares. Returns what each zone takes, as a negative surplus."""
    national_mw = meters.gross_demand_mw
    _, profile = draft.shaped("demand", national_mw)
    peaks = {row["zone"]: row["peak_mw"] for row in draft.today.tracks["demand"]}
    shares = {zone: peak / sum(peaks.values()) for zone, peak in peaks.items()}
    highest_mw = national_mw[draft.period.chosen].max()
    for zone, share in shares.items():
        draft.add("demand", {"zone": zone}, peak_mw=round(highest_mw * share, 3), profile=profile)
    return {zone: -national_mw * share for zone, share in shares.items()}
