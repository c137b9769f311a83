"""Market concentration (Article 15.7). Generators with no owner count as many small firms."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from boundary_model.analyses.common.grids.generators import Fleet
from boundary_model.analyses.review.layouts import Layout
from boundary_model.system import Floats, Ints, System
from boundary_model.system.arrays import fraction, sum_by
from boundary_model.tables import name_key

_SAME_PRICE = 1e-4


def concentration(
    fleet: Fleet, system: System, layout: Layout, price: Floats, import_mw: Floats
) -> tuple[Floats, Floats]:
    """HHI and RSI, each step × zone, and NaN where they have no meaning. `import_mw` is to × from."""
    owners = [name_key(unit["owner"] or "") for unit in fleet.units]
    if not any(owners):
        return np.full_like(price, np.nan), np.full_like(price, np.nan)
    firm = np.unique(["", *owners], return_inverse=True)[1][1:]  # the small firms are number 0
    zones, firms = len(layout.zones), firm.max() + 1
    holding = layout.of_bus[fleet.node] * firms + firm
    installed_mw = sum_by(fleet.capacity_mw.clip(0), holding, zones * firms).reshape(zones, firms)
    available_mw = sum_by(fleet.by_unit(system.plants.available_mw).clip(0), holding, zones * firms)
    available_mw = available_mw.reshape(-1, zones, firms)

    # RSI = (available capacity but the largest firm's + import capacity) / demand
    demand_mw = sum_by(system.demand_mw[:, : len(layout.of_bus)], layout.of_bus, zones)
    rest_mw = available_mw.sum(axis=2) - available_mw[..., 1:].max(axis=2) + import_mw.sum(axis=1)
    rsi = np.where(demand_mw > 0, fraction(rest_mw, demand_mw), np.nan)

    joined = (np.abs(price[:, :, None] - price[:, None]) < _SAME_PRICE) & (import_mw + import_mw.T > 0)
    patterns, of_step = np.unique(joined.reshape(len(price), -1), axis=0, return_inverse=True)
    areas = (connected_components(pattern.reshape(zones, zones))[1] for pattern in patterns)
    return np.array([_hhi(area, installed_mw, import_mw) for area in areas])[of_step], rsi


def _hhi(area: Ints, installed_mw: Floats, import_mw: Floats) -> Floats:
    """By zone, out of 10,000: that of its price area. An import counts as firms like the neighbour's."""
    inside = 1.0 * (area == np.arange(area.max() + 1)[:, None])
    held_mw, border_mw = inside @ installed_mw, inside @ import_mw @ inside.T
    np.fill_diagonal(border_mw, 0)
    squares, total_mw = (held_mw[:, 1:] ** 2).sum(axis=1), held_mw.sum(axis=1)
    imported = border_mw**2 @ fraction(squares, total_mw**2)
    return 10_000 * fraction(squares + imported, (total_mw + border_mw.sum(axis=1)) ** 2)[area]
