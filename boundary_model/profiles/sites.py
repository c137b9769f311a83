"""A study's wind and solar sites: the tables, and the farms and panels behind each profile."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from boundary_model.faults import Findings, unknown
from boundary_model.profiles.power_curves import CUT_OUT_M_S, cut_out, generic_curve, spread_curve
from boundary_model.profiles.solar import Panels
from boundary_model.profiles.turbines import read_turbines, rows_by_name
from boundary_model.profiles.wind import WindFarms
from boundary_model.tables import Column, Schema, find_table, name_key, read_table

COORDINATES = (
    Column("latitude", "number", "North of the equator", "degrees", required=True, minimum=-90, maximum=90),
    Column("longitude", "number", "East of Greenwich", "degrees", required=True, minimum=-180, maximum=180),
)
_SITE = (
    Column("profile", "text", "The profile that this site is part of", required=True),
    Column("site", "text", "A name, for the reader"),
    *COORDINATES,
    Column("market", "text", "The foreign market that it lies in. Blank at home"),
    Column("load_factor", "number", "The profile's long-run mean, to be met", "fraction", above=0, maximum=1),
)
WIND_SITES = Schema(
    (
        *_SITE,
        Column("capacity_mw", "number", "The site's weight in its profile", "MW", required=True, minimum=0),
        Column("turbine", "text", "The name of a power curve"),
        Column(
            "swept_area_m2_per_mw", "number", "Sets a generic curve", "m2/MW", minimum=500, maximum=10_000
        ),
        Column("cut_out_m_s", "number", "The speed above which turbines stop", "m/s", minimum=10, maximum=50),
        Column("hub_height_m", "number", "Above ground or sea", "m", default=100.0, minimum=10, maximum=400),
        Column("shear", "number", "Exponent of speed with height", default=0.14, minimum=0, maximum=0.6),
        Column("scale_factor", "number", "Multiplies speed", default=1.0, above=0, maximum=5),
        Column("speed_spread", "number", "Among turbines", "fraction", default=0.0, minimum=0, maximum=0.3),
        Column("availability", "number", "Multiplies output", "fraction", default=1.0, minimum=0, maximum=1),
    )
)
SOLAR_SITES = Schema(
    (
        *_SITE,
        Column("tilt_degrees", "number", "From level", "degrees", default=0.0, minimum=0, maximum=90),
        Column("azimuth_degrees", "number", "From north", "degrees", default=180.0, minimum=0, maximum=360),
        Column("performance_ratio", "number", "Output at 1,000 W/m2", default=0.85, above=0, maximum=2),
    )
)


@dataclass(frozen=True)
class RenewableProfile:
    """A wind or solar profile, and the farms or panels behind it.

    `rows` are its sites' rows in the weather. `file` and `row` are where its load factor is stated.
    """

    name: str
    plant: WindFarms | Panels
    rows: slice
    load_factor: float | None
    file: str
    row: int
    market: str | None = None


@dataclass(frozen=True)
class Sites:
    """Every profile, and the latitude and longitude of each wind site and each solar site."""

    profiles: tuple[RenewableProfile, ...]
    wind_places: np.ndarray
    sun_places: np.ndarray


def read_sites(inputs: Path, turbines_file: Path | None, findings: Findings) -> Sites:
    """The sites in the folder's wind_sites and solar_sites tables. Raises InputError with every fault."""
    wind_file, solar_file = (find_table(inputs, stem, findings) for stem in ("wind_sites", "solar_sites"))
    if not wind_file and not solar_file:
        findings.fault(inputs, "there is no wind_sites.csv or solar_sites.csv to say where the profiles are")
    turbines = read_turbines(turbines_file or find_table(inputs, "turbines", findings), findings)
    wind = _read_groups(wind_file, WIND_SITES, findings) if wind_file else []
    solar = _read_groups(solar_file, SOLAR_SITES, findings) if solar_file else []
    for group in wind:
        _check_wind(group, turbines, str(wind_file), findings)
    wind_names = {name_key(group["profile"][0]) for group in wind}
    for group in solar:
        if name_key(name := group["profile"][0]) in wind_names:
            findings.fault(str(solar_file), f"'{name}' is a wind profile too", group["row"][0], "profile")
    findings.raise_faults()

    farms = _profiles(wind, [_farms(group, turbines) for group in wind], str(wind_file))
    panels = _profiles(solar, [_panels(group) for group in solar], str(solar_file))
    return Sites((*farms, *panels), _places(wind), _places(solar))


