"""Seeded random studies. Round numbers make ties and kinks common, since that is where faults hide."""

import numpy as np

from tests.support.studies import GAS, WIND, link, plant, store

TECHNOLOGIES = [
    GAS,
    WIND,
    {
        "technology": "ocgt",
        "fuel": "gas",
        "efficiency": 0.25,
        "bid_multiplier": 1.37,
        "offer_multiplier": 1.31,
    },
    {"technology": "nuclear", "vom": 8, "must_run": 0.7, "bid_adder": -90, "renewable": False},
    {"technology": "waste", "vom": -6, "bid_multiplier": 0.5, "offer_multiplier": 1.2, "offer_adder": 4},
]


def random_tables(seed, hours=None, stores=True):
    """The arguments of `write_study`."""
    rng = np.random.default_rng(seed)
    hours = hours or int(rng.integers(5, 60))
    zones = [f"z{index}" for index in range(rng.integers(2, 6))]

    def pick(options):
        return options[rng.integers(len(options))]

    def hundreds(low, high):
        return 100 * int(rng.integers(low, high))

    profiles = {name: rng.integers(0, 11, hours) / 10 for name in ("wind_a", "wind_b")}
    profiles |= {name: rng.integers(5, 11, hours) / 10 for name in ("load", "season", "outage")}
    profiles |= {"abroad": rng.integers(-3, 16, hours) / 10, "gas": rng.integers(8, 13, hours) / 10}

    plants = []
    for index in range(rng.integers(4, 12)):
        technology = pick(["gas", "gas", "gas", "wind", "wind", "ocgt", "nuclear", "waste"])
        extra = {"profile": pick(["wind_a", "wind_b"])} if technology == "wind" else {}
        if technology == "gas":
            extra = {"efficiency": pick([None, 0.4, 0.55]), "availability": pick([None, 0.9])}
        plants.append(plant(f"p{index}", pick(zones), technology, hundreds(1, 12), **extra))

    boundaries, limits = [], []
    for index in range(rng.integers(1, 5)):
        inside = rng.choice(zones, rng.integers(1, len(zones)), replace=False)
        name = f"b{index}"
        boundaries.append(
            {
                "boundary": name,
                "zones": "|".join(inside),
                "defined_flow": pick(["export", "import"]),
                "loss_rate": 0.01,
            }
        )
        for direction in ("defined", "reverse")[: rng.integers(1, 3)]:
            limits.append(
                {
                    "boundary": name,
                    "direction": direction,
                    "thermal_mw": hundreds(0, 9),
                    "voltage_mw": pick([None, 500]),
                    "thermal_profile": pick([None, "season"]),
                    "outage_profile": pick([None, "outage"]),
                }
            )

    links = [
        link(f"l{index}", pick(zones), pick(["FR", "NO"]), hundreds(1, 5), loss=pick([0, 0.02, 0.05]))
        for index in range(rng.integers(0, 4))
    ]
    storage = [
        store(
            f"s{index}",
            pick(zones),
            hundreds(1, 3),
            hundreds(1, 7),
            pick([0.75, 0.9, 1]),
            move_cost=pick([0, 10, 10]),
        )
        for index in range(rng.integers(0, 4))
    ]
    return {
        "profiles": profiles,
        "zones": [{"zone": zone} for zone in zones],
        "boundaries": boundaries,
        "technologies": TECHNOLOGIES,
        "price_bands": [{"technology": "wind", "up_to_price": 0}, {"technology": "gas"}],
        "plants": plants,
        "demand": [{"zone": zone, "peak_mw": hundreds(0, 9), "profile": "load"} for zone in zones],
        "fuel": [
            {"fuel": "gas", "price": 20, "co2_t_per_mwh": 0.2, "profile": "gas"},
            {"fuel": "carbon", "price": 25},
        ],
        "limits": limits,
        "interconnectors": links,
        "markets": [{"market": "FR", "price": 60, "profile": "abroad"}, {"market": "NO", "price": 35}],
        "storage": storage if stores else [],
        "settings": {
            "block_hours": pick([1, 1, 1, 3]),
            "allocation": pick(["hourly", "daily", "weekly"]),
            "interconnector_pricing": pick(["bid3", "stepped"]),
            "redispatch_storage": pick([True, True, False]),
        },
    }


MARKUPS = {"markup_start_cost": 60, "markup_start_hours": 1, "markup_stop_share": 0.8, "markup_scarcity": 2}
LADDERS = [
    {"ladder": "steep", "side": "bid", "depth": 0.2, "adder": 10},
    {"ladder": "steep", "side": "bid", "depth": 0.5, "adder": 60, "markup": 0.2},
    {"ladder": "steep", "side": "offer", "depth": 0.25, "markup": 0.5},
    {"ladder": "steep", "side": "offer", "depth": 1.2, "adder": 30, "markup": 0.5},
    {"ladder": "fee", "side": "bid", "depth": 0, "adder": 5},
]


