"""Write the network and the weather of the illustrative Nordic example: python -m bench.nordic_example

The grid is one node for each zone and one line for each border. No figure is taken from a real domain.
"""

from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl

from boundary_model.study.locate import example_folder
from boundary_model.tables import write_table

# Each border's NTC, and the Fmax of its line, in MW. A line's susceptance is in proportion to its Fmax.
BORDERS = {
    ("NO4", "NO3"): (900, 1400), ("NO4", "SE1"): (600, 900), ("NO4", "SE2"): (200, 500),
    ("NO3", "SE2"): (600, 1400), ("NO3", "NO1"): (300, 700), ("NO3", "NO5"): (300, 800),
    ("NO5", "NO1"): (3400, 4300), ("NO5", "NO2"): (500, 1100), ("NO2", "NO1"): (2800, 3800),
    ("NO1", "SE3"): (1800, 2600), ("SE1", "SE2"): (3000, 3800), ("SE1", "FI"): (1400, 1600),
    ("SE2", "SE3"): (6500, 7900), ("SE3", "SE4"): (4500, 5400), ("SE4", "DK2"): (1300, 1500),
}  # fmt: skip
# Each link's suffix for its virtual zones, its two ends, its MW and its loss.
LINKS = {
    "Skagerrak": ("SK", "NO2", "DK1", 1600, 0.03), "Kontiskan": ("KS", "SE3", "DK1", 700, 0),
    "Storebaelt": ("SB", "DK2", "DK1", 600, 0), "Fennoskan": ("FS", "SE3", "FI", 1200, 0),
    "NorNed": ("ND", "NO2", "Continent", 700, 0.03), "Kontek": ("KO", "DK2", "Continent", 600, 0),
    "BalticCable": ("BC", "SE4", "Continent", 600, 0), "SwePol": ("SP", "SE4", "Continent", 600, 0),
    "NordBalt": ("NB", "SE4", "Baltics", 700, 0), "Estlink": ("EL", "FI", "Baltics", 1000, 0),
    "DK1_DE": ("DE", "DK1", "Continent", 1700, 0), "COBRA": ("CO", "DK1", "Continent", 700, 0),
    "NordLink": ("NK", "NO2", "Continent", 1400, 0.03),
}  # fmt: skip
HOURS = 336


def domain():
    nodes = sorted({zone for ends in BORDERS for zone in ends})
    incidence = np.array([[(node == start) - (node == end) for node in nodes] for start, end in BORDERS])
    weighted = np.array([fmax for _, fmax in BORDERS.values()])[:, None] * incidence
    ptdf = weighted @ np.linalg.pinv(incidence.T @ weighted)
    ptdf -= ptdf[:, [nodes.index("SE3")]]
    hosts = {zone: zone for zone in ("DK1", *nodes)}
    hosts |= {f"{end}_{code}": end for code, *ends, _, _ in LINKS.values() for end in ends if end in hosts}
    rows = []
    for ((start, end), (_, fmax)), factors in zip(BORDERS.items(), ptdf, strict=True):
        by_node = dict(zip(nodes, factors, strict=True))
        for name, one, other, sign, size in (
            (f"Line {start} to {end}", start, end, 1, fmax),
            (f"Line {end} to {start}", end, start, -1, fmax),
            (f"Border_CNEC_{start}-{end}", start, end, 1, 99999),
        ):
            margin = {"fmax": size, "frm": round(0.05 * fmax), "ram": size - round(0.05 * fmax)}
            ptdfs = {
                f"ptdf_{zone}": round(sign * by_node.get(hosts[zone], 0), 4) + 0.0 for zone in sorted(hosts)
            }
            rows.append({"name": name, "from_zone": one, "to_zone": other, **margin, **ptdfs})
    for code, *ends, size, loss in LINKS.values():
        for zone in (f"{end}_{code}" for end in ends if end in hosts):
            for word, sign in (("Maximum", 1), ("Minimum", -1)):
                margin = dict.fromkeys(("fmax", "ram"), round(size * (1 + loss))) | {"frm": 0}
                ptdfs = {f"ptdf_{other}": float(sign * (other == zone)) for other in hosts}
                rows.append(
                    {"name": f"AC_{word}_{zone}", "from_zone": zone, "to_zone": zone, **margin, **ptdfs}
                )
    return pl.DataFrame(rows)


def interconnectors():
    rows = [(f"{start}-{end}", start, end, ntc, 0) for (start, end), (ntc, _) in BORDERS.items()]
    rows += [(name, *link[1:]) for name, link in LINKS.items()]
    return pl.DataFrame(
        [
            (name, zone, far, 2022 if name == "NordLink" else 2020, mw, mw, loss, 1)
            for name, zone, far, mw, loss in rows
        ],
        {
            **dict.fromkeys(("interconnector", "zone", "market"), pl.String),
            **dict.fromkeys(("year", "import_mw", "export_mw"), pl.Int64),
            **dict.fromkeys(("loss", "availability"), pl.Float64),
        },
        orient="row",
    )


def weather():
    random, hour = np.random.default_rng(2020), np.arange(HOURS)
    smoothing = np.hanning(48) / np.linalg.norm(np.hanning(48))
    common, *own = (np.convolve(random.normal(size=HOURS + 47), smoothing, "valid") for _ in range(4))
    wind = {
        f"wind_{region}": 0.95
        / (1 + np.exp(0.5 - 0.9 * (common - common.mean()) - 0.8 * (local - local.mean())))
        for region, local in zip(("north", "middle", "south"), own, strict=True)
    }
    busy = (0.5 - 0.5 * np.cos(2 * np.pi * (hour - 1) / 24)) * np.where(hour // 24 % 7 < 5, 1, 0.6)
    profiles = wind | {"demand": 0.78 + 0.22 * busy, "price": 0.9 + 0.55 * busy - 0.5 * wind["wind_south"]}
    times = [datetime(2020, 10, 5, tzinfo=UTC) + timedelta(hours=int(step)) for step in hour]
    return pl.DataFrame({"time": times} | {name: values.round(3) for name, values in profiles.items()})


if __name__ == "__main__":
    folder = example_folder("nordic")
    write_table(domain(), folder / "inputs" / "domain.csv")
    write_table(interconnectors(), folder / "tracks" / "interconnectors" / "base.csv")
    write_table(weather(), folder / "case_collections" / "synthetic_autumn" / "hourly.csv")