def _read_groups(path: Path, schema: Schema, findings: Findings) -> list[pl.DataFrame]:
    """The rows of each profile, in order of name."""
    faults = len(findings.faults)
    table = read_table(path, schema, findings)
    if table.is_empty() and len(findings.faults) == faults:
        findings.fault(path, "the table has no sites")
    groups = [group for _, group in sorted(rows_by_name(table, "profile").items())]
    for group in groups:
        name = group["profile"][0]
        if name_key(name) in ("time", "month", "demand") or name_key(name).startswith("price_"):
            message = f"'{name}' is kept for another column of the case collection; choose another name"
            findings.fault(path, message, group["row"][0], "profile")
        for site in group.iter_rows(named=True):
            if name_key(site["market"] or "") != name_key(group["market"][0] or ""):
                message = f"'{name}' lies in one market, and row {group['row'][0]} gives another"
                findings.fault(path, message, site["row"], "market")
        stated = group.drop_nulls("load_factor")
        for row in stated.filter(pl.col("load_factor") != pl.first("load_factor"))["row"]:
            first = f"row {stated['row'][0]} gives it as {stated['load_factor'][0]:g}"
            findings.fault(path, f"'{name}' has one load factor, and {first}", row, "load_factor")
    return groups


def _check_wind(group: pl.DataFrame, turbines: dict[str, np.ndarray], file: str, findings: Findings) -> None:
    """Record the faults of one wind profile's sites."""
    if group["capacity_mw"].null_count() == 0 and group["capacity_mw"].sum() == 0:
        message = f"'{group['profile'][0]}' has no capacity at any site, so nothing weights its mean"
        findings.fault(file, message, group["row"][0], "capacity_mw")
    faulty_rows = {fault.row for fault in findings.faults if fault.file == file}
    for turbine, area, row in group["turbine", "swept_area_m2_per_mw", "row"].rows():
        if turbine is not None and area is not None:
            findings.fault(file, "give a turbine or a swept_area_m2_per_mw, not both", row, "turbine")
        elif turbine is None and area is None and row not in faulty_rows:
            findings.fault(file, "give a turbine or a swept_area_m2_per_mw", row, "turbine")
        elif turbine is not None and name_key(turbine) not in map(name_key, turbines):
            findings.fault(file, unknown("turbine", turbine, turbines), row, "turbine")


def _farms(group: pl.DataFrame, turbines: dict[str, np.ndarray]) -> WindFarms:
    """One profile's sites, each with its power curve."""
    by_key = {name_key(name): curve for name, curve in turbines.items()}
    curves = []
    for site in group.iter_rows(named=True):
        curve = by_key.get(name_key(site["turbine"] or ""))
        if curve is None:
            curve = generic_curve(site["swept_area_m2_per_mw"], site["cut_out_m_s"] or CUT_OUT_M_S)
        elif site["cut_out_m_s"]:
            curve = cut_out(curve, site["cut_out_m_s"])
        curves.append(spread_curve(curve, site["speed_spread"]))
    columns = ("capacity_mw", "hub_height_m", "shear", "scale_factor", "availability")
    return WindFarms(curves=np.array(curves), **{name: group[name].to_numpy() for name in columns})


def _panels(group: pl.DataFrame) -> Panels:
    columns = ("latitude", "longitude", "tilt_degrees", "azimuth_degrees", "performance_ratio")
    return Panels(**{name: group[name].to_numpy() for name in columns})


def _profiles(
    groups: list[pl.DataFrame], plants: list[WindFarms | Panels], file: str
) -> Iterator[RenewableProfile]:
    """A profile for each group of sites. Their rows in the weather follow one another."""
    start = 0
    for group, plant in zip(groups, plants, strict=True):
        first = group.sort(pl.col("load_factor").is_null(), "row").row(0, named=True)
        rows = slice(start, start + group.height)
        name = group["profile"][0]
        yield RenewableProfile(
            name, plant, rows, first["load_factor"], file, first["row"], group["market"][0]
        )
        start = rows.stop


def _places(groups: list[pl.DataFrame]) -> np.ndarray:
    return pl.concat(groups).select("latitude", "longitude").to_numpy() if groups else np.empty((0, 2))
