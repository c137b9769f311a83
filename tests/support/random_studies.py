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
