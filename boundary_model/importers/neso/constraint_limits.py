"""NESO's operational limits: day-ahead by half-hour, long or wide, and year-ahead or 24-month by week."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices
from boundary_model.importers.common.columns import find_column, listed, open_table, read_each, require_values
from boundary_model.importers.common.hourly import (
    PROFILE_SETTINGS,
    TIME_HEADERS,
    case_file,
    filled,
    in_period,
    span,
    time_column,
)
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.neso.constraint_groups import boundary_of, group_name, unused_groups
from boundary_model.tables import ReadOptions
from boundary_model.tables.dates import parse_dates
from boundary_model.tables.files import named_columns
from boundary_model.tables.grid import Grid
from boundary_model.tables.headers import REMARKS, header_key
from boundary_model.tables.numbers import parse_numbers
from boundary_model.tables.times import LONDON, parse_times

SETTINGS = (*PROFILE_SETTINGS, "groups")
NO_LIMIT_MW = 99999.0

_GROUP, _LIMIT, _FLOW, _WEEK = "constraintgroup", "limit(mw)?", "flow(mw)?", "week(no|number|commencing)?"
_WIDE = re.compile(r"(.+?)[_ ](limit|flow)([_ ]\(?mw\)?)?", re.IGNORECASE)
_HEADERS = "|".join((TIME_HEADERS, _GROUP, _LIMIT, _FLOW, _WEEK, "year"))


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """A boundary track and its profiles. `details["hourly"]` has every group's limit and flow."""
    left_out, notes = list[str](), list[str]()
    frames = read_each(files, findings, lambda path: _read_file(path, options, findings, left_out))
    stacked = pl.concat(frames)
    hourly = stacked.unique(["group", "time"], keep="last").sort("time", "group")
    if hourly.height < stacked.height:
        notes.append("where files give the same hour of a group, the file given later was used")
    hours = in_period(hourly.select(pl.col("time").unique(maintain_order=True)), choices, left_out)
    groups = pl.DataFrame(
        [(group, *boundary_of(group, choices)) for group in hourly["group"].unique().sort()],
        schema=dict.fromkeys(("group", "boundary", "direction"), pl.String),
        orient="row",
    )
    notes += unused_groups(groups["group"], choices)
    hourly = hourly.join(hours, "time", how="semi").join(groups, "group").sort("time", "group")

    track, profiles = [], [hours["time"]]
    for (boundary, direction), names in _in_study(hourly, choices, left_out).items():
        name = f"limit_{boundary}" + ("_reverse" if direction == "reverse" else "")
        lowest = hourly.filter(pl.col("group").is_in(names)).group_by("time").agg(pl.min("limit_mw"))
        limit_mw = hours.join(lowest, "time", how="left", maintain_order="left")["limit_mw"].alias(name)
        usual_mw = limit_mw.filter(limit_mw.is_finite() & (limit_mw > 0)).quantile(0.5, "linear")
        if not isinstance(usual_mw, float):
            left_out.append(f"{listed(names)}, because no hour of the period has a limit above 0")
            continue
        limit_mw = filled(limit_mw.clip(upper_bound=NO_LIMIT_MW), usual_mw, "the median", notes)
        # A study refuses a capability's profile that goes far above 1.
        highest_mw = float(limit_mw.to_numpy().max())
        profiles.append(limit_mw / highest_mw)
        source = listed(names) if len(names) == 1 else f"The lowest of {listed(names)}"
        track.append((boundary, direction, hours["time"][0].year, highest_mw, name, source))
        notes.append(f"{boundary} ({direction}): median {usual_mw:,.0f} MW. {source}")
    if not track:
        raise refusal(files[0], f"no group limits a boundary of the study. Left out: {'; '.join(left_out)}")
    columns = ("boundary", "direction", "year", "thermal_mw", "thermal_profile", "notes")
    tables = {
        f"tracks/boundaries/{choices.file_name('name', 'operational')}.csv": pl.DataFrame(
            track, schema=columns, orient="row"
        ),
        case_file(choices, hours["time"], "limits"): pl.DataFrame(profiles),
    }
    read = [
        f"{path.name}: {frame['group'].n_unique()} groups, {span(frame)}"
        for path, frame in zip(files, frames, strict=True)
    ]
    return Imported(tables, tuple(read), tuple(left_out), {"hourly": hourly}, tuple(notes))


