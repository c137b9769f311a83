"""Turn a snapshot's rows and profiles into the arrays of a system."""

from collections.abc import Iterable, Sequence
from dataclasses import fields

import numpy as np

from boundary_model.network.boundaries import Boundaries
from boundary_model.study.profile_use import hourly, hourly_demand_mw
from boundary_model.study.rows import Row
from boundary_model.study.snapshot import CARBON, Snapshot
from boundary_model.system import KINDS, Clock, Floats, Ints, Links, Plants, Stores, System, Terms
from boundary_model.tables import name_key

# Foreign plant bids and offers as the mean of GB's gas and coal, unless price bands are given.
_THERMAL_AVERAGE = Row(bid_multiplier=0.75, offer_multiplier=1.59, bid_adder=0.0, offer_adder=0.0)


def build_system(snapshot: Snapshot) -> System:
    parts = _Assembler(snapshot)
    return System(
        settings=snapshot.settings,
        clock=parts.clock,
        zones=tuple(parts.zone_index),
        demand_mw=parts.demand_mw(),
        plants=parts.plants(),
        links=parts.links(),
        stores=parts.stores(),
        limits=parts.boundaries().limits(parts.clock),
    )


def build_boundaries(snapshot: Snapshot) -> Boundaries:
    return _Assembler(snapshot).boundaries()


def _numbers(rows: Iterable[Row], column: str) -> Floats:
    return np.array([row[column] for row in rows], dtype=float)


def _texts(rows: Iterable[Row], column: str) -> tuple[str, ...]:
    return tuple(row[column] for row in rows)


def _terms(rows: Sequence[Row], pick: Ints | slice = slice(None)) -> Terms:
    return Terms(*(_numbers(rows, field.name)[pick] for field in fields(Terms)))


