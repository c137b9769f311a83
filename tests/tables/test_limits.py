"""Small files that stand for huge tables. Each is read in a process whose memory is capped."""

import gzip
import io
import subprocess
import sys
import zipfile

import polars as pl
import pytest
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from boundary_model.faults import Findings
from boundary_model.tables import Column, Schema, read_table
from boundary_model.tables.parquet_footer import read_footer

PLANTS = Schema((Column("plant", "text", "", required=True), Column("share", "number", "", "fraction")))
HEADER = b"plant,share\n"
MEGABYTE = "x" * 1_000_000
END = "</sheetData>"
UNPACKED = "larger than the limit of 500 MB once unpacked"

READ_IN_4_GB = """
import os, resource, sys
os.environ["POLARS_MAX_THREADS"] = "2"  # each thread reserves address space, which the cap counts
resource.setrlimit(resource.RLIMIT_AS, (4_096_000_000, 4_096_000_000))
from boundary_model.faults import Findings
from boundary_model.tables import Column, Schema, read_table
findings = Findings()
schema = Schema((Column("plant", "text", ""), Column("share", "number", "")))
table = read_table(sys.argv[1], schema, findings)
print(*findings.faults, f"{table.height} rows", sep="\\n")
"""


def packed(path, *parts):
    """A gzip file of parts, each with how often it repeats. Joined gzip files are one gzip file."""
    path.write_bytes(b"".join(gzip.compress(part, 1) * times for part, times in parts))


def dictionary_text(path):
    pl.DataFrame({"plant": pl.Series([MEGABYTE], dtype=pl.Categorical).gather([0] * 4000)}).write_parquet(
        path
    )


def dictionary_text_of_no_stated_type(path):
    parquet = pytest.importorskip("pyarrow.parquet")
    arrow = pytest.importorskip("pyarrow")
    column = arrow.DictionaryArray.from_arrays([0] * 4000, [MEGABYTE])
    parquet.write_table(arrow.table({"plant": column}), path, store_schema=False, write_statistics=False)


