"""What a sensitivity does to a system."""

from dataclasses import replace

import numpy as np

from boundary_model.analyses.derate.layout import Layout
from boundary_model.study.run_inputs import RunInputs
from boundary_model.study.sensitivities import Sensitivity, touches
from boundary_model.system import System


def changed_by(
    sensitivity: Sensitivity, run_inputs: RunInputs, world: System, layout: Layout
) -> tuple[System, Layout]:
    month = world.clock.times.astype("datetime64[M]").astype(int) % 12 + 1
    demand_mw, available_mw = world.demand_mw.copy(order="K"), world.plants.available_mw.copy(order="K")
    lakes, import_mw = world.reservoirs, layout.network.import_mw.copy()
    for change in sensitivity.changes:
        factor = np.where(np.isin(month, change["months"] or month), change["factor"], 1.0)[:, None]
        chosen = np.array(touches(change, run_inputs), dtype=bool)
        if change["quantity"] == "demand":
            demand_mw[:, chosen] *= factor
        elif change["quantity"] == "plant":
            available_mw[:, np.flatnonzero(chosen)] *= factor
        elif change["quantity"] == "outside_imports":
            import_mw[chosen] *= change["factor"]
        elif lakes is not None and change["quantity"] == "inflow":
            lakes = replace(lakes, inflow_mw=lakes.inflow_mw * np.where(chosen, factor, 1))
        elif lakes is not None:
            start_mwh = lakes.start_mwh * np.where(chosen, change["factor"], 1)
            lakes = replace(lakes, start_mwh=np.minimum(start_mwh, lakes.energy_mwh))
    plants = replace(world.plants, available_mw=available_mw)
    layout = replace(layout, network=layout.network._replace(import_mw=import_mw))
    return replace(world, demand_mw=demand_mw, plants=plants, reservoirs=lakes), layout
