"""Maps that need no tile server: shapes, points and lines on plain axes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from boundary_model.report.blocks import Plot
from boundary_model.report.geography import Cells, Point, ground_for
from boundary_model.report.plots import shortened
from boundary_model.report.style import BLUE, BLUES, GREY, INK, colour_scale, literal

# Keeps a label legible where a line runs under it.
_HALO = ", ".join(f"{x}px {y}px 1px white" for x in (-1, 1) for y in (-1, 1))


@dataclass(frozen=True)
class Marker:
    """A point on a map. Markers and links of one `group` share a line of the legend."""

    name: str
    longitude: float
    latitude: float
    colour: str = BLUE
    size: float = 9
    hover: str = ""
    group: str = ""


@dataclass(frozen=True)
class Link:
    """A line between two markers, given by their names."""

    start: str
    end: str
    colour: str = GREY
    width: float = 1
    hover: str = ""
    group: str = ""


def point_map(markers: Sequence[Marker], links: Sequence[Link] = (), *, labelled: bool = False) -> Plot:
    """Points and the lines between them, over a schematic coast if they lie in Great Britain."""
    ground = ground_for([(marker.longitude, marker.latitude) for marker in markers])
    places = {marker.name: ground.flat((marker.longitude, marker.latitude)) for marker in markers}
    data = [area(ground.coast, BLUES[0])] if ground.coast else []
    alike: dict[tuple[str, float, str], list[Link]] = {}
    for link in links:
        alike.setdefault((link.colour, round(link.width, 1), link.group), []).append(link)
    named: set[str] = set()
    for (colour, width, group), members in sorted(alike.items(), key=lambda item: item[0][1]):
        trace = strokes(((places[link.start], places[link.end]) for link in members), colour, width)
        data.append(trace | _legend(group, group not in named))
        named.add(group)
    if told := [link for link in links if link.hover]:
        middles = [midpoint(places[link.start], places[link.end]) for link in told]
        data.append(hover_points(middles, [link.hover for link in told]))
    for group in dict.fromkeys(marker.group for marker in markers):
        points = [marker for marker in markers if marker.group == group]
        trace = hover_points([places[p.name] for p in points], [p.hover or p.name for p in points])
        trace["marker"] = {
            "color": [point.colour for point in points],
            "size": [point.size for point in points],
            "opacity": 1,
            "line": {"color": "white", "width": 1},
        }
        if labelled:
            names = [literal(point.name) for point in points]
            trace |= {
                "mode": "markers+text",
                "text": names,
                "textposition": "top center",
                "textfont": {"shadow": _HALO},
                "cliponaxis": False,
            }
        data.append(trace | _legend(group, True))
    return {"data": data, "layout": map_layout(620 if ground.coast else 480)}


def _legend(group: str, first: bool) -> dict[str, Any]:
    return {"name": literal(group), "legendgroup": literal(group), "showlegend": first} if group else {}


def midpoint(start: Point, end: Point) -> Point:
    return (start[0] + end[0]) / 2, (start[1] + end[1]) / 2


def map_layout(height: int) -> dict[str, Any]:
    """The layout of a map: hidden axes with one scale."""
    return {
        "height": height,
        "xaxis": {"visible": False},
        "yaxis": {"visible": False, "scaleanchor": "x"},
        "hovermode": "closest",
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
    }


def _trace(points: Sequence[Point | None], **more: Any) -> dict[str, Any]:
    x, y = ([point and round(point[index], 3) for point in points] for index in (0, 1))
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x,
        "y": y,
        "showlegend": False,
        "hoverinfo": "skip",
    } | more


def area(corners: Sequence[Point], colour: str, hover: str = "") -> dict[str, Any]:
    """A filled shape."""
    trace = _trace(
        [*corners, *corners[:1]], fill="toself", fillcolor=colour, line={"color": "white", "width": 1}
    )
    return trace | ({"text": literal(hover), "hoveron": "fills", "hoverinfo": "text"} if hover else {})


def strokes(stretches: Iterable[tuple[Point, Point]], colour: str, width: float) -> dict[str, Any]:
    """Separate straight lines, as one trace."""
    points = [point for start, end in stretches for point in (start, end, None)]
    return _trace(points, line={"color": colour, "width": width})


def hover_points(points: Sequence[Point], texts: Sequence[str]) -> dict[str, Any]:
    """Unseen points that show a text under the pointer."""
    hover = [literal(text) for text in texts]
    return _trace(points, mode="markers", marker={"opacity": 0}, hovertext=hover, hoverinfo="text")


def colour_key(title: str, scale: Sequence[str], low: float, high: float, **place: Any) -> Mapping[str, Any]:
    """A horizontal colour bar under a map, for colours that `style.shade` gave."""
    bar = {
        "title": {"text": literal(title), "side": "top", "font": {"size": 12}},
        "orientation": "h",
        "thickness": 9,
        "outlinewidth": 0,
        "y": 0,
        "yanchor": "top",
        "nticks": 4,
        "tickangle": 0,
        "tickformat": ",~r",
    }
    marker = {"color": [low], "cmin": low, "cmax": high, "colorscale": colour_scale(scale), "showscale": True}
    return _trace([None], mode="markers", marker=marker | {"colorbar": bar | place})


def _spread(heights: list[float], gap: float) -> list[float]:
    """Rising heights, moved at least `gap` apart: the mean of pushing them up and pushing them down."""
    steps = gap * np.arange(len(heights))
    lowered = np.array(heights) - steps
    up = np.maximum.accumulate(lowered)
    down = np.minimum.accumulate(lowered[::-1])[::-1]
    return ((up + down) / 2 + steps).tolist()


def side_labels(cells: Cells, labelled: Sequence[tuple[Point, str, str]], letters: int) -> dict[str, Any]:
    """Labels in a column to the east of the land, moved apart, each with a line back to its point.

    Each is a point, a name that is cut to so many `letters`, and a remark below the name.
    """
    (west, *_, east), (south, *_, north) = (sorted(values) for values in zip(*cells.land, strict=True))
    gap = (north - south) * min(0.068 if cells.coastal else 0.13, 1.04 / max(len(labelled), 1))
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
            "text": f"<b>{literal(shortened(name, letters))}</b><br>{literal(remark)}",
            "font": {"size": 12, "color": INK},
            "arrowcolor": "#6b7682",
            "arrowwidth": 1,
            "arrowhead": 6,
        }
        for ((x, y), name, remark), height in zip(anchored, heights, strict=True)
    ]
    top = max([north, *(height + gap / 2 for height in heights)])
    bottom = min([south, *(height - gap / 2 for height in heights)])
    room = {"visible": False, "constrain": "domain"}
    return {
        "annotations": annotations,
        "xaxis": room | {"range": [west, column + (0.27 * letters / 11 * (east - west) if labelled else 0)]},
        "yaxis": room | {"range": [bottom - gap / 4, top + gap / 4], "scaleanchor": "x"},
    }
