"""The result tables of `couple`."""

from boundary_model.analyses.common.flow_based.outputs import (
    ELEMENT,
    ELEMENT_ZONES,
    KIND,
    LOADING,
    RAM,
    SLICE,
)
from boundary_model.results import Results
from boundary_model.results.schema import RUN_COLUMNS, TIME, HourlyTable, ResultTable, number, text, time

_CLEARING = (*RUN_COLUMNS, text("coupling", "`ntc` or `flow_based`."))
_STEP = (*_CLEARING, TIME.but(meaning="The start of the step in UTC, as the case collection dates it."))
_ZONE = text("zone", "The bidding zone, which is one of the study's markets.")
_INTERCONNECTOR = (
    text("interconnector", "The border or link."),
    text("from_zone", "The zone that positive flow leaves."),
    text("to_zone", "The zone that it enters."),
)
_WELFARE = (
    number("consumer_surplus", "VoLL less the price, on the demand that is served.", "money", "Consumers"),
    number("producer_surplus", "What plants and stores earn, less their costs.", "money", "Producers"),
    number("congestion_rent", "What trade earns on differences in price.", "money"),
    number("welfare", "The sum of those three.", "money"),
)
WELFARE_COLUMNS = tuple(column.name for column in _WELFARE)


class CoupleResults(Results):
    """The results of `couple`: each run's prices, trade and welfare, under NTCs and under the domain."""

    command = "couple"

    summary = ResultTable(
        "One row for each run and coupling.",
        *_CLEARING,
        number("dispatch_cost", "The cost of the market's dispatch.", "money"),
        *_WELFARE,
        number("mean_price_spread", "The highest less the lowest price of the domain's zones.", "money/MWh"),
        number(
            "converged_share",
            "The share of hours in which that spread is within `converged_within`.",
            "fraction",
            "Hours at one price",
        ),
        number("net_export_mwh", "The net export of the domain's zones together.", "MWh"),
        number("overload_mwh", "Flow above RAM, summed over the elements.", "MWh", "Overloads"),
        number("curtailed_mwh", "Renewable energy that is available and not used.", "MWh"),
        number("shed_mwh", "Demand that is shed.", "MWh"),
        number("spill_mwh", "Must-run output that is spilled.", "MWh"),
        number("final_reservoir_mwh", "What the reservoirs hold at the end.", "MWh"),
    )
    zones = ResultTable(
        "One row for each run, coupling and zone.",
        *_CLEARING,
        _ZONE,
        number("mean_price", "Its mean price.", "money/MWh"),
        number("net_position_mwh", "Its net export.", "MWh"),
        *_WELFARE,
    )
    welfare_change = ResultTable(
        "One row for each run and zone: each figure under flow-based coupling, less that under NTCs.",
        *RUN_COLUMNS,
        _ZONE,
        *_WELFARE,
    )
    convergence = ResultTable(
        "One row for each run and coupling, and every two zones.",
        *_CLEARING,
        _ZONE,
        text("other_zone", "Another zone."),
        number("converged_share", "The share of hours in which they have one price.", "fraction"),
        number("mean_difference", "The mean size of the difference in their prices.", "money/MWh"),
    )
    elements = ResultTable(
        "One row for each run, coupling and element of the domain.",
        *_CLEARING,
        *ELEMENT,
        KIND,
        *ELEMENT_ZONES,
        number("net_flow_mwh", "Its physical flow, summed.", "MWh"),
        number("hours_binding", "The hours in which it binds the flow-based market.", "hours"),
        number("mean_shadow_price", "Its shadow price, as a mean over all hours.", "money/MWh"),
        number("hours_overloaded", "The hours in which trade exceeds its RAM.", "hours"),
        number("overload_mwh", "That excess, summed.", "MWh"),
        number("max_overload_mw", "The largest excess.", "MW", "Worst"),
    )
    interconnectors = ResultTable(
        "One row for each run and coupling, and each interconnector on which its market trades.",
        *_CLEARING,
        *_INTERCONNECTOR,
        number("net_flow_mwh", "Its traded flow, summed.", "MWh"),
    )
    production = ResultTable(
        "One row for each run, coupling, zone and technology.",
        *_CLEARING,
        _ZONE,
        text("technology", "The technology, or `storage`."),
        number("energy_mwh", "Its net output.", "MWh"),
    )
    slices = ResultTable(
        "The corners, in order, of each run's domain cut through the flow-based market's net positions.",
        *RUN_COLUMNS,
        time("time", "The start of the step in which the slice's three prices differ most."),
        *SLICE,
    )

    hourly_zones = HourlyTable(
        "Each zone, in each step.",
        *_STEP,
        _ZONE,
        number("price", "Its price.", "money/MWh"),
        number("net_position_mw", "Its net export.", "MW"),
    )
    hourly_elements = HourlyTable(
        "Each element of each period of the domain, in each step.",
        *_STEP,
        *ELEMENT,
        KIND,
        time("period", "The start of the domain's period. Blank if the domain holds at all times."),
        RAM,
        *LOADING,
        number("shadow_price", "What 1 MW more of RAM would gain. It is 0 under NTCs.", "money/MWh"),
    )
    hourly_interconnectors = HourlyTable(
        "Each interconnector, in each step.", *_STEP, *_INTERCONNECTOR, number("flow_mw", "Its trade.", "MW")
    )
