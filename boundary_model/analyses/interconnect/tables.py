"""Each scenario's expansion, as result tables and warnings."""

from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from boundary_model.analyses.common.additions.valuation import ScenarioAdditions
from boundary_model.analyses.interconnect.expansion import Expansion, ValuedBlock
from boundary_model.analyses.interconnect.outputs import SUMMED, InterconnectResults


def expansion_tables(expansions: Sequence[Expansion]) -> dict[str, pl.DataFrame]:
    """The result tables."""
    additions = InterconnectResults.additions.frame(
        _row(expansion.scenario, block) | {"step": step}
        for expansion in expansions
        for step, block in enumerate(expansion.added, start=1)
    )
    passed_over = InterconnectResults.passed_over.frame(
        _row(expansion.scenario, block) for expansion in expansions for block in expansion.passed_over
    )
    sums = [pl.sum(column.name) for column in SUMMED]
    names = [expansion.scenario.horizon.scenario for expansion in expansions]
    totals = pl.concat(additions.filter(scenario=name).select(*sums, scenario=pl.lit(name)) for name in names)
    return {"additions": additions, "passed_over": passed_over, "totals": totals}


def _row(scenario: ScenarioAdditions, block: ValuedBlock) -> dict[str, Any]:
    """A block's row of `additions` or `passed_over`."""
    given = scenario.candidates[block.addition.candidate].row
    return {
        "scenario": scenario.horizon.scenario,
        "block": given["block"],
        "market": scenario.markets[block.addition.candidate],
        "zone": given["zone"],
        "year": block.addition.year,
        "capacity_mw": given["capacity_mw"],
        **block.value._asdict(),
        "net_benefit": block.value.net_benefit,
        "description": given["description"] or "",
    }


def used_up_warnings(tables: Mapping[str, pl.DataFrame]) -> list[str]:
    """A warning for each block that was stopped by its `most_blocks`, and not by its worth."""
    capped = tables["additions"].join(
        tables["passed_over"], on=("scenario", "block"), how="anti", maintain_order="left"
    )
    return [
        f"All that is allowed of {block} was added, so more of it may pay "
        f"({', '.join(rows['scenario'].unique(maintain_order=True))})."
        for (block,), rows in capped.group_by("block", maintain_order=True)
    ]
