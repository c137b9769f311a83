"""Go through one sample's hours in order."""

from typing import NamedTuple

from boundary_model.analyses.derate.sharing import (
    FLOW,
    NEED,
    ROOM,
    SPARE,
    STORED,
    TINY_MW,
    UP,
    PathWorkspace,
    TransferNetwork,
    copy_state,
    fill_links,
    serve,
)
from boundary_model.analyses.derate.stores import (
    EnergyLimitedResources,
    charge,
    close_hour,
    discharge,
    open_hour,
)
from boundary_model.compiled import bare_kernel
from boundary_model.system import Bools, Floats, Ints

# What to do in an hour: nothing more, note what the links could bring, or take it all since home is short.
PASS, LOOK, STRESS = 0, 1, 2


class OutageSample(NamedTuple):
    margin_mw: Floats  # node × hour: available plant less demand, before any shift
    link_up: Floats  # link × hour
    capability_mw: Floats  # hour × limit
    shapes: Floats  # shape × hour
    shift_mw: float
    link_in: Floats  # by link: 0 if it is left out


class DispatchState(NamedTuple):
    """What changes as the hours pass."""

    state: Floats
    spare_state: Floats
    level_mwh: Floats  # by store
    could_mw: Floats  # by node: what its stores could give as the hour began
    began_full: Bools  # by hour: whether every store was full as it began


@bare_kernel
def _begin(
    net: TransferNetwork, sample: OutageSample, hour: int, state: Floats, work: PathWorkspace, nodes: int
) -> float:
    """Set the hour's state, run home's plant for home, and return what home still lacks."""
    for node in range(nodes):
        margin_mw = sample.margin_mw[node, hour]
        if node < net.homes:
            margin_mw -= sample.shift_mw * net.home_share[node]
        state[SPARE, node], state[NEED, node] = max(margin_mw, 0.0), max(-margin_mw, 0.0)
    for limit in range(sample.capability_mw.shape[1]):
        state[ROOM, limit] = sample.capability_mw[hour, limit]
    return serve(net, state, work, 0, net.homes, SPARE, False, False)


@bare_kernel
def mark_calm(
    net: TransferNetwork, worst: OutageSample, state: Floats, work: PathWorkspace, calm: Bools
) -> None:
    """The hours in which home's own plant is enough, even with these margins."""
    for hour in range(len(calm)):
        calm[hour] = _begin(net, worst, hour, state, work, net.homes) == 0


@bare_kernel
def _serve_neighbours(net: TransferNetwork, state: Floats, work: PathWorkspace, through_home: bool) -> None:
    if serve(net, state, work, net.homes, net.nodes, SPARE, True, through_home) > 0:
        for node in range(net.homes, net.nodes):
            own_mw = min(state[NEED, node], state[STORED, node])
            state[NEED, node] -= own_mw
            state[STORED, node] -= own_mw
        serve(net, state, work, net.homes, net.nodes, STORED, True, False)


@bare_kernel
def _settle_stores(
    net: TransferNetwork,
    stores: EnergyLimitedResources,
    shapes: Floats,
    hour: int,
    books: DispatchState,
    work: PathWorkspace,
    nodes: int,
) -> bool:
    """Run down those that were used, and charge the rest: from their own node first, then from any."""
    state, level = books.state, books.level_mwh
    for node in range(nodes):
        used_mw = books.could_mw[node] - state[STORED, node]
        state[NEED, node] = 0.0
        if used_mw > TINY_MW:
            discharge(stores, shapes, hour, level, node, used_mw)
            books.could_mw[node] = 0.0
        else:
            books.could_mw[node] = charge(stores, shapes, hour, level, node, 0.0)
            own_mw = min(books.could_mw[node], state[SPARE, node])
            state[SPARE, node] -= own_mw
            state[NEED, node] = books.could_mw[node] - own_mw
    serve(net, state, work, 0, net.homes, SPARE, False, False)
    if nodes > net.homes:
        serve(net, state, work, 0, nodes, SPARE, True, True)
    for node in range(nodes):
        if books.could_mw[node] > 0:
            charge(stores, shapes, hour, level, node, 1 - state[NEED, node] / books.could_mw[node])
    return close_hour(stores, level, nodes)


@bare_kernel
def operate(
    net: TransferNetwork,
    stores: EnergyLimitedResources,
    sample: OutageSample,
    quiet: Bools,
    orders: Ints,
    nodes: int,
    books: DispatchState,
    work: PathWorkspace,
    unserved_mw: Floats,
    flow_mw: Floats,
) -> None:
    """Write home's unserved demand in each hour, and the links' flows in those that have an order.

    With `nodes` at the number of home nodes, home stands alone. In a `quiet` hour, nothing happens unless
    a store has room.
    """
    state, level, linked = books.state, books.level_mwh, nodes > net.homes
    for store in range(len(level)):
        level[store] = stores.start_mwh[store]
    full = close_hour(stores, level, nodes)
    for hour in range(len(quiet)):
        unserved_mw[hour], books.began_full[hour] = 0.0, full
        if quiet[hour] and full and orders[hour] == PASS:
            continue
        lacking_mw = _begin(net, sample, hour, state, work, nodes)
        open_hour(stores, sample.shapes, hour, level, state, nodes)
        for node in range(nodes):
            books.could_mw[node] = state[STORED, node]
        if linked:
            for link in range(len(net.near)):
                state[FLOW, link], state[UP, link] = 0.0, sample.link_up[link, hour] * sample.link_in[link]
            _serve_neighbours(net, state, work, lacking_mw == 0)
        if orders[hour] != PASS:
            copy_state(state, books.spare_state)
            fill_links(net, books.spare_state, work)
            for link in range(len(net.near)):
                flow_mw[hour, link] = books.spare_state[FLOW, link]
        if lacking_mw > 0 and linked:
            lacking_mw = serve(net, state, work, 0, net.homes, SPARE, True, True)
        if lacking_mw > 0:
            lacking_mw = serve(net, state, work, 0, net.homes, STORED, False, False)
        if lacking_mw > 0 and linked:
            lacking_mw = serve(net, state, work, 0, net.homes, STORED, True, True)
        if orders[hour] == STRESS:
            # What the links are credited with must come out of the neighbours' stores, needed or not.
            for node in range(net.homes, nodes):
                state[STORED, node] = min(state[STORED, node], books.spare_state[STORED, node])
                state[SPARE, node] = min(state[SPARE, node], books.spare_state[SPARE, node])
        unserved_mw[hour] = lacking_mw
        full = _settle_stores(net, stores, sample.shapes, hour, books, work, nodes)