def with_terms(tables, seed):
    """The tables, with support, ladders, schedules and limits given to plants and links at random.

    Every third seed has mark-ups too.
    """
    rng = np.random.default_rng([seed, 1])
    hours = len(tables["profiles"]["load"])

    def pick(*options):
        return options[rng.integers(len(options))]

    tables["ladders"] = LADDERS
    if seed % 3 == 0:
        tables["settings"] |= MARKUPS
    tables["profiles"] |= {
        "begun": rng.choice([0, 1, 1, 1.1], hours),
        "flow": rng.integers(-10, 11, hours) / 10,
    }
    tables["plants"].append(plant("array", "z0", "wind", 1500, profile="wind_a"))
    for row in tables["plants"]:
        schemes = [{"premium": pick(20, 60)}, {"strike_price": pick(40, 120)}]
        row |= pick(*schemes, *[{}] * (1 if row["technology"] == "wind" else 4))
        row |= {"paid_when_negative": pick(True, True, False), "support_profile": pick(None, None, "begun")}
        row |= {"ladder": pick(None, "steep", "fee"), "schedule_profile": pick(*[None] * 6, "wind_b")}
    for row in tables["interconnectors"]:
        row |= {"ladder": pick(None, "steep", "fee"), "move_limit_mw": pick(None, 0, 100, 300)}
        row |= {"profile": pick(None, "outage"), "schedule_profile": pick(None, None, "flow")}
    return tables


PARTS = (
    "relaxed",
    "integer",
    "chp",
    "take_or_pay",
    "hydro",
    "flexibility",
    "reserve",
    "inertia",
    "prices",
    "abroad",
    "zonal",
)


def with_parts(tables, parts, seed):
    """The tables of `random_tables`, with these parts of the plant model switched on."""
    rng = np.random.default_rng(seed)
    zones, settings = [row["zone"] for row in tables["zones"]], tables["settings"]
    plants = tables["plants"]
    plants += [plant(f"gas {zone}", zone, "gas", 300, vom=index) for index, zone in enumerate(zones)]
    gas = [row for row in plants if row["technology"] == "gas"]
    for mode in {"relaxed", "integer"} & set(parts):
        settings |= {"commitment": mode, "mip_gap": 0}
        for row in gas[-3:]:
            row |= {
                "start_cost": rng.choice([0, 40]),
                "cold_start_cost": 60,
                "cold_after_hours": 4,
                "no_load_cost": 2,
            }
            row |= {"min_stable": 0.4, "min_up_hours": rng.integers(5), "min_down_hours": rng.integers(5)}
            row |= {"ramp_per_hour": rng.choice([0.3, 1]), "profile": rng.choice([None, "outage"])}
    if "chp" in parts:
        heat = {"heat_mw": 150, "heat_profile": "season", "power_to_heat": 0.8, "ambient_profile": "outage"}
        plants += [
            plant(kind, zones[0], "gas", 200, chp=kind, **heat) for kind in ("backpressure", "extraction")
        ]
    if "take_or_pay" in parts:
        gas[0]["take_or_pay"] = 0.6
        gas[-1] |= {"take_or_pay": 1, "ramp_per_hour": 0.2}  # if it is committed, it cannot start soon enough
    if "hydro" in parts:
        settings["hydro_foresight"] = ("limited", "perfect")[seed % 2]
        water = {
            "power_mw": 200,
            "inflow_mw": 150,
            "inflow_profile": "wind_b",
            "min_release_mw": 20,
            "max_release_mw": 180,
        }
        tables["hydro"] = [
            {"reservoir": f"r{size}", "zone": rng.choice(zones), "energy_mwh": size, **water}
            for size in (0, 900)
        ]
    if "flexibility" in parts:
        kinds = {
            "response": {"price": 70, "hours_per_day": 2},
            "shift": {"price": 3, "mwh_per_day": 300},
            "elastic": {"price": 40, "top_price": 200},
        }
        tables["flexibility"] = [
            {"flexibility": kind, "zone": rng.choice(zones), "kind": kind, "capacity_mw": 80, **more}
            for kind, more in kinds.items()
        ]
    if "reserve" in parts:
        settings["reserve_mw"] = 400
    if "inertia" in parts:
        settings["non_synchronous_share"] = 0.4
    if "prices" in parts:
        settings |= {"balancing_charge": 4, "scarcity_rent": {0: 300, 1500: 0}, "pool_within": 3}
        tables["zones"][0]["loss_factor"] = 1.05
        tables["technologies"] = [
            row | {"curtailment_factor": 0.1 * (row["technology"] == "wind")} for row in TECHNOLOGIES
        ]
    if "zonal" in parts:
        settings["market_boundaries"] = ["b0"]
    if "abroad" in parts:
        settings["foreign_prices"] = "modelled"
        tables["zones"] += [{"zone": "paris", "market": "FR"}, {"zone": "bonn", "market": "DE"}]
        tables["demand"] += [{"zone": zone, "peak_mw": 600, "profile": "load"} for zone in ("paris", "bonn")]
        plants += [
            plant("atom", "paris", "waste", 700),
            plant("mill", "bonn", "wind", 900, profile="wind_a"),
            plant("ruhr", "bonn", "ocgt", 500),
        ]
        tables["interconnectors"] += [
            link("channel", zones[0], "FR", 300, loss=0.03),
            link("rhine", "paris", "DE", 200, loss=0.01),
        ]
    return tables
