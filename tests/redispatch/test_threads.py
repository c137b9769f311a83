import numpy as np

from boundary_model.market import clear_market
from boundary_model.redispatch import Redispatcher, redispatch, threads
from tests.support.random_studies import random_tables
from tests.support.studies import system_of, write_study


def test_two_threads_give_exactly_what_one_does(tmp_path, monkeypatch):
    tables = random_tables(7, hours=24 * 12)
    tables["settings"]["solver"] = "simplex"
    system = system_of(write_study(tmp_path, **tables))
    market = clear_market(system)
    copies = []
    copy = Redispatcher.with_own_solver
    monkeypatch.setattr(Redispatcher, "with_own_solver", lambda self: copies.append(self) or copy(self))

    monkeypatch.setattr(threads, "_has_spare_core", lambda: False)
    alone = redispatch(system, market)
    assert not copies
    monkeypatch.setattr(threads, "_has_spare_core", lambda: True)
    together = redispatch(system, market)
    assert len(copies) == 2
    assert np.array_equal(alone.schedule.unit_mw, together.schedule.unit_mw)
    assert np.array_equal(alone.shadow_price, together.shadow_price)
