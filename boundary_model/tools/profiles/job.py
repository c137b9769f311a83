"""Making case collections from the weather generator or from measured weather."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.profiles import measured
from boundary_model.profiles.collection import fit_scale_factors, load_factors
from boundary_model.profiles.generator import draw_year, long_run_weather
from boundary_model.profiles.hours import Hours, hours_of_year
from boundary_model.profiles.neighbours import Neighbour, neighbour_profiles, read_neighbours
from boundary_model.profiles.sites import Sites, read_sites
from boundary_model.profiles.weather_files import WeatherOptions, read_measurements
from boundary_model.study.locate import find_study
from boundary_model.study.study import StudyLike
from boundary_model.tables import OPTION_NAMES, find_table, list_tables, parse_options
from boundary_model.tools.profiles.settings import SiteSettings, WeatherSettings, read_settings
from boundary_model.wording import flag_or_argument

CALENDAR_YEAR = 2030
_YEARS = range(1900, 2201)


@dataclass(frozen=True)
class Profiles:
    """`hourly` has `time` and a column for each profile. `summary` has a row for each profile: its mean and
    maximum, and for wind and solar the long-run load factor that was asked for and the scale factor found.
    `foreign` names the profiles of foreign markets' wind, solar, demand and inflow."""

    hourly: pl.DataFrame
    summary: pl.DataFrame
    notes: tuple[str, ...]
    foreign: tuple[str, ...] = ()


def synthetic_profiles(
    study: StudyLike = None,
    samples: Iterable[int] = (1,),
    *,
    seed: int = 0,
    year: int = CALENDAR_YEAR,
    settings: Mapping[str, object] | None = None,
) -> Iterator[Profiles]:
    """A year of synthetic wind, solar, demand and foreign prices for each sample, drawn as it is needed.

    A seed and a sample number fix the weather. `year` sets only the calendar.
    """
    samples = list(samples)
    if min(samples, default=0) < 0:
        raise refusal("samples", "the sample numbers must be zero or more")
    return read_synthetic_weather(study, seed, year, settings).draw(samples)


@dataclass(frozen=True)
class SyntheticWeather:
    """All that the weather generator needs of a study, so that a worker can draw years without its files."""

    sites: Sites
    neighbours: list[Neighbour]
    hours: Hours
    seed: int
    decimals: int
    findings: Findings

    def draw(self, samples: Iterable[int]) -> Iterator[Profiles]:
        """A year of profiles for each sample number, drawn as it is needed."""
        sites = self.sites
        long_run = long_run_weather(sites.wind_places, sites.sun_places)
        factors = fit_scale_factors(sites.profiles, long_run, self.findings)

        def one_year(sample: int) -> Profiles:
            drawn = draw_year(self.seed, sample, self.hours, sites.wind_places, sites.sun_places)
            columns = {"demand": drawn.demand, **load_factors(sites.profiles, drawn.weather, factors)}
            abroad = neighbour_profiles(self.neighbours, drawn.weather, drawn.national, long_run)
            return _gather(
                self.hours, columns, abroad, drawn.prices, sites, factors, self.decimals, self.findings
            )

        return map(one_year, samples)


def read_synthetic_weather(
    study: StudyLike, seed: int, year: int, settings: Mapping[str, object] | None = None
) -> SyntheticWeather:
    """Read a study's sites and neighbours. The arguments are those of `synthetic_profiles`."""
    options = read_settings(SiteSettings, settings)
    if seed < 0:
        raise refusal("--seed", "the seed must be zero or more")
    hours = hours_of_year(_checked_year(year))
    inputs = find_study(study) / "inputs"
    findings = Findings()
    sites = read_sites(inputs, options.turbines, findings)
    neighbours = read_neighbours(inputs, sites, findings)
    return SyntheticWeather(sites, neighbours, hours, seed, options.decimals, findings)


