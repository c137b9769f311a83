"""The result tables of `domain`."""

from collections.abc import Callable, Mapping
from datetime import datetime

import numpy as np
import polars as pl

from boundary_model.analyses.common.flow_based.slices import cut
from boundary_model.analyses.domain.extremes import Extremes, Questions
from boundary_model.network.domain import Domain
from boundary_model.system import Floats
from boundary_model.tables.times import UTC_TIME

Tables = dict[str, pl.DataFrame]
_IDENTITY = ("time", "name", "contingency", "direction")
# Names, with any suffix that a backup adds after a space.
_BORDER = r"(?i)^border_cnec_([^\s-]+)-(\S+)"


def domain_tables(
    domain: Domain,
    positions: Mapping[datetime | None, Floats],
    slice_zones: list[int],
    progress: Callable[[str, int, int], None],
) -> Tables:
    """`positions` holds the given net positions of each period. The key None stands for all."""
    questions, periods = Questions(domain.topology), domain.periods()
    pieces: dict[str, list[pl.DataFrame]] = {}
    for done, (time, rows) in enumerate(periods.items()):
        progress("Periods", done, len(periods))
        point_mw = positions.get(time, positions.get(None))
        for name, frame in _period(domain.rows(rows), questions, point_mw, slice_zones).items():
            stamped = frame.with_columns(time=pl.lit(time, UTC_TIME)).select("time", pl.exclude("time"))
            pieces.setdefault(name, []).append(stamped)
    tables = {name: pl.concat(frames) for name, frames in pieces.items()}
    cnecs = tables["cnecs"]
    tables["border_flows"] = cnecs.filter(kind="border").select(
        "time",
        "name",
        pl.coalesce("from_zone", pl.col("name").str.extract(_BORDER, 1)).alias("from_zone"),
        pl.coalesce("to_zone", pl.col("name").str.extract(_BORDER, 2)).alias("to_zone"),
        "min_flow_mw",
        "max_flow_mw",
    )
    tables["validation_reductions"] = cnecs.filter((pl.col("iva_mw") != 0) | (pl.col("cva_mw") != 0)).select(
        *_IDENTITY, "tso", "iva_mw", "cva_mw", "ram_mw", "non_redundant", "justification"
    )
    return tables


def _figures(**columns: Floats) -> list[pl.Series]:
    """Where there is no finite answer there is no number."""
    return [
        pl.Series(name, np.where(np.isfinite(values), values.round(6) + 0.0, np.nan), nan_to_null=True)
        for name, values in columns.items()
    ]


def _status(*answers: Floats) -> pl.Series:
    empty, unbounded = np.isnan(answers).any(axis=0), np.isinf(answers).any(axis=0)
    return pl.Series(
        "status", np.select([empty, unbounded], ["empty", "unbounded"], "ok").tolist(), pl.String
    )


