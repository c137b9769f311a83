"""MATPOWER cases, version 2. The file is read as data, and never run."""

import math
import re
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from boundary_model.faults import Findings, InputError, refusal
from boundary_model.importers.grids.tables import GridTables, Record, convex
from boundary_model.network.grid import BASE_MVA
from boundary_model.tables.encodings import decode, read_bytes

# The leading columns of each matrix. A row must have them all; the rest are in its `more`.
_COLUMNS = {
    "bus": "bus type pd qd gs bs area",
    "gen": "bus pg qg qmax qmin vg mbase status pmax pmin",
    "branch": "start end r x b rate_a rate_b rate_c ratio angle status",
    "gencost": "model startup shutdown count",
    "dcline": "start end status pf pt qf qt vf vt pmin pmax",
}
_UNLIMITED = ("qmax", "qmin", "rate_a", "rate_b", "rate_c")
_ISOLATED = 4
_MAX_BYTES = 50_000_000  # lower than a table's, since each number becomes an object


def read_matpower(path: Path, findings: Findings) -> GridTables:
    """The grid of a MATPOWER case, without what is isolated or out of service."""
    data = read_bytes(path, _MAX_BYTES)
    try:
        source = decode(data, path, Findings(), remedy="save it as UTF-8")
    except InputError:
        source = data.decode("latin-1")  # all that is read is ASCII, whatever the comments are in
    source = re.sub(r"\r\n?", "\n", source)
    source = re.sub(r"(?ms)^\s*%\{\s*$.*?^\s*%\}\s*$", lambda block: "\n" * block[0].count("\n"), source)
    source = re.sub(r"(%|//|#).*", "", source)
    base = re.search(r"\w\.baseMVA\s*=\s*(\d+\.?\d*(?:[eE][+-]?\d+)?)\s*[;\n]", source)
    if base is None or not float(base[1]):
        raise refusal(path, "is no MATPOWER case of version 2: it does not set mpc.baseMVA to a number")
    if code := re.search(rf"\w\.({'|'.join(_COLUMNS)})\s*\(.*\)\s*=", source):
        message = f"changes mpc.{code[1]} with MATLAB code, which is not run; write it out with savecase"
        raise refusal(path, message, source.count("\n", 0, code.start()) + 1)
    case = {matrix: _matrix(source, matrix, path, findings) for matrix in _COLUMNS}
    findings.raise_faults()
    if len(case["gencost"]) < len(case["gen"]):
        raise refusal(path, f"mpc.gencost has {len(case['gencost'])} rows for {len(case['gen'])} generators")

    tables = GridTables(path, currency="USD", files={path})
    isolated = {row["bus"] for row in case["bus"] if row["type"] == _ISOLATED}
    for row in case["bus"]:
        if row["bus"] not in isolated:
            bus = _bus_name(row["bus"])
            tables.add("buses", row, bus=bus, zone=_bus_name(row["area"]))
            tables.add("loads", row, load=f"load {bus}", bus=bus, demand_mw=row["pd"] + row["gs"])
    for index, (row, cost) in enumerate(zip(case["gen"], case["gencost"], strict=False), start=1):
        if row["status"] > 0 and row["bus"] not in isolated:
            size = {"capacity_mw": row["pmax"], "min_mw": row["pmin"]} | _cost(cost, findings)
            tables.add("generators", row, generator=f"gen {index}", bus=_bus_name(row["bus"]), **size)
    seen: Counter[str] = Counter()
    for matrix in ("branch", "dcline"):
        for row in case[matrix]:
            ends = {"from_bus": _bus_name(row["start"]), "to_bus": _bus_name(row["end"])}
            label = "-".join(ends.values()) + " dc" * (matrix == "dcline")
            seen[label] += 1
            label += f" ({seen[label]})" * (seen[label] > 1)
            if row["status"] <= 0 or {row["start"], row["end"]} & isolated:
                continue
            if matrix == "branch":
                tables.add("branches", row, branch=label, **ends, **_branch(row, BASE_MVA / float(base[1])))
                continue
            if any(row["more"][4:6]) or not row["pmin"] <= 0 <= row["pmax"]:
                findings.note(path, f"{label} is taken as lossless, and as able to carry nothing")
            capacities = {"capacity_mw": max(row["pmax"], 0), "reverse_mw": max(-row["pmin"], 0)}
            tables.add("hvdc", row, link=label, **ends, **capacities)
    return tables


