"""Arrays by step as long tables, and the hourly tables of a nodal dispatch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from boundary_model.analyses.common.grids.dispatch import Nodal, hourly_totals
from boundary_model.analyses.common.grids.model import GridModel
from boundary_model.network.grid import Grid
from boundary_model.network.grid_security import INTACT, Security
from boundary_model.system import Clock, Floats, Ints, Schedule, System
from boundary_model.system.arrays import fraction, sum_by

Labels = Mapping[str, Sequence[str | None]]


@dataclass(frozen=True)
class Framer:
    """Every table starts with the `keys` of its run."""

    keys: Mapping[str, str]
    clock: Clock

    def at(self, step: Ints, labels: Labels, item: Ints, **values: Any) -> pl.DataFrame:
        """A row for each of these steps and items."""
        time = pl.Series("time", self.clock.times[step]).dt.replace_time_zone("UTC")
        names = [pl.Series(name, texts, pl.String).gather(item) for name, texts in labels.items()]
        return self.keyed(pl.DataFrame([time, *names, *(pl.Series(*pair) for pair in values.items())]))

    def keyed(self, frame: pl.DataFrame) -> pl.DataFrame:
        keys = [
            pl.repeat(key, frame.height, dtype=pl.String, eager=True).alias(n) for n, key in self.keys.items()
        ]
        return pl.DataFrame([*keys, *frame])

    def by_step(self, **values: Any) -> pl.DataFrame:
        steps = np.arange(self.clock.steps)
        return self.at(steps, {}, steps, **values)

    def long(self, labels: Labels, where: Any = True, **values: Any) -> pl.DataFrame:
        """From arrays of step × item. `where` chooses among their cells."""
        shape = self.clock.steps, len(next(iter(labels.values())))
        step, item = np.nonzero(np.broadcast_to(where, shape))
        chosen = {name: np.broadcast_to(array, shape)[step, item] for name, array in values.items()}
        return self.at(step, labels, item, **chosen)


def limit_labels(security: Security, rows: Ints) -> Labels:
    names, (branch, outage, sign) = security.grid.branches.names, rows.T.tolist()
    return {
        "branch": [names[index] for index in branch],
        "outage": [None if index == INTACT else names[security.outages[index]] for index in outage],
        "direction": ["defined" if way > 0 else "reverse" for way in sign],
    }


def unit_labels(model: GridModel, grid: Grid) -> Labels:
    """Generators, then stores."""
    units, stores = model.fleet.units, model.stores
    return {
        "unit": [unit["generator"] for unit in units] + list(stores.names),
        "bus": [grid.buses[node] for node in (*model.fleet.node, *stores.zone)],
        "technology": [unit["technology"] for unit in units] + ["storage"] * len(stores.names),
    }


def unit_mw(model: GridModel, schedule: Schedule) -> Floats:
    return np.hstack([model.fleet.by_unit(schedule.plant_mw), schedule.store_mw])


def control_settings(grid: Grid, schedule: Schedule) -> tuple[Labels, Floats]:
    """MW for an HVDC link, and degrees from neutral for a phase shifter."""
    links = len(grid.dc_links.names)
    scale = np.append(np.ones(links), np.degrees(-1 / grid.branches.susceptance_mw[grid.shifters]))
    units = ["MW"] * links + ["degrees"] * len(grid.shifters)
    return {"control": grid.controls, "measured_in": units}, schedule.transfer_mw * scale + 0.0


def nodal_frames(
    model: GridModel, system: System, security: Security, found: Nodal, framer: Framer
) -> dict[str, pl.DataFrame]:
    grid, schedule = security.grid, found.schedule
    buses = slice(len(grid.buses))
    price = found.price[:, buses]
    demand_mw = system.demand_mw[:, buses]
    totals = hourly_totals(model, system, schedule)
    weight = (np.maximum(demand_mw, 0) + 1e-12) * np.isfinite(price)
    controls, setting = control_settings(grid, schedule)
    return {
        "system": framer.by_step(
            **totals,
            demand_mwh=demand_mw.sum(axis=1),
            welfare=system.settings.voll * demand_mw.sum(axis=1) - totals["dispatch_cost"],
            congestion_rent=-np.nansum(price * schedule.injection_mw(system)[:, buses], axis=1),
            price=fraction(np.nansum(price * weight, axis=1), weight.sum(axis=1)),
            congested=found.shadow_price.any(axis=1),
        ),
        "prices": framer.long(
            {"bus": grid.buses},
            price=price,
            demand_mw=demand_mw,
            generation_mw=system.by_zone(schedule.plant_mw, system.plants.zone)[:, buses],
            storage_mw=system.by_zone(schedule.store_mw, system.stores.zone)[:, buses],
            shed_mw=schedule.shed_mw[:, buses],
            spill_mw=schedule.spill_mw[:, buses],
        ).with_columns(pl.col("price").fill_nan(None)),
        "flows": framer.long(
            {"branch": grid.branches.names},
            flow_mw=found.flow_mw,
            shadow_price=sum_by(found.shadow_price, found.rows[:, 0], len(grid.branches.names)),
        ),
        "shadow_prices": framer.long(
            limit_labels(security, found.rows),
            found.shadow_price > 0,
            limit_mw=security.limit_mw(found.rows),
            shadow_price=found.shadow_price,
        ),
        "units": framer.long(unit_labels(model, grid), output_mw=unit_mw(model, schedule)),
        "controls": framer.long(controls, setting=setting),
    }
