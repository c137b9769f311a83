"""A case collection's hours, dated in the model year."""

import numpy as np
import polars as pl

_LEAST_DAYS_FOR_AN_EVE = 28


def model_time(time: pl.Series, year: int) -> pl.Series:
    """The UTC times of one whole run, with the same dates and hours in the model year.

    The model year stands for the year in which the run starts, and later years follow on. A run of four
    weeks or more that opens on 31 December, as a year in continental time does, starts the next day.

    A 29 February that only the model year has is skipped. One that it lacks becomes 1 March, and the days
    after it fall a day later, so that no time comes twice.
    """
    times = time.dt.replace_time_zone(None).to_numpy()
    date = times.astype("datetime64[D]")
    days = np.arange(date.min(), date.max() + 1)
    first = days[1] if len(days) > _LEAST_DAYS_FOR_AN_EVE else days[0]
    years_ahead = year - first.item().year

    months = days.astype("datetime64[M]")
    same_dates = (months + 12 * years_ahead).astype("datetime64[D]") + (days - months)
    shift = np.maximum.accumulate(same_dates - days)
    moved = times + shift[(date - days[0]).astype(int)]
    return pl.Series("model_time", moved).dt.replace_time_zone("UTC")
