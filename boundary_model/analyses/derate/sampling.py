"""A worker's task: some outage draws on one weather year, under each of several variations."""

import io
from dataclasses import dataclass

import numpy as np

from boundary_model.analyses.derate.case import AdequacyCase
from boundary_model.analyses.derate.dispatch import (
    LOOK,
    STRESS,
    DispatchState,
    OutageSample,
    mark_calm,
    operate,
)
from boundary_model.analyses.derate.outages import key_for, take_outages
from boundary_model.analyses.derate.sharing import STATE_ROWS, PathWorkspace
from boundary_model.analyses.derate.stores import EnergyLimitedResources
from boundary_model.runner.cache import Answer
from boundary_model.system import Bools, Floats

# Flows are counted in steps of 1% of capacity, from full export to full import.
FLOW_STEPS = 100
_DRAWS_AT_ONCE = 10
# Outside stress hours, flows are looked at in about so many hours of each sample.
_LOOKS = 48
# Rounding in a sum of outages must not count as a shortage.
_SHORT_MW = 1e-4


@dataclass(frozen=True)
class Variation:
    """A shift in home demand, and what is taken away."""

    shift_mw: float
    without_links: tuple[int, ...] = ()
    without_storage: bool = False
    without_wind: bool = False


@dataclass(frozen=True)
class SampleBatch:
    """With `measure`, the first variation also has its stress hours and links' flows worked out."""

    case: AdequacyCase
    seed: int
    draws: range
    variations: tuple[Variation, ...]
    measure: bool = False
    margin_edges_mw: tuple[float, ...] = ()  # none if the distribution of flows is not wanted


def simulate(batch: SampleBatch) -> Answer:
    """Named arrays. `risk` is draw × variation × (hours short, MWh unserved), and `alone` is the same with no
    links. `delivered` is draw × link, in MWh over the stress hours. `flows` is margin band × link × flow
    step, in hours, and `flow_mwh` is margin band × link.
    """
    case, links, bands = (
        batch.case,
        len(batch.case.network.near),
        len(batch.margin_edges_mw) + 1,
    )
    found = {"risk": np.zeros((len(batch.draws), len(batch.variations), 2))}
    if batch.measure:
        found |= {"alone": np.zeros((len(batch.draws), 2)), "delivered": np.zeros((len(batch.draws), links))}
        found |= {"flows": np.zeros((bands, links, 2 * FLOW_STEPS + 1)), "flow_mwh": np.zeros((bands, links))}
    engine = _Engine(case)
    for first in range(0, len(batch.draws), _DRAWS_AT_ONCE):
        draws = batch.draws[first : first + _DRAWS_AT_ONCE]
        keys = [key_for(batch.seed, case.weather, draw) for draw in draws]
        link_up = np.ones((len(keys), links, case.hours))
        for key, up in zip(keys, link_up, strict=True):
            take_outages(case.links, case.shapes, key, up)
        margins = {less: _Margins(case, keys, less) for less in {v.without_wind for v in batch.variations}}
        safe = _safe_without_one_link(batch, engine, margins, link_up)
        for column, variation in enumerate(batch.variations):
            drawn, stores = margins[variation.without_wind], _stores(case, variation)
            link_in = np.ones(links)
            link_in[list(variation.without_links)] = 0
            common = case.capability_mw, case.shapes, float(variation.shift_mw), link_in
            cut_off = not link_in[case.network.near < case.network.homes].any()
            calm = engine.calm(OutageSample(drawn.worst_mw, link_up[0], *common))
            for index, draw in enumerate(draws):
                sample = OutageSample(drawn.margin_mw[index], link_up[index], *common)
                home_mw = drawn.home_mw[index] - variation.shift_mw
                at_ease = calm if case.network.homes > 1 else home_mw >= 0
                quiet = at_ease & (cut_off | drawn.easy_abroad[index])
                if safe and _lacks_one_link(variation):
                    quiet |= safe[index]
                found["risk"][first + index, column] = _risk(engine.run(stores, sample, quiet, alone=cut_off))
                if batch.measure and column == 0:
                    alone_mw = engine.run(stores, sample, at_ease, alone=True)
                    found["alone"][first + index], stress = _risk(alone_mw), alone_mw > _SHORT_MW
                    weight = _weights(stress, draw) if batch.margin_edges_mw else stress.astype(np.float64)
                    if links:
                        engine.run(
                            stores, sample, quiet, orders=np.where(stress, STRESS, LOOK * (weight > 0))
                        )
                        found["delivered"][first + index] = engine.flow_mw[stress].sum(axis=0)
                        _count_flows(batch, found, home_mw, weight, engine.flow_mw)
    return {name: _packed(values) for name, values in found.items()}


def unpacked(answer: Answer) -> dict[str, Floats]:
    return {name: np.load(io.BytesIO(content), allow_pickle=False) for name, content in answer.items()}


def _packed(values: Floats) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, values)
    return buffer.getvalue()


def _risk(unserved_mw: Floats) -> tuple[int, float]:
    short_mw = unserved_mw[unserved_mw > _SHORT_MW]
    return len(short_mw), float(short_mw.sum())


def _weights(stress: Bools, draw: int) -> Floats:
    """Every stress hour counts once. Of the rest, one in so many stands for them all, in turn by draw."""
    stride = len(stress) // _LOOKS // 6 * 6 + 1  # shares no factor with 24, so it meets every hour of the day
    weight = np.zeros(len(stress))
    weight[key_for(draw) % stride :: stride] = stride
    return np.where(stress, 1.0, weight)


