"""From times at any fine step to hourly means, with every gap and repeat accounted for."""

from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl
from numpy.typing import NDArray

from boundary_model.faults import Findings
from boundary_model.tables.grid import FAULTS_SHOWN, CellGrid
from boundary_model.tables.times import UTC_TIME

HOUR = 3600
MAX_YEARS = 200


def hourly_means(
    grid: CellGrid,
    index: int,
    times: pl.Series,
    values: pl.DataFrame,
    *,
    gaps: Findings | None = None,
    step_seconds: int | None = None,
) -> pl.DataFrame | None:
    """`time` and the mean of each column in every hour from the first to the last, or None if there is no
    such thing. `times`, from the grid's column `index`, and `values` have a row for each of the grid's.

    Missing and repeated times are faults in `gaps`, or else the grid's own. Either way, an hour takes the
    mean of the values that it has, and is null if it has none.
    """
    seconds = times.dt.epoch("s").to_numpy()
    order = np.argsort(seconds, kind="stable")
    seconds = seconds[order]
    steps = np.diff(seconds)
    step = step_seconds or _usual_step(steps, seconds)
    if not _is_regular(grid, index, seconds, order, step):
        return None
    _report_repeats(grid.reporting_to(gaps), index, seconds, order)
    if len(seconds) > 1:
        _report_gaps(grid.reporting_to(gaps), index, seconds, order, step)
    first = int(seconds[0] // HOUR)
    last = int(seconds[-1] // HOUR)
    time = pl.Series("time", np.arange(first, last + 1) * HOUR * 1_000_000).cast(UTC_TIME)
    if step == HOUR and (steps == HOUR).all():
        in_order = (order[1:] > order[:-1]).all()
        return pl.DataFrame([time, *(values if in_order else values[order])])
    instants, instant_of = np.unique(seconds, return_inverse=True)
    hour_of = instants // HOUR - first
    columns = []
    for column in values:
        at_instants = _means(instant_of, column.to_numpy()[order], len(instants))
        columns.append(pl.Series(column.name, _means(hour_of, at_instants, len(time)), nan_to_null=True))
    return pl.DataFrame([time, *columns])


def stamp(seconds: int) -> str:
    """A Unix time, as messages give it."""
    moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=int(seconds))
    return f"{moment:%Y-%m-%d %H:%M}{f':{moment.second:02}' if moment.second else ''} UTC"


def _means(group: NDArray[np.int64], values: NDArray[np.float64], size: int) -> NDArray[np.float64]:
    known = ~np.isnan(values)
    totals = np.bincount(group[known], values[known], size)
    counts = np.bincount(group[known], minlength=size)
    return np.divide(totals, counts, out=np.full(size, np.nan), where=counts > 0)


def _usual_step(steps: NDArray[np.int64], seconds: NDArray[np.int64]) -> int:
    sizes, counts = np.unique(steps[steps > 0], return_counts=True)
    if not len(sizes):
        return HOUR
    usual = int(sizes[counts.argmax()])
    # Two or three times far apart show a gap rather than a coarse step.
    return int(np.gcd.reduce(seconds % HOUR, initial=HOUR)) if usual > HOUR and len(steps) < 3 else usual


def _is_regular(
    grid: CellGrid, index: int, seconds: NDArray[np.int64], order: NDArray[np.intp], step: int
) -> bool:
    """Whether the step divides the hour and every time starts one. If not, there is a fault."""
    times = dict(zip(order[[0, -1]], seconds[[0, -1]], strict=True))
    before = len(grid.findings.faults)
    column = grid.header(index)
    if seconds[-1] - seconds[0] > MAX_YEARS * 8766 * HOUR:
        span = " to ".join(map(stamp, times.values()))
        grid.fault(f"{span} is over the limit of {MAX_YEARS} years", column=column)
    elif HOUR % step:
        apart = f"{step / HOUR:g} hours" if step > HOUR else f"{step / 60:g} minutes"
        message = (
            f"from {stamp(seconds[0])} the times are {apart} apart; they must be hourly or divide the hour"
        )
        grid.fault(message, column=column)
    else:
        astray = seconds % step != 0
        times = dict(zip(order[astray], seconds[astray], strict=True))
        problem = f"is not the start of one of the file's {step / 60:g}-minute steps"
        grid.report(index, sorted(times), lambda at: f"{stamp(times[at])} {problem}")
    return len(grid.findings.faults) == before


def _report_repeats(grid: CellGrid, index: int, seconds: NDArray[np.int64], order: NDArray[np.intp]) -> None:
    earlier = {order[at + 1]: at for at in np.flatnonzero(np.diff(seconds) == 0)}

    def message(position: int) -> str:
        at = earlier[position]
        return f"{stamp(seconds[at])} is repeated: it is also on row {grid.rows[int(order[at])]}"

    grid.report(index, sorted(earlier), message)


def _report_gaps(
    grid: CellGrid, index: int, seconds: NDArray[np.int64], order: NDArray[np.intp], step: int
) -> None:
    """A fault for each run of missing times."""
    # With a time just outside each end, a first or last hour that is partly missing is a gap like any other.
    edges = np.concatenate([[seconds[0] // HOUR * HOUR - step], seconds, [(seconds[-1] // HOUR + 1) * HOUR]])
    gaps = np.flatnonzero(np.diff(edges) > step)
    for at in gaps[:FAULTS_SHOWN]:
        start = edges[at] + step
        end = edges[at + 1] - step
        missing = f"{stamp(start)} is" if start == end else f"{stamp(start)} to {stamp(end)} are"
        row = grid.rows[int(order[min(at, len(order) - 1)])]
        grid.fault(f"a gap: {missing} missing", row, grid.header(index))
    if len(gaps) > FAULTS_SHOWN:
        message = f"{len(gaps) - FAULTS_SHOWN:,} more gaps, the last from {stamp(edges[gaps[-1]] + step)}"
        grid.fault(message, column=grid.header(index))
