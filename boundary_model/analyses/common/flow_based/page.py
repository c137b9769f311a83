"""Figures that both pages draw."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import polars as pl

from boundary_model.report import Block, Figure, Text, maps, plots
from boundary_model.report.style import BLUE, BLUES, INK, ORANGE, numbers


def when(time: datetime | None) -> str:
    return "All times" if time is None else f"{time:%Y-%m-%d %H:%M}"


def mw(figure: float | None) -> str:
    return "" if figure is None else f"{round(figure):,}"


def slice_figure(corners: pl.DataFrame, point: str) -> Block:
    """`point` names the net positions through which the domain was cut."""
    if not corners.height:
        return Text("No slice is drawn: it needs three zones of one area, and must be bounded and not empty.")
    first, places = corners.row(0, named=True), corners.select("x_mw", "y_mw").rows()
    middles = [maps.midpoint(*ends) for ends in zip(places, places[1:] + places[:1], strict=True)]
    marker = {"type": "scatter", "mode": "markers", "name": point, "marker": {"color": ORANGE, "size": 12}}
    data = [
        maps.area(places, BLUES[1]) | {"line": {"color": BLUE, "width": 2}},
        maps.hover_points(middles, corners["edge"].to_list()) | {"marker": {"color": INK, "size": 5}},
        marker | {"x": numbers([first["point_x_mw"]]), "y": numbers([first["point_y_mw"]])},
    ]
    layout = {f"{side}axis": plots.axis(f"Net position of {first[f'{side}_zone']} (MW)") for side in "xy"}
    note = f"{first['balancing_zone']} balances the two; other zones stay at the point. Dots name the edges."
    return Figure(
        "A slice of the domain", {"data": data, "layout": layout | {"height": 480, "showlegend": True}}, note
    )


def zone_map(
    title: str,
    zones: Sequence[Mapping[str, Any]],
    labels: Mapping[str, str],
    borders: Mapping[tuple[str, str], float],
    unit: str,
    note: str,
) -> Block:
    """Each zone with its label, and a line for each border that is as wide as its larger direction."""
    shown = {
        zone["name"]: maps.Marker(
            f"{zone['name']} {labels[zone['name']]}", zone["longitude"], zone["latitude"]
        )
        for zone in zones
        if zone["name"] in labels and zone["latitude"] is not None and zone["longitude"] is not None
    }
    if not shown:
        return Text("No map is drawn: the zones have no latitude and longitude.")
    largest, links = max(map(abs, borders.values()), default=0) or 1, []
    for one, other in sorted({(min(ends), max(ends)) for ends in borders if set(ends) <= set(shown)}):
        ways = {ends: borders[ends] for ends in ((one, other), (other, one)) if ends in borders}
        hover = "; ".join(f"{start} to {end}: {size:,.0f} {unit}" for (start, end), size in ways.items())
        width = 1 + 6 * max(map(abs, ways.values())) / largest
        links.append(maps.Link(shown[one].name, shown[other].name, BLUES[2], width, hover))
    plot = maps.point_map(list(shown.values()), links, labelled=True)
    plot["layout"]["margin"]["t"] = 20
    plot["data"][-1]["textfont"]["size"] = 11
    return Figure(title, plot, note)
