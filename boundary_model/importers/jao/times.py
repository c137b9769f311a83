"""The period of each row of a domain, or of a table of net positions."""

from dataclasses import replace
from datetime import UTC, datetime

import polars as pl

from boundary_model.faults import refusal
from boundary_model.tables.dates import parse_dates
from boundary_model.tables.grid import CellGrid
from boundary_model.tables.headers import header_key
from boundary_model.tables.times import UTC_TIME, parse_times, period_starts

_STAMPS = ("datetimeutc", "time", "timeutc", "timecet", "datetime", "timestamp", "timestep", "mtu", "date")
TIME_KEYS = (*_STAMPS, "period")


def moment(given: datetime | str, flag: str) -> datetime:
    """A time from a flag or an argument. It is in UTC unless it has an offset."""
    try:
        time = given if isinstance(given, datetime) else datetime.fromisoformat(str(given).strip())
    except ValueError:
        raise refusal(flag, f"'{given}' is not a time such as 2026-03-10T11:00") from None
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)


def row_times(grid: CellGrid, period_minutes: int = 60) -> pl.Series:
    """The UTC time of each row. All are null if the table has no column for time."""
    index_of = {header_key(header): index for index, header in enumerate(grid.headers or ())}
    index = next((index_of[key] for key in _STAMPS if key in index_of), None)
    if index is None:
        if "period" in index_of:
            raise refusal(grid.path, "periods need a column `date` beside them", column="period")
        return pl.Series("time", [None] * grid.height, UTC_TIME)
    clock = None
    if "date" in index_of and index == index_of.get("time"):
        clock = index
        index = index_of["date"]
    cells = grid.columns[index]
    grid.require([index], "the time is blank")
    if "period" in index_of and index == index_of.get("date"):
        return _numbered(grid, index, index_of["period"], period_minutes)
    if grid.options.timezone and cells.dtype == pl.String and index == index_of.get("datetimeutc"):
        # JAO's early files gave clock time under this name, marked as UTC.
        columns = (*grid.columns[:index], cells.str.strip_suffix("Z"), *grid.columns[index + 1 :])
        grid = replace(grid, columns=columns)
    # The autumn's repeated hour is told apart by order, so each run of rows is read as one time.
    run = (cells if clock is None else cells.cast(pl.String) + grid.columns[clock].cast(pl.String)).rle_id()
    times = parse_times(grid.filter(run.is_first_distinct()), index, clock)
    zone = grid.options.timezone or ("Europe/Brussels" if index == index_of.get("timecet") else "UTC")
    known = times.drop_nulls().unique()
    wall = known.dt.convert_time_zone(zone).dt.replace_time_zone(None)
    twice = wall.dt.replace_time_zone(zone, ambiguous="null").is_null() & wall.is_unique()
    if twice.any() and not cells.cast(pl.String).str.contains(r"[+-]\d\d:\d\d$").all():
        message = f"{wall.filter(twice)[0]} comes twice in {zone}; give those rows their offsets from UTC"
        grid.fault(message, column=grid.header(index))
    return times.gather(run)


def _numbered(grid: CellGrid, date_index: int, index: int, minutes: int) -> pl.Series:
    """The UTC time of each row, from its date and the number of its period in that day."""
    zone = grid.options.timezone or "UTC"
    days = parse_dates(grid, [date_index])[date_index]
    how = f"periods of {minutes} minutes in {zone}; see the settings period_minutes and timezone"
    grid.require([index], "the period is blank")
    grid.note(f"period 1 was taken to start at midnight, with {how}")
    return period_starts(grid, index, days, zone, 60 * minutes, f"this day has {{count}} {how}")
