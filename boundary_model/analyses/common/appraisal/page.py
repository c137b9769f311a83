"""What the pages of all appraisals share."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import polars as pl

from boundary_model.report.blocks import Block, Notice, Plot, Section, Table, Text
from boundary_model.report.plots import axis, shortened
from boundary_model.report.provenance import inputs_section, setting_text, synthetic_notice
from boundary_model.report.style import COLOURS, GREY, INK, counted, in_words, literal

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "star")


def illustrative(*described: pl.DataFrame) -> list[str]:
    """A line to say so, if any row describes itself as illustrative."""
    if any(frame["description"].str.contains("(?i)illustrative").any() for frame in described):
        return ["Candidates described as illustrative are not real projects, and their costs are assumed."]
    return []


def notices(manifest: Mapping[str, Any], *described: pl.DataFrame) -> Notice:
    lines = [*manifest["warnings"], *manifest.get("caveats", ()), *synthetic_notice(manifest).lines]
    lines += illustrative(*described)
    return Notice([line.replace("`", "") for line in lines])


def closing_sections(manifest: Mapping[str, Any]) -> list[Block]:
    settings = manifest["appraisal"]
    modelled = sorted({year for scenario in manifest["scenarios"].values() for year in scenario["years"]})
    basis = (
        f"Present values are in {settings['base_year']}, over a life of "
        f"{counted(settings['asset_life_years'], 'year')}. Modelled: {in_words(map(str, modelled))}. "
        "The last modelled year stands for every year after it."
    )
    weights = {name: round(weight, 3) for name, weight in settings["scenario_weights"].items()}
    rows = [(name, setting_text(value)) for name, value in (settings | {"scenario_weights": weights}).items()]
    return [
        Section("Present values", [Text(basis), Table(("Setting", "Value"), rows, 2)]),
        inputs_section(manifest),
    ]


def timeline(earliest: Mapping[str, int], years: Mapping[str, Mapping[str, int | None]]) -> Plot:
    """A line for each name, with a tick at its earliest year and a marker at its year in each scenario."""
    names = list(earliest)
    data: list[dict[str, Any]] = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": "Earliest year",
            "x": list(earliest.values()),
            "y": list(range(len(names))),
            "marker": {
                "symbol": "line-ns",
                "size": 14 + 4 * len(years),
                "line": {"color": INK, "width": 1.5},
            },
            "text": [literal(name) for name in names],
            "hovertemplate": "%{text}: %{x}",
        }
    ]
    styles = zip(years.items(), cycle(COLOURS), cycle(_SYMBOLS))
    for index, ((scenario, built), colour, symbol) in enumerate(styles):
        # Each scenario keeps to its own height within a line, so that those that agree can all be seen.
        offset = (index - (len(years) - 1) / 2) * 0.8 / len(years)
        shown = [name for name in names if built.get(name) is not None]
        data.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": literal(scenario),
                "x": [built[name] for name in shown],
                "y": [round(names.index(name) + offset, 3) for name in shown],
                "marker": {"color": colour, "symbol": symbol, "size": 10},
                "text": [literal(name) for name in shown],
                "hovertemplate": "%{text}: %{x}",
            }
        )
    every = [year for trace in data for year in trace["x"]]
    first, last = min(every), max(every)
    rule = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "line": {"color": GREY, "width": 0.5}}
    layout = {
        "height": 110 + (20 + 6 * len(years)) * len(names),
        "showlegend": True,
        "xaxis": axis(
            "Year of delivery",
            range=[first - 0.5, last + 0.5],
            tickformat="d",
            dtick=1 + (last - first) // 12,
        ),
        "yaxis": {
            "range": [len(names) - 0.5, -0.5],
            "tickvals": list(range(len(names))),
            "ticktext": [literal(shortened(name, 32)) for name in names],
            "showgrid": False,
            "zeroline": False,
        },
        "shapes": [rule | {"y0": index + 0.5, "y1": index + 0.5} for index in range(len(names))],
    }
    return {"data": data, "layout": layout}
