"""Turbine power curves, and types known only by their rating and rotor, as one table for `profiles`."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from boundary_model.faults import Findings, refusal
from boundary_model.importers.common.choices import Choices
from boundary_model.importers.common.columns import find_column, listed, open_schema, read_each, typed
from boundary_model.importers.common.imported import Imported
from boundary_model.profiles.power_curves import SPEEDS_M_S, generic_curve
from boundary_model.profiles.turbines import read_turbines
from boundary_model.system import Floats
from boundary_model.tables import Column, ReadOptions, Schema, name_key

SETTINGS: tuple[str, ...] = ()

_TYPES = Schema(
    (
        Column("turbine_type", "text", "", required=True, aliases=("turbine",)),
        Column("nominal_power", "number", "", "W", above=0),
        Column("rotor_diameter", "number", "", "m", above=0),
    ),
    allow_extra=True,
)
_AREAS_M2_PER_MW = (1000, 8000)  # every large turbine is well within these


def convert(files: Sequence[Path], options: ReadOptions, choices: Choices, findings: Findings) -> Imported:
    """`turbines.csv`, with power as a share of the rating. A measured curve outranks one from a rotor."""
    if options != ReadOptions():
        raise refusal("--set", "for power curves, put the reader's options in a formats.yaml beside the file")
    measured, estimated, read, left_out = dict[str, Floats](), dict[str, Floats](), list[str](), list[str]()

    def read_file(path: Path) -> None:
        grid = open_schema(path, options, findings, _TYPES)
        if find_column(grid, "nominalpower.*") is not None:
            curves = _from_rotors(typed(grid, _TYPES, findings), left_out)
            estimated.update(curves)
            read.append(f"{path.name}: the rating and rotor of {len(curves)} types")
            return
        if find_column(grid, "turbine(type)?") is None:
            raise refusal(path, "the column that names the turbines is missing: turbine, or turbine_type")
        generic = read_turbines(None, findings)
        curves = read_turbines(path, findings)
        curves = {
            name: curve for name, curve in curves.items() if not np.array_equal(curve, generic.get(name, ()))
        }
        measured.update(curves)
        read.append(f"{path.name}: {len(curves)} power curves")

    read_each(files, findings, read_file)
    known = set(map(name_key, measured))
    estimated = {name: curve for name, curve in estimated.items() if name_key(name) not in known}
    if not measured and not estimated:
        raise refusal(files[0], f"no turbine has a usable curve. Left out: {'; '.join(left_out)}")
    notes = [f"{len(estimated)} types have no curve, and take the generic one for their swept area"] * bool(
        estimated
    )
    table = pl.concat(_corners(name, curve) for name, curve in sorted((measured | estimated).items()))
    return Imported({"turbines.csv": table}, tuple(read), tuple(left_out), notes=tuple(notes))


def _from_rotors(types: pl.DataFrame, left_out: list[str]) -> dict[str, Floats]:
    area = np.pi / 4 * pl.col("rotor_diameter") ** 2 / (pl.col("nominal_power") / 1e6)
    types = types.with_columns(area=area, sound=area.is_between(*_AREAS_M2_PER_MW).fill_null(False))
    if others := types.filter(~pl.col("sound"))["turbine_type"].to_list():
        left_out.append(
            f"{listed(others)}, because the rating, in W, and the rotor, in m, are blank or do not agree"
        )
    return {name: generic_curve(area) for name, area in types.filter("sound")["turbine_type", "area"].rows()}


def _corners(name: str, curve: Floats) -> pl.DataFrame:
    """The points at which the curve bends, from which straight lines give it back."""
    # A curve is zero beyond its last point, and a file of curves stops at 50 m/s.
    bends = np.r_[True, np.abs(np.diff(curve, 2)) > 1e-9, False] & (SPEEDS_M_S <= 50)
    points = pl.DataFrame({"speed_m_s": SPEEDS_M_S[bends].round(4), "power": curve[bends].round(6)})
    return points.select(pl.lit(name).alias("turbine"), pl.all())
