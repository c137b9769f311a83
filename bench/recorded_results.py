"""A record of every command's tables, to show that a change to the code moves no result.

    python bench/recorded_results.py record OLD [COMMAND...]     with the code as it was
    python bench/recorded_results.py record NEW [COMMAND...]     with the change
    python bench/recorded_results.py compare OLD NEW [COMMAND...]

It uses only the command line, so it records whichever `boundary_model` Python finds. A COMMAND is a command's
name, as `derate`, or one recording, as `run/gb`. Each recording keeps its page, and what it printed as
NAME.txt. Recordings of published files are skipped unless $BOUNDARY_MODEL_DATA names their folder.
"""

import argparse
import contextlib
import os
import shlex
import shutil
import sys
import time
from pathlib import Path

import polars as pl

TOLERANCE = 1e-9
EXAMPLES = Path(__file__).resolve().parents[1] / "tests" / "examples"

_GB = "--scenario holistic_transition --case synthetic_1 --workers 1"
_APPRAISAL = f"{_GB} --scenario falling_behind --year 2035 --set block_hours=24"
_DERATE = "--year 2030 --workers 1 --set samples=4 --set synthetic_years=1"
_POINTS = "--set points=data/gb/boundaries/fes2024_regional_breakdown_gsp_info.csv"
_2023 = "--set start=2023-01-01 --set end=2023-12-31"
_FUELS = "data/gb/prices/gas* data/gb/prices/carbon* --set 'unit={gas: p/kWh, carbon: EUR/t}'"
_WEATHER = "data/gb/weather/*_Wind.csv.gz data/gb/weather/*_Solar.csv.gz --year 2024"
_CWE_POSITIONS = "time,BE,DE,FR,NL\n2016-08-06T00:00Z,-1000,3000,500,-2500\n"
_REAL_CASE = "--out backcast/gb/study/case_collections/real"