def _bus_name(value: float) -> str:
    """A bus's or an area's number, as text."""
    return f"{value:.15g}"


def _matrix(source: str, matrix: str, path: Path, findings: Findings) -> list[Record]:
    """The rows of one matrix, such as `mpc.bus`, with its leading columns by name."""
    found = re.search(rf"\w\.{matrix}\s*=\s*\[([^\[\]]*)\]", source)
    if found is None:
        if matrix != "dcline":
            findings.fault(path, f"mpc.{matrix} is missing, or its bracket is not closed")
        return []
    columns = _COLUMNS[matrix].split()
    rows = []
    width = 0
    line = 1
    counted_to = 0  # lines are counted on from the last row, as a case may be large
    for part in re.finditer(r"(?:\.\.\..*\n|[^;\n])+", found[1]):
        start = found.start(1) + part.start()
        line += source.count("\n", counted_to, start)
        counted_to = start
        cells = re.sub(r"\.\.\..*|,", " ", part[0]).split()
        if not cells:
            continue
        width = width or max(len(cells), len(columns))
        if len(cells) < len(columns) or (len(cells) != width and matrix != "gencost"):
            findings.fault(path, f"this row of mpc.{matrix} has {len(cells)} numbers, not {width}", line)
            continue
        values = []
        for index, cell in enumerate(cells):
            try:
                values.append(float(cell))
            except ValueError:
                values.append(math.nan)
            may_be_infinite = columns[index] in _UNLIMITED if index < len(columns) else matrix != "gencost"
            if math.isnan(values[-1]) or (math.isinf(values[-1]) and not may_be_infinite):
                findings.fault(path, f"'{cell[:40]}' in mpc.{matrix} is not a number", line, str(index + 1))
        place = {"more": values[len(columns) :], "file": path, "row": line}
        rows.append(dict(zip(columns, values, strict=False)) | place)
    return rows


def _branch(row: Record, to_base: float) -> dict[str, Any]:
    """A branch's cells, per unit on the product's base. A rating, ratio or angle limit of 0 means none."""
    least, most = [*row["more"], 0, 0][:2]
    return {
        "r": row["r"] * to_base,
        "x": row["x"] * to_base,
        "rating_mw": row["rate_a"] or None,
        "emergency_rating_mw": row["rate_c"] or None,
        "kind": "transformer" if row["ratio"] or row["angle"] else "line",
        "tap": row["ratio"] or 1,
        "shift_degrees": row["angle"],
        "min_angle_degrees": least if least and least > -360 else None,
        "max_angle_degrees": most if most and most < 360 else None,
    }


def _cost(row: Record, findings: Findings) -> dict[str, Any]:
    """A generator's cells from its row of `gencost`: polynomial terms, or the corners of a `curve`."""
    count = int(row["count"])
    wanted = count * (2 if row["model"] == 1 else 1)
    values = row["more"][:wanted]
    if row["model"] not in (1, 2) or len(values) != wanted:
        fault = f"a cost needs model 1 or 2, and then the {wanted} numbers that it announces"
    elif row["model"] == 2:
        fixed, linear, quadratic = [*reversed(values), 0, 0, 0][:3]
        if quadratic >= 0 and not any(values[:-3]):
            return {"fixed_cost": fixed, "cost": linear, "quadratic_cost": quadratic}
        fault = "a polynomial cost must be linear, or quadratic and convex"
    elif count > 1 and all(low < high for low, high in pairwise(values[::2])):
        corners = convex(list(zip(values[::2], values[1::2], strict=True)))
        if not np.allclose(np.interp(values[::2], *np.array(corners).T), values[1::2], rtol=1e-4):
            findings.note(row["file"], f"the cost on row {row['row']} is not convex; its envelope is used")
        return {"curve": corners}
    else:
        fault = "a piecewise cost needs two or more points, in order of rising output"
    findings.fault(row["file"], fault, row["row"])
    return {}
