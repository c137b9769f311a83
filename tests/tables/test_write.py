import csv
from datetime import UTC, datetime

import polars as pl
import pytest

from boundary_model.faults import Findings, InputError
from boundary_model.tables import Column, Schema, read_series, read_table, write_table


def test_formulas_are_inert_and_read_back(tmp_path):
    names = ["=1+1", "+a", "-a", "@a", "'=a", "'t Zand", "<b>x</b>"]
    write_table(pl.DataFrame({"unit": names, "mw": [-1.5] * 7}), tmp_path / "a.csv")
    header, *rows = csv.reader((tmp_path / "a.csv").read_text().splitlines())
    assert header == ["unit", "mw"]
    assert rows == [[name, "-1.5"] for name in ("'=1+1", "'+a", "'-a", "'@a", "''=a", "'t Zand", "<b>x</b>")]
    schema = Schema((Column("unit", "text", ""), Column("mw", "number", "")))
    assert read_table(tmp_path / "a.csv", schema, Findings())["unit"].to_list() == names


def test_times_are_utc_and_headers_are_inert(tmp_path):
    frame = pl.DataFrame({"time": [datetime(2023, 7, 1, tzinfo=UTC)], "=a": [0.1]})
    write_table(frame.with_columns(pl.col("time").dt.convert_time_zone("Europe/London")), tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_bytes() == b"time,'=a\n2023-07-01T00:00:00Z,0.1\n"
    assert read_series(tmp_path / "a.csv", Findings()).equals(frame)


def test_accents_get_the_mark_that_excel_needs(tmp_path):
    frame = pl.DataFrame({"unit": ["Môr"]})
    write_table(frame, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_bytes() == "unit\nMôr\n".encode("utf-8-sig")
    assert pl.read_csv(tmp_path / "a.csv").equals(frame)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    frame, path = pl.DataFrame({"a": [1]}), tmp_path / "new" / "a.csv"
    write_table(frame, path)
    with pytest.raises(pl.exceptions.PolarsError):
        write_table(pl.DataFrame({"a": [[1]]}), path)
    assert (list(path.parent.iterdir()), path.read_text()) == ([path], "a\n1\n")
    with pytest.raises(InputError, match="cannot be written"):
        write_table(frame, path / "b.parquet")
