import pickle

import polars as pl
import pytest

import boundary_model
from boundary_model import InputError, Results, RunResults
from boundary_model.results import ResultWriter
from boundary_model.results.schema import HourlyTable, ResultTable, SchemaError, integer, number, text
from boundary_model.results.writer import parquet_bytes
from tests.support.studies import EXAMPLES


class LineResults(Results):
    command = "lines"

    flows = ResultTable(
        "One row for each line.",
        text("line", "The line."),
        number("ptdf_{zone}", "Its share of the zone's export."),
        number("limit_mw", "Its limit.", "MW", optional=True),
        integer("hours", "The hours in which it binds.", "hours"),
    )
    hourly_flows = HourlyTable("Each line.", text("line", "The line."), number("flow_mw", "Its flow.", "MW"))


def test_the_writer_stores_tables_in_their_schemas_order_and_types():
    with ResultWriter(None, LineResults) as writer:
        writer.add_table(
            "flows", pl.DataFrame({"hours": [2], "ptdf_b": [1], "ptdf_^.*$": [0.5], "line": [None]})
        )
        writer.add_hourly("flows", parquet_bytes(pl.DataFrame({"flow_mw": [3], "line": ["a"]})))
        results = writer.publish({})
    expected = {"line": pl.String, "ptdf_b": pl.Float64, "ptdf_^.*$": pl.Float64, "hours": pl.Int64}
    assert results.flows.schema == pl.Schema(expected)
    assert results.flows.rows() == [(None, 1.0, 0.5, 2)]
    assert results.hourly_flows.collect().schema == pl.Schema({"line": pl.String, "flow_mw": pl.Float64})


@pytest.mark.parametrize(
    ("name", "columns", "cause"),
    [
        ("flows", {"line": ["a"]}, "lacks hours"),
        ("flows", {"line": ["a"], "hours": [1], "cost": [1.0]}, "no column 'cost'"),
        ("flows", {"line": ["a"], "hours": [1.5]}, "is Float64, not Int64"),
        ("flows", {"line": [1], "hours": [1]}, "is Int64, not String"),
        ("costs", {"line": ["a"]}, "declares no ResultTable 'costs'"),
    ],
)
def test_the_writer_refuses_what_no_schema_declares(name, columns, cause):
    with pytest.raises(SchemaError, match=cause), ResultWriter(None, LineResults) as writer:
        writer.add_table(name, pl.DataFrame(columns))


def test_a_table_is_built_from_named_cells_or_from_none():
    assert LineResults.flows.frame([{"hours": 1, "limit_mw": 5}]).rows() == [(None, 5.0, 1)]
    assert LineResults.flows.frame([]).schema == pl.Schema({"line": pl.String, "hours": pl.Int64})


def test_results_open_as_their_own_class_and_no_other(awkward_run):
    assert type(boundary_model.open_results(awkward_run.folder)) is RunResults
    assert pickle.loads(pickle.dumps(awkward_run)).summary.equals(Results(awkward_run.folder).summary)
    assert "constraint_cost (money): Offers paid" in RunResults.summary.__doc__
    with pytest.raises(InputError, match="holds the results of `run`, not of `compare`"):
        boundary_model.CompareResults(awkward_run.folder)
    with pytest.raises(AttributeError, match="no table 'hourly_reservoirs'"):
        _ = awkward_run.hourly_reservoirs


def test_a_notebook_shows_the_tables_and_warnings_with_names_as_text():
    results = boundary_model.run(EXAMPLES / "shedding")
    results.manifest["study"] = "<script>"
    shown = results._repr_html_()
    assert "Results of run: &lt;script&gt;" in shown
    assert "<script" not in shown
    assert "One row for each run, boundary and direction." in shown
    assert "demand is shed" in shown