# Each recording's command lines, which run in the record's folder. `OUT` stands for the recording's name.
RECORDINGS: dict[str, list[str]] = {
    **{
        f"run/{path.parent.name}": [f"run examples/{path.parent.name} --workers 1 --out OUT"]
        for path in sorted(EXAMPLES.glob("*/expected.json"))
    },
    "run/gb": [f"run {_GB} --year 2030 --out OUT"],
    "run/neighbours": ["run --scenario with_neighbours --workers 1 --set block_hours=24 --out OUT"],
    "reinforce/gb": [f"reinforce {_APPRAISAL} --out OUT"],
    "reinforce/two_years": [f"reinforce {_APPRAISAL} --year 2028 --out OUT"],
    "site/gb": [f"site {_APPRAISAL} --out OUT"],
    "interconnect/gb": [f"interconnect {_APPRAISAL} --out OUT"],
    "derate/gb": [f"derate --scenario holistic_transition {_DERATE} --out OUT"],
    "derate/neighbours": [
        f"derate --scenario with_neighbours {_DERATE} --set with_boundaries=true --set firm_capacity=false "
        "--set sensitivities=false --out OUT"
    ],
    "backcast/gb": [
        "init OUT/study",
        f"profiles weather {_WEATHER} {_REAL_CASE}",
        f"import neso-demand data/gb/demand/demanddata_2024.csv {_REAL_CASE}",
        "run OUT/study --scenario holistic_transition --year 2025 --case real --set block_hours=6 "
        "--out OUT/run",
        "import constraint-costs data/gb/outturn/constraint* data/gb/outturn/thermal*.csv --out OUT/outturn",
        "import generation data/gb/generation/fuelhh_2024.csv.gz --out OUT/outturn",
        "import gb-prices data/gb/prices/MID_2024.csv --out OUT/outturn",
        "backcast OUT/run OUT/outturn --out OUT/results",
    ],
    "compare/gb": [
        f"run {_GB} --year 2030 --set block_hours=24 --out OUT/national",
        f"run {_GB} --year 2030 --set block_hours=24 --set market_boundaries=B6,B7a --out OUT/zonal",
        "compare OUT/national OUT/zonal --out OUT/results",
    ],
    "couple/nordic": ["couple --workers 1 --out OUT"],
    "domain/nordic": [
        "init OUT/study --example nordic",
        "domain OUT/study/inputs/domain.csv --out OUT/results",
    ],
    "domain/core": ["domain data/flow_based/core_2022-09-17T22/domain.csv --out OUT"],
    "domain/jao_nordic": ["domain data/flow_based/nordic/jao_fb_shadow_price_sample.json --out OUT"],
    "domain/cwe": ["domain data/flow_based/cwe/ptdf_example.csv --positions positions.csv --out OUT"],
    "nodal/grid": ["nodal --workers 1 --set n_minus_1=true --set outage_draws=2 --set hours=72 --out OUT"],
    "nodal/rts_gmlc": ["nodal data/grids/rts_gmlc --set n_minus_1=true --set hours=24 --out OUT"],
    "nodal/matpower": ["nodal data/grids/pglib/pglib_opf_case118_ieee.m --set susceptance=series --out OUT"],
    "nodal/pypsa": ["nodal data/grids/scigrid_de --set hours=2 --out OUT"],
    "review/grid": ["review --workers 1 --out OUT"],
    "review/ntc": [
        "review --workers 1 --climate-year windy --set capacity=ntc --set representative_days=4 --out OUT"
    ],
    "check/gb": ["check --year 2030"],
    "check/example": ["check examples/storage"],
    "profiles/synthetic": ["profiles synthetic --seed 7 --out OUT"],
    "profiles/weather": [f"profiles weather {_WEATHER} --out OUT"],
    **{
        f"import/{name}": [f"import {arguments} --out OUT"]
        for name, arguments in {
            "neso_demand": "neso-demand data/gb/demand/demanddata_202[23].csv",
            "day_ahead_limits": f"constraint-limits data/gb/outturn/da_constraint_* {_2023}",
            "weekly_limits": "constraint-limits data/gb/boundaries/year-*",
            "foreign_prices": f"foreign-prices data/gb/prices/europe* {_2023}",
            "fuel_prices": f"fuel-prices {_FUELS}",
            "fuel_profiles": f"fuel-prices {_FUELS} {_2023} --set carbon_support=18",
            "constraint_costs": "constraint-costs data/gb/outturn/constraint* data/gb/outturn/thermal*",
            "generation": "generation data/gb/generation/fuelhh_2019* data/gb/generation/embedded_2019*",
            "gb_prices": "gb-prices data/gb/prices/system_price_2023*",
            "dukes": f"dukes data/gb/plant/DUKES* {_POINTS}",
            "dukes_2019": "dukes data/gb/plant/DUKES* --set edition=2019",
            "repd": f"repd data/gb/plant/repd* {_POINTS}",
            "tec_register": f"tec-register data/gb/plant/tec*2025* {_POINTS}",
            "interconnector_register": "interconnector-register data/gb/interconnectors/NESO*",
            "fes_supply": "fes-supply data/gb/fes/*_es1* --set pathway=falling_behind",
            "fes_europe": "fes-supply data/gb/fes/*_es2*",
            "fes_demand": "fes-demand data/gb/fes/*_ed1*",
            "fes_regional": f"fes-regional data/gb/fes/FES-2021* {_POINTS}",
            "turbines": "turbines data/gb/turbines/*.csv",
        }.items()
    },
}


def chosen_recordings(commands: list[str]) -> list[str]:
    """The names of the recordings that the commands select, or all of them."""
    for command in commands:
        if not any(command in (name, name.split("/")[0]) for name in RECORDINGS):
            sys.exit(f"no recording of '{command}'; there are: {', '.join(RECORDINGS)}")
    return [name for name in RECORDINGS if not commands or {name, name.split("/")[0]} & set(commands)]


def record(folder: Path, names: list[str]) -> list[str]:
    """Make the recordings in `folder`, in place of any that it has, and list those that failed."""
    folder.mkdir(parents=True, exist_ok=True)
    # Inputs are linked in, so that the paths in messages are the same in every record.
    for link, target in {"examples": EXAMPLES, "data": os.environ.get("BOUNDARY_MODEL_DATA")}.items():
        (folder / link).unlink(missing_ok=True)
        if target:
            (folder / link).symlink_to(Path(target).resolve(), target_is_directory=True)

    (folder / "positions.csv").write_text(_CWE_POSITIONS, "utf-8")

    failures = []
    with contextlib.chdir(folder):
        for name in names:
            if "data/" in " ".join(RECORDINGS[name]) and not Path("data").is_dir():
                print(f"{name}: skipped, as it needs published files")
                continue
            started = time.perf_counter()
            shutil.rmtree(name, ignore_errors=True)
            Path(name).parent.mkdir(exist_ok=True)
            with (
                Path(f"{name}.txt").open("w", encoding="utf-8") as printed,
                contextlib.redirect_stdout(printed),
                contextlib.redirect_stderr(printed),
            ):
                succeeded = all(_succeeds(line.replace("OUT", name)) for line in RECORDINGS[name])
            print(f"{name}: {time.perf_counter() - started:.1f} s", flush=True)
            if not succeeded:
                failures.append(f"{name}: failed; see {folder / name}.txt")
    return failures


