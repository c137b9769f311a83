"""NESO's daily constraint costs, as outturn: the GB breakdown, and the thermal cost of each group."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices, wrong
from boundary_model.importers.common.columns import find_column, listed, open_schema, read_each, total, typed
from boundary_model.importers.common.hourly import PERIOD_SETTINGS
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.neso.constraint_groups import boundary_of, group_name, unused_groups
from boundary_model.tables import Column, ReadOptions, Schema
from boundary_model.tables.workbooks import sheet_names

SETTINGS = (*PERIOD_SETTINGS, "groups")

_DATE = Column("date", "date", "", required=True, aliases=("settlement_date",))
_OTHERS = {
    "voltage": "voltage_constraints",
    "inertia": "increasing_system_inertia",
    "largest_loss": "reducing_largest_loss",
}
_BREAKDOWN = Schema(
    (
        _DATE,
        Column("thermal_constraints_cost", "number", "", "money", required=True),
        Column("thermal_constraints_volume", "number", "", "MWh", required=True),
        *(
            Column(f"{ours}_{part}", "number", "", unit, aliases=(f"{theirs}_{part}",))
            for ours, theirs in _OTHERS.items()
            for part, unit in (("cost", "money"), ("volume", "MWh"))
        ),
    ),
    key=("date",),
    allow_extra=True,
)
_BY_GROUP = Schema(
    (
        _DATE,
        Column("constraint_group", "text", "", required=True),
        Column("daily_cost", "number", "", "money", required=True),
    ),
    key=("date", "constraint_group"),
    allow_extra=True,
)


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """`costs.csv`, `boundary_costs.csv` or both. `details["breakdown"]` has the other kinds of constraint."""
    frames = read_each(files, findings, lambda path: _read_file(path, options, findings))
    read = [_summary(path, frame) for path, frame in zip(files, frames, strict=True)]
    tables, details, left_out, notes = {}, {}, list[str](), list[str]()
    if daily := [frame for frame in frames if "group" not in frame.columns]:
        details["breakdown"] = _joined(daily, ["date"], choices, left_out, notes)
        tables["costs.csv"] = details["breakdown"].select("date", "constraint_cost", "volume_mwh")
        left_out.append("voltage, inertia and largest-loss costs, because they are not of boundary flows")
        notes.append(
            "volume_mwh is NESO's thermal volume with its sign turned: output turned down is positive"
        )
        if upward := tables["costs.csv"].filter(pl.col("volume_mwh") < 0).height:
            notes.append(f"on {upward:,} days more was turned up than down, so volume_mwh is negative")
    if by_group := [frame for frame in frames if "group" in frame.columns]:
        costs = _joined(by_group, ["date", "group"], choices, left_out, notes)
        names = {group: boundary_of(group, choices)[0] for group in costs["group"].unique().sort()}
        notes += unused_groups(names, choices)
        if unmapped := [group for group, name in names.items() if not name]:
            notes.append(f"no ETYS boundary is known for {listed(unmapped)}: each keeps its own name")
        notes.append(", ".join(f"{group} is {name}" for group, name in names.items() if name))
        boundary = pl.col("group").replace_strict({group: name or group for group, name in names.items()})
        tables["boundary_costs.csv"] = costs.select(
            "date", boundary.alias("boundary"), "group", "constraint_cost"
        )
    return Imported(tables, tuple(read), tuple(left_out), details, tuple(filter(None, notes)))


def _read_file(path: Path, options: ReadOptions, findings: Findings) -> pl.DataFrame:
    if not options.sheet and "Data" in sheet_names(path):  # The other sheets are maps, and slow to read.
        options = options.changed(sheet="Data")
    grid = open_schema(path, options, findings, Schema(_BREAKDOWN.columns + _BY_GROUP.columns[1:]))
    if find_column(grid, "constraintgroup") is not None:
        costs = typed(grid, _BY_GROUP, findings)
        groups = pl.Series([group_name(name) for name in costs["constraint_group"]])
        return costs.select("date", group=groups, constraint_cost="daily_cost")
    if find_column(grid, "thermalconstraintscost.*") is None:
        wanted = "Thermal constraints cost, or Constraint Group and Daily Cost (GBP)"
        raise refusal(path, f"these are not NESO's constraint costs, which have {wanted}")
    costs = (
        typed(grid, _BREAKDOWN, findings).drop("row").rename({"thermal_constraints_cost": "constraint_cost"})
    )
    return costs.with_columns(volume_mwh=0 - pl.col("thermal_constraints_volume"))


def _joined(
    frames: list[pl.DataFrame], key: list[str], choices: Choices, left_out: list[str], notes: list[str]
) -> pl.DataFrame:
    stacked = pl.concat(frames)
    every = stacked.unique(key, keep="last").sort(key)
    if repeats := stacked.height - every.height:
        notes.append(f"{repeats:,} rows are in more than one file; the file given later was used")
    start, end = choices.day("start") or every["date"][0], choices.day("end") or every["date"][-1]
    costs = every.filter(pl.col("date").is_between(start, end))
    if costs.is_empty():
        raise wrong(
            "start", f"nothing is in that period: the files cover {every['date'][0]} to {every['date'][-1]}"
        )
    if outside := every.height - costs.height:
        left_out.append(f"{outside:,} rows, because they are outside the period asked for")
    if missing := (end - start).days + 1 - costs["date"].n_unique():
        notes.append(f"{missing:,} days from {start} to {end} are in no file, and have no row")
    return costs


def _summary(path: Path, costs: pl.DataFrame) -> str:
    days = costs["date"].unique().sort()
    more = (
        f"in {listed(costs['group'].unique().sort())}"
        if "group" in costs.columns
        else f"for {total(costs['volume_mwh']) / 1e6:.2f} TWh"
    )
    cost = total(costs["constraint_cost"]) / 1e6
    return f"{path.name}: {len(days):,} days, {days[0]} to {days[-1]}; thermal cost GBP {cost:,.1f}m {more}"
