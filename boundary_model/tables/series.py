"""Reading profiles."""

from collections.abc import Iterable
from pathlib import Path

import polars as pl

from boundary_model.faults import Findings
from boundary_model.tables.options import ReadOptions


def read_series(
    path: Path, findings: Findings, options: ReadOptions | None = None, columns: Iterable[str] | None = None
) -> pl.DataFrame:
    raw = (
        pl.read_parquet(path) if Path(path).suffix == ".parquet" else pl.read_csv(path, try_parse_dates=True)
    )
    key = raw.columns[0]
    kind = pl.Datetime("us", "UTC") if key == "time" else pl.Int64
    return raw.select(pl.col(key).cast(kind), pl.exclude(key).cast(pl.Float64))