def _in_study(
    hourly: pl.DataFrame, choices: Choices, left_out: list[str]
) -> dict[tuple[str, str], list[str]]:
    """The groups that limit each of the study's boundaries, by boundary and direction."""
    found: dict[tuple[str, str], list[str]] = {}
    unmapped = []
    for group, names, direction in (
        hourly.select("group", "boundary", "direction").unique().sort("group").rows()
    ):
        if names is None:
            unmapped.append(group)
            continue
        known = [name for part in names.split("|") if (name := choices.in_study("boundary", part.strip()))]
        if known:
            found.setdefault((known[0], direction), []).append(group)
        else:
            left_out.append(f"{group}, because the study has no boundary {names}")
    if unmapped:
        how = f"--set 'groups={{{unmapped[0]}: NAME}}' gives one"
        left_out.append(f"{listed(unmapped, 30)}, because no ETYS boundary is known for them; {how}")
    return dict(sorted(found.items()))


def _read_file(path: Path, options: ReadOptions, findings: Findings, left_out: list[str]) -> pl.DataFrame:
    """`time`, `group`, `limit_mw` and `flow_mw` by hour. No limit is infinity."""
    grid = open_table(path, options, findings, _HEADERS)
    if (week := find_column(grid, _WEEK)) is not None:
        rows = _weekly(grid, week, findings)
    else:
        # NESO's times are on the clock, whatever a copy's header has kept of "GMT/BST".
        if not grid.options.timezone and "utc" not in grid.header(time_column(grid)).lower():
            grid = replace(grid, options=grid.options.changed(timezone=LONDON))
            findings.note(path, f"times with no offset were read as {LONDON} clock time")
        group = find_column(grid, _GROUP)
        rows = _wide(grid, findings) if group is None else _long(grid, group, findings)
    findings.raise_faults()
    limit = pl.col("limit_mw")
    rows = rows.filter(limit.is_not_null() | pl.col("flow_mw").is_not_null())
    if skipped := rows["time"].null_count():
        left_out.append(f"{path.name}: {skipped:,} values in the hour that the clocks skip in spring")
    if negative := rows.filter(limit < 0).height:
        left_out.append(f"{path.name}: {negative:,} limits below 0, which a capability cannot be")
    rows = rows.drop_nulls("time").with_columns(
        unlimited=limit >= NO_LIMIT_MW, limit_mw=pl.when(limit.is_between(0, NO_LIMIT_MW, "left")).then(limit)
    )
    if rows.is_empty():
        raise refusal(path, "every limit is blank")
    once = rows.group_by("group", "time").agg(pl.mean("limit_mw", "flow_mw"), pl.col("unlimited").any())
    if repeats := rows.height - once.height:
        findings.note(path, f"{repeats:,} rows repeat a group's time; each time has its mean")
    # An hour that is limited for half its length is limited: 99999 is a mark, and has no mean.
    return once.group_by(pl.col("time").dt.truncate("1h"), "group").agg(
        limit.mean().fill_null(pl.when(pl.col("unlimited").any()).then(math.inf)), pl.mean("flow_mw")
    )


def _clock_times(grid: Grid, findings: Findings, groups: pl.Series | None = None) -> pl.Series:
    """Null where a file has 48 rows on the day that has 46 half-hours."""
    index, found = time_column(grid), Findings(notes=findings.notes)
    require_values(grid, (index,), findings)
    times = parse_times(grid, index, found, series=groups)
    findings.faults.extend(fault for fault in found.faults if "clocks went forward" not in fault.message)
    return times


def _rows(
    times: pl.Series, group: str, limit_mw: pl.Series | None, flow_mw: pl.Series | None
) -> pl.DataFrame:
    return times.to_frame("time").with_columns(
        group=pl.lit(group),
        limit_mw=pl.lit(None, pl.Float64) if limit_mw is None else limit_mw,
        flow_mw=pl.lit(None, pl.Float64) if flow_mw is None else flow_mw,
    )


