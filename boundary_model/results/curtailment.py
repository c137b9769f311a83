"""Renewable output lost, and its split between the market and the network.

For each renewable plant and step:

    lost              available − final output
    by the network    what the operator bid down from the market's position
    by the market     the rest: what the market had no use for, and the operator did not offer back up
"""

import numpy as np
import polars as pl

from boundary_model.results.cases import RUN_KEY
from boundary_model.system import Floats, System
from boundary_model.system.arrays import fraction

LOST = "renewable_lost_mwh"


def market_curtailed_mw(system: System, plant: int, market_mw: Floats, final_mw: Floats) -> Floats:
    """A renewable plant's output in each step that neither the market nor the operator took.

    What a curtailment factor withholds counts here too. What a fixed schedule leaves unused does not, since
    the market had no say in it.
    """
    plants = system.plants
    most_mw = plants.available_mw[:, plant]
    if plants.schedules is not None and plant in plants.schedules.unit:
        most_mw = plants.schedules.mw[:, plants.schedules.unit.tolist().index(plant)]
    curtailed_mw = np.maximum(most_mw - np.maximum(market_mw, final_mw), 0)
    return curtailed_mw + _withheld_mw(system, plant) if plants.withheld_mwh[plant] > 0 else curtailed_mw


def _withheld_mw(system: System, plant: int) -> Floats:
    """The withheld energy by step, in proportion to what is left, or evenly if nothing is."""
    shape = system.plants.available_mw[:, plant]
    shape = shape if shape.any() else np.ones_like(shape)
    return shape * fraction(system.plants.withheld_mwh[plant], system.clock.energy(shape))


def with_renewables_lost(summary: pl.DataFrame, units: pl.DataFrame) -> pl.DataFrame:
    """A stored summary with its total of renewable output lost, which the first release did not write.

    Its `market_curtailed_mwh` still held what the operator offered back up. It did not say which units are
    renewable either, so those are taken to be the technologies of which any unit was curtailed.
    """
    if LOST in summary.columns:
        return summary
    renewable = (pl.col("curtailed_mwh") > 0).any().over("technology")
    offered = units.filter(renewable).group_by(RUN_KEY).agg(offered_back_mwh=pl.sum("offer_mwh"))
    by_market = pl.col("market_curtailed_mwh") - pl.col("offered_back_mwh").fill_null(0)
    return (
        summary.join(offered, on=RUN_KEY, how="left", maintain_order="left")
        .with_columns(by_market.clip(lower_bound=0))
        .with_columns((pl.col("curtailed_mwh") + pl.col("market_curtailed_mwh")).alias(LOST))
        .drop("offered_back_mwh")
    )
