"""The hours of a back-cast, and the record of every gap that was filled in them."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property

import numpy as np
import polars as pl

from boundary_model.tables.times import LONDON

FIRST_DAY, LAST_DAY = date(2020, 1, 1), date(2025, 12, 31)
_SHORT_GAP_HOURS = 6


def local_hours(first: date, last: date) -> pl.Series:
    """The UTC hours of these British days."""
    days = pl.Series([first, last + timedelta(days=1)]).cast(pl.Datetime("us"))
    start, end = days.dt.replace_time_zone(LONDON).dt.convert_time_zone("UTC")
    return pl.datetime_range(start, end, "1h", closed="left", eager=True).alias("time")


@dataclass
class Period:
    """The days of a back-cast, and the gaps that were filled in them.

    Series are built for all six years and cut last, so an hour is the same in any period that has it.
    """

    start: date
    end: date
    fallbacks: dict[tuple[str, str], int] = field(default_factory=dict)  # hours, by series and fallback

    @cached_property
    def time(self) -> pl.Series:
        return local_hours(FIRST_DAY, LAST_DAY)

    @cached_property
    def days(self) -> pl.Series:
        return self.time.dt.convert_time_zone(LONDON).dt.date().alias("date")

    @cached_property
    def chosen(self) -> np.ndarray:
        return self.days.is_between(self.start, self.end).to_numpy()

    def aligned(self, hourly: pl.DataFrame) -> pl.DataFrame:
        """A row for every hour, null where the frame has none."""
        return self.time.to_frame().join(hourly, "time", how="left", maintain_order="left").drop("time")

    def ramp(self, first: date, whole: date) -> np.ndarray:
        """0 before `first`, rising evenly to 1 on `whole`."""
        elapsed = (self.days - first).dt.total_days().to_numpy() + 1
        return np.clip(elapsed / ((whole - first).days + 1), 0, 1)

    def report(self, series: str, hours: np.ndarray, fallback: str) -> None:
        if count := int((hours & self.chosen).sum()):
            self.fallbacks[series, fallback] = count

    def fill(self, values: pl.Series, stand_in: pl.Series, fallback: str) -> pl.Series:
        filled = values.fill_null(stand_in)
        self.report(values.name, (values.is_null() & filled.is_not_null()).to_numpy(), fallback)
        return filled

    def bridge(self, values: pl.Series, longest_hours: int = _SHORT_GAP_HOURS) -> pl.Series:
        """Fill each gap of up to this length with a straight line."""
        value = pl.col(values.name)
        short = pl.len().over(value.is_null().rle_id()) <= longest_hours
        line = values.to_frame().select(pl.when(short).then(value.interpolate())).to_series()
        return self.fill(values, line, "a straight line across the gap")

    def hold(self, values: pl.Series) -> pl.Series:
        held = values.fill_null(strategy="forward").fill_null(strategy="backward")
        return self.fill(values, held, "the last value published")

    def complete(self, values: pl.Series) -> np.ndarray:
        """For a series with a daily shape: bridge short gaps, and repeat the day before in longer ones."""
        values = self.bridge(values)
        frame = values.to_frame().with_columns(self.time)
        earlier = frame.select(pl.col(values.name).forward_fill().over(pl.col("time").dt.hour())).to_series()
        return self.hold(self.fill(values, earlier, "the same hour of the day before")).to_numpy()
