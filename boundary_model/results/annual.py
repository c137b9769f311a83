"""A run's totals: for the system, for each boundary and for each unit."""

import numpy as np
import polars as pl

from boundary_model.results.outcome import Outcome
from boundary_model.system import KINDS, Floats


def annual_tables(outcome: Outcome) -> dict[str, pl.DataFrame]:
    return {"summary": _summary(outcome), "boundaries": _boundaries(outcome), "units": _units(outcome)}


def _summary(outcome: Outcome) -> pl.DataFrame:
    system, market, final = outcome.system, outcome.market, outcome.final
    plants, energy = system.plants, system.clock.energy
    figures: dict[str, Floats | float] = {
        "constraint_cost": final.cost,
        "unallocated_cost": outcome.allocation.unallocated,
        "dispatch_cost": market.cost,
        "mean_price": energy(market.price) / system.clock.hours,
        "bid_mwh": energy(outcome.bid_mw),
        "offer_mwh": energy(outcome.offer_mw),
        "curtailed_mwh": energy(outcome.curtailed_mw),
        "shed_mwh": energy(final.schedule.shed_mw),
        "spill_mwh": energy(final.schedule.spill_mw),
        "co2_t": energy(final.schedule.plant_mw) * plants.co2_t_per_mwh,
        "losses_mwh": _losses_mwh(outcome),
        "demand_mwh": energy(system.demand_mw),
        "market_curtailed_mwh": energy(plants.available_mw - market.schedule.plant_mw) * plants.renewable,
        "market_shed_mwh": energy(market.schedule.shed_mw),
        "market_spill_mwh": energy(market.schedule.spill_mw),
        "market_co2_t": energy(market.schedule.plant_mw) * plants.co2_t_per_mwh,
        "unlimited_gain": final.unlimited_gain,
        "cost_gap": final.gap,
        "hours": system.clock.hours,
    }
    return pl.DataFrame({name: [float(np.sum(figure)) + 0.0] for name, figure in figures.items()})


def _losses_mwh(outcome: Outcome) -> Floats:
    return outcome.system.clock.energy(np.abs(outcome.final.final_flow_mw)) * outcome.system.limits.loss_rate


def _boundaries(outcome: Outcome) -> pl.DataFrame:
    limits, final, energy = outcome.system.limits, outcome.final, outcome.system.clock.energy
    hours_by_kind = energy(outcome.binding[..., None] * limits.limited_by)
    return pl.DataFrame(
        {
            "boundary": pl.Series(limits.names, dtype=pl.String),
            "direction": pl.Series(limits.directions, dtype=pl.String),
            "constraint_cost": outcome.allocation.cost.sum(axis=0),
            "hours_binding": energy(outcome.binding.astype(float)),
            **{f"hours_{kind}": hours_by_kind[:, index].round(6) for index, kind in enumerate(KINDS)},
            "excess_mwh": energy(np.maximum(final.market_flow_mw - limits.capability_mw, 0)),
            "saving_per_mw": energy(final.shadow_price),
            "losses_mwh": _losses_mwh(outcome),
        }
    )


def _units(outcome: Outcome) -> pl.DataFrame:
    system, energy = outcome.system, outcome.system.clock.energy
    others = np.zeros(len(system.links.names) + len(system.stores.names))
    final_mwh = energy(outcome.final_mw)
    return pl.DataFrame(
        {
            "unit": pl.Series(outcome.unit_names, dtype=pl.String),
            "technology": pl.Series(outcome.unit_technology, dtype=pl.String),
            "zone": pl.Series([system.zones[zone] for zone in outcome.unit_zone], dtype=pl.String),
            "market_mwh": energy(outcome.market_mw),
            "final_mwh": final_mwh,
            "market_intake_mwh": energy(np.maximum(-outcome.market_mw, 0)),
            "final_intake_mwh": energy(np.maximum(-outcome.final_mw, 0)),
            "bid_mwh": energy(outcome.bid_mw),
            "offer_mwh": energy(outcome.offer_mw),
            "bid_cost": outcome.final.bid_cost,
            "offer_cost": outcome.final.offer_cost,
            "curtailed_mwh": np.concatenate([energy(outcome.curtailed_mw), others]),
            "co2_t": final_mwh * np.concatenate([system.plants.co2_t_per_mwh, others]) + 0.0,
        }
    )
