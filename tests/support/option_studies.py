"""Small studies with reinforcement options."""

import numpy as np

from tests.support.studies import add_scenarios, demand, limit, plant, write_rows, write_study


def option(name, capex, earliest_year, **more):
    return {"option": name, "capex": capex, "earliest_year": earliest_year, **more}


def uplift(name, boundary, uplift_mw, **more):
    return {"option": name, "boundary": boundary, "uplift_mw": uplift_mw, **more}


def write_random_options(folder, seed, options=5, hours=30, years=(2030, 2032, 2034), **more):
    """Four zones in a line, with wind that grows at another pace in each of two scenarios."""
    rng = np.random.default_rng(seed)
    zones = ["a", "b", "c", "d"]
    boundaries = ["A", "B", "C"]

    def fleet():
        wind = [
            plant(f"wind {zone}", zone, "wind", int(size), profile=f"wind {zone}", year=year)
            for zone in zones[:3]
            for year, size in zip(years, np.cumsum(rng.integers(100, 700, len(years))), strict=True)
        ]
        return [
            *wind,
            plant("gas c", "c", "gas", 400, vom=5, year=years[0]),
            plant("gas d", "d", "gas", 6000, year=years[0]),
        ]

    names = [f"o{index}" for index in range(options)]
    rows = []
    uplifts = []
    for index, name in enumerate(names):
        other = names[rng.integers(index)] if index else None
        extra = [
            {},
            {},
            {"requires": other},
            {"excludes": other},
            {"delay_cost": 3e5},
            {"spend_profile": "0.3|0.7"},
        ]
        capex = float(rng.uniform(0.5e6, 12e6)) * hours / 30
        rows.append(
            option(name, capex, int(rng.integers(years[0], years[-1])), **extra[rng.integers(len(extra))])
        )
        for boundary in rng.choice(boundaries, rng.integers(1, 3), replace=False):
            uplifts.append(
                uplift(name, boundary, int(rng.integers(100, 600)), outage_mw=rng.choice([0, 0, 80]))
            )
    tables = {
        "profiles": {f"wind {zone}": rng.random(hours).round(2) for zone in zones[:3]},
        "zones": [{"zone": zone} for zone in zones],
        "boundaries": [
            {"boundary": name, "zones": "|".join(zones[: index + 1])} for index, name in enumerate(boundaries)
        ],
        "plants": fleet(),
        "demand": demand(b=50, c=100, d=4000),
        "limits": [
            limit(int(rng.integers(200, 500)) + 150 * index, name) for index, name in enumerate(boundaries)
        ],
        "options": rows,
        "option_uplifts": uplifts,
    }
    write_study(folder, years=years, **tables | more)
    write_rows(folder / "tracks/plants/other.csv", fleet())
    add_scenarios(folder, other={"extends": "base", "tracks": {"plants": "other"}})
    return folder
