"""What the tables of the Future Energy Scenarios share: a column for each year, and pathways."""

import re
from collections.abc import Mapping

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices
from boundary_model.importers.common.columns import find_column, labels, listed
from boundary_model.importers.common.sites.study_fleet import scenario_for, study_tracks
from boundary_model.study.tracks import standing_in
from boundary_model.tables import name_key
from boundary_model.tables.files import named_columns
from boundary_model.tables.grid import Grid
from boundary_model.tables.numbers import parse_numbers

FES_SETTINGS = ("name", "pathway", "scenario")
# Tried in order on a SubType of ES1 or ES2.
SUPPLY_KINDS = (
    (r"ccs biomass|biomass ccs", "biomass_ccs"),
    (r"ccs gas", "gas_ccs"),
    (r"ccgt chp", "ccgt_chp"),
    (r"ccgt|fossil gas", "ccgt"),
    (r"ocgt", "ocgt"),
    (r"gas reciprocating", "gas_engine"),
    (r"gas chp", "gas_chp"),
    (r"diesel|\boil", "oil"),
    (r"coal", "coal"),
    (r"hydrogen (peaking|chp)", "hydrogen_peaker"),
    (r"hydrogen", "hydrogen"),
    (r"nuclear", "nuclear"),
    (r"biomass", "biomass"),
    (r"waste", "waste"),
    (r"pumped", "pumped_storage"),
    (r"hydro", "hydro"),
    (r"marine", "marine"),
    (r"geothermal", "geothermal"),
    (r"offshore", "offshore"),
    (r"onshore", "onshore"),
    (r"solar", "solar"),
    (r"battery", "battery"),
    (r"liquid air", "liquid_air"),
    (r"compressed air", "compressed_air"),
)


def by_year(grid: Grid, headers: Mapping[str, str], what: str, findings: Findings) -> pl.DataFrame:
    """A row for each cell of a year: the labels, whose headers fit those patterns, `year` and `value`."""
    found = {name: find_column(grid, pattern) for name, pattern in headers.items()}
    years: dict[int, int] = {}
    for index, header in named_columns(grid, findings).items():
        match = re.fullmatch(r"(20\d\d)(\.0)?( ?\(mw\))?", name_key(header))
        if match and years.setdefault(int(match[1]), index) != index:
            findings.fault(grid.path, "this year is given twice", column=header)
    if lacking := [name for name, index in found.items() if index is None] + ["years"] * (not years):
        raise refusal(grid.path, f"this is not {what}: it lacks the columns for {listed(lacking)}")
    numbers = parse_numbers(grid, years.values(), findings)
    texts = pl.DataFrame(
        {
            name: labels(grid.columns[at].cast(pl.String)).fill_null("")
            for name, at in found.items()
            if at is not None
        }
    ).with_columns(row=grid.rows)
    findings.raise_faults()
    return pl.concat(
        texts.with_columns(year=pl.lit(year, pl.Int64), value=numbers[at]) for year, at in years.items()
    )


def refuse_repeats(table: pl.DataFrame, grid: Grid, findings: Findings) -> None:
    """Rows are added up, so one that is there twice would count twice."""
    rows = table.drop("year", "value").unique(maintain_order=True)
    for row in rows.filter(~pl.struct(pl.exclude("row")).is_first_distinct())["row"][:20]:
        findings.fault(grid.path, "duplicate: an earlier row has the same labels", row)
    findings.raise_faults()


def increments(levels: pl.DataFrame) -> pl.DataFrame:
    """From the `value` of each kind in each zone and year to what each year adds, as `capacity_mw`."""
    sums = levels.group_by("kind", "zone", "year").agg(pl.sum("value")).sort("kind", "zone", "year")
    added = (pl.col("value") - pl.col("value").shift(fill_value=0)).over("kind", "zone")
    return sums.with_columns(capacity_mw=added, name=pl.lit(None, pl.String), future=False)


def pathways(table: pl.DataFrame, choices: Choices, left_out: list[str]) -> dict[str, pl.DataFrame]:
    """The rows of each chosen pathway, or of all."""
    names = {name_key(name): name for name in table["pathway"].unique().sort() if name}
    chosen = choices.some_of("pathway", names.values()) or list(names.values())
    if others := [name for name in names.values() if name not in chosen]:
        left_out.append(f"{listed(others)}, because --set pathway=... does not name them")
    return {name: table.filter(pl.col("pathway").str.to_lowercase() == name.lower()) for name in chosen}


def track_name(choices: Choices, pathway: str, default: str = "fes") -> str:
    return "_".join([choices.file_name("name", default), *re.findall("[a-z0-9]+", name_key(pathway))])


def demand_shares(
    choices: Choices, pathway: str, years: list[int], column: str
) -> dict[int, dict[str, float]]:
    """Each zone's share of the study's `peak_mw` or `annual_twh`. Earlier years take the study's first."""
    layers = study_tracks(choices, "demand", pathway)
    first = min((row["year"] for track in layers for row in track), default=0)
    shares = {}
    for year in years:
        rows = [standing.row for standing in standing_in(max(year, first), layers)]
        usable = (
            name for name in (column, "peak_mw", "annual_twh") if all(row[name] is not None for row in rows)
        )
        name = next(usable, None)
        whole = sum(row[name] for row in rows) if name else 0
        if not name or not whole:
            scenario = scenario_for(choices, pathway).name
            how = "its demand track must give every zone a peak_mw, or every zone an annual_twh"
            raise refusal(
                "import", f"the scenario '{scenario}' cannot share a national figure among zones: {how}"
            )
        shares[year] = {row["zone"]: row[name] / whole for row in rows}
    return shares