def _long(grid: Grid, group: int, findings: Findings) -> pl.DataFrame:
    limit, flow = find_column(grid, _LIMIT), find_column(grid, _FLOW)
    if limit is None:
        raise refusal(grid.path, "these are not NESO's constraint limits: there is no column Limit (MW)")
    named_columns(grid, findings)
    require_values(grid, (group,), findings)
    numbers = parse_numbers(grid, [limit] if flow is None else [limit, flow], findings)
    cells = grid.columns[group].cast(pl.String)
    groups = cells.replace({cell: group_name(cell) for cell in cells.drop_nulls().unique()})
    times = _clock_times(grid, findings, groups)
    findings.raise_faults()
    flow_mw = None if flow is None else numbers[flow]
    return _rows(times, "", numbers[limit], flow_mw).with_columns(group=groups)


def _wide(grid: Grid, findings: Findings) -> pl.DataFrame:
    columns: dict[tuple[str, str], int] = {}
    for index, header in named_columns(grid, findings).items():
        match = _WIDE.fullmatch(header)
        if match and columns.setdefault((group_name(match[1]), match[2].lower()), index) != index:
            findings.fault(grid.path, "this column is given twice", column=header)
    if not any(part == "limit" for _, part in columns):
        wanted = "Constraint Group and Limit (MW), columns such as SCOTEX_Limit, or Week"
        raise refusal(grid.path, f"these are not NESO's constraint limits, which have {wanted}")
    times, numbers = _clock_times(grid, findings), parse_numbers(grid, columns.values(), findings)
    values = {key: numbers[index] for key, index in columns.items()}
    return pl.concat(
        _rows(times, group, values.get((group, "limit")), values.get((group, "flow")))
        for group in dict.fromkeys(group for group, _ in columns)
    )


def _weekly(grid: Grid, week: int, findings: Findings) -> pl.DataFrame:
    year = find_column(grid, "year")
    keys = (week,) if year is None else (year, week)
    require_values(grid, keys, findings)
    starts = parse_dates(grid, keys, findings)[week] if year is None else _mondays(grid, year, week, findings)
    headers = named_columns(grid, findings, keys)
    headers = {at: text for at, text in headers.items() if header_key(text) not in ("id", *REMARKS)}
    if not headers:
        raise refusal(grid.path, "there is no column of limits beside the week")
    names = pl.Series([group_name(header) for header in headers.values()])
    for name in names.filter(names.is_duplicated()).unique():
        findings.fault(grid.path, "this group is given twice", column=name)
    numbers = parse_numbers(grid, headers, findings)
    repeats = (~starts.is_first_distinct() & starts.is_not_null()).arg_true()
    grid.report(findings, week, repeats, lambda at: f"the week of {starts[at]} is repeated")
    findings.raise_faults()
    first = pl.col("time").cast(pl.Datetime("us"))
    start, end = (moment.dt.replace_time_zone(LONDON) for moment in (first, first.dt.offset_by("7d")))
    weeks = pl.concat(_rows(starts, name, numbers[at], None) for at, name in zip(headers, names, strict=True))
    hours = weeks.with_columns(time=pl.datetime_ranges(start, end, "1h", closed="left")).explode("time")
    return hours.with_columns(pl.col("time").dt.convert_time_zone("UTC"))


def _mondays(grid: Grid, year: int, week: int, findings: Findings) -> pl.Series:
    numbers = parse_numbers(grid, (year, week), findings)
    findings.raise_faults()

    def monday(year: float, week: float) -> date | None:
        try:
            sound = year.is_integer() and week.is_integer() and 1990 <= year <= 2200
            return date.fromisocalendar(int(year), int(week), 1) if sound else None
        except (ValueError, OverflowError):
            return None

    # NESO's YEAR changes some weeks after the week numbers start again at 1.
    years, weeks = numbers[year].to_list(), numbers[week].to_list()
    for at in range(1, len(years)):
        wraps = weeks[at] == 1 and weeks[at - 1] >= 52
        if (wraps or weeks[at] == weeks[at - 1] + 1) and years[at] == years[at - 1] + wraps - 1:
            years[at] += 1
    if years != numbers[year].to_list():
        findings.note(
            grid.path, "weeks from 1 that follow week 52 of the same YEAR were put in the next year"
        )
    days = pl.Series(list(map(monday, years, weeks)), dtype=pl.Date)
    bad = days.is_null().arg_true()
    grid.report(findings, week, bad, lambda at: f"{numbers[year][at]:g} has no week {numbers[week][at]:g}")
    findings.note(grid.path, "week numbers were read as ISO weeks, which start on Monday")
    return days
