"""Add blocks of interconnection, best first, while welfare less capital and constraint cost rises."""

from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from boundary_model.analyses.common.additions.prospect import Build, Prospect, Value, Variant
from boundary_model.analyses.common.additions.solving import Solving

_LEAST_GAIN = 1e-3  # in money: a smaller one is rounding


@dataclass
class _Expansion:
    """One scenario's search."""

    prospect: Prospect
    added: list[tuple[Build, Value]] = field(default_factory=list)
    # For each candidate that has a block left, that block in its best year, when it was last valued.
    offers: dict[int, tuple[Build, Value]] = field(default_factory=dict)

    def search(self) -> Generator[list[Variant], None, None]:
        """Yields the variants that it needs, and carries on once they are solved.

        A block is usually worth less once another is built, so a value from before that is a ceiling, and
        only the highest is worked out again. Before the search stops, all of them are.
        """
        candidates = self.prospect.candidates
        stale = {position for position, candidate in enumerate(candidates) if candidate.row["most_blocks"]}
        yield from self._value(sorted(stale))
        stale.clear()
        while self.offers:
            best = self._best()
            build, value = self.offers[best]
            if value.net_benefit <= _LEAST_GAIN:
                if not stale:
                    return
                yield from self._value(sorted(stale))
                stale.clear()
            elif best in stale:
                yield from self._value([best])
                stale.remove(best)
            else:
                self.added.append((build, value))
                if sum(old.candidate == best for old, _ in self.added) == candidates[best].row["most_blocks"]:
                    del self.offers[best]
                stale = set(self.offers)

    def _best(self) -> int:
        """Among equals, the first by name."""
        highest = max(value.net_benefit for _, value in self.offers.values())
        least = highest - _LEAST_GAIN
        return min(position for position, (_, value) in self.offers.items() if value.net_benefit >= least)

    def _value(self, positions: Sequence[int]) -> Generator[list[Variant], None, None]:
        prospect, plan = self.prospect, [build for build, _ in self.added]
        builds = {}
        for position in positions:
            earliest = prospect.earliest[position]
            years = range(earliest, max(earliest, prospect.modelled[-1]) + 1)
            builds[position] = [Build(position, year) for year in years]
        yield prospect.unsolved(plan, (build for each in builds.values() for build in each))
        for position, each in builds.items():
            valued = [(build, prospect.value(plan, build)) for build in each]
            least = max(value.net_benefit for _, value in valued) - _LEAST_GAIN
            self.offers[position] = next(offer for offer in valued if offer[1].net_benefit >= least)


def expand(prospects: Sequence[Prospect], solving: Solving) -> dict[str, pl.DataFrame]:
    """The result tables. The scenarios are searched in step, so that one round of solving serves them all."""
    expansions = [_Expansion(prospect) for prospect in prospects]
    searches = {expansion.prospect: expansion.search() for expansion in expansions}
    while searches:
        asked = {prospect: next(search, None) for prospect, search in searches.items()}
        solving.solve((prospect, variant) for prospect, wanted in asked.items() for variant in wanted or ())
        searches = {prospect: searches[prospect] for prospect, wanted in asked.items() if wanted is not None}

    additions = [_blocks(each.prospect, each.added) for each in expansions]
    figures = pl.col("capacity_mw", *Value._fields, "net_benefit")
    return {
        "additions": pl.concat(
            frame.insert_column(1, pl.int_range(1, pl.len() + 1).alias("step")) for frame in additions
        ),
        "passed_over": pl.concat(_blocks(each.prospect, list(each.offers.values())) for each in expansions),
        "totals": pl.concat(
            frame.select(pl.lit(prospect.scenario).alias("scenario"), figures.sum())
            for prospect, frame in zip(prospects, additions, strict=True)
        ),
    }


def used_up(tables: Mapping[str, pl.DataFrame]) -> list[str]:
    """A warning for each block that was stopped by its `most_blocks`, and not by its worth."""
    capped = tables["additions"].join(
        tables["passed_over"], on=("scenario", "block"), how="anti", maintain_order="left"
    )
    return [
        f"All that is allowed of {block} was added, so more of it may pay "
        f"({', '.join(rows['scenario'].unique(maintain_order=True))})."
        for (block,), rows in capped.group_by("block", maintain_order=True)
    ]


def _blocks(prospect: Prospect, valued: Sequence[tuple[Build, Value]]) -> pl.DataFrame:
    rows = []
    for build, value in valued:
        row = prospect.candidates[build.candidate].row
        place = prospect.scenario, row["block"], prospect.markets[build.candidate], row["zone"], build.year
        rows.append((*place, row["capacity_mw"], *value, value.net_benefit, row["description"] or ""))
    columns = {
        **dict.fromkeys(("scenario", "block", "market", "zone"), pl.String),
        "year": pl.Int64,
        **dict.fromkeys(("capacity_mw", *Value._fields, "net_benefit"), pl.Float64),
        "description": pl.String,
    }
    return pl.DataFrame(rows, columns, orient="row")
