"""The prices behind water values, from one market for all releases, against a full clearing for each."""

import numpy as np
import pytest

from boundary_model.market import clear_market
from boundary_model.market.clearing import _at_release, _prices_at_releases
from tests.support.random_studies import random_tables, with_parts, with_terms
from tests.support.studies import system_of, write_study


@pytest.mark.parametrize("solver", ["highs", "simplex", "sparse_simplex"])
@pytest.mark.parametrize("seed", range(760, 764))
def test_positive_prices_are_those_of_a_full_clearing(tmp_path, seed, solver):
    tables = with_terms(with_parts(random_tables(seed, hours=60), ["hydro", "abroad"], seed), seed)
    tables["hydro"][1]["zone"] = "paris"
    tables["settings"]["solver"] = solver
    system = system_of(write_study(tmp_path, **tables)).coupled
    releases_mw = np.array([[0.0, 10], [70, 90], [180, 200]])
    area = system.areas.of_zone[system.plants.zone[system.reservoirs.plant]]
    cleared = [clear_market(_at_release(system, each)).area_price[:, area] for each in releases_mw]
    assert _prices_at_releases(system, releases_mw) == pytest.approx(np.maximum(cleared, 0), abs=1e-6)
    assert np.ptp(np.maximum(cleared, 0), axis=0).max() > 1
