"""Tables with a row for each day, from several files."""

import polars as pl

from boundary_model.importers.common.import_job import ImportJob
from boundary_model.importers.common.settings import PeriodSettings, bad_setting


def joined_days(job: ImportJob[PeriodSettings], frames: list[pl.DataFrame], key: list[str]) -> pl.DataFrame:
    """The files' rows as one table, over the period. Where they share a `key`, the later file wins."""
    stacked = pl.concat(frames)
    every = stacked.unique(key, keep="last").sort(key)
    if repeats := stacked.height - every.height:
        job.notes.append(f"{repeats:,} rows are in more than one file; the file given later was used")
    days = every["date"]
    start = job.settings.start or days[0]
    end = job.settings.end or days[-1]
    rows = every.filter(days.is_between(start, end))
    if rows.is_empty():
        raise bad_setting("start", f"nothing is in that period: the files cover {days[0]} to {days[-1]}")
    if outside := every.height - rows.height:
        job.left_out.append(f"{outside:,} rows, because they are outside the period asked for")
    return rows
