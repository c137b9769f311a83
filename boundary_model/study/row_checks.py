"""Checks on cells that only make sense together."""

from boundary_model.faults import Findings
from boundary_model.study.rows import Row


def check_plant(plant: Row, sources: dict[str, Row], findings: Findings) -> None:
    """Check a plant whose technology's columns are filled in. `sources` says which row gave each."""

    def fault(column: str, message: str) -> None:
        sources[column].fault(findings, column, message)

    if plant["premium"] and plant["strike_price"]:
        fault("strike_price", "give `premium` or `strike_price`, not both; for two schemes, list two plants")
    if plant["chp"] is not None:
        for column in ("heat_mw", "power_to_heat"):
            if plant[column] is None:
                plant.fault(findings, column, f"a {plant['chp']} CHP plant needs this")
    elif plant["heat_mw"] is not None:
        fault("heat_mw", "give `chp` too: backpressure or extraction")
    if plant["cold_start_cost"] is not None and plant["cold_start_cost"] < (plant["start_cost"] or 0):
        fault("cold_start_cost", "a cold start cannot cost less than `start_cost`")
    part_load_efficiency = plant["min_stable_efficiency"]
    efficiency = plant["efficiency"]
    min_stable = plant["min_stable"]
    if None not in (part_load_efficiency, efficiency, min_stable):
        if not 0 < min_stable < 1:
            fault("min_stable_efficiency", "this needs a `min_stable` between 0 and 1")
        elif not min_stable * efficiency < part_load_efficiency <= efficiency:
            fault(
                "min_stable_efficiency",
                f"must be above {min_stable * efficiency:g}, and no more than `efficiency`",
            )


def check_flexibility(row: Row, findings: Findings) -> None:
    """Check that flexible demand has the cells of its kind, and no others."""
    if row["kind"] != "elastic":
        if row["top_price"] is not None:
            row.fault(findings, "top_price", "only elastic demand has this")
        return
    if row["top_price"] is None or row["top_price"] < (row["price"] or 0):
        row.fault(findings, "top_price", "elastic demand needs this, at or above `price`")
    for column in ("hours_per_day", "mwh_per_day"):
        if row[column] is not None:
            row.fault(findings, column, "elastic demand has no daily limit")


def check_reservoir(row: Row, findings: Findings) -> None:
    if row["max_release_mw"] is not None and row["max_release_mw"] < (row["min_release_mw"] or 0):
        row.fault(findings, "max_release_mw", "is below `min_release_mw`")
