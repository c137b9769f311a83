"""Columns of dates: whether the day or the month comes first is decided once for a file."""

import re
from collections.abc import Iterable
from datetime import date

import polars as pl

from boundary_model.tables.grid import CellGrid, shown
from boundary_model.tables.options import remedy
from boundary_model.tables.spellings import are_unix_times, read_clock, read_date, split_stamp

Stamp = tuple[str, str]  # a date and a clock time, as written


def parse_dates(grid: CellGrid, indices: Iterable[int], *, consecutive: bool = False) -> dict[int, pl.Series]:
    """Those columns as dates. A blank is null, and so is a bad cell, which is a fault.

    `consecutive` says that the dates should leave no day out, which may show their order.
    """
    stamps = {index: split_column(grid.columns[index]) for index in indices}
    days = read_days(grid, stamps, consecutive=consecutive)
    return {index: pl.Series(values, dtype=pl.Date) for index, values in days.items()}


def split_column(cells: pl.Series) -> list[Stamp | None]:
    """Each cell's date and clock time as text, or None if it is blank."""
    if isinstance(cells.dtype, pl.Datetime):
        cells = cells.dt.strftime("%Y-%m-%d %H:%M:%S%.3f" + ("%:z" if cells.dtype.time_zone else ""))
    texts = cells.cast(pl.String).to_list()
    distinct = set(texts) - {None}
    unix = are_unix_times(distinct)
    stamps = {text: split_stamp(text, unix) for text in distinct}
    return [stamps.get(text) for text in texts]


def read_days(
    grid: CellGrid, stamps: dict[int, list[Stamp | None]], *, consecutive: bool
) -> dict[int, list[date | None]]:
    """Each column's dates, all read in one order of day and month."""
    texts = {stamp[0] for column in stamps.values() for stamp in column if stamp}
    order = grid.options.date_order or _order(grid, texts, consecutive)
    return {index: _days(grid, index, column, order) for index, column in stamps.items()}


def _order(grid: CellGrid, texts: set[str], consecutive: bool) -> str | None:
    """The order that the dates show, or None if both remain open."""
    readings = {order: {read_date(text, order) for text in texts} for order in ("dmy", "mdy")}
    unread = {order: sum(read_date(text, order) is None for text in texts) for order in readings}
    if unread["dmy"] != unread["mdy"]:
        return min(unread, key=unread.__getitem__)
    open_texts = [text for text in texts if read_date(text, "dmy") != read_date(text, "mdy")]
    # No country writes the month first with full stops.
    if all(re.fullmatch(r"\d+\. ?\d+\. ?\d+", text) for text in open_texts):
        return "dmy"
    unbroken = [order for order, days in readings.items() if consecutive and _unbroken(days)]
    if len(unbroken) == 1:
        first = "day" if unbroken == ["dmy"] else "month"
        grid.note(f"dates were read {first} first, since only then do the days run on")
        return unbroken[0]
    return None


def _unbroken(days: set[date | None]) -> bool:
    known = [day for day in days if day]
    return bool(known) and (max(known) - min(known)).days + 1 == len(known)


def _days(grid: CellGrid, index: int, stamps: list[Stamp | None], order: str | None) -> list[date | None]:
    """One column's dates. With no order, one that can be read two ways is a fault."""
    cells = grid.columns[index]
    days: list[date | None] = []
    bad = []
    doubtful = []
    for position, stamp in enumerate(stamps):
        day = None
        if stamp:
            day = read_date(stamp[0], order or "dmy")
            if order is None and day != read_date(stamp[0], "mdy"):
                doubtful.append(position)
                day = None
            elif day is None or read_clock(stamp[1]) is None:
                bad.append(position)
                day = None
        days.append(day)

    def message(position: int) -> str:
        text, clock = stamps[position] or ("", "")
        if read_clock(clock) is not None and (read_date(text, "dmy") or read_date(text, "mdy")):
            return f"{shown(cells[position])} is not a date in the file's order, which is {order}"
        return f"{shown(cells[position])} is not a date or time; write it as 2024-04-23 or 2024-04-23T17:00Z"

    grid.report(index, bad, message)
    if doubtful:
        advice = (
            f"{shown(cells[doubtful[0]])} may have the day or the month first, and nothing in the file "
            f"settles it; for the day first, {remedy(grid.path, 'date_order', 'dmy')}; "
            "for the month first, say `mdy`"
        )
        grid.report(index, [doubtful[0]], advice)
    return days
