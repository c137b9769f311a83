"""The result tables, filled one scenario and year at a time."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from boundary_model.analyses.common.sensitivities import CENTRAL
from boundary_model.analyses.derate.estimates import FEWEST_SAMPLES
from boundary_model.analyses.derate.monte_carlo import Resource, SequentialMonteCarlo, firm_capacities
from boundary_model.analyses.derate.sampling import FLOW_STEPS, Variation
from boundary_model.analyses.derate.topology import modelled_markets
from boundary_model.study.rows import Names
from boundary_model.study.run_inputs import RunInputs
from boundary_model.system import Floats
from boundary_model.tables import name_key

_PERCENTILES = (5, 25, 50, 75, 95)
_FACTOR = "import_mw derating_factor standard_error derated_mw market_model enough_stress"
_RISK = (
    "lole_hours eens_mwh demand_shift_mw lole_standard_error eens_standard_error stress_hours "
    "stress_hours_standard_error eens_before_imports_mwh samples samples_with_stress samples_with_loss"
)
# After `scenario` and `year`.
_COLUMNS = {
    "derating": "interconnector derating_factor standard_error market availability " + _FACTOR,
    "market_derating": "market " + _FACTOR,
    "adequacy": _RISK,
    "firm_capacity": "resource kind capacity_mw firm_mw standard_error_mw firm_share",
    "flows": "interconnector margin_from_mw margin_to_mw hours mean_mw "
    + " ".join(f"p{p}_mw" for p in _PERCENTILES),
    "weather_years": "case lole_hours eens_mwh stress_hours",
    "sensitivity_derating": "sensitivity interconnector market " + _FACTOR,
    "sensitivity_adequacy": "sensitivity " + _RISK,
}
_TEXT = ("scenario", "interconnector", "market", "market_model", "resource", "kind", "case", "sensitivity")
_TYPES: dict[str, Any] = dict.fromkeys(_TEXT, pl.String) | {"enough_stress": pl.Boolean}
_TYPES |= dict.fromkeys(("year", "samples", "samples_with_stress", "samples_with_loss"), pl.Int64)


class Tables:
    def __init__(self) -> None:
        self._rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self.warnings: list[str] = []

    def add(
        self, run_inputs: RunInputs, sensitivity: str, trials: SequentialMonteCarlo, shift_mw: float
    ) -> None:
        central = sensitivity == CENTRAL
        edges_mw = _margin_edges_mw(trials.first.peak_mw) if central else ()
        found = trials.run("measuring", [Variation(shift_mw)], measure=True, edges_mw=edges_mw)
        key = {"scenario": run_inputs.scenario, "year": run_inputs.year, "sensitivity": sensitivity}
        risk, links = _risk(trials, found, shift_mw), _home_links(run_inputs)
        by_link = [link | _factor(trials, found, [index], link) for index, link in links.items()]
        rows = {"sensitivity_adequacy": [risk], "sensitivity_derating": by_link}
        if central:
            rows |= {
                "adequacy": [risk],
                "derating": by_link,
                "market_derating": list(_markets(trials, found, links)),
            }
            rows["flows"] = list(_flows(trials, found, links, edges_mw))
            rows["weather_years"] = [
                {"case": year.weather, "lole_hours": lole, "eens_mwh": eens, "stress_hours": stress}
                for (_, year), (lole, eens), stress in zip(
                    trials.years,
                    found["risk"][:, :, 0].mean(axis=1),
                    found["alone"][..., 0].mean(axis=1),
                    strict=True,
                )
            ]
            if trials.settings.firm_capacity:
                rows["firm_capacity"] = list(
                    _firm(trials, found, dict(zip(links, by_link, strict=True)), shift_mw)
                )
        for name, new in rows.items():
            self._rows[name] += [key | row for row in new]
        where = f"{run_inputs.scenario} {run_inputs.year}" + ("" if central else f", {sensitivity}")
        self.warnings += [f"{where}: {doubt}" for doubt in _doubts(risk, bool(links))]

    def frames(self) -> dict[str, pl.DataFrame]:
        frames = {}
        for name, columns in _COLUMNS.items():
            schema = {
                column: _TYPES.get(column, pl.Float64) for column in ("scenario", "year", *columns.split())
            }
            frames[name] = pl.DataFrame(
                [[row[c] for c in schema] for row in self._rows[name]], schema, orient="row"
            )
        return frames | {"ranges": _ranges(frames["sensitivity_derating"])}


def _home_links(run_inputs: RunInputs) -> dict[int, dict[str, Any]]:
    """The links that can import to home, by their place among all links."""
    home = {row["zone"] for row in run_inputs.inputs["zones"] if row["market"] is None}
    rows, modelled = run_inputs.tracks["interconnectors"], modelled_markets(run_inputs)
    spelt = Names("market", (row["market"] for row in rows))
    return {
        index: {column: row[column] for column in ("interconnector", "import_mw", "availability")}
        | {"market": spelt.find(row["market"])}
        | {"market_model": "modelled" if name_key(row["market"]) in modelled else "fixed_price"}
        for index, row in enumerate(rows)
        if row["zone"] in home and row["import_mw"] > 0
    }


def _risk(trials: SequentialMonteCarlo, found: dict[str, Floats], shift_mw: float) -> dict[str, Any]:
    mean, hours, stress = trials.estimator.mean, found["risk"][:, :, 0, 0], found["alone"][..., 0]
    figures = (*mean(hours), *mean(found["risk"][:, :, 0, 1]), *mean(stress))
    names = (
        "lole_hours lole_standard_error eens_mwh eens_standard_error stress_hours stress_hours_standard_error"
    )
    return dict(zip(names.split(), figures, strict=True)) | {
        "demand_shift_mw": shift_mw,
        "eens_before_imports_mwh": float(found["alone"][..., 1].mean()),
        "samples": hours.size,
        "samples_with_stress": int(np.count_nonzero(stress)),
        "samples_with_loss": int(np.count_nonzero(hours)),
    }


def _doubts(risk: dict[str, Any], has_links: bool) -> Iterator[str]:
    samples, stressed, lost = risk["samples"], risk["samples_with_stress"], risk["samples_with_loss"]
    if has_links and not stressed:
        yield (
            f"no stress hour in {samples:,} samples, too few stress hours for any de-rating factor; "
            "raise samples or demand_shift_mw"
        )
    elif has_links and stressed < FEWEST_SAMPLES:
        yield (
            f"too few stress hours: only {stressed} of {samples:,} samples have one, so the "
            "factors are rough "
            "and their errors have been widened; raise samples"
        )
    if lost < FEWEST_SAMPLES:
        yield (
            f"only {lost} of {samples:,} samples lose any load, so LOLE, unserved energy, firm capacity and "
            "their errors are rough; raise samples"
        )


def _factor(
    trials: SequentialMonteCarlo, found: dict[str, Floats], links: list[int], row: dict[str, Any]
) -> dict[str, Any]:
    stress = found["alone"][..., 0]
    factor, error = trials.estimator.factor(
        found["delivered"][..., links].sum(axis=-1), stress, row["import_mw"]
    )
    return {
        "derating_factor": factor,
        "standard_error": error,
        "derated_mw": None if factor is None else factor * row["import_mw"],
        "enough_stress": bool(np.count_nonzero(stress) >= FEWEST_SAMPLES),
    }


def _markets(
    trials: SequentialMonteCarlo, found: dict[str, Floats], links: dict[int, dict[str, Any]]
) -> Iterator[dict[str, Any]]:
    for market in sorted({link["market"] for link in links.values()}, key=name_key):
        theirs = [index for index, link in links.items() if link["market"] == market]
        row = links[theirs[0]] | {"import_mw": sum(links[index]["import_mw"] for index in theirs)}
        yield row | _factor(trials, found, theirs, row)


def _margin_edges_mw(peak_mw: float) -> tuple[float, ...]:
    """Round steps of about a twentieth of peak demand."""
    rough = max(peak_mw, 1.0) / 20
    unit = 10 ** np.floor(np.log10(rough))
    step = min((unit * size for size in (1, 2, 2.5, 5, 10)), key=lambda size: abs(size - rough))
    return tuple(float(step * index) for index in range(-8, 11))


def _flows(
    trials: SequentialMonteCarlo,
    found: dict[str, Floats],
    links: dict[int, dict[str, Any]],
    edges_mw: tuple[float, ...],
) -> Iterator[dict[str, Any]]:
    network, bounds, samples = trials.first.network, (None, *edges_mw, None), found["alone"][..., 0].size
    share = np.arange(-FLOW_STEPS, FLOW_STEPS + 1) / FLOW_STEPS
    for index, link in links.items():
        step_mw = share * np.where(share < 0, network.export_mw[index], network.import_mw[index])
        for band, counts in enumerate(found["flows"][:, index].cumsum(axis=1)):
            if hours := counts[-1]:
                yield {
                    "interconnector": link["interconnector"],
                    "margin_from_mw": bounds[band],
                    "margin_to_mw": bounds[band + 1],
                    "hours": hours / samples,
                    "mean_mw": found["flow_mwh"][band, index] / hours,
                } | {f"p{p}_mw": step_mw[np.searchsorted(counts, hours * p / 100)] for p in _PERCENTILES}


def _firm(
    trials: SequentialMonteCarlo, found: dict[str, Floats], links: dict[int, dict[str, Any]], shift_mw: float
) -> Iterator[dict[str, Any]]:
    first = trials.first
    resources = [
        Resource(
            link["interconnector"],
            "interconnector",
            link["import_mw"],
            Variation(0, (index,)),
            link["derated_mw"] or 0,
        )
        for index, link in links.items()
    ]
    if len(resources) > 1:
        capacity_mw, guess_mw = (
            sum(getattr(one, size) for one in resources) for size in ("capacity_mw", "guess_mw")
        )
        resources.append(
            Resource("All interconnectors", "group", capacity_mw, Variation(0, tuple(links)), guess_mw)
        )
    if power_mw := float(first.stores.power_mw[first.home_storage].sum()):
        resources.append(
            Resource("All storage", "storage", power_mw, Variation(0, without_storage=True), power_mw / 2)
        )
    if wind_mw := first.wind_capacity_mw:
        resources.append(Resource("All wind", "wind", wind_mw, Variation(0, without_wind=True), wind_mw / 8))
    firm = firm_capacities(trials, shift_mw, found["risk"][:, :, 0, 1], resources)
    for resource, (firm_mw, error_mw) in zip(resources, firm, strict=True):
        yield {
            "resource": resource.name,
            "kind": resource.kind,
            "capacity_mw": resource.capacity_mw,
            "firm_mw": firm_mw,
            "standard_error_mw": error_mw,
            "firm_share": None if firm_mw is None else firm_mw / resource.capacity_mw,
        }


def _ranges(factors: pl.DataFrame) -> pl.DataFrame:
    """Each link's lowest and highest factor in each year, over the scenarios and sensitivities."""
    ranked = factors.drop_nulls("derating_factor").sort("derating_factor", maintain_order=True)
    ends = [
        pick(pl.col(column)).alias(f"{end}_{column.removeprefix('derating_')}")
        for end, pick in (("lowest", pl.Expr.first), ("highest", pl.Expr.last))
        for column in ("derating_factor", "scenario", "sensitivity")
    ]
    keys = "year", "interconnector", "market"
    return ranked.group_by(keys).agg(ends).sort(keys)
