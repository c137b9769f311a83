"""The result tables of `domain`."""

from collections.abc import Mapping
from datetime import datetime

import numpy as np
import polars as pl

from boundary_model.analyses.common.flow_based.slices import slice_corners
from boundary_model.analyses.domain.extremes import ExtremeFinder, Extremes
from boundary_model.analyses.domain.outputs import DomainResults
from boundary_model.network.domain import Domain
from boundary_model.runner import Progress
from boundary_model.system import Floats
from boundary_model.tables.times import UTC_TIME

Tables = dict[str, pl.DataFrame]
# The given net positions of each period, by zone. The key None stands for every period.
Positions = Mapping[datetime | None, Floats]
# Names, with any suffix that a backup adds after a space.
_BORDER = r"(?i)^border_cnec_([^\s-]+)-(\S+)"


def domain_tables(
    domain: Domain, positions: Positions, slice_zones: list[int], progress: Progress | None
) -> Tables:
    """Every table, for every period of a domain that has its margins."""
    finder = ExtremeFinder(domain.topology)
    periods = domain.periods()
    pieces: dict[str, list[pl.DataFrame]] = {}
    for done, (time, rows) in enumerate(periods.items()):
        if progress:
            progress("Periods", done, len(periods))
        point_mw = positions.get(time, positions.get(None))
        for name, frame in _period(domain.rows(rows), finder, point_mw, slice_zones).items():
            pieces.setdefault(name, []).append(frame.with_columns(time=pl.lit(time, UTC_TIME)))
    tables = {name: pl.concat(frames) for name, frames in pieces.items()}
    cnecs = tables["cnecs"]
    borders = cnecs.filter(kind="border").with_columns(
        pl.coalesce("from_zone", pl.col("name").str.extract(_BORDER, 1)),
        pl.coalesce("to_zone", pl.col("name").str.extract(_BORDER, 2)),
    )
    tables["border_flows"] = borders.select(*DomainResults.border_flows.columns)
    reduced = cnecs.filter((pl.col("iva_mw") != 0) | (pl.col("cva_mw") != 0))
    tables["validation_reductions"] = reduced.select(*DomainResults.validation_reductions.columns)
    return tables


def _figures(**columns: Floats) -> list[pl.Series]:
    """Columns of rounded figures, which are null where there is no finite answer."""
    return [
        pl.Series(name, np.where(np.isfinite(values), values.round(6) + 0.0, np.nan), nan_to_null=True)
        for name, values in columns.items()
    ]


def _status(*answers: Floats) -> pl.Series:
    """The column `status`: whether any of a row's `answers` shows the domain to be empty or unbounded."""
    faults = [np.isnan(answers).any(axis=0), np.isinf(answers).any(axis=0)]
    return pl.Series("status", np.select(faults, ["empty", "unbounded"], "ok").tolist(), pl.String)


