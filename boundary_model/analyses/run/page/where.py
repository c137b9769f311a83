"""Where the cost arises: the map, and the boundaries in order of cost."""

from collections import Counter, defaultdict
from math import dist
from typing import Any

import numpy as np
import polars as pl

from boundary_model.analyses.run.page.data import ReportedRun
from boundary_model.report import maps, plots
from boundary_model.report.blocks import Figure
from boundary_model.report.geography import Cells, Point
from boundary_model.report.style import BLUES, GREY, HEAT, INK, RED, literal, money_scale, shade
from boundary_model.report.tabulate import with_rest
from boundary_model.results.units import energy, money

_MOST_BARS = 10
_MOST_LABELS = 8
# Below this share of the dearest, a boundary is grey and has no label.
_SLIGHT = 0.005
_LINE_SCALE = HEAT[1:]


def cost_by_boundary(run: ReportedRun) -> Figure:
    """Bars of the cost of each limit that binds, and of any cost that none takes."""
    binding = run.boundaries.filter(pl.col("hours_binding") > 0)["label", "constraint_cost"]
    rows = with_rest(binding, "label", _MOST_BARS)
    if abs(unallocated := run.summary["unallocated_cost"]) >= 0.5:
        rows = rows.vstack(pl.DataFrame({"label": "Unallocated", "constraint_cost": unallocated}))
    size, unit = money_scale(rows["constraint_cost"], run.currency)
    plot = plots.bars(
        rows["label"].to_list(),
        {"Constraint cost": rows["constraint_cost"] / size},
        f"Constraint cost ({unit})",
        colours=[RED],
        labels=[money(cost, run.currency) for cost in rows["constraint_cost"]],
    )
    return Figure("Cost by boundary", plot)


def cost_map(run: ReportedRun, cells: Cells) -> Figure:
    """A map: zones shaded by what the operator paid there, and boundaries drawn heavier by their cost."""
    by_zone = {row["zone"]: row for row in run.moves_by("zone").iter_rows(named=True)}
    paid = [0.0, *(row["cost"] for row in by_zone.values())]
    low = min(paid)
    high = max(*paid, 1)
    data: list[Any] = []
    for zone, shape in cells.shapes.items():
        row = by_zone.get(zone, {"cost": 0, "bid_mwh": 0, "offer_mwh": 0})
        colour = shade(BLUES, (row["cost"] - low) / (high - low))
        trace = maps.area(shape, colour, run.runs.zone_names[zone])
        trace["text"] += "".join(
            f"<br>{literal(line)}"
            for line in (
                f"Paid {money(row['cost'], run.currency)}",
                f"Bid down {energy(row['bid_mwh'])}",
                f"Offered up {energy(row['offer_mwh'])}",
            )
        )
        data.append(trace)

    costs: dict[str, float] = defaultdict(float)
    for row in run.limits:
        costs[row["boundary"]] += row["constraint_cost"]
    dearest = max([1, *costs.values()])
    lines = {row["boundary"]: _line(cells, set(row["zones"])) for row in run.runs.manifest["boundaries"]}
    ranked = [name for name in sorted(costs, key=lambda name: -costs[name]) if lines.get(name)]
    texts = {name: f"{name}: {money(costs[name], run.currency)}" for name in ranked}
    for name in reversed(ranked):
        share = max(costs[name], 0) / dearest
        look = (shade(_LINE_SCALE, share), round(1.5 + 4.5 * share, 1)) if share > _SLIGHT else (GREY, 1)
        data.append(maps.strokes(lines[name], *look))
    anchors = _anchors(lines)
    data.append(maps.hover_points([anchors[name] for name in ranked], list(texts.values())))

    size, unit = money_scale([dearest, high, low], run.currency)
    keys = (
        (f"Boundary's cost ({unit})", _LINE_SCALE, 0, dearest, 0.25),
        (f"Paid in zone ({unit})", BLUES, low, high, 0.75),
    )
    for title, scale, least, most, x in keys:
        data.append(maps.colour_key(title, scale, least / size, most / size, x=x, len=0.48))
    labelled = [name for name in ranked[:_MOST_LABELS] if costs[name] > _SLIGHT * dearest]
    layout = maps.map_layout(680 if cells.coastal else 440)
    layout |= _labels(cells, [(anchors[name], name, money(costs[name], run.currency)) for name in labelled])
    note = (
        f"Schematic: each zone is the {'land' if cells.coastal else 'area'} nearest to its centre. "
        "A boundary's cost covers both directions. A zone's is what the operator paid there."
    )
    return Figure("Boundaries and zones, by cost", {"data": data, "layout": layout}, note)


def _line(cells: Cells, inside: set[str]) -> list[tuple[Point, Point]]:
    """The stretches of border between the zones inside a boundary and those outside it."""
    return [
        stretch
        for (one, other), stretches in cells.borders.items()
        if (one in inside) != (other in inside)
        for stretch in stretches
    ]


def _anchors(lines: dict[str, list[tuple[Point, Point]]]) -> dict[str, Point]:
    """The middle of a long stretch of each line, and one that other lines do not share if there is any."""
    sharers = Counter(stretch for line in lines.values() for stretch in line)
    return {
        name: maps.midpoint(*max(line, key=lambda ends: dist(*ends) / sharers[ends] ** 3))
        for name, line in lines.items()
        if line
    }


def _spread(heights: list[float], gap: float) -> list[float]:
    """Rising heights, moved at least `gap` apart: the mean of pushing them up and pushing them down."""
    steps = gap * np.arange(len(heights))
    lowered = np.array(heights) - steps
    up = np.maximum.accumulate(lowered)
    down = np.minimum.accumulate(lowered[::-1])[::-1]
    return ((up + down) / 2 + steps).tolist()


def _labels(cells: Cells, labelled: list[tuple[Point, str, str]]) -> dict[str, Any]:
    """Labels in a column to the east of the land, moved apart, each with a line back to its boundary."""
    (west, *_, east), (south, *_, north) = (sorted(values) for values in zip(*cells.land, strict=True))
    gap = (north - south) * (0.068 if cells.coastal else 0.13)
    anchored = sorted(labelled, key=lambda label: label[0][1])
    heights = _spread([y for (_, y), _, _ in anchored], gap)
    column = east + 0.02 * (east - west)
    annotations = [
        {
            "x": round(x, 3),
            "y": round(y, 3),
            "ax": round(column, 3),
            "ay": round(height, 3),
            "axref": "x",
            "ayref": "y",
            "xanchor": "left",
            "align": "left",
            "text": f"<b>{literal(plots.shortened(name, 11))}</b><br>{literal(cost)}",
            "font": {"size": 12, "color": INK},
            "arrowcolor": "#6b7682",
            "arrowwidth": 1,
            "arrowhead": 6,
        }
        for ((x, y), name, cost), height in zip(anchored, heights, strict=True)
    ]
    top = max([north, *(height + gap / 2 for height in heights)])
    bottom = min([south, *(height - gap / 2 for height in heights)])
    room = {"visible": False, "constrain": "domain"}
    return {
        "annotations": annotations,
        "xaxis": room | {"range": [west, column + (0.27 * (east - west) if labelled else 0)]},
        "yaxis": room | {"range": [bottom - gap / 4, top + gap / 4], "scaleanchor": "x"},
    }
