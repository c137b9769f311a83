"""What water is worth to an operator who does not know the future: stochastic dynamic programming by week.

    V[w](level) = the mean, over the inflow years, of the best of
                  benefit[w](release) + V[w + 1](level + inflow − release)

Each week is drawn afresh from the years. Its benefit comes from that year's prices, worked out with the
reservoirs held at a few levels of output. The run's weeks repeat, so water left at its end has a value too.
"""

from collections.abc import Callable

import numpy as np

from boundary_model.optimise.blocks.hydro import BREACH_VOLLS, WaterValues
from boundary_model.system import Floats, System
from boundary_model.system.plant_model import Reservoirs

_WEEK_HOURS = 168
_BANDS = 20
# Edges of the bands of output that are priced: from nothing (−1) through the mean inflow (0) to
# full power (1).
_OUTPUT_EDGES = np.array([-1, -0.5, -0.15, 0.15, 0.5, 1])[:, None]
_LEAST_WEEKS_PLANNED = 156
# With perfect foresight a reservoir ends as full as it began, unless that would mean shedding demand.
_REFILL_VOLLS = 0.9


def water_values(system: System, prices_at: Callable[[System, Floats], Floats]) -> WaterValues:
    """The value of each reservoir's water, by week and level.

    `prices_at(system, releases_mw)` gives the price, release × step × reservoir, at each steady release.
    """
    reservoirs = reservoirs_of(system)
    if system.settings.hydro_foresight == "perfect":
        band_mwh = np.column_stack([reservoirs.start_mwh, reservoirs.energy_mwh - reservoirs.start_mwh])
        value = np.zeros((1, *band_mwh.shape))
        value[..., 0] = _REFILL_VOLLS * system.settings.voll
        return WaterValues(band_mwh, value, np.zeros(len(reservoirs.plant)))

    years = list(system.inflow_years()) if system.inflow_years else [system]
    weeks = max(round(system.clock.hours / _WEEK_HOURS), 1)
    available_mw = system.plants.available_mw[:, reservoirs.plant].max(axis=0)
    power_mw = np.minimum(available_mw, reservoirs.max_release_mw)
    inflow_mw = np.mean([reservoirs_of(year).inflow_mw.mean(axis=0) for year in years], axis=0)
    mean_mw = np.minimum(inflow_mw, power_mw)
    edges_mw = mean_mw + _OUTPUT_EDGES * np.where(_OUTPUT_EDGES < 0, mean_mw, power_mw - mean_mw)
    middles_mw = (edges_mw[1:] + edges_mw[:-1]) / 2
    prices = [prices_at(year, middles_mw) for year in years]

    value = np.zeros((weeks + 1, len(reservoirs.plant), _BANDS))
    for r in np.flatnonzero(reservoirs.energy_mwh).tolist():
        by_year = [
            _weeks_of(year, r, price[..., r], np.diff(edges_mw[:, r]), weeks, system.clock.hours)
            for year, price in zip(years, prices, strict=True)
        ]
        levels_mwh = np.linspace(0, reservoirs.energy_mwh[r], _BANDS + 1)
        for _ in range(-(-_LEAST_WEEKS_PLANNED // weeks)):
            value[-1, r] = value[0, r]
            for week in reversed(range(weeks)):
                worth = [_worth(levels_mwh, value[week + 1, r], *uses[week]) for uses in by_year]
                value[week, r] = np.diff(np.mean(worth, axis=0)) / np.diff(levels_mwh)
    margins = [
        (price - year.plants.srmc[:, reservoirs_of(year).plant]).max(axis=(0, 1), initial=0)
        for year, price in zip(years, prices, strict=True)
    ]
    band_mwh = np.tile(reservoirs.energy_mwh[:, None] / _BANDS, _BANDS)
    return WaterValues(band_mwh, value, np.max(margins, axis=0))


def water_cost(system: System, values: WaterValues, last_mwh: Floats, highest: Floats) -> Floats:
    """What the fall in each reservoir's level over the run is worth. A rise is a negative cost.

    It is the area under the closing water value curve, between the first level and the last. A penalty is
    not a cost, so the curve is cut off at `highest`. Perfect foresight has only a penalty, and no curve.
    """
    reservoirs = reservoirs_of(system)
    if system.settings.hydro_foresight == "perfect":
        return np.zeros(len(reservoirs.plant))
    below_band_mwh = np.cumsum(values.band_mwh, axis=1) - values.band_mwh

    def by_band(level_mwh: Floats) -> Floats:
        return np.clip(level_mwh[:, None] - below_band_mwh, 0, values.band_mwh)

    used_mwh = by_band(reservoirs.start_mwh) - by_band(last_mwh)
    return (used_mwh * np.minimum(values.value[-1], highest[:, None])).sum(axis=1)


def reservoirs_of(system: System) -> Reservoirs:
    """The reservoirs of a system that is known to have some."""
    if system.reservoirs is None:
        raise ValueError("the system has no reservoirs")
    return system.reservoirs


def _weeks_of(
    year: System, r: int, price: Floats, band_mw: Floats, weeks: int, run_hours: int
) -> list[tuple[float, Floats, Floats]]:
    """Reservoir r's weeks in a year: the inflow, and the size and worth of each use of water, best first."""
    reservoirs = reservoirs_of(year)
    cost = year.plants.srmc[:, reservoirs.plant[r]]
    found = []
    for week in range(weeks):
        # A year of another length than the run is wrapped round.
        hours = np.arange(week * run_hours // weeks, (week + 1) * run_hours // weeks) % year.clock.hours
        steps, counts = np.unique(hours // year.clock.block_hours, return_counts=True)
        worth = np.maximum(price[:, steps] - cost[steps], 0).ravel()
        best_first = np.argsort(-worth, kind="stable")
        size_mwh = np.outer(band_mw, counts).ravel()[best_first]
        owed = np.cumsum(size_mwh) - size_mwh / 2 < reservoirs.min_release_mw[r] * len(hours)
        worth = worth[best_first] + owed * BREACH_VOLLS * year.settings.voll
        found.append((float(reservoirs.inflow_mw[steps, r] @ counts), size_mwh, worth))
    return found


def _worth(
    levels_mwh: Floats, next_value: Floats, inflow_mwh: float, size_mwh: Floats, worth: Floats
) -> Floats:
    """The best that can be made of each level and the inflow: water goes to the best uses, now or later."""
    worth = np.concatenate([worth, next_value])
    best_first = np.argsort(-worth, kind="stable")
    size_mwh = np.concatenate([size_mwh, np.diff(levels_mwh)])[best_first]
    used_mwh = np.append(0, np.cumsum(size_mwh))
    gained = np.append(0, np.cumsum(size_mwh * worth[best_first]))
    return np.interp(levels_mwh + inflow_mwh, used_mwh, gained)
