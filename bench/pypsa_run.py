"""Solve the market and the re-dispatch with PyPSA and HiGHS, and print the two costs as JSON.

python bench/pypsa_run.py INPUTS MARKET_DAYS REDISPATCH_DAYS
"""

import json
import logging
import pickle
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa
import xarray as xr


def solve(network: pypsa.Network, **options: object) -> float:
    _, ending = network.optimize(
        solver_name="highs",
        io_api="direct",
        set_names=False,
        include_objective_constant=False,
        solver_options={"threads": 1, "output_flag": False},
        **options,
    )
    if ending != "optimal":
        raise RuntimeError(f"PyPSA ended with '{ending}'")
    return network.objective


def add(network: pypsa.Network, kind: str, prefix: str, count: int, **values: object) -> list[str]:
    """Add `count` components. Arrays of hour × component become time series."""
    names = [f"{prefix}{index}" for index in range(count)]
    for key, value in values.items():
        if np.ndim(value) == 2:
            values[key] = pd.DataFrame(value, index=network.snapshots, columns=names)
    network.add(kind, names, **values)
    return names


def add_generators(network: pypsa.Network, data: dict, hours: slice, bus: object) -> None:
    lower, upper, price = (data[name][hours] for name in ("lower", "upper", "price"))
    add(
        network,
        "Generator",
        "unit",
        price.shape[1],
        bus=bus,
        p_nom=1,
        p_min_pu=lower,
        p_max_pu=upper,
        marginal_cost=price,
    )


def market(data: dict, hours: slice) -> float:
    network = pypsa.Network(snapshots=range(hours.stop - hours.start))
    network.add("Bus", "GB")
    network.add("Load", "demand", bus="GB", p_set=data["demand"][hours])
    add_generators(network, data, hours, "GB")
    last_level = np.full(data["may_charge"][hours].shape, np.nan)
    last_level[-1] = data["level"][hours.stop].clip(0, data["energy"])
    add(
        network,
        "StorageUnit",
        "store",
        len(data["power"]),
        bus="GB",
        p_nom=data["power"],
        p_min_pu=-1.0 * data["may_charge"][hours],
        p_max_pu=1.0 * data["may_discharge"][hours],
        max_hours=data["energy"] / data["power"],
        efficiency_store=data["efficiency"],
        state_of_charge_initial=data["level"][hours.start].clip(0, data["energy"]),
        state_of_charge_set=last_level,
    )
    return solve(network)


def redispatch(data: dict, hours: slice) -> float:
    """Each zone is a bus with a free link to a hub. The boundaries limit sums of those links' flows."""
    network = pypsa.Network(snapshots=range(hours.stop - hours.start))
    network.add("Bus", "hub")
    zones = np.array(add(network, "Bus", "zone", data["zones"]))
    spokes = add(network, "Link", "spoke", len(zones), bus0=list(zones), bus1="hub", p_nom=1e7, p_min_pu=-1)
    add_generators(network, data, hours, list(zones[data["zone"]]))

    count = len(data["efficiency"])
    insides = add(network, "Bus", "inside", count)
    for name, (lower, upper) in data["store_bounds"].items():
        lower, upper = lower[hours], upper[hours]
        if name == "level":
            add(network, "Store", name, count, bus=insides, e_nom=1, e_min_pu=lower, e_max_pu=upper)
            continue
        sign = 1 if name in ("charge", "discharge_less") else -1
        add(
            network,
            "Link",
            name,
            count,
            bus0=list(zones[data["store_zone"]]),
            bus1=insides,
            efficiency=data["efficiency"] if name.startswith("charge") else 1,
            p_nom=1,
            p_min_pu=np.minimum(sign * lower, sign * upper),
            p_max_pu=np.maximum(sign * lower, sign * upper),
            marginal_cost=sign * data["move_cost"],
        )

    def boundaries(network: pypsa.Network, snapshots: pd.Index) -> None:
        limits = pd.RangeIndex(len(data["sensitivity"]), name="limit")
        weight = xr.DataArray(data["sensitivity"], coords=[limits, pd.Index(spokes, name="name")])
        flow = (network.model["Link-p"].sel(name=spokes) * weight).sum("name")
        headroom = xr.DataArray(data["headroom"][hours], coords=[snapshots, limits])
        network.model.add_constraints(flow <= headroom, name="boundary")

    return solve(network, extra_functionality=boundaries)


def main(inputs: str, market_days: str, redispatch_days: str) -> None:
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    problems = pickle.loads(Path(inputs).read_bytes())
    found = {}
    for step, cost, days in (
        (market, "dispatch_cost", market_days),
        (redispatch, "constraint_cost", redispatch_days),
    ):
        data, started = problems[step.__name__], time.perf_counter()
        total, length = len(data["price"]), 24 * int(days)
        windows = [slice(first, min(first + length, total)) for first in range(0, total, length)]
        found[cost] = sum(step(data, hours) for hours in windows) + data.get("unlimited_gain", 0)
        found[f"{step.__name__}_seconds"] = time.perf_counter() - started
    print(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