def _period(domain: Domain, questions: Questions, point_mw: Floats | None, slice_zones: list[int]) -> Tables:
    elements, topology = domain.elements, domain.topology
    ram_mw, f0_mw = elements["ram_mw"].to_numpy(), elements["f0_mw"].fill_null(0).to_numpy()
    limits_trade = elements["limits_trade"].to_numpy()
    found = questions.answer(domain.ptdf, ram_mw, limits_trade)
    # The balances imply the rows that state them, but a reader of the file alone needs those rows.
    needed = pl.Series(found.non_redundant) | (elements["kind"] == "equality")
    cnecs = elements.with_columns(
        *_figures(min_flow_mw=found.flow_mw[0] + f0_mw, max_flow_mw=found.flow_mw[1] + f0_mw),
        non_redundant=needed.clear(len(needed)) if found.is_empty else needed,
    )
    first = (*_IDENTITY, "kind", "ram_mw", "non_redundant", "significant", "min_flow_mw", "max_flow_mw")
    (least, most), (shortcut_least, shortcut_most) = found.position_mw, found.shortcut_mw
    ranges = _figures(
        min_mw=least, max_mw=most, shortcut_min_mw=shortcut_least, shortcut_max_mw=shortcut_most
    )
    given = _figures(given_mw=np.full(len(least), np.nan) if point_mw is None else point_mw)
    zones = [pl.Series("zone", topology.names), *ranges, *given, pl.Series("virtual", topology.virtual)]
    names = elements["name"].filter(found.non_redundant).to_list()
    limiting = names, domain.ptdf[found.non_redundant], ram_mw[found.non_redundant]
    tables = {
        "periods": pl.DataFrame(
            {
                "status": _status(*found.position_mw.reshape(-1, 1)),
                "elements": elements.height,
                "non_redundant": pl.Series([None if found.is_empty else needed.sum()], dtype=pl.Int64),
                "backup": ("none", "reference", "spanning")[elements["backup_from"].drop_nulls().n_unique()],
            }
        ),
        "net_positions": pl.DataFrame([*zones, _status(least, most)]).filter(
            topology.real | topology.virtual
        ),
        "cnecs": cnecs.select(*first, pl.exclude(first)),
        "exchanges": _exchanges(topology.names, questions.pairs, found),
        "slices": cut(
            topology, slice_zones, *limiting, np.zeros(len(least)) if point_mw is None else point_mw
        ),
    }
    if point_mw is not None:
        traded_mw = domain.ptdf @ point_mw
        tables["flows"] = elements.select(*_IDENTITY, "kind", "from_zone", "to_zone", "row").with_columns(
            _figures(
                flow_mw=traded_mw + f0_mw,
                margin_mw=ram_mw - traded_mw,
                overload_mw=np.maximum(traded_mw - ram_mw, 0) * limits_trade,
            )
        )
    if elements["shadow_price"].is_not_null().any():
        tables["price_differences"] = _price_differences(domain)
    return tables


def _exchanges(names: list[str], pairs: list[tuple[int, int]], found: Extremes) -> pl.DataFrame:
    ends = [(names[one], names[other]) for pair in pairs for one, other in (pair, pair[::-1])]
    with_hvdc, without = found.exchange_mw[:, 0].ravel(), found.exchange_mw[:, 1].ravel()
    return pl.DataFrame(ends, {"from_zone": pl.String, "to_zone": pl.String}, orient="row").with_columns(
        *_figures(max_mw=with_hvdc, max_without_hvdc_mw=without), _status(with_hvdc)
    )


def _price_differences(domain: Domain) -> pl.DataFrame:
    """Price − that of the area's first zone = −Σ shadow price × (PTDF − that zone's PTDF)."""
    level = -domain.elements["shadow_price"].fill_null(0).to_numpy() @ domain.ptdf
    firsts: dict[str | None, int] = {}
    rows = []
    for index, zone in sorted(enumerate(domain.topology.zones), key=lambda item: bool(item[1].virtual_of)):
        first = firsts.setdefault(zone.synchronous_area, index)
        rows.append((zone.name, domain.topology.names[first], float(level[index] - level[first])))
    return pl.DataFrame(rows, ["zone", "reference_zone", "price_difference"], orient="row")


def filtered(tables: Tables, names: list[str], zones: list[str]) -> Tables:
    """Only the rows asked for. The answers still rest on the whole domain."""
    kept = {}
    for name, frame in tables.items():
        if names and "name" in frame.columns:
            texts = (
                pl.col(key) for key in ("name", "cne", "contingency", "eic", "tso") if key in frame.columns
            )
            wanted = [part.lower() for part in names]
            frame = frame.filter(
                pl.any_horizontal(text.str.to_lowercase().str.contains_any(wanted) for text in texts)
            )
        places = [pl.col(key) for key in ("zone", "from_zone", "to_zone") if key in frame.columns]
        if zones and places:
            # An element whose zones the file does not give may matter to any.
            unplaced = pl.all_horizontal(place.is_null() for place in places)
            frame = frame.filter(pl.any_horizontal(unplaced, *(place.is_in(zones) for place in places)))
        kept[name] = frame
    return kept
