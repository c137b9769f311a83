import json

import numpy as np
import polars as pl
import pytest

import boundary_model as bm
from boundary_model.analyses.domain.extremes import ExtremeFinder
from boundary_model.faults import Findings
from boundary_model.importers.jao.domain import read_domain


def test_cwe_net_positions_are_the_extremes_of_rtes_vertices(flow_data):
    vertices = pl.read_csv(flow_data / "cwe/vertices_example.txt", separator="\t", infer_schema_length=None)
    hours = vertices.with_columns(NL=-pl.sum_horizontal("BE", "DE", "FR")).partition_by(
        "Date", "Period", as_dict=True
    )
    domain = read_domain(flow_data / "cwe/ptdf_example.csv", Findings())
    finder = ExtremeFinder(domain.topology)
    ram_mw = domain.elements["file_ram_mw"].to_numpy()
    periods = domain.periods()
    assert len(periods) == len(hours) == 504
    for time, rows in periods.items():
        found = finder.find(domain.ptdf[rows], ram_mw[rows], np.ones(len(rows), dtype=bool))
        corners = hours[f"{time:%Y-%m-%d}", time.hour + 1].select(domain.topology.names).to_numpy()
        for answer, values in ((found.position_mw, corners), (found.flow_mw, corners @ domain.ptdf[rows].T)):
            np.testing.assert_allclose(answer, [values.min(axis=0), values.max(axis=0)], rtol=0, atol=0.01)


def test_core_2024_keeps_its_rows_and_holds_the_market(flow_data, write):
    folder = flow_data / "core_2024-09-01T22"
    rows = json.loads((folder / "fb_domain_slice_2024-09-01T22_00_00.json").read_bytes())["constraints"]
    records = [{key: row[key] for key in ("cneName", "contName", "ram")} | row["ptdfs"] for row in rows]
    hubs = json.loads((folder / "net_positions_2024-09-02.json").read_bytes())["zones"]
    outcome = [{hub["key"]: hub["values"][0] for hub in hubs if hub["values"][0] is not None}]
    results = bm.domain(
        write("domain.json", json.dumps(records)), positions=write("np.json", json.dumps(outcome))
    )
    assert results.cnecs.filter(kind="branch")["non_redundant"].to_list() == [True] * 101
    assert results.cnecs.filter(kind="allocation")["non_redundant"].sum() == 2  # ALEGrO's are two pairs
    assert results.flows["overload_mw"].max() <= 0.05  # net positions are published to 0.1 MW
    belgium = results.net_positions.filter(zone="BE").select("min_mw", "max_mw").row(0)
    assert belgium == pytest.approx((-9009.2, 7285.9), abs=0.05)


def test_core_2022_lies_outside_one_row(flow_data, write):
    folder = flow_data / "core_2022-09-17T22"
    zones, values = zip(*pl.read_csv(folder / "mcp.csv").rows(), strict=True)
    outcome = write("np.csv", f"{','.join(zones)}\n{','.join(map(str, values))}\n")
    results = bm.domain(folder / "domain.csv", positions=outcome)
    assert results.flows["overload_mw"].max() == pytest.approx(78.8, abs=0.05)
    assert results.cnecs["non_redundant"].to_list()[-2:] == [False, False]


def test_the_nordic_sample_gives_its_ram_and_price_differences(flow_data):
    results = bm.domain(flow_data / "nordic/jao_fb_shadow_price_sample.json")
    assert results.cnecs["ram_difference_mw"].to_list() == [0] * 14
    assert results.cnecs["max_flow_mw"].to_list() == pytest.approx(
        results.cnecs["file_max_flow_mw"].to_list()
    )
    zones = "DK2 FI NO1 NO2 NO3 NO4 NO5 SE1 SE2 SE3 SE4"
    prices = [96.48, 41.14, 112.42, 112.94, 73.03, 26.89, 109.95, 32.88, 26.73, 64.78, 82.59]
    first = results.price_differences.filter(pl.col("time") == pl.min("time"), reference_zone="DK2")
    found = dict(first.select("zone", "price_difference").rows())
    assert [found[zone] + prices[0] for zone in zones.split()] == pytest.approx(prices, abs=0.011)
    assert results.periods["status"].to_list() == ["unbounded"] * 2


def test_the_core_download_layout(flow_data):
    domain = read_domain(flow_data / "core_csv_format/jao_final_computation_2rows.csv", Findings())
    assert domain.elements.select("name", "f0_mw", "file_non_redundant").row(0) == (
        "Achene - Lonny 380.19",
        -423.58346,
        True,
    )
    assert domain.ptdf.shape == (2, 24)
    assert domain.topology.real.sum() == 12
