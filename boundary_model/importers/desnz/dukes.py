"""DUKES table 5.11, the major producers' power stations, in any edition of its workbook."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices, wrong
from boundary_model.importers.common.columns import find_column, listed, only_file, require_values
from boundary_model.importers.common.imported import Imported
from boundary_model.importers.common.sites.gb_places import CLOSED_STATIONS
from boundary_model.importers.common.sites.national_grid import grid_position
from boundary_model.importers.common.sites.placing import described, place
from boundary_model.importers.common.sites.points import beginnings, place_key, read_points
from boundary_model.importers.common.sites.study_fleet import WEATHER_DRIVEN, family, kind_of
from boundary_model.importers.common.sites.tracks import (
    RO_CLOSED,
    SITE_SETTINGS,
    fleet_tracks,
    of_known_kinds,
    without,
)
from boundary_model.tables import ReadOptions, name_key
from boundary_model.tables.files import find_header, read_grid, with_header
from boundary_model.tables.grid import Grid
from boundary_model.tables.headers import header_key
from boundary_model.tables.names import tidy
from boundary_model.tables.numbers import parse_numbers
from boundary_model.tables.workbooks import sheet_names

SETTINGS = (*SITE_SETTINGS, "edition")

_TEXTS = {
    "company": r"companyname.*",
    "name": r"(site|station)name",
    "fuel": r"(primary)?fuel",
    "technology": r"technology",
    "type": r"type",
    "chp": r"chp",
    "country": r"country",
    "area": r"region|location.*",
    "commissioned": r"year(of.*|commissioned)",
}
_NUMBERS = {"capacity_mw": r"installed(capacity(mwe?)?)?", "x_m": r"xcoordinate", "y_m": r"ycoordinate"}
_HEADERS = "|".join((*_TEXTS.values(), *_NUMBERS.values()))
# Tried in order on the fuel, then the technology and type. Of mixed fuels the first is the main one.
_KINDS = (
    (r"^pumped|pumped hydro", "pumped_storage"),
    (r"hydro", "hydro"),
    (r"offshore", "offshore"),
    (r"wind", "onshore"),
    (r"solar", "solar_embedded"),
    (r"\bagr\b", "nuclear_agr"),
    (r"nuclear", "nuclear"),
    (r"^coal", "coal"),
    (r"^(waste|msw|awdf|landfill|sewage)", "waste"),
    (r"^(biomass|straw|meat|poultry|rapeseed)|bioenergy", "biomass"),
    (r"^(diesel|gas oil|oil|light oil|kerosene)", "oil"),
    (r"ccgt", "ccgt"),
    (r"ocgt|single cycle|gas turbine", "ocgt"),
    (r"gas|chp", "gas"),
)


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """Tracks of the edition's fleet. `details["sites"]` has each GB site, its zone and its first year."""
    path, left_out, notes = only_file(files), list[str](), list[str]()
    sheets = sheet_names(path)
    editions = {int(name[-4:]): name for name in sheets if re.fullmatch(r"DUKES \d{4}", name)}
    latest = next((name for name in sheets if "full list" in name_key(name)), None)
    wanted = choices.year("edition")
    sheet = options.sheet or editions.get(wanted or 0, latest)
    sites, titled = _read_sheet(path, options.changed(sheet=sheet), findings, left_out)
    year = titled or wanted
    if year is None:
        raise wrong(
            "edition", f"no title in {path.name} gives the year of the list; give it, as in edition=2025"
        )
    if wanted and wanted != year:
        raise wrong(
            "edition", f"there is no list of {wanted}; the file has {listed(sorted({*editions, year}), 30)}"
        )
    read = f"{path.name}{f', sheet {sheet}' if sheet else ''}: the list of {year}, {described(sites, 0)}"
    if sites["x_m"].null_count():
        later = [name for edition, name in sorted(editions.items()) if edition >= 2022] + [latest]
        others = [
            _read_sheet(path, options.changed(sheet=name), Findings(), [])[0]
            for name in later
            if name and name != sheet
        ]
        sites = _from_namesakes(sites, others, notes)
    sites = without(sites, pl.col("area") == "northern ireland", "they are in Northern Ireland", left_out)
    sites = of_known_kinds(_with_support(sites, notes), choices, left_out)
    sites = place(sites, read_points(choices, findings), choices, left_out, notes)
    fleet = sites.with_columns(year=pl.lit(year, pl.Int64), future=False)
    tables = fleet_tracks(fleet, choices.file_name("name", f"dukes_{year}"), choices, left_out, notes)
    notes.append("DUKES lists major producers only: small and embedded generators are not in it")
    return Imported(tables, (read,), tuple(left_out), {"sites": sites}, tuple(notes))


