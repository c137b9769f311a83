"""Seeded lists of invented reinforcements on the GB study's boundaries."""

from pathlib import Path

import numpy as np
import polars as pl

import boundary_model

# Boundaries that one circuit can cross in a row.
_CORRIDORS = (
    ("B0", "B1a", "B2", "B4", "B5", "B6", "B7a", "B8", "B9"),
    ("B3b", "B4"),
    ("NW1", "NW2", "NW3"),
    ("EC5", "LE1"),
    ("SC2", "SC1.5", "SC1"),
    ("B13", "SC1"),
    ("SW1",),
    ("SC3",),
    ("B14", "LE1"),
)


def write_option_list(folder: Path, count: int, seed: int = 1) -> Path:
    """The GB study with this many options in the place of its own. A longer list begins with the shorter.

    One in six is an HVDC link, one in eight requires an earlier option, and one in ten excludes one.
    """
    rng = np.random.default_rng(seed)
    lengths = np.array([len(corridor) for corridor in _CORRIDORS]) ** 1.3
    options, uplifts = [], []
    for index in range(count):
        name = f"Option {index + 1:03}"
        corridor = _CORRIDORS[rng.choice(len(lengths), p=lengths / lengths.sum())]
        is_link = rng.random() < 1 / 6
        first = rng.integers(len(corridor))
        crossed = corridor[first : first + rng.integers(1, 6 if is_link else 3)]
        uplift_mw = 2000 if is_link else int(rng.choice([300, 500, 800, 1200, 2000]))
        outage_mw = 200 * (not is_link and rng.random() < 0.15)
        reverse = corridor[0].startswith("S") and rng.random() < 0.5
        for boundary in crossed:
            kind, direction = "firm" if is_link else "all", "reverse" if reverse else "defined"
            uplifts.append((name, boundary, direction, kind, uplift_mw, outage_mw))
        per_mw = rng.uniform(0.4e6, 1.2e6) * (1 + 0.4 * (len(crossed) - 1))
        tie = rng.random()
        free = [other for other in options if not other["requires"] and not other["excludes"]]
        other = free[rng.integers(len(free))]["option"] if free else None
        options.append(
            {
                "option": name,
                "capex": round(uplift_mw * per_mw, -6),
                "earliest_year": int(rng.integers(2027, 2037)),
                "spend_profile": "0.2|0.4|0.4",
                "delay_cost": 5e6,
                "requires": other if tie < 1 / 8 else None,
                "excludes": other if tie > 9 / 10 else None,
            }
        )
    inputs = boundary_model.init(folder) / "inputs"
    pl.DataFrame(options).write_csv(inputs / "options.csv")
    columns = "option", "boundary", "direction", "kind", "uplift_mw", "outage_mw"
    pl.DataFrame(uplifts, columns, orient="row").write_csv(inputs / "option_uplifts.csv")
    return folder
