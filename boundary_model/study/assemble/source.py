"""A run's rows and profiles, as arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import fields

import numpy as np

from boundary_model.study.profile_use import hourly
from boundary_model.study.rows import Row
from boundary_model.study.run_inputs import RunInputs
from boundary_model.study.schemas import CARBON
from boundary_model.system import BidOfferTerms, Clock, Floats, Ints
from boundary_model.tables import name_key


def numbers(rows: Iterable[Row], column: str, blank: float = np.nan) -> Floats:
    """A column of numbers or truth values as an array, with `blank` where a cell is blank."""
    return np.array([blank if row[column] is None else row[column] for row in rows], dtype=float)


def texts(rows: Iterable[Row], column: str) -> tuple[str, ...]:
    return tuple(row[column] for row in rows)


def terms(rows: Sequence[Row]) -> BidOfferTerms:
    """The rows' bid and offer multipliers and adders."""
    return BidOfferTerms(*(numbers(rows, field.name) for field in fields(BidOfferTerms)))


class Source:
    """A run's rows and profiles in the home market, or with `abroad` in every modelled one."""

    def __init__(self, run_inputs: RunInputs, abroad: bool = False) -> None:
        self.run_inputs = run_inputs
        self.settings = run_inputs.settings
        self.case = run_inputs.case
        self.clock = Clock(self.case.start, self.case.hours, self.settings.block_hours)
        self.zone_rows = [row for row in run_inputs.inputs["zones"] if abroad or row["market"] is None]
        self.zone_index = {row["zone"]: index for index, row in enumerate(self.zone_rows)}
        self.home_zone = np.array([row["market"] is None for row in self.zone_rows], dtype=bool)

    def rows(self, kind: str) -> list[Row]:
        """A track's rows, as far as they lie in these zones."""
        return [
            row for row in self.run_inputs.tracks[kind] if "zone" not in row or row["zone"] in self.zone_index
        ]

    def zones(self, rows: Iterable[Row]) -> Ints:
        """The position of each row's zone."""
        return np.array([self.zone_index[row["zone"]] for row in rows], dtype=np.int64)

    def by_step(self, columns: Iterable[Floats]) -> Floats:
        """Step × column, from each column's hours."""
        return self.clock.average(np.array(list(columns)).reshape(-1, self.case.hours).T)

    def profile(self, row: Row, column: str = "profile") -> Floats:
        """The hourly values of the profile that the row names."""
        return hourly(self.case, row[column])

    def prices(self, kind: str, column: str) -> dict[str, Floats]:
        """The hourly price of each fuel or market, by name key."""
        return {name_key(row[column]): row["price"] * self.profile(row) for row in self.rows(kind)}

    def fuel_costs(self) -> dict[str, Floats]:
        """The hourly cost of each fuel with its carbon, per MWh of fuel, by name key."""
        prices = self.prices("fuel", "fuel")
        co2_t = {name_key(row["fuel"]): row["co2_t_per_mwh"] for row in self.rows("fuel")}
        return {fuel: price + prices.get(CARBON, 0.0) * co2_t[fuel] for fuel, price in prices.items()}
