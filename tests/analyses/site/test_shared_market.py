"""Zones share a market and skip the tables of `run`, and yet give its figures."""

import pytest

import boundary_model
from boundary_model.analyses.common.additions import run_figures
from tests.support.addition_studies import farm, write_sites
from tests.support.studies import TWO_ZONES, plant, write_study

PROFILES = {"gusts": [1, 0.2, 0.9, 0.5]}
STORE = {"storage": "cell", "zone": "north", "power_mw": 50, "energy_mwh": 100, "efficiency": 0.8}


@pytest.mark.parametrize(
    ("own", "settings", "markets"),
    [({}, {}, 2), ({}, {"market_boundaries": ["B6"]}, 3), ({"capacity_mw": 2000, "must_run": 1}, {}, 3)],
    ids=["one price", "zonal", "spill"],
)
def test_each_zone_has_the_figures_of_run(tmp_path, monkeypatch, own, settings, markets):
    cleared = []
    clear = run_figures.clear_market
    monkeypatch.setattr(run_figures, "clear_market", lambda system: cleared.append(1) or clear(system))
    rows = [farm(zone, 0, profile="gusts", **own) for zone in ("north", "south")]
    write_sites(tmp_path / "sites", rows, profiles=PROFILES, storage=[STORE])
    found = boundary_model.site(tmp_path / "sites", workers=1, scenarios="base", settings=settings).site_years
    assert len(cleared) == markets

    def totals(name, *added):
        plants = [*TWO_ZONES["plants"], *added]
        study = write_study(tmp_path / name, profiles=PROFILES, storage=[STORE], plants=plants)
        row = boundary_model.run(study, workers=1, settings=settings).summary.row(0, named=True)
        return row["constraint_cost"], sum(row[name] for name in run_figures.WELFARE)

    base = totals("base")
    for zone, *changes in found.select("zone", "constraint_cost", "welfare").rows():
        cost, welfare = totals(zone, plant("farm", zone, "wind", 100, profile="gusts") | own)
        assert changes == pytest.approx([cost - base[0], welfare - base[1]], abs=1e-4)
