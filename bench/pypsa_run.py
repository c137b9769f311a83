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


def last_only(level: np.ndarray, hours: slice, energy: np.ndarray) -> np.ndarray:
    """Hour × store: the level that the window must end at, and blanks before it."""
    levels = np.full((hours.stop - hours.start, len(energy)), np.nan)
    levels[-1] = level[hours.stop].clip(0, energy)
    return levels


def add_units(network: pypsa.Network, units: dict, hours: slice, bus: list[str], price: object) -> None:
    add(
        network,
        "Generator",
        "committed",
        len(units["size"]),
        bus=bus,
        committable=True,
        p_nom=units["size"],
        p_min_pu=units["least"] / units["size"],
        marginal_cost=price,
        start_up_cost=units["start_cost"],
        stand_by_cost=units["no_load_cost"][hours],
        min_up_time=units["up"],
        min_down_time=units["down"],
        up_time_before=0,
        down_time_before=1000,
    )


def carry_state(network: pypsa.Network, units: dict, hours: slice, pinned: slice) -> None:
    """PyPSA's units are wholly on or off before a window, so the part-way state goes in its right-hand sides.

    Its ceiling is available × on, where the product's is size × on. So availability is a bound instead.
    """
    model, first = network.model, hours.start

    def put(holder: object, side: str, where: object, values: np.ndarray) -> None:
        array = getattr(holder, side).transpose("snapshot", "name").astype(float).copy()
        columns = np.flatnonzero([name.startswith("committed") for name in array["name"].values])
        array.values[where, columns[0] : columns[-1] + 1] = values
        setattr(holder, side, array)

    put(model.variables["Generator-p"], "upper", slice(None), units["upper"][hours])
    for side in ("lower", "upper"):
        put(model.variables["Generator-status"], side, pinned, units["on"][1:][hours][pinned])
    for name, sign in (("start-up", -1), ("shut-down", 1)):
        put(model.constraints[f"Generator-com-transition-{name}"], "rhs", 0, sign * units["on"][first])
    for kind, switch, most in (("up", "start", 0), ("down", "stop", 1)):
        recent = [
            [
                units[switch][max(first + t - span + 1, 0) : first, u].sum()
                for u, span in enumerate(units[kind])
            ]
            for t in range(units[kind].max())
        ]
        put(
            model.constraints[f"Generator-com-{kind}-time"],
            "rhs",
            slice(len(recent)),
            most - np.array(recent),
        )


def add_reservoirs(network: pypsa.Network, water: dict, hours: slice, areas: np.ndarray) -> list[str]:
    return add(
        network,
        "StorageUnit",
        "reservoir",
        len(water["energy"]),
        bus=list(areas[water["area"]]),
        p_nom=1,
        p_min_pu=0,
        p_max_pu=water["upper"][hours],
        max_hours=water["energy"],
        marginal_cost=water["price"][hours],
        inflow=water["inflow"][hours],
        state_of_charge_initial=water["level"][hours.start].clip(0, water["energy"]),
        state_of_charge_set=last_only(water["level"], hours, water["energy"]),
    )


def market(data: dict, hours: slice) -> float:
    network = pypsa.Network(snapshots=range(hours.stop - hours.start))
    areas = np.array(add(network, "Bus", "area", data["demand"].shape[1]))
    add(network, "Load", "demand", len(areas), bus=list(areas), p_set=data["demand"][hours])
    add_generators(network, data, hours, list(areas[data["area"]]))
    add(
        network,
        "StorageUnit",
        "store",
        len(data["power"]),
        bus=list(areas[data["store_area"]]),
        p_nom=data["power"],
        p_min_pu=-1.0 * data["may_charge"][hours],
        p_max_pu=1.0 * data["may_discharge"][hours],
        max_hours=data["energy"] / data["power"],
        efficiency_store=data["efficiency"],
        state_of_charge_initial=data["level"][hours.start].clip(0, data["energy"]),
        state_of_charge_set=last_only(data["level"], hours, data["energy"]),
    )
    if links := data["transfers"]:
        ends = {"bus0": list(areas[links["from"]]), "bus1": list(areas[links["to"]])}
        sizes = {"p_nom": 1, "p_max_pu": links["upper"][hours], "efficiency": links["efficiency"]}
        add(network, "Link", "transfer", len(links["to"]), **ends, **sizes)
    if water := data["reservoirs"]:
        reservoirs = pd.Index(add_reservoirs(network, water, hours, areas), name="name")
    if units := data["units"]:
        add_units(network, units, hours, list(areas[units["area"]]), units["price"][hours])

    def more(network: pypsa.Network, snapshots: pd.Index) -> None:
        if water:  # PyPSA has no minimum release
            output, spill = (network.model[f"StorageUnit-{name}"] for name in ("p_dispatch", "spill"))
            release = output.sel(name=reservoirs) + spill.sel(name=reservoirs)
            least = xr.DataArray(water["least"][hours], coords=[snapshots, reservoirs])
            network.model.add_constraints(release >= least, name="release", mask=least > 0)
        if units:
            carry_state(network, units, hours, slice(-1, None))

    return solve(network, extra_functionality=more, linearized_unit_commitment=bool(units))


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

    if units := data["units"]:
        # A committed unit has a bus of its own, which its bid and its offer join to its zone.
        own, moves = np.array(add(network, "Bus", "station", len(units["size"]))), units["moves"]
        add_units(network, units, hours, list(own), 0)
        add(network, "Load", "sold", len(own), bus=list(own), p_set=units["market_mw"][hours])
        add(
            network,
            "Link",
            "move",
            len(moves["zone"]),
            bus0=list(own[units["of_move"]]),
            bus1=list(zones[moves["zone"]]),
            p_nom=1,
            p_min_pu=moves["lower"][hours],
            p_max_pu=moves["upper"][hours],
            marginal_cost=moves["price"][hours],
        )

    def boundaries(network: pypsa.Network, snapshots: pd.Index) -> None:
        limits = pd.RangeIndex(len(data["sensitivity"]), name="limit")
        weight = xr.DataArray(data["sensitivity"], coords=[limits, pd.Index(spokes, name="name")])
        flow = (network.model["Link-p"].sel(name=spokes) * weight).sum("name")
        headroom = xr.DataArray(data["headroom"][hours], coords=[snapshots, limits])
        network.model.add_constraints(flow <= headroom, name="boundary")
        if units:
            carry_state(network, units, hours, slice(23, None, 24))

    return solve(network, extra_functionality=boundaries, linearized_unit_commitment=bool(units))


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
        found[cost] = sum(step(data, hours) for hours in windows) + data.get("offset", 0)
        found[f"{step.__name__}_seconds"] = time.perf_counter() - started
    print(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