class _Assembler:
    def __init__(self, snapshot: Snapshot) -> None:
        self.case, self.inputs, self.tracks = snapshot.case, snapshot.inputs, snapshot.tracks
        self.clock = Clock(self.case.start, self.case.hours, snapshot.settings.block_hours)
        self.zone_index = {row["zone"]: index for index, row in enumerate(self.inputs["zones"])}

    def zones(self, rows: Iterable[Row]) -> Ints:
        return np.array([self.zone_index[row["zone"]] for row in rows], dtype=np.int64)

    def side_by_side(self, columns: Iterable[Floats]) -> Floats:
        """Hour × column."""
        return np.array(list(columns)).reshape(-1, self.case.hours).T

    def profiles(self, rows: Iterable[Row], column: str = "profile") -> Floats:
        return self.side_by_side(hourly(self.case, row[column]) for row in rows)

    def prices(self, kind: str, column: str) -> dict[str, Floats]:
        return {
            name_key(row[column]): row["price"] * hourly(self.case, row["profile"])
            for row in self.tracks[kind]
        }

    def demand_mw(self) -> Floats:
        demand_mw = np.zeros((self.case.hours, len(self.zone_index)), order="F")
        for row in self.tracks["demand"]:
            demand_mw[:, self.zone_index[row["zone"]]] = hourly_demand_mw(self.case, row)
        return self.clock.average(demand_mw)

    def plants(self) -> Plants:
        """SRMC = (fuel price + carbon price × CO2 per MWh of fuel) / efficiency + variable O&M."""
        rows = self.tracks["plants"]
        nothing = np.zeros(self.case.hours)
        prices = self.prices("fuel", "fuel")
        co2 = {name_key(row["fuel"]): row["co2_t_per_mwh"] for row in self.tracks["fuel"]}
        burning = {fuel: price + prices.get(CARBON, nothing) * co2[fuel] for fuel, price in prices.items()}
        fuels = [row["fuel"] and name_key(row["fuel"]) for row in rows]
        fuel_cost = self.side_by_side(burning[fuel] if fuel else nothing for fuel in fuels)

        capacity_mw, efficiency = _numbers(rows, "capacity_mw"), _numbers(rows, "efficiency")
        available_mw = capacity_mw * _numbers(rows, "availability") * self.clock.average(self.profiles(rows))
        renewable = [row["fuel"] is None if row["renewable"] is None else row["renewable"] for row in rows]
        return Plants(
            names=_texts(rows, "plant"),
            zone=self.zones(rows),
            technology=_texts(rows, "technology"),
            renewable=np.array(renewable, dtype=bool),
            capacity_mw=capacity_mw,
            co2_t_per_mwh=np.array([co2[fuel] if fuel else 0.0 for fuel in fuels]) / efficiency,
            terms=_terms(rows),
            available_mw=available_mw,
            must_run_mw=available_mw * _numbers(rows, "must_run"),
            srmc=self.clock.average(fuel_cost) / efficiency + _numbers(rows, "vom"),
        )

    def links(self) -> Links:
        rows = self.tracks["interconnectors"]
        markets = [name_key(row["market"]) for row in rows]
        spelt = {name_key(row["market"]): row["market"] for row in self.tracks["markets"]}
        prices = self.prices("markets", "market")
        price = self.clock.average(self.side_by_side(prices[market] for market in markets))

        import_mw, loss, availability = (
            _numbers(rows, name) for name in ("import_mw", "loss", "availability")
        )
        market_loss = np.zeros(len(rows))
        for market in set(markets):
            alike = np.array(markets) == market
            weights = import_mw[alike] if import_mw[alike].any() else None
            market_loss[alike] = np.average(loss[alike], weights=weights)

        bands = self.inputs["price_bands"]
        technologies = {row["technology"]: row for row in self.inputs["technologies"]}
        band_terms = [technologies[band["technology"]] for band in bands] or [_THERMAL_AVERAGE]
        return Links(
            names=_texts(rows, "interconnector"),
            zone=self.zones(rows),
            market=tuple(spelt[market] for market in markets),
            import_mw=import_mw * availability,
            export_mw=_numbers(rows, "export_mw") * availability,
            loss=loss,
            market_loss=market_loss,
            foreign_price=price,
            # The margin keeps a price that is at a band's top, but for rounding, inside it.
            foreign_terms=_terms(
                band_terms, np.searchsorted(_numbers(bands[:-1], "up_to_price"), price - 1e-9)
            ),
        )

    def stores(self) -> Stores:
        rows = self.tracks["storage"]
        numbers = (_numbers(rows, name) for name in ("power_mw", "energy_mwh", "efficiency", "move_cost"))
        return Stores(_texts(rows, "storage"), self.zones(rows), *numbers)

    def boundaries(self) -> Boundaries:
        """Every boundary has a defined direction, limited or not. It has a reverse one if a row gives it."""
        rated = {(row["boundary"], row["direction"]): row for row in self.tracks["boundaries"]}
        listed = [
            (boundary, direction)
            for boundary in self.inputs["boundaries"]
            for direction in ("defined", "reverse")
            if direction == "defined" or (boundary["boundary"], direction) in rated
        ]
        sensitivity = np.zeros((len(listed), len(self.zone_index)))
        rating_mw = np.full((len(listed), len(KINDS)), np.inf)
        rating_profile = np.ones((self.case.hours, len(listed), len(KINDS)), order="F")
        outage_profile = np.ones((self.case.hours, len(listed)), order="F")
        for index, (boundary, direction) in enumerate(listed):
            outwards = (boundary["defined_flow"] == "export") == (direction == "defined")
            sensitivity[index, [self.zone_index[zone] for zone in boundary["zones"]]] = 1 if outwards else -1
            if row := rated.get((boundary["boundary"], direction)):
                outage_profile[:, index] = hourly(self.case, row["outage_profile"])
                for position, kind in enumerate(KINDS):
                    rating_mw[index, position] = np.inf if row[f"{kind}_mw"] is None else row[f"{kind}_mw"]
                    rating_profile[:, index, position] = hourly(self.case, row[f"{kind}_profile"])
        return Boundaries(
            names=tuple(boundary["boundary"] for boundary, _ in listed),
            directions=tuple(direction for _, direction in listed),
            sensitivity=sensitivity,
            loss_rate=np.array(
                [boundary["loss_rate"] * (direction == "defined") for boundary, direction in listed]
            ),
            rating_mw=rating_mw,
            rating_profile=rating_profile,
            outage_profile=outage_profile,
        )
