"""One stored run, by local day. Outturn days are local, and a run's hours are UTC."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from boundary_model.results import Results


@dataclass(frozen=True)
class ModelRun:
    """One run in the stored results, with its hours dated by local day."""

    results: Results
    key: Mapping[str, str | int]
    timezone: str

    def hourly(self, name: str) -> pl.DataFrame:
        """One of its hourly tables, with each hour's `date`."""
        return self.results.hourly(name, **self.key).with_columns(date=self._day(pl.col("time")))

    def hours_of_units(self, names: list[str]) -> pl.DataFrame:
        """Some units' part of the hourly table, whose whole is large."""
        chosen = self.results.scan_hourly("units").filter(pl.col("unit").is_in(names), **self.key)
        return chosen.with_columns(date=self._day(pl.col("time"))).collect()

    @cached_property
    def system(self) -> pl.DataFrame:
        return self.hourly("system")

    @cached_property
    def whole_days(self) -> pl.DataFrame:
        """The `date` and `hours` of each local day that lies wholly inside the run."""
        hour = pl.duration(hours=1)
        begun_before = pl.col("date") == self._day(pl.col("time").min() - hour)
        ends_after = pl.col("date") == self._day(pl.col("time").max() + hour)
        return self.system.filter(~begun_before, ~ends_after).group_by("date").len("hours").sort("date")

    def _day(self, time: pl.Expr) -> pl.Expr:
        return time.dt.convert_time_zone(self.timezone).dt.date()
