"""Hourly series from published files: reading, joining, cutting to a period and filling gaps."""

from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices, wrong
from boundary_model.importers.common.columns import find_column, require_values
from boundary_model.tables.grid import Grid
from boundary_model.tables.times import parse_settlement, parse_times

PERIOD_SETTINGS = ("start", "end")
PROFILE_SETTINGS = ("name", "case", *PERIOD_SETTINGS)
SHORT_GAP_HOURS = 6

_UTC = r"periodstartutc|starttime(utc)?|(date)?timeutc|dateutc"
_CLOCK = r"(local)?(date|time|datetime)(gmt(per)?bst|local|gmt|cet)?|timestamp|indexlevel0"
_DATE, _PERIOD = "settlementdate", "settlementperiod"
TIME_HEADERS = "|".join((_UTC, _CLOCK, _DATE, _PERIOD))


def row_times(grid: Grid, findings: Findings, series: pl.Series | None = None) -> pl.Series:
    """The UTC time of each row. In a long table, `series` names each row's. Raises InputError."""
    day, period = find_column(grid, _DATE), find_column(grid, _PERIOD)
    # Elexon's older data files the last period of a day under the next day, but has its UTC time right.
    if day is not None and period is not None and find_column(grid, _UTC) is None:
        require_values(grid, (day, period), findings)
        times = parse_settlement(grid, day, period, findings)
    else:
        index = time_column(grid)
        require_values(grid, (index,), findings)
        times = parse_times(grid, index, findings, series=series)
    findings.raise_faults()
    return times


def time_column(grid: Grid) -> int:
    for pattern in (_UTC, _CLOCK):
        if (index := find_column(grid, pattern)) is not None:
            return index
    raise refusal(grid.path, "a column is missing: `time`, or `settlement_date` and `settlement_period`")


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


def joined(frames: Sequence[pl.DataFrame], files: Sequence[Path], findings: Findings) -> pl.DataFrame:
    """One series. Where files share an hour of a column, the one given later wins."""
    stacked = pl.concat(frames, how="diagonal")
    shared = stacked.group_by("time").agg(pl.all().count() > 1).select(pl.any_horizontal(pl.exclude("time")))
    if hours := shared.to_series().sum():
        findings.note(files[-1], f"{hours:,} hours are in more than one file; the file given later was used")
    names = sorted(stacked.drop("time").columns)
    return stacked.group_by("time").agg(pl.col(names).drop_nulls().last()).sort("time")


def in_period(hourly: pl.DataFrame, choices: Choices, left_out: list[str]) -> pl.DataFrame:
    """Every hour from `start` to `end`, which are whole UTC days, or else of the series. Gaps are null."""
    hours = period_hours(choices, hourly["time"][0], hourly["time"][-1])
    outside = hourly.filter(~pl.col("time").is_between(hours[0], hours[-1])).height
    if outside == hourly.height:
        raise wrong("start", f"the files have nothing in that period: they cover {span(hourly)}")
    if outside:
        left_out.append(f"{outside:,} hours, because they are outside the period asked for")
    return hours.to_frame().join(hourly, "time", how="left", maintain_order="left")


def period_hours(choices: Choices, first: datetime, last: datetime) -> pl.Series:
    start, end = choices.day("start"), choices.day("end")
    first = datetime.combine(start, time(0), UTC) if start else first.astimezone(UTC)
    last = datetime.combine(end, time(23), UTC) if end else last.astimezone(UTC)
    if last < first:
        raise wrong("end", f"the period would end on {last:%Y-%m-%d}, before it starts on {first:%Y-%m-%d}")
    if last - first > timedelta(days=200 * 366):
        raise refusal("import", f"{first:%Y-%m-%d} to {last:%Y-%m-%d} is over the limit of 200 years")
    return pl.datetime_range(first, last, "1h", time_unit="us", eager=True).alias("time")


def filled(values: pl.Series, fallback: float, what: str, notes: list[str]) -> pl.Series:
    """No nulls: a short gap holds the hour before it, and a longer one takes `fallback`, which is `what`."""
    if not values.null_count():
        return values
    value = pl.col(values.name)
    short = pl.len().over(value.is_null().rle_id()) <= SHORT_GAP_HOURS
    held = values.to_frame().select(pl.when(short).then(value.forward_fill()).otherwise(value)).to_series()
    ways = [
        f"{count:,} {how}"
        for count, how in (
            (values.null_count() - held.null_count(), "hold the hour before"),
            (held.null_count(), f"take {what}, {fallback:,.6g}"),
        )
        if count
    ]
    notes.append(
        f"{values.name}: {values.null_count():,} of {len(values):,} hours are missing: {'; '.join(ways)}"
    )
    return held.fill_null(fallback)


def gaps_note(hourly: pl.DataFrame) -> list[str]:
    counts = [f"{column.name} {column.null_count():,}" for column in hourly if column.null_count()]
    return [f"hours with no value, which are left blank: {', '.join(counts)}"] if counts else []


def case_file(choices: Choices, times: pl.Series, stem: str) -> str:
    """Where a table of profiles lies in a study. The case collection is named for its years unless given."""
    years = "_".join(dict.fromkeys((str(times[0].year), str(times[-1].year))))
    return f"case_collections/{choices.file_name('case', years)}/{stem}.csv"


def span(hourly: pl.DataFrame) -> str:
    first, last = hourly.select(pl.min("time").alias("first"), pl.max("time")).row(0)
    return f"{first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M} UTC"