def text_with_shared_prefixes(path):
    parquet = pytest.importorskip("pyarrow.parquet")
    arrow = pytest.importorskip("pyarrow")
    table = arrow.table({"plant": arrow.chunked_array([arrow.array([MEGABYTE] * 10)] * 60)})
    parquet.write_table(table, path, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY")


def compressed_text(path):
    texts = pl.LazyFrame({"number": range(520)}).select(plant=pl.format("{}{}", "number", pl.lit(MEGABYTE)))
    texts.sink_parquet(path, row_group_size=20, statistics=False, compression_level=1)


def null_rows(path):
    pl.select(plant=pl.repeat(None, 5_000_001, dtype=pl.Boolean)).write_parquet(path)


def null_cells(path):
    nulls = pl.repeat(None, 1_000_000, dtype=pl.Boolean, eager=True)
    pl.DataFrame({f"c{number}": nulls for number in range(101)}).write_parquet(path)


def lists(path):
    pl.DataFrame({"plant": [[1, 2]]}).write_parquet(path)


def quoted_cells(path):
    packed(path, (HEADER, 1), ((b'"a"' + b"," * 8999 + b"\n") * 1000, 40))


def plain_cells(path):
    packed(path, (HEADER, 1), ((b"a" + b"," * 8999 + b"\n") * 1000, 40))


def one_record_over_many_lines(path):
    packed(path, (HEADER, 1), ((b'"a\nb"' + b"," * 999) * 1000, 200))


def one_long_quoted_cell(path):
    path.write_bytes(HEADER + b'"' + b"a" * 200_000 + b'",1\n')


def compressed_bytes(path):
    packed(path, (HEADER, 1), (b"a" * 10_000_000, 400))


def json_records(path):
    packed(path, (b'[{"plant":"a"}', 1), (b",{}" * 1_000_000, 50), (b"]", 1))


def json_values(path):
    packed(path, (b'{"data":[12', 1), (b",12" * 1_000_000, 70), (b"]}", 1))


def json_records_with_no_field_in_common(path):
    path.write_text("[" + ",".join(f'{{"c{number}":1}}' for number in range(9000)) + "]")


def workbook(path, old, new, other_sheets=0):
    """A table of one plant, and any sheets of notes. Their XML is then edited, which is quicker."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["plant", "hill"])
        sheet.write_column("B1", ["share", 0.5])
        for _ in range(other_sheets):
            book.add_worksheet().write("A1", 77)
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            xml = source.read(name).decode().replace("<t>hill<", f"<t>{MEGABYTE}<")
            target.writestr(name, xml.replace(old, new))


def rows_of_x(places):
    cell = '<row r="{1}"><c r="{0}{1}" t="inlineStr"><is><t>x</t></is></c></row>'
    return "".join(cell.format(*place) for place in places) + END


def stray_cell(path):
    workbook(path, END, rows_of_x([("AZ", 1048576)]))


def last_cell_of_all(path):
    workbook(path, END, rows_of_x([("XFD", 1048576)]))


def stray_cells_on_other_sheets(path):
    note = "<v>77</v></c></row>"
    workbook(path, note + END, note + rows_of_x([("CA", 1048576)]), other_sheets=5)


def diagonal(path):
    workbook(path, END, rows_of_x((xl_col_to_name(step), step + 1) for step in range(2, 9000)))


def shared_string(path):
    hills = (f'<row r="{row}"><c r="A{row}" t="s"><v>1</v></c></row>' for row in range(3, 4001))
    workbook(path, END, "".join(hills) + END)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to a cap on its memory")
@pytest.mark.parametrize(
    ("write", "expected"),
    [
        (dictionary_text, UNPACKED),  # 4,000 × 1 MB
        (dictionary_text_of_no_stated_type, UNPACKED),
        (text_with_shared_prefixes, UNPACKED),  # 600 × 1 MB
        (compressed_text, UNPACKED),  # 520 × 1 MB
        (null_rows, "5,000,001 rows is over the limit of 5,000,000"),
        (null_cells, "101,000,000 cells is over the limit of 100,000,000"),
        (lists, "column plant: cells of type List(Int64) cannot be read"),
        (quoted_cells, "100,008,000 cells or more is over the limit of 100,000,000"),  # 11,112 × 9,000
        (plain_cells, "100,008,000 cells or more is over the limit of 100,000,000"),
        (one_record_over_many_lines, "columns is over the limit of 10,000"),
        (one_long_quoted_cell, "limit of 131,072 characters"),
        (compressed_bytes, UNPACKED),
        (json_records, "50,000,002 JSON records and lists is over the limit of 5,000,000"),
        (json_values, "70,000,000 JSON values is over the limit of 30,000,000"),
        (json_records_with_no_field_in_common, "81,000,000 cells is over the limit of 30,000,000"),
        (stray_cell, "row 1048576, column number 52: 'x' in cell AZ1048576 is under no header"),
        (last_cell_of_all, "'x' in cell XFD1048576 is under no header"),
        (stray_cells_on_other_sheets, "1 rows"),
        (diagonal, "81,000,000 cells is over the limit of 20,000,000"),
        (shared_string, UNPACKED),  # 3,999 × 1 MB
    ],
)
def test_a_limit_holds_before_memory_is_spent(tmp_path, write, expected):
    path = tmp_path / "plants"
    write(path)
    done = subprocess.run([sys.executable, "-c", READ_IN_4_GB, path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert expected in done.stdout.splitlines()[0]


def test_a_sheet_of_far_flung_cells_keeps_its_values_and_rows(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "plants.xlsx") as book:
        sheet = book.add_worksheet()
        for row, plant, share in [(5, "plant", "share"), (6, "Môr & co", 1 / 3), (90_000, "far", "=1/0")]:
            sheet.write(f"C{row}", plant)
            sheet.write(f"BA{row}", share, None, *["#DIV/0!"] * (plant == "far"))
        sheet.write("C7000", "hill")
        sheet.write("BA7000", 0.85, book.add_format({"num_format": "0%"}))
    findings = Findings()
    table = read_table(tmp_path / "plants.xlsx", PLANTS, findings)
    assert table.rows() == [
        ("Môr & co", pytest.approx(1 / 3, 1e-15), 6),
        ("hill", 0.85, 7000),
        ("far", None, 90_000),
    ]
    assert [(fault.row, fault.column) for fault in findings.faults] == [(90_000, "share")]


@pytest.mark.parametrize("name", ["a", '"a"'])
def test_a_table_is_the_same_when_split_a_few_columns_at_a_time(tmp_path, monkeypatch, name):
    monkeypatch.setattr("boundary_model.tables.grid._CELLS_AT_ONCE", 8)
    (tmp_path / "plants.csv").write_text(f"plant,,,,share\n{name},,,, 0.5\nb\nc,,,,1\n")
    findings = Findings()
    table = read_table(tmp_path / "plants.csv", PLANTS, findings)
    assert table.rows() == [("a", 0.5, 2), ("b", None, 3), ("c", 1, 4)]
    assert not findings.faults


def test_the_footer_gives_the_size_that_arrow_finds(tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    frame = pl.DataFrame({f"c{number}": range(1000) for number in range(20)}).with_columns(
        flag=True, name=pl.lit("a")
    )
    frame.write_parquet(tmp_path / "t.parquet", row_group_size=50)
    footer = parquet.read_metadata(tmp_path / "t.parquet").to_dict()
    chunks = [chunk for group in footer["row_groups"] for chunk in group["columns"]]
    expected = sum(chunk["total_uncompressed_size"] for chunk in chunks)
    assert read_footer((tmp_path / "t.parquet").read_bytes()).unpacked_bytes == expected
