"""The public functions that make profiles, from the weather generator or from measured weather."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from pathlib import Path

from boundary_model.faults import refusal
from boundary_model.log import log_findings
from boundary_model.profiles import measured
from boundary_model.profiles.collection import ProfileModel, Profiles
from boundary_model.profiles.hours import checked_year
from boundary_model.profiles.neighbours import neighbour_profiles
from boundary_model.profiles.settings import SiteSettings, WeatherSettings
from boundary_model.profiles.synthetic import draw_profiles
from boundary_model.profiles.weather_files import read_measurements
from boundary_model.study.locate import find_study
from boundary_model.study.study import StudyLike
from boundary_model.tables import find_table, list_tables
from boundary_model.tables.settings import read_settings
from boundary_model.wording import flag_or_argument


def synthetic_profiles(
    study: StudyLike = None,
    samples: Iterable[int] = (1,),
    *,
    seed: int = 0,
    year: int = 2030,
    settings: Mapping[str, object] | None = None,
) -> Iterator[Profiles]:
    """Draw years of wind, solar, demand and foreign prices from the weather generator.

    A seed and a sample number fix a year's weather, whatever else is drawn. Nothing is written.

    Args:
        study: A Study, or its folder. Unless given, the current folder if it is a study, else the GB study.
            Its tables of wind and solar sites say which profiles are made.
        samples: The number of each year to draw, from 0 up.
        seed: Fixes every random draw. Zero or more.
        year: The calendar, from 1900 to 2200: weekdays, holidays and the leap day. It changes no climate.
        settings: `turbines` and `decimals`, as for `--set`.

    Returns:
        A `Profiles` for each sample, drawn when the iterator reaches it. Wind and solar are load factors.
        Demand, inflow and prices are multiples of their long-run means.

    Raises:
        InputError: An argument, a setting or a table of sites is wrong, or a stated load factor cannot be
            met. It is raised by the call itself, before any year is drawn.
    """
    samples = list(samples)
    if min(samples, default=0) < 0:
        raise refusal("samples", "the sample numbers must be zero or more")
    if seed < 0:
        raise refusal("--seed", "the seed must be zero or more")
    model = ProfileModel(find_study(study) / "inputs", read_settings(SiteSettings, settings))
    years = draw_profiles(model, seed, year, samples)
    log_findings(model.findings.notes)
    return years


def weather_profiles(
    files: Path | str | Iterable[Path | str],
    study: StudyLike = None,
    *,
    year: int | None = None,
    start: date | None = None,
    end: date | None = None,
    settings: Mapping[str, object] | None = None,
) -> Profiles:
    """Turn measured weather into wind and solar profiles, with modelled foreign prices, demand and inflow.

    A stated load factor is met over all the whole years that the files cover, so a windy year stays windy.
    Nothing is written.

    Args:
        files: Weather files, one for each point, or folders of them. Each has a time column, and any of wind
            speed in a stated unit, irradiance in W/m² and temperature in °C.
        study: A Study, or its folder. Unless given, the current folder if it is a study, else the GB study.
            Its tables say where the sites and the weather points are.
        year: The year to make, in place of `start` and `end`.
        start: The first day, in UTC. Unless given, the first hour that every file has.
        end: The last day, in UTC, which is included. Unless given, the last hour that every file has.
        settings: Those of `profiles weather`, as for `--set`, such as `speed_unit` and `height_m`.

    Returns:
        The profiles of those hours. Wind and solar are load factors. Foreign prices, demand and inflow are
        multiples of their long-run means, and are made only if the files have all three quantities.

    Raises:
        InputError: An argument, a setting, a table or a weather file is wrong, the files do not cover the
            days asked for, or a stated load factor cannot be met.
    """
    options = read_settings(WeatherSettings, settings)
    start, end = _days(year, start, end)
    inputs = find_study(study) / "inputs"
    model = ProfileModel(inputs, options)
    findings = model.findings
    points = options.points or find_table(inputs, "weather_points", findings)
    if points is None:
        raise refusal(inputs, "weather points need coordinates: add weather_points.csv, or --set points=FILE")
    found = read_measurements(_weather_files(files, points), points, options, findings)
    period, long_run = measured.choose_hours(found, start, end, findings)
    model.sites = measured.covered_sites(model.sites, found, findings)

    places = model.sites.wind_places, model.sites.sun_places
    usual = measured.weather_at(*places, found, long_run)
    model.fit(usual)
    if any(profile.load_factor for profile in model.sites.profiles):
        findings.note("load factors", f"met over {measured.span(long_run.time)}")
        if len(long_run) < 2 * 8760:
            message = "with under two years of weather, a windy period is scaled to a usual one"
            findings.note("load factors", message)
    columns = model.load_factors(measured.weather_at(*places, found, period))

    complete = found.speed and found.irradiance and found.temperature
    if options.prices and complete:
        columns |= measured.modelled_prices(found, period, long_run)
        findings.note("foreign prices", "modelled from this weather; they are not the prices that were paid")
    elif options.prices:
        findings.note("foreign prices", "left out, since they need wind speeds, irradiance and temperature")

    abroad = {}
    if model.neighbours and complete:
        hours = measured.run_up(found, period, 365)  # last winter's snow is this summer's inflow
        national = measured.national_weather(found, hours, long_run)
        local = measured.weather_at(*places, found, hours)
        modelled = neighbour_profiles(model.neighbours, local, national, usual)
        abroad = {name: values[-len(period) :] for name, values in modelled.items()}
        findings.note("foreign demand and inflow", "modelled from this weather; they are not records")
    elif model.neighbours:
        findings.note("foreign demand and inflow", "left out: they need wind, irradiance and temperature")
    log_findings(findings.notes)
    return model.gathered(period, columns, abroad)


def _days(year: int | None, start: date | None, end: date | None) -> tuple[date | None, date | None]:
    """The first and last day that were asked for."""
    if year is not None:
        if start or end:
            message = "give a year, or a start and an end, but not both"
            raise refusal(flag_or_argument("--year", "year"), message)
        return date(checked_year(year), 1, 1), date(year, 12, 31)
    for flag, day in (("--start", start), ("--end", end)):
        if day:
            checked_year(day.year, flag)
    if start and end and start > end:
        raise refusal("--start", f"the start, {start}, is after the end, {end}")
    return start, end


def _weather_files(given: Path | str | Iterable[Path | str], points: Path) -> list[Path]:
    """The files given and those in the folders given, once each, without the table of points."""
    files: dict[Path, Path] = {}
    for path in map(Path, [given] if isinstance(given, Path | str) else given):
        within = list_tables(path) if path.is_dir() else [path]
        files |= {file.resolve(): file for file in within}
    files.pop(points.resolve(), None)
    return sorted(files.values())
