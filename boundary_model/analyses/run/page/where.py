"""Where the cost arises: the map, and the boundaries in order of cost."""

from collections import Counter, defaultdict
from math import dist
from typing import Any

import polars as pl

from boundary_model.analyses.run.page.data import ReportedRun
from boundary_model.report import maps, plots
from boundary_model.report.blocks import Figure
from boundary_model.report.geography import Cells, Point, boundary_line
from boundary_model.report.style import BLUES, GREY, HEAT, RED, literal, money_scale, shade
from boundary_model.report.tabulate import with_rest
from boundary_model.results.units import energy, money

_MOST_BARS = 10
_MOST_LABELS = 8
_LABEL_LETTERS = 11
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
    lines = {
        row["boundary"]: boundary_line(cells, set(row["zones"])) for row in run.runs.manifest["boundaries"]
    }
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
    labels = [(anchors[name], name, money(costs[name], run.currency)) for name in labelled]
    layout |= maps.side_labels(cells, labels, _LABEL_LETTERS)
    note = (
        f"Schematic: each zone is the {'land' if cells.coastal else 'area'} nearest to its centre. "
        "A boundary's cost covers both directions. A zone's is what the operator paid there."
    )
    return Figure("Boundaries and zones, by cost", {"data": data, "layout": layout}, note)


def _anchors(lines: dict[str, list[tuple[Point, Point]]]) -> dict[str, Point]:
    """The middle of a long stretch of each line, and one that other lines do not share if there is any."""
    sharers = Counter(stretch for line in lines.values() for stretch in line)
    return {
        name: maps.midpoint(*max(line, key=lambda ends: dist(*ends) / sharers[ends] ** 3))
        for name, line in lines.items()
        if line
    }
