"""Reading a table against its schema."""

from pathlib import Path

import polars as pl

from boundary_model.faults import Findings
from boundary_model.tables.options import ReadOptions
from boundary_model.tables.schema import Schema

DTYPES = {
    "text": pl.String,
    "number": pl.Float64,
    "integer": pl.Int64,
    "boolean": pl.Boolean,
    "date": pl.Date,
}


def read_table(
    path: Path, schema: Schema, findings: Findings, options: ReadOptions | None = None
) -> pl.DataFrame:
    raw = pl.read_parquet(path) if Path(path).suffix == ".parquet" else pl.read_csv(path, infer_schema=False)
    columns = []
    for column in schema.columns:
        cells = raw[column.name] if column.name in raw else pl.Series(column.name, [None] * raw.height)
        if column.kind == "boolean":
            cells = cells.cast(pl.String).str.to_lowercase() == "true"
        cells = cells.cast(DTYPES[column.kind])
        if column.required and cells.null_count():
            findings.fault(path, "a value is required", column=column.name)
        columns.append(cells if column.default is None else cells.fill_null(column.default))
    return pl.DataFrame([*columns, pl.Series("row", range(2, raw.height + 2), pl.Int64)])