def _read_sheet(
    path: Path, options: ReadOptions, findings: Findings, left_out: list[str]
) -> tuple[pl.DataFrame, int | None]:
    """The sheet's sites, and the year in its title."""

    def is_header(cell: str) -> bool:
        return bool(re.fullmatch(_HEADERS, header_key(cell)))

    grid, title = read_grid(path, findings, options, is_header), ""
    if grid.headers is None:
        position = find_header(grid, is_header)
        title = " ".join(cell for row in grid.top()[:position] for cell in row if cell)
        grid = with_header(grid, position, findings)
    columns = {
        name: at
        for name, words in (_TEXTS | _NUMBERS).items()
        if (at := find_column(grid, words)) is not None
    }
    if not {"name", "fuel", "capacity_mw"} <= columns.keys():
        raise refusal(path, "this is not DUKES 5.11, which has Site Name, Fuel and Installed Capacity (MW)")
    grid = _stations(grid, columns, left_out)
    require_values(grid, [columns["capacity_mw"]], findings)
    numbers = parse_numbers(grid, [columns[name] for name in _NUMBERS if name in columns], findings)
    negative = (numbers[columns["capacity_mw"]] < 0).arg_true()
    grid.report(findings, columns["capacity_mw"], negative, lambda _: "it must not be negative")
    findings.raise_faults()
    blank = pl.repeat(None, grid.height, eager=True)
    texts = {
        name: (grid.columns[columns[name]] if name in columns else blank).cast(pl.String) for name in _TEXTS
    }
    values = {
        name: numbers[columns[name]] if name in columns else blank.cast(pl.Float64) for name in _NUMBERS
    }
    found = re.search(r"end of\s+\w+\s+(\d{4})", title)
    return _sites(pl.DataFrame(texts | values)), int(found[1]) if found else None


def _stations(grid: Grid, columns: dict[str, int], left_out: list[str]) -> Grid:
    """The rows of stations. Older editions are laid out as printed pages, and end in totals and footnotes."""
    indices = (0, columns["name"], columns["fuel"], columns["capacity_mw"])
    first, name, fuel, mw = (grid.columns[index].cast(pl.String) for index in indices)
    ends = first.str.contains(
        r"(?i)^(total|summary|other (generators|power stations).*|interconnectors|footnotes)$"
    )
    ends = ends.fill_null(False) | fuel.str.contains(r"(?i)^(total|other (mpp|generators))")
    listed_here = ends.fill_null(False).cum_sum() == 0
    if (~listed_here).any():
        left_out.append(
            f"rows from {grid.rows[ends.arg_true()[0]]} on, because they are totals, links and footnotes"
        )
    heading = name.str.contains(r"(?i)^(station|site) name$").fill_null(False)
    sized = mw.str.contains(r"\d").fill_null(False)
    # A long name or fuel runs on to a second line, which has no capacity.
    printed = "x_m" not in columns
    keep = listed_here & ~heading & (sized if printed else name.is_not_null() | sized)
    if not keep.any():
        raise refusal(grid.path, "there are no stations under the header")
    filled = list(grid.columns)
    filled[columns["name"]] = name.fill_null(name.shift()).fill_null(first).fill_null("Unnamed")
    filled[columns["fuel"]] = fuel.fill_null(fuel.shift().set(sized.shift(fill_value=True), None))
    return replace(grid, columns=tuple(filled)).filter(keep)


def _sites(table: pl.DataFrame) -> pl.DataFrame:
    described_as = table.select(
        pl.concat_str("fuel", "technology", "type", separator="; ", ignore_nulls=True)
    )
    table = table.with_columns(described_as=described_as.to_series())
    kinds = [_kind(*row) for row in table["described_as", "name", "chp", "capacity_mw"].rows()]
    area = pl.coalesce(
        pl.when(pl.col("country").str.contains("(?i)ireland")).then("country"), "area", "country"
    )
    return table.select(
        name=pl.Series(
            [tidy(re.sub(r"\*|\(\d+\)|\[note \d+\]", "", name)) or name for name in table["name"]]
        ),
        company=pl.col("company").forward_fill(),
        described_as="described_as",
        kind=pl.Series(kinds, dtype=pl.String),
        capacity_mw="capacity_mw",
        commissioned=pl.col("commissioned").str.extract(r"((?:18|19|20)\d\d)").cast(pl.Int64),
        area=area.str.to_lowercase()
        .str.replace(r"^yorkshire.*", "yorkshire")
        .str.replace(r"^east(ern| of england)?$", "east"),
        x_m=pl.when(pl.col("y_m").is_not_null()).then("x_m"),
        y_m="y_m",
    )