def weather_profiles(
    files: Path | str | Iterable[Path | str],
    study: StudyLike = None,
    *,
    year: int | None = None,
    start: date | None = None,
    end: date | None = None,
    settings: Mapping[str, object] | None = None,
) -> Profiles:
    """Wind, solar and modelled foreign prices from weather files, or folders of them.

    The hours are those of `year`, or of the UTC days `start` to `end` inclusive, or all that the files cover.
    """
    options, findings = read_settings(WeatherSettings, settings), Findings()
    if year is not None:
        if start or end:
            raise refusal(
                flag_or_argument("--year", "year"), "give a year, or a start and an end, but not both"
            )
        start, end = date(_checked_year(year), 1, 1), date(year, 12, 31)
    for flag, day in (("--start", start), ("--end", end)):
        if day:
            _checked_year(day.year, flag)
    if start and end and start > end:
        raise refusal("--start", f"the start, {start}, is after the end, {end}")

    inputs = find_study(study) / "inputs"
    sites = read_sites(inputs, options.turbines, findings)
    neighbours = read_neighbours(inputs, sites, findings)
    points = options.points or find_table(inputs, "weather_points", findings)
    if points is None:
        raise refusal(inputs, "weather points need coordinates: add weather_points.csv, or --set points=FILE")
    reading = parse_options(options.model_dump(include=set(OPTION_NAMES)), "--set")
    stated = WeatherOptions(options.speed_unit, options.height_m, options.irradiance_stamp, reading)
    found = read_measurements(_weather_files(files, points), points, stated, findings)
    period, long_run = measured.choose_hours(found, start, end, findings)
    sites = measured.covered_sites(sites, found, findings)

    places = (sites.wind_places, sites.sun_places)
    usual = measured.weather_at(*places, found, long_run)
    factors = fit_scale_factors(sites.profiles, usual, findings)
    if any(profile.load_factor for profile in sites.profiles):
        findings.note("load factors", f"met over {measured.span(long_run.time)}")
        if len(long_run) < 2 * 8760:
            findings.note(
                "load factors", "with under two years of weather, a windy period is scaled to a usual one"
            )
    columns = load_factors(sites.profiles, measured.weather_at(*places, found, period), factors)

    prices = {}
    if options.prices and found.speed and found.irradiance and found.temperature:
        prices = measured.modelled_prices(found, period, long_run)
        findings.note("foreign prices", "modelled from this weather; they are not the prices that were paid")
    elif options.prices:
        findings.note("foreign prices", "left out, since they need wind speeds, irradiance and temperature")

    abroad = {}
    if neighbours and found.speed and found.irradiance and found.temperature:
        hours = measured.run_up(found, period, 365)  # last winter's snow is this summer's inflow
        national = measured.national_weather(found, hours, long_run)
        modelled = neighbour_profiles(neighbours, measured.weather_at(*places, found, hours), national, usual)
        abroad = {name: values[-len(period) :] for name, values in modelled.items()}
        findings.note("foreign demand and inflow", "modelled from this weather; they are not records")
    elif neighbours:
        findings.note("foreign demand and inflow", "left out: they need wind, irradiance and temperature")
    return _gather(period, columns, abroad, prices, sites, factors, options.decimals, findings)


def _checked_year(year: int, flag: str | None = None) -> int:
    if year not in _YEARS:
        place = flag or flag_or_argument("--year", "year")
        raise refusal(place, f"the year {year} is not between {_YEARS[0]} and {_YEARS[-1]}")
    return year


def _weather_files(given: Path | str | Iterable[Path | str], points: Path) -> list[Path]:
    files: dict[Path, Path] = {}
    for path in map(Path, [given] if isinstance(given, Path | str) else given):
        within = list_tables(path) if path.is_dir() else [path]
        files |= {file.resolve(): file for file in within}
    files.pop(points.resolve(), None)
    return sorted(files.values())


def _gather(
    hours: Hours,
    columns: dict[str, np.ndarray],
    abroad: dict[str, np.ndarray],
    prices: dict[str, np.ndarray],
    sites: Sites,
    scale_factors: dict[str, float],
    decimals: int,
    findings: Findings,
) -> Profiles:
    columns = columns | {f"price_{market}": price for market, price in prices.items()} | abroad
    foreign = (*(profile.name for profile in sites.profiles if profile.market), *abroad)
    stated = {profile.name: profile.load_factor for profile in sites.profiles}
    # Demand and prices each stand for a whole country, so a coarse step in them would show in results.
    places = {name: decimals if name in stated else decimals + 2 for name in columns}
    # Adding zero turns a rounded −0.0 into 0.0.
    columns = {name: values.round(places[name]) + 0.0 for name, values in columns.items()}
    summary = pl.DataFrame(
        [
            (name, row.mean(), row.max(), stated.get(name), scale_factors.get(name))
            for name, row in columns.items()
        ],
        schema={"profile": pl.String}
        | dict.fromkeys(("mean", "maximum", "long_run_load_factor", "scale_factor"), pl.Float64),
        orient="row",
    )
    return Profiles(pl.DataFrame({"time": hours.time, **columns}), summary, tuple(findings.notes), foreign)
