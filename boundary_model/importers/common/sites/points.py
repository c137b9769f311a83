"""Points whose zones are known, by which other places are given theirs."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
import polars as pl
from scipy.spatial import KDTree

from boundary_model.faults import Findings, refusal, unknown
from boundary_model.importers.common.choices import Choices, wrong
from boundary_model.importers.common.columns import listed
from boundary_model.importers.common.sites.gb_places import FLOP_ZONES
from boundary_model.importers.common.sites.national_grid import grid_position
from boundary_model.tables import Column, Schema, name_key, read_table

_POINTS = Schema(
    (
        Column("name", "text", "", aliases=("site_name", "site", "substation")),
        Column("code", "text", "", aliases=("gsp_id", "site_code")),
        Column("zone", "text", ""),
        Column("minor_flop", "text", ""),
        Column("latitude", "number", "", "degrees", minimum=-90, maximum=90, aliases=("lat",)),
        Column("longitude", "number", "", "degrees", minimum=-180, maximum=180, aliases=("lon",)),
    ),
    allow_extra=True,
)
_FILLER = re.compile(
    r"\(.*?\)|\b[\d/]+ ?kv\b|\b(gsp|grid supply point|grid|sub ?station|power|station|wind ?farm|wind|farm|"
    r"offshore|solar|park|hydro|pumped storage|ltd|limited|energy|company|ep|the|main|ccgt|ocgt|gt|chp)\b"
)


@lru_cache(maxsize=65536)
def plain(name: str) -> str:
    """The name in lower-case words without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", name_key(name)).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[a-z]+|[0-9]+", letters.replace("'", "")))


@lru_cache(maxsize=65536)
def place_key(name: str) -> str:
    """What is left of a name without voltages and such words as Substation: `Blyth 275kV GSP` is `blyth`."""
    return plain(_FILLER.sub(" ", name_key(name)))


def beginnings(name: str) -> list[str]:
    """The place's key, then ever shorter beginnings of it, down to a word that is not a mere direction."""
    words = place_key(name).split()
    keys = (" ".join(words[:count]) for count in range(len(words), 0, -1))
    vague = r"(north|south|east|west|mid|new|old|great|little|high|low|upper|lower|st|loch|glen|port|.{1,3})"
    return [key for key in keys if not re.fullmatch(f"{vague}( {vague})*", key)]


@dataclass(frozen=True)
class Points:
    """`located` has zone, x_m and y_m. `named` and `coded` give zones by `place_key` and by name key."""

    located: pl.DataFrame
    named: dict[str, str]
    coded: dict[str, str]
    source: str

    @cached_property
    def _tree(self) -> KDTree:
        if self.located.is_empty():
            how = "add them to inputs/zones.csv, or give a table of points with --set points=FILE"
            raise refusal("import", f"the study's zones have no latitude and longitude; {how}")
        return KDTree(self.located.select("x_m", "y_m").to_numpy())

    def nearest(self, x_m: float, y_m: float) -> str:
        return str(self.located["zone"][int(self._tree.query((x_m, y_m))[1])])

    def by_name(self, name: str) -> str | None:
        return next((self.named[key] for key in beginnings(name) if key in self.named), None)


def zone_centres(choices: Choices) -> Points:
    home = [row for row in choices.study.inputs.tables["zones"] if row["market"] is None]
    rows = [(row["zone"], row["latitude"], row["longitude"]) for row in home]
    schema = pl.Schema({"zone": pl.String, "latitude": pl.Float64, "longitude": pl.Float64})
    located = _on_grid(pl.DataFrame(rows, schema=schema, orient="row").drop_nulls())
    return Points(located, {}, {}, "the centres of the study's zones")


def read_points(choices: Choices, findings: Findings) -> Points:
    """The tables of the setting `points`, or else the centres of the study's zones."""
    given, centres = choices.values.get("points"), zone_centres(choices)
    if given is None:
        if lacking := set(choices.zones) - set(centres.located["zone"]):
            findings.note(
                "zones", f"no site is placed by position in {listed(sorted(lacking))}, which have none"
            )
        return centres
    paths = [Path(str(path)).expanduser() for path in (given if isinstance(given, list | tuple) else [given])]
    if not paths:
        raise wrong("points", "no file is named")
    table = pl.concat(_read(path, choices, findings) for path in paths)
    positioned = _on_grid(table.drop_nulls(["latitude", "longitude"]))
    located = _without_strays(positioned.drop_nulls("zone"), paths[0], findings)
    anchors = centres if located.is_empty() else Points(located, {}, {}, listed(path.name for path in paths))
    rows = table.drop_nulls("zone").select("name", "code", "zone").rows()
    for name, code, x_m, y_m in positioned.filter(pl.col("zone").is_null())[
        "name", "code", "x_m", "y_m"
    ].rows():
        rows.append((name, code, anchors.nearest(x_m, y_m)))
    named = {place_key(name): zone for name, _, zone in reversed(rows) if name}
    coded = {name_key(code): zone for _, code, zone in reversed(rows) if code}
    return Points(anchors.located, named, coded, anchors.source)


def _read(path: Path, choices: Choices, findings: Findings) -> pl.DataFrame:
    table = read_table(path, _POINTS, findings)
    findings.raise_faults()
    # FLOP zones say nothing of a study whose zones are not the bundled one's.
    bundled = all(choices.in_study("zone", zone) for zone in FLOP_ZONES)
    of_flop = {flop: zone for zone, flops in FLOP_ZONES.items() for flop in flops.split() if bundled}
    zones = []
    for given, flop, row in table["zone", "minor_flop", "row"].rows():
        zones.append(choices.in_study("zone", given or of_flop.get((flop or "").upper(), "")))
        if given and not zones[-1]:
            findings.fault(path, unknown("zone", given, choices.zones), row, "zone")
    if not any(zones) and table.drop_nulls(["latitude", "longitude"]).is_empty():
        findings.fault(path, "a table of points needs latitude and longitude, or name and zone")
    findings.raise_faults()
    return table.with_columns(zone=pl.Series(zones, dtype=pl.String))


def _on_grid(table: pl.DataFrame) -> pl.DataFrame:
    x_m, y_m = grid_position(table["latitude"].to_numpy(), table["longitude"].to_numpy())
    return table.with_columns(x_m=x_m, y_m=y_m)


def _without_strays(located: pl.DataFrame, path: Path, findings: Findings) -> pl.DataFrame:
    """A point far from the rest of its zone, and among another's, has a wrong coordinate."""
    positions, stray = located.select("x_m", "y_m").to_numpy(), np.zeros(located.height, bool)
    for zone in located["zone"].unique():
        own = (located["zone"] == zone).to_numpy()
        if own.sum() >= 4 and not own.all():
            to_own_m = KDTree(positions[own]).query(positions[own], k=2)[0][:, 1]
            to_other_m = KDTree(positions[~own]).query(positions[own])[0]
            stray[own] = (to_own_m > 100_000) & (to_own_m > 3 * to_other_m)
    if stray.any():
        names = listed(name or f"row {row}" for name, row in located.filter(stray)["name", "row"].rows())
        findings.note(path, f"the position of {names} was not used: it is far from the rest of its zone")
    return located.filter(~stray)
