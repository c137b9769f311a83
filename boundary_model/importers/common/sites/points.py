"""Points whose zones are known, by which other places are given theirs."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import polars as pl
from pydantic import BeforeValidator, Field
from scipy.spatial import KDTree

from boundary_model.faults import Findings, refusal, unknown
from boundary_model.importers.common.columns import listed
from boundary_model.importers.common.import_job import ImportJob
from boundary_model.importers.common.settings import ScenarioSettings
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
    """Places whose zones are known.

    `located` has zone, x_m and y_m. `named` and `coded` give zones by `place_key` and by name key. `source`
    says where the positions came from.
    """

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
        """The zone of the nearest point."""
        return str(self.located["zone"][int(self._tree.query((x_m, y_m))[1])])

    def by_name(self, name: str) -> str | None:
        """The zone of the point whose name is the longest beginning of this one."""
        return next((self.named[key] for key in beginnings(name) if key in self.named), None)


def _one_or_more(value: Any) -> Any:
    if not value:
        raise ValueError("no file is named")
    return value if isinstance(value, list | tuple) else [str(value)]


class PointSettings(ScenarioSettings):
    """The settings of an import that finds zones by known points."""

    points: Annotated[tuple[Path, ...], BeforeValidator(_one_or_more)] = Field(
        (),
        description="One or more tables of points whose zones or positions are known. Unless given, the "
        "centres of the study's zones.",
    )


def zone_centres(job: ImportJob) -> Points:
    """The centres of those of the study's home zones that have a position."""
    home = [row for row in job.study.inputs.tables["zones"] if row["market"] is None]
    table = pl.DataFrame(home, pl.Schema({"zone": str, "latitude": float, "longitude": float}))
    return Points(_on_grid(table.drop_nulls()), {}, {}, "the centres of the study's zones")


def read_points(job: ImportJob[PointSettings]) -> Points:
    """The tables of the setting `points`, or else the centres of the study's zones."""
    centres = zone_centres(job)
    paths = [path.expanduser() for path in job.settings.points]
    if not paths:
        if lacking := set(job.home_zones) - set(centres.located["zone"]):
            job.findings.note(
                "zones", f"no site is placed by position in {listed(sorted(lacking))}, which have none"
            )
        return centres
    table = pl.concat(_read(job, path) for path in paths)
    positioned = _on_grid(table.drop_nulls(["latitude", "longitude"]))
    located = _without_strays(positioned.drop_nulls("zone"), paths[0], job.findings)
    anchors = centres if located.is_empty() else Points(located, {}, {}, listed(path.name for path in paths))
    rows = table.drop_nulls("zone").rows(named=True)
    for row in positioned.filter(pl.col("zone").is_null()).rows(named=True):
        rows.append(row | {"zone": anchors.nearest(row["x_m"], row["y_m"])})
    named = {place_key(row["name"]): row["zone"] for row in reversed(rows) if row["name"]}
    coded = {name_key(row["code"]): row["zone"] for row in reversed(rows) if row["code"]}
    return Points(anchors.located, named, coded, anchors.source)


def _read(job: ImportJob, path: Path) -> pl.DataFrame:
    """One table of points, with `zone` as the study spells it or as the point's FLOP zone implies."""
    table = read_table(path, _POINTS, job.findings)
    job.findings.raise_faults()
    # FLOP zones say nothing of a study whose zones are not the bundled one's.
    bundled = all(job.in_study("zone", zone) for zone in FLOP_ZONES)
    of_flop = {flop: zone for zone, flops in FLOP_ZONES.items() for flop in flops.split() if bundled}
    zones = []
    for given, flop, row in table["zone", "minor_flop", "row"].rows():
        zones.append(job.in_study("zone", given or of_flop.get((flop or "").upper(), "")))
        if given and not zones[-1]:
            job.findings.fault(path, unknown("zone", given, job.home_zones), row, "zone")
    if not any(zones) and table.drop_nulls(["latitude", "longitude"]).is_empty():
        job.findings.fault(path, "a table of points needs latitude and longitude, or name and zone")
    job.findings.raise_faults()
    return table.with_columns(zone=pl.Series(zones, dtype=pl.String))


def _on_grid(table: pl.DataFrame) -> pl.DataFrame:
    """The table with `x_m` and `y_m`, on the British National Grid."""
    x_m, y_m = grid_position(table["latitude"].to_numpy(), table["longitude"].to_numpy())
    return table.with_columns(x_m=x_m, y_m=y_m)


def _without_strays(located: pl.DataFrame, path: Path, findings: Findings) -> pl.DataFrame:
    """The points but those with a wrong coordinate: far from the rest of their zone, and among another's."""
    positions = located.select("x_m", "y_m").to_numpy()
    stray = np.zeros(located.height, bool)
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
