"""Small studies with reinforcement options."""

import numpy as np

import boundary_model
from tests.support.studies import add_scenarios, demand, limit, plant, write_rows, write_study

RIVER = plant("river", "south", "gas", 2000, year=2030)
# Discounted at 25% over a life of two years, with capital repaid in halves.
SIMPLE = {"discount_rate": 0.25, "cost_of_capital": 0, "asset_life_years": 2}


def option(name, capex, earliest_year, **more):
    return {"option": name, "capex": capex, "earliest_year": earliest_year, **more}


def uplift(name, boundary, uplift_mw, **more):
    return {"option": name, "boundary": boundary, "uplift_mw": uplift_mw, **more}


def worked_case(folder, **line):
    """B6 is 200 MW over from 2030 in `base`, and only from 2031 in `late`."""
    write_study(
        folder,
        years=[2030, 2031],
        settings=SIMPLE,
        options=[option("line", 20_000, 2030) | line],
        option_uplifts=[uplift("line", "B6", 200)],
    )
    late = [
        plant("hill", "north", "wind", 800, year=2030),
        plant("hill", "north", "wind", 1000, year=2031),
        RIVER,
    ]
    write_rows(folder / "tracks/plants/late.csv", late)
    add_scenarios(folder, late={"extends": "base", "tracks": {"plants": "late"}})
    return folder


def reinforce(folder, **more):
    return boundary_model.reinforce(folder, workers=1, **more)


def advice(results):
    return dict(results.recommendations.select("option", "recommendation").rows())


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
