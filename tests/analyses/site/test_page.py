"""The figures are those of the manual's worked case."""

import boundary_model
from tests.support.addition_studies import farm, write_sites
from tests.support.pages import page_text


def test_site_names_its_choice(tmp_path):
    results = boundary_model.site(write_sites(tmp_path, [farm("north", 1e4), farm("south", 2e4)]), workers=1)
    text = page_text(results.folder)
    assert "Connect farm in south" in text
    assert "farm north base £9,000 £23,670 £9,000 £23,670 £14,670" in text


def test_every_chart_is_a_figure(tmp_path):
    write_sites(tmp_path, [farm("north", 1e4), farm("south", 2e4)], years=[2030, 2031])
    results = boundary_model.site(tmp_path, scenarios="base", workers=1)
    costs, by_year = (results.figure(**row) for row in results.charts().rows(named=True))
    assert {trace.name: dict(zip(trace.y, trace.x, strict=True)) for trace in costs.data} == {
        "Capital": {"north": 9_000, "south": 18_000},
        "Added constraint cost": {"north": 23_670, "south": 0},
    }
    assert {trace.name: trace.y for trace in by_year.data} == {"north": (13_150, 13_150), "south": (0, 0)}