def _count_flows(
    batch: SampleBatch, found: dict[str, Floats], margin_mw: Floats, weight: Floats, flow_mw: Floats
) -> None:
    network, hours = batch.case.network, np.flatnonzero(weight)
    band, flow_mw = np.searchsorted(batch.margin_edges_mw, margin_mw[hours], side="right"), flow_mw[hours]
    capacity_mw = np.maximum(np.where(flow_mw < 0, network.export_mw, network.import_mw), 1e-9)
    step = np.rint(flow_mw / capacity_mw * FLOW_STEPS).astype(int).clip(-FLOW_STEPS, FLOW_STEPS) + FLOW_STEPS
    np.add.at(found["flows"], (band[:, None], np.arange(flow_mw.shape[1]), step), weight[hours, None])
    np.add.at(found["flow_mwh"], band, flow_mw * weight[hours, None])


def _stores(case: AdequacyCase, variation: Variation) -> EnergyLimitedResources:
    stores = case.stores
    if not variation.without_storage:
        return stores
    kept = ~case.home_storage
    return stores._replace(energy_mwh=stores.energy_mwh * kept, start_mwh=stores.start_mwh * kept)


class _Margins:
    """Each node's plant less demand, in each of a few draws."""

    def __init__(self, case: AdequacyCase, keys: list[int], without_wind: bool) -> None:
        homes, units = case.network.homes, case.units
        self.margin_mw = np.repeat(case.margin_mw[None], len(keys), axis=0)
        if without_wind:
            self.margin_mw[:, :homes] -= case.wind_mw
            units = units._replace(units=units.units * ~case.wind_unit)
        for key, margin_mw in zip(keys, self.margin_mw, strict=True):
            take_outages(units, case.shapes, key, margin_mw)
        self.worst_mw = self.margin_mw.min(axis=0)
        self.home_mw = self.margin_mw[:, :homes].sum(axis=1)
        self.easy_abroad = self.margin_mw[:, homes:].min(axis=1, initial=0) >= 0


class _Engine:
    """The kernels, with their working space."""

    def __init__(self, case: AdequacyCase) -> None:
        self._network = network = case.network
        nodes, links, hours = network.nodes, len(network.near), case.hours
        state, spare, saved = np.zeros((3, STATE_ROWS, max(nodes, links, case.capability_mw.shape[1])))
        self._books = DispatchState(
            state, spare, np.zeros(len(case.home_storage)), np.zeros(nodes), np.zeros(hours, dtype=bool)
        )
        queue, towards, via = np.zeros((3, nodes), dtype=np.int64)
        self._work = PathWorkspace(
            queue, towards, via, np.zeros(nodes), np.zeros(nodes), saved, np.zeros(links, dtype=bool)
        )
        self._no_orders, self._unserved_mw = np.zeros(hours, dtype=np.int64), np.zeros(hours)
        self.flow_mw = np.zeros((hours, links))

    def calm(self, worst: OutageSample) -> Bools:
        """With boundaries, one look at the worst of several draws spares most hours a look at each."""
        calm = np.zeros(len(self._unserved_mw), dtype=bool)
        if self._network.homes > 1:
            mark_calm(self._network, worst, self._books.state, self._work, calm)
        return calm

    def safe_hours(self) -> Bools:
        """Of the last run: the hours of every spell, from full stores to full stores, that lost no load."""
        spell = self._books.began_full.cumsum()
        return ~np.isin(spell, spell[self._unserved_mw > 0])

    def run(
        self,
        stores: EnergyLimitedResources,
        sample: OutageSample,
        quiet: Bools,
        alone: bool = False,
        orders: np.ndarray | None = None,
    ) -> Floats:
        """Home's unserved MW in each hour, until the next run."""
        network = self._network
        operate(
            network,
            stores,
            sample,
            quiet,
            self._no_orders if orders is None else orders,
            network.homes if alone else network.nodes,
            self._books,
            self._work,
            self._unserved_mw,
            self.flow_mw,
        )
        return self._unserved_mw


def _lacks_one_link(variation: Variation) -> bool:
    return len(variation.without_links) == 1 and not (variation.without_storage or variation.without_wind)


def _safe_without_one_link(
    batch: SampleBatch, engine: _Engine, margins: dict[bool, _Margins], link_up: Floats
) -> list[Bools]:
    """By draw: hours that can be skipped whichever link is left out. Empty if that would save nothing.

    Losing a link is no worse than its capacity in added demand, so one run finds them for every link.
    That does not hold behind boundaries.
    """
    case, network = batch.case, batch.case.network
    shifts_mw = [
        v.shift_mw + network.import_mw[v.without_links[0]] for v in batch.variations if _lacks_one_link(v)
    ]
    if len(shifts_mw) < 2 or network.homes > 1:
        return []
    drawn, shift_mw, safe = margins[False], float(max(shifts_mw)), []
    common = case.capability_mw, case.shapes, shift_mw, np.ones(len(network.near))
    for index, up in enumerate(link_up):
        quiet = (drawn.home_mw[index] >= shift_mw) & drawn.easy_abroad[index]
        engine.run(case.stores, OutageSample(drawn.margin_mw[index], up, *common), quiet)
        safe.append(engine.safe_hours())
    return safe