def _period(domain: Domain, finder: ExtremeFinder, point_mw: Floats | None, slice_zones: list[int]) -> Tables:
    """One period's rows of each table. `point_mw` are its given net positions, if any."""
    elements = domain.elements
    topology = domain.topology
    ram_mw = elements["ram_mw"].to_numpy()
    f0_mw = elements["f0_mw"].fill_null(0).to_numpy()
    limits_trade = elements["limits_trade"].to_numpy()
    found = finder.find(domain.ptdf, ram_mw, limits_trade)
    # The balances imply the rows that state them, but a reader of the file alone needs those rows.
    needed = pl.Series(found.non_redundant) | (elements["kind"] == "equality")
    least_flow_mw, most_flow_mw = found.flow_mw + f0_mw
    least, most = found.position_mw
    shortcut_least, shortcut_most = found.shortcut_mw
    given_mw = np.full(len(least), np.nan) if point_mw is None else point_mw
    ranges = pl.DataFrame({"zone": topology.names, "virtual": topology.virtual}).with_columns(
        *_figures(min_mw=least, max_mw=most, shortcut_min_mw=shortcut_least, shortcut_max_mw=shortcut_most),
        *_figures(given_mw=given_mw),
        _status(least, most),
    )
    period = {
        "status": _status(*found.position_mw.reshape(-1, 1)).item(),
        "elements": elements.height,
        "non_redundant": None if found.is_empty else needed.sum(),
        "backup": ("none", "reference", "spanning")[elements["backup_from"].drop_nulls().n_unique()],
    }
    limits = domain.rows(np.flatnonzero(found.non_redundant))
    tables = {
        "periods": DomainResults.periods.frame([period]),
        "net_positions": ranges.filter(topology.real | topology.virtual),
        "cnecs": elements.with_columns(
            *_figures(min_flow_mw=least_flow_mw, max_flow_mw=most_flow_mw),
            non_redundant=needed.clear(len(needed)) if found.is_empty else needed,
        ),
        "exchanges": _exchanges(topology.names, finder.pairs, found),
        "slices": slice_corners(limits, slice_zones, np.nan_to_num(given_mw)),
    }
    if point_mw is not None:
        traded_mw = domain.ptdf @ point_mw
        overload_mw = np.maximum(traded_mw - ram_mw, 0) * limits_trade
        flows = _figures(flow_mw=traded_mw + f0_mw, margin_mw=ram_mw - traded_mw, overload_mw=overload_mw)
        tables["flows"] = elements.with_columns(flows).select(*DomainResults.flows.columns)
    if elements["shadow_price"].is_not_null().any():
        tables["price_differences"] = _price_differences(domain)
    return tables


def _exchanges(names: list[str], pairs: list[tuple[int, int]], found: Extremes) -> pl.DataFrame:
    """The maximum bilateral exchanges, each pair of zones there and then back."""
    ends = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    with_hvdc, without = (each.ravel() for each in found.exchange_mw.swapaxes(0, 1))
    zone = pl.Series(names)
    zones = pl.DataFrame({"from_zone": zone[ends.ravel()], "to_zone": zone[ends[:, ::-1].ravel()]})
    return zones.with_columns(*_figures(max_mw=with_hvdc, max_without_hvdc_mw=without), _status(with_hvdc))


def _price_differences(domain: Domain) -> pl.DataFrame:
    """Each zone's price less its area's first zone's: −Σ shadow price × (its PTDF − that zone's PTDF)."""
    level = -domain.elements["shadow_price"].fill_null(0).to_numpy() @ domain.ptdf
    firsts: dict[str | None, int] = {}
    rows = []
    for index, zone in sorted(enumerate(domain.topology.zones), key=lambda item: bool(item[1].virtual_of)):
        first = firsts.setdefault(zone.synchronous_area, index)
        zones = {"zone": zone.name, "reference_zone": domain.topology.names[first]}
        rows.append(zones | {"price_difference": level[index] - level[first]})
    return DomainResults.price_differences.frame(rows)


def filtered(tables: Tables, names: list[str], zones: list[str]) -> Tables:
    """The tables with only the rows asked for. The answers still rest on the whole domain."""
    wanted = [part.lower() for part in names]
    kept = {}
    for name, frame in tables.items():
        if names and "name" in frame.columns:
            texts = pl.col(
                [key for key in ("name", "cne", "contingency", "eic", "tso") if key in frame.columns]
            )
            frame = frame.filter(pl.any_horizontal(texts.str.to_lowercase().str.contains_any(wanted)))
        places = [pl.col(key) for key in ("zone", "from_zone", "to_zone") if key in frame.columns]
        if zones and places:
            # An element whose zones the file does not give may matter to any.
            unplaced = pl.all_horizontal(place.is_null() for place in places)
            frame = frame.filter(pl.any_horizontal(unplaced, *(place.is_in(zones) for place in places)))
        kept[name] = frame
    return kept