def _succeeds(line: str) -> bool:
    """Run one command line in this process, which saves loading the solvers for each."""
    from boundary_model.cli import main

    print(f"$ boundary-model {line}")
    sys.argv = ["boundary-model"]
    for word in shlex.split(line):
        sys.argv += sorted(map(str, Path().glob(word))) if word.startswith("data/") else [word]
    try:
        main()
    except SystemExit as ending:
        print(f"exit: {ending.code}")
        return not ending.code
    return True


def compare(old: Path, new: Path, names: list[str]) -> list[str]:
    """List each way in which the tables of two records differ."""
    differences = []
    compared = 0
    for name in names:
        recorded = [(folder / f"{name}.txt").is_file() for folder in (old, new)]
        if not all(recorded):
            if any(recorded):
                differences.append(f"{name}: is in only one record")
            continue
        old_files = _table_files(old, name)
        new_files = _table_files(new, name)
        differences += [f"{file}: is missing" for file in sorted(old_files - new_files)]
        differences += [f"{file}: is new" for file in sorted(new_files - old_files)]
        for file in sorted(old_files & new_files):
            compared += 1
            if (old / file).read_bytes() != (new / file).read_bytes():
                found = table_differences(_read(old / file), _read(new / file))
                differences += [f"{file}: {difference}" for difference in found]
    print(f"{compared} tables compared")
    return differences


def _table_files(folder: Path, name: str) -> set[Path]:
    files = (path.relative_to(folder) for path in (folder / name).rglob("*"))
    return {file for file in files if file.suffix in (".csv", ".parquet") and ".cache" not in file.parts}


def _read(path: Path) -> pl.DataFrame:
    if path.suffix == ".csv":
        return pl.read_csv(path, infer_schema_length=None, glob=False)
    return pl.read_parquet(path, glob=False)


def table_differences(old: pl.DataFrame, new: pl.DataFrame) -> list[str]:
    """How two tables differ in their columns, types, length or values."""
    if old.columns != new.columns:
        return [f"columns were {old.columns}, and are {new.columns}"]
    if old.height != new.height:
        return [f"had {old.height} rows, and has {new.height}"]
    differences = []
    for name, dtype in old.schema.items():
        if dtype != new[name].dtype:
            differences.append(f"{name} was {dtype}, and is {new[name].dtype}")
        elif not (rows := _unequal(old[name], new[name]).arg_true()).is_empty():
            row = rows[0]
            differences.append(
                f"{name} differs in {len(rows)} rows; row {row} was {old[name][row]}, and is {new[name][row]}"
            )
    return differences


def _unequal(old: pl.Series, new: pl.Series) -> pl.Series:
    """Which values differ. Rounding near zero is judged against a thousandth of the largest value."""
    unequal = old.ne_missing(new)
    if not old.dtype.is_float():
        return unequal
    floor = max(1.0, (old.filter(old.is_finite()).abs().max() or 0) / 1000)
    close = old.is_finite() & new.is_finite() & ((old - new).abs() <= TOLERANCE * old.abs().clip(floor))
    return unequal & ~close.fill_null(False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    verbs = parser.add_subparsers(dest="verb", required=True)
    for verb, folders in {"record": ["folder"], "compare": ["old", "new"]}.items():
        options = verbs.add_parser(verb)
        for folder in folders:
            options.add_argument(folder, type=lambda text: Path(text).resolve())
        options.add_argument("commands", nargs="*")
    given = parser.parse_args()
    names = chosen_recordings(given.commands)
    problems = record(given.folder, names) if given.verb == "record" else compare(given.old, given.new, names)
    sys.exit("\n".join(problems) or None)


if __name__ == "__main__":
    main()