def _kind(text: str, name: str, chp: str | None, capacity_mw: float) -> str | None:
    kind = kind_of(text, _KINDS)
    # Foyers has been listed as hydro, beside small stations that only share its scheme's description.
    if kind == "hydro" and "pumped" in name_key(f"{name} {text}") and capacity_mw >= 100:
        return "pumped_storage"
    heats = name_key(chp or "") == "yes" or "*" in name or "chp" in name_key(text)
    if kind == "gas":  # Older editions give the fuel alone.
        peaker = re.search(r"\b(OC)?GT\b", name)
        kind = "ocgt" if peaker else "ccgt" if capacity_mw >= 200 else "gas_chp" if heats else "ocgt"
    return "ccgt_chp" if kind == "ccgt" and heats else kind


def _from_namesakes(sites: pl.DataFrame, editions: list[pl.DataFrame], notes: list[str]) -> pl.DataFrame:
    """Positions, and what an old edition leaves unsaid of a site's kind, from editions that give them."""

    def sort(kind: str | None) -> str:
        kin = family(kind or "")
        return (
            "wind"
            if kin in ("onshore", "offshore")
            else kin
            if kin in (*WEATHER_DRIVEN, "hydro")
            else "large"
        )

    def squashed(key: str) -> str:
        return key.replace(" ", "")

    known: dict[tuple[str, str], tuple[float, float, str | None, str | None]] = {}
    for name, (latitude, longitude) in CLOSED_STATIONS.items():
        x_m, y_m = grid_position([latitude], [longitude])
        known[squashed(name), "large"] = (float(x_m[0]), float(y_m[0]), None, None)
    rows = pl.concat([*editions, sites]).drop_nulls("x_m")["name", "x_m", "y_m", "kind", "area"].rows()
    for name, x, y, kind, area in rows:
        known[squashed(place_key(name)), sort(kind)] = (x, y, kind, area)
    # "Drax - coal units" is at "Drax", and "Ratcliffe" at "Ratcliffe GT".
    for name, x, y, kind, area in rows:
        for key in beginnings(name):
            known.setdefault((squashed(key), sort(kind)), (x, y, kind, area))
    result, count = sites.rows(named=True), 0
    for site in (site for site in result if site["x_m"] is None):
        twins = (
            known.get((squashed(key), sort(site["kind"])))
            for key in (place_key(site["name"]), *beginnings(site["name"]))
        )
        twin = next((twin for twin in twins if twin and _same_nation(site["area"], twin[3])), None)
        if twin:
            site["x_m"], site["y_m"], site["area"], count = *twin[:2], site["area"] or twin[3], count + 1
            if (site["kind"], twin[2]) in (("nuclear", "nuclear_agr"), ("onshore", "offshore")):
                site["kind"] = twin[2]
    notes.append(f"{count:,} sites with no coordinates took those of a namesake or of a known station")
    return pl.DataFrame(result, schema=sites.schema)


def _same_nation(area: str | None, other: str | None) -> bool:
    """A namesake in another nation is another site. England's regions are not spelt alike every year."""
    nations = {"scotland", "wales", "northern ireland"}
    return area is None or other is None or area == other or not {area, other} & nations


def _with_support(sites: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    kind, recent = pl.col("kind"), (pl.col("commissioned") > RO_CLOSED).fill_null(False)
    later = kind.replace({"onshore": "onshore_merchant", "offshore": "offshore_cfd"})
    earlier = kind.replace({"onshore": "onshore_ro", "offshore": "offshore_ro"})
    if sites["kind"].is_in(["onshore", "offshore"]).any():
        notes.append(
            f"wind built by {RO_CLOSED} is assumed to earn ROCs; later, a CfD offshore and none onshore"
        )
    return sites.with_columns(kind=pl.when(recent).then(later).otherwise(earlier))
