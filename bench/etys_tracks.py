"""Write the GB study's boundary tracks that rest on ETYS 2025.

    python bench/etys_tracks.py DATA/gb

`etys_2025` has the published capabilities, and `etys_2025_PATHWAY` raises the import limits that could not
meet that pathway's peak demand. Run it again after a change to demand or to dispatchable plant.
docs/gb-study.md gives the rules.
"""

import argparse
import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from boundary_model import Study

ROOT = Path(__file__).parent.parent
TRACKS = ROOT / "tracks" / "boundaries"
PATHWAYS = ["holistic_transition", "electric_engagement", "hydrogen_evolution", "falling_behind"]
YEARS = range(2025, 2045)
RATINGS = ["thermal_mw", "voltage_mw", "stability_mw"]
COLUMNS = ["boundary", "direction", "year", *RATINGS, "thermal_profile", "outage_profile", "notes"]

# The outage profiles come in steps of this many per cent, and the first is routine maintenance.
DEPTH_STEP = 5
# `etys_2024` took B7a's depth from the limits of SSHARN, which is B7. Nothing is published for B7a itself.
DEPTH_FROM = {"B7a": "B8"}
SPRING_MONTH = 5
FIRM_SHARE_OF_PLANT = 0.8
FIRM_SHARE_OF_LINKS = 0.5
NOT_FIRM = "shore|solar|marine|hydro$|electrolysis|demand_response"
RAISE_STEP_MW = 500

Row = dict[str, Any]


def kind_of(row: Row) -> str:
    return next(kind for kind in RATINGS if row.get(kind))


def rating_mw(row: Row) -> int:
    return int(row[kind_of(row)])


def in_force(rows: list[Row], year: int) -> dict[tuple[str, str], Row]:
    """Each limit's row in `year`. The rows are in order of layer, and then of year."""
    return {(row["boundary"], row["direction"]): row for row in rows if row["year"] <= year}


def outage_profile(share: float) -> str:
    return f"outage_{max(DEPTH_STEP, DEPTH_STEP * round(100 * share / DEPTH_STEP)):02}"


def published_rows(published: pl.DataFrame, earlier: list[Row]) -> Iterator[Row]:
    """A row for each change of capability, with the outages of `etys_2024` carried over in MW."""
    first = in_force(earlier, YEARS[0])
    for boundary in published.iter_rows(named=True):
        name, kind = boundary["boundary"], boundary["limit_type"]
        if (name, "defined") not in first:
            continue
        depth = int(first[DEPTH_FROM.get(name, name), "defined"]["outage_profile"][-2:]) / 100
        before_mw = rating_mw(first[name, "defined"])
        for direction, note in (
            ("defined", "ETYS 2025"),
            ("reverse", "Assumed equal to the defined direction"),
        ):
            last = None
            for year in YEARS:
                mw = boundary[str(year)]
                if depth == DEPTH_STEP / 100:
                    share = depth
                elif year == YEARS[0]:
                    # Where ETYS 2025 starts lower, part of the gap to the real limit is already in it.
                    share = 1 - before_mw * (1 - depth) / mw
                else:
                    share = before_mw * depth / mw
                cells = {f"{kind}_mw": mw, "outage_profile": outage_profile(share)}
                if cells != last:
                    yield cells | {
                        "boundary": name,
                        "direction": direction,
                        "year": year,
                        "thermal_profile": "thermal_rating" if kind == "thermal" else None,
                        "notes": None if last else note,
                    }
                last = cells


def peak_shortfall_mw(study: Study, pathway: str, year: int) -> dict[str, float]:
    """Each zone's peak demand, less what its plant and links can be counted on for."""
    plants, links, demand = (
        study.table(kind, scenario=pathway, year=year) for kind in ("plants", "interconnectors", "demand")
    )
    firm = plants.filter(~pl.col("technology").str.contains(NOT_FIRM))
    paused = plants.filter(technology="electrolysis_pause")
    parts = [
        demand.select("zone", mw=pl.col("peak_mw") * 1.0),
        paused.select("zone", mw=pl.col("capacity_mw") * -1.0),
        firm.select("zone", mw=pl.col("capacity_mw") * -FIRM_SHARE_OF_PLANT),
        links.select("zone", mw=pl.col("import_mw") * -FIRM_SHARE_OF_LINKS),
    ]
    return dict(pl.concat(parts).group_by("zone").sum().rows())


def securing_rows(study: Study, pathway: str, base: list[Row]) -> list[Row]:
    """Rows that raise each import limit to what peak demand needs, until `base` overtakes it."""
    spring = pl.read_csv(ROOT / "inputs/profiles/network.csv").row(SPRING_MONTH - 1, named=True)
    boundaries = {row["boundary"]: row for row in pl.read_csv(ROOT / "inputs/boundaries.csv").to_dicts()}
    rows: dict[tuple[str, str], list[Row]] = {}
    built_mw: dict[str, int] = defaultdict(int)
    for year in YEARS:
        shortfall_mw = peak_shortfall_mw(study, pathway, year)
        for (name, direction), row in in_force(base, year).items():
            if (boundaries[name]["defined_flow"] == "import") != (direction == "defined"):
                continue
            need_mw = sum(shortfall_mw[zone] for zone in boundaries[name]["zones"].split("|"))
            factor = spring[row["outage_profile"]] * spring.get(row["thermal_profile"], 1)
            if need_mw > rating_mw(row) * factor:
                # What has been built stays, even if the need falls back.
                step_mw = RAISE_STEP_MW * math.ceil(need_mw / factor / RAISE_STEP_MW)
                built_mw[name] = max(built_mw[name], step_mw)
            wanted = row | {"year": year, "notes": "As in ETYS"}
            if built_mw[name] > rating_mw(row):
                wanted[kind_of(row)] = built_mw[name]
                wanted["notes"] = "Assumed: reinforced to secure peak demand"
            elif (name, direction) not in rows:
                continue
            own = rows.setdefault((name, direction), [])
            if not own or own[-1] | {"year": year} != wanted:
                own.append(wanted)
    return [row for own in rows.values() for row in own]


def write(name: str, rows: list[Row]) -> None:
    table = pl.DataFrame(
        [{column: row.get(column) for column in COLUMNS} for row in rows], infer_schema_length=None
    )
    table.write_csv(TRACKS / f"{name}.csv")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder of published GB data")
    published = pl.read_csv(parser.parse_args().data / "boundaries/etys2025_capability.csv")
    earlier = pl.read_csv(TRACKS / "etys_2024.csv").to_dicts()
    latest = list(published_rows(published, earlier))
    write("etys_2025", latest)
    study = Study.read(ROOT)
    for pathway in PATHWAYS:
        write(f"etys_2025_{pathway}", securing_rows(study, pathway, earlier + latest))


if __name__ == "__main__":
    main()
