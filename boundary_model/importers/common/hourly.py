"""Hourly series from published files: reading, joining, cutting to a period and filling gaps."""

from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime, time, timedelta
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.columns import numbers_by_key, translated
from boundary_model.importers.common.import_job import ImportJob
from boundary_model.importers.common.settings import PeriodSettings, ProfileSettings, bad_setting
from boundary_model.tables.grid import CellGrid
from boundary_model.tables.numbers import parse_numbers
from boundary_model.tables.times import parse_settlement, parse_times

SHORT_GAP_HOURS = 6

_UTC = r"periodstartutc|starttime(utc)?|(date)?timeutc|dateutc"
_CLOCK = r"(local)?(date|time|datetime)(gmt(per)?bst|local|gmt|cet)?|timestamp|indexlevel0"
_DATE = "settlementdate"
_PERIOD = "settlementperiod"
TIME_HEADERS = "|".join((_UTC, _CLOCK, _DATE, _PERIOD))


def row_times(grid: CellGrid, series: pl.Series | None = None) -> pl.Series:
    """The UTC time of each row. In a long table, `series` names each row's. Raises InputError."""
    day = grid.find(_DATE)
    period = grid.find(_PERIOD)
    # Elexon's older data files the last period of a day under the next day, but has its UTC time right.
    if day is not None and period is not None and grid.find(_UTC) is None:
        grid.require((day, period))
        times = parse_settlement(grid, day, period)
    else:
        index = time_column(grid)
        grid.require([index])
        times = parse_times(grid, index, series=series)
    grid.findings.raise_faults()
    return times


def time_column(grid: CellGrid) -> int:
    """The position of the column of times. One in UTC is preferred to one on the clock."""
    for pattern in (_UTC, _CLOCK):
        if (index := grid.find(pattern)) is not None:
            return index
    raise refusal(grid.path, "a column is missing: `time`, or `settlement_date` and `settlement_period`")


def wide_series(grid: CellGrid, columns: Mapping[str, int | None]) -> pl.DataFrame:
    """`time` and a column for each series, from a table with a column for each, at these positions."""
    numbers = numbers_by_key(grid, columns)
    return pl.DataFrame({"time": row_times(grid), **numbers})


def long_series(grid: CellGrid, label: int, value: int, name_of: Callable[[str], str | None]) -> pl.DataFrame:
    """`time` and a column for each series, from a table with a row for each series and time.

    `label` and `value` are the positions of two columns. `name_of` gives the name of a label's series, or
    None if its rows are not wanted.
    """
    grid.require([label])
    texts = grid.columns[label].cast(pl.String)
    values = parse_numbers(grid, [value])[value]
    names = translated(texts, name_of)
    rows = pl.DataFrame({"time": row_times(grid, texts), "name": names, "value": values})
    return rows.drop_nulls("name").pivot("name", index="time", values="value", aggregate_function="mean")


def by_hour(frame: pl.DataFrame, path: Path, findings: Findings) -> pl.DataFrame:
    """The mean of the values that each hour has. A time that is given twice counts once."""
    once = frame.group_by("time").mean()
    if repeats := frame.height - once.height:
        differing = frame.unique().height - once.height
        findings.note(
            path, f"{repeats:,} rows repeat a time, {differing:,} with other values; each has its mean"
        )
    hourly = once.sort("time").group_by(pl.col("time").dt.truncate("1h"), maintain_order=True).mean()
    if once.height > 2 and once["time"].sort().diff().drop_nulls().dt.total_minutes().gt(60).all():
        raise refusal(path, "the times are more than an hour apart; hourly or finer values are wanted")
    return hourly


def joined(job: ImportJob[PeriodSettings], frames: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """The files' hourly series as one, over the period. Where they share an hour, the later file wins."""
    stacked = pl.concat(frames, how="diagonal")
    shared = stacked.group_by("time").agg(pl.all().count() > 1).select(pl.any_horizontal(pl.exclude("time")))
    if hours := shared.to_series().sum():
        job.findings.note(
            job.files[-1], f"{hours:,} hours are in more than one file; the file given later was used"
        )
    names = sorted(stacked.drop("time").columns)
    return in_period(job, stacked.group_by("time").agg(pl.col(names).drop_nulls().last()).sort("time"))


def in_period(job: ImportJob[PeriodSettings], hourly: pl.DataFrame) -> pl.DataFrame:
    """A row for every hour of the period. Gaps are null."""
    hours = period_hours(job.settings, hourly["time"][0], hourly["time"][-1])
    outside = hourly.filter(~pl.col("time").is_between(hours[0], hours[-1])).height
    if outside == hourly.height:
        raise bad_setting("start", f"the files have nothing in that period: they cover {span(hourly)}")
    if outside:
        job.left_out.append(f"{outside:,} hours, because they are outside the period asked for")
    return hours.to_frame().join(hourly, "time", how="left", maintain_order="left")


def period_hours(settings: PeriodSettings, first: datetime, last: datetime) -> pl.Series:
    """Every hour of the UTC days from `start` to `end`. Where one is not set, `first` or `last` stands in."""
    first = datetime.combine(settings.start, time(0), UTC) if settings.start else first.astimezone(UTC)
    last = datetime.combine(settings.end, time(23), UTC) if settings.end else last.astimezone(UTC)
    if last < first:
        raise bad_setting(
            "end", f"the period would end on {last:%Y-%m-%d}, before it starts on {first:%Y-%m-%d}"
        )
    if last - first > timedelta(days=200 * 366):
        raise refusal("import", f"{first:%Y-%m-%d} to {last:%Y-%m-%d} is over the limit of 200 years")
    return pl.datetime_range(first, last, "1h", time_unit="us", eager=True).alias("time")


def filled(values: pl.Series, fallback: float, what: str, notes: list[str]) -> pl.Series:
    """The series without gaps. A short one holds the hour before, and a long one takes `fallback`.

    `what` names the fallback in the note, as "the mean".
    """
    if not values.null_count():
        return values
    value = pl.col(values.name)
    short = pl.len().over(value.is_null().rle_id()) <= SHORT_GAP_HOURS
    held = values.to_frame().select(pl.when(short).then(value.forward_fill()).otherwise(value)).to_series()
    hours_by_way = {
        "hold the hour before": values.null_count() - held.null_count(),
        f"take {what}, {fallback:,.6g}": held.null_count(),
    }
    ways = "; ".join(f"{hours:,} {way}" for way, hours in hours_by_way.items() if hours)
    notes.append(f"{values.name}: {values.null_count():,} of {len(values):,} hours are missing: {ways}")
    return held.fill_null(fallback)


def note_gaps(hourly: pl.DataFrame, notes: list[str]) -> None:
    """Count the blank hours of a table of outturn, whose gaps are not filled."""
    if counts := [f"{column.name} {column.null_count():,}" for column in hourly if column.null_count()]:
        notes.append(f"hours with no value, which are left blank: {', '.join(counts)}")


def case_file(settings: ProfileSettings, times: pl.Series, stem: str) -> str:
    """Where a table of profiles lies in a study. The case collection is named for its years unless given."""
    years = "_".join(dict.fromkeys((str(times[0].year), str(times[-1].year))))
    return f"case_collections/{settings.case or years}/{stem}.csv"


def span(hourly: pl.DataFrame) -> str:
    """The first and last times, in words."""
    first, last = hourly.select(pl.min("time").alias("first"), pl.max("time")).row(0)
    return f"{first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M} UTC"
