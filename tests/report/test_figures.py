import pytest

import boundary_model
from boundary_model import InputError, Results, charts
from boundary_model.report import figures, plots
from boundary_model.report.blocks import Figure, Page, Section
from tests.support.pages import SCENARIO
from tests.support.studies import EXAMPLES

RUN = {"scenario": "base", "year": 2030}


def test_every_chart_that_is_listed_can_be_drawn(awkward_run):
    for results, chosen in ((awkward_run, RUN), (boundary_model.compare(awkward_run, awkward_run), {})):
        listed = results.charts(**chosen).rows(named=True)
        assert listed
        for row in listed:
            assert results.figure(**row).data


def test_a_figure_is_that_of_the_view_that_is_chosen(awkward_run):
    assert awkward_run.figure("cost by boundary", **RUN) == charts.cost_by_boundary(awkward_run, **RUN)
    tight = Results(awkward_run.folder).figure("Cost by boundary", scenario=SCENARIO, year=2030)
    assert tight.data[0].x == pytest.approx([400 * 168 * 131.5 / 1e6], rel=1e-4)
    assert awkward_run.charts().filter(title="Cost by boundary").height == 4


@pytest.mark.parametrize(
    ("title", "chosen", "cause"),
    [
        (0, RUN, "unknown chart '0'.*`charts\\(\\)` lists them"),
        ("Cost by boundry", RUN, "the nearest is 'Cost by boundary'"),
        ("Cost by boundary", {"scenario": "base"}, "is drawn for each year; choose: 2030, 2031"),
        ("Cost by boundary", {"scenario": "bsae"}, "unknown scenario 'bsae'; the nearest is 'base'"),
        ("Cost by boundary", RUN | {"zone": "north"}, "no choice of 'zone'; its choices are: scenario, year"),
    ],
)
def test_a_wrong_or_missing_choice_is_explained(awkward_run, title, chosen, cause):
    with pytest.raises(InputError, match=cause):
        awkward_run.figure(title, **chosen)


def test_the_only_run_may_be_named_but_not_misnamed():
    results = boundary_model.run(EXAMPLES / "one_boundary")
    assert results.figure("Cost by boundary", **RUN) == results.figure("Cost by boundary")
    with pytest.raises(InputError, match="unknown year '2031'"):
        results.figure("Cost by boundary", year=2031)


def test_charts_that_share_a_title_are_numbered(awkward_run, monkeypatch):
    first, second = (Figure("Cost", plots.bars(["a"], {"Cost": [cost]}, "£")) for cost in (1, 2))
    monkeypatch.setattr(figures, "page_of", lambda results: Page("", "", [first, Section("", [second])]))
    assert awkward_run.charts()["title"].to_list() == ["Cost", "Cost (2)"]
    assert awkward_run.figure("Cost (2)").data[0].x == (2,)
