"""Where to look next. Wind would send 2,000 MW over B4 and B6 in turn, and each MW held back costs 131.5."""

import numpy as np
import pytest

import boundary_model
from boundary_model.analyses.reinforce.nesting import corridors
from boundary_model.network.boundaries import Boundaries
from tests.support.option_studies import option, uplift
from tests.support.pages import page_text
from tests.support.studies import demand, limit, plant, write_case, write_study

FIGURES = ("remaining_cost", "saving_500_mw", "saving_1000_mw", "saving_2000_mw")


def study(folder, b4=600, b6=800, b8=9000):
    """The one option is free, and adds 100 MW to B4 from 2031. B6's profile halves its rating."""
    return write_study(
        folder,
        years=[2030, 2031],
        profiles={"half": [0.5], "wind": [1]},
        zones=[{"zone": zone} for zone in ("north", "middle", "border", "south")],
        boundaries=[
            {"boundary": "B4", "zones": "north"},
            {"boundary": "B6", "zones": "north|middle"},
            {"boundary": "B8", "zones": "north|middle|border"},
        ],
        plants=[plant("hill", "north", "wind", 2000, profile="wind"), plant("river", "south", "gas", 4000)],
        demand=demand(north=0, middle=0, border=0, south=3000),
        limits=[limit(b4, "B4"), limit(2 * b6, thermal_profile="half"), limit(b8, "B8")],
        options=[option("line", 0, 2031)],
        option_uplifts=[uplift("line", "B4", 100)],
    )


def look(folder, settings=None, **more):
    return boundary_model.reinforce(
        folder, workers=1, settings={"look_next": True, **(settings or {})}, **more
    )


def in_mw(results, year):
    rows = results.needs.filter(year=year).select("boundaries", *FIGURES).rows()
    return {name: [round(figure / 131.5, 6) for figure in figures] for name, *figures in rows}


def test_a_run_is_worth_more_than_its_parts_and_the_best_path_is_built_first(tmp_path):
    results = look(study(tmp_path / "study", b8=1700), out=tmp_path / "out")
    assert in_mw(results, 2030) == {
        "B4": [1400, 200, 200, 200],
        "B6": [0, 0, 0, 0],
        "B8": [0, 0, 0, 0],
        "B4|B6": [1400, 500, 1000, 1100],
        "B6|B8": [0, 0, 0, 0],
        "B4|B6|B8": [1400, 500, 1000, 1400],
    }
    assert in_mw(results, 2031)["B4"] == [1300, 100, 100, 100]
    text = page_text(tmp_path / "out")
    assert (
        "Where to look next" in text
        and "B4 + B6 + B8" in text
        and "B6 + B8" not in text.replace("B4 + B6", "")
    )


def test_it_is_off_unless_asked_for_and_what_cannot_bind_is_not_solved(tmp_path):
    folder = study(tmp_path / "study", b4=3000, b6=3000)
    plain = boundary_model.reinforce(folder, workers=1, out=tmp_path / "plain")
    assert "needs" not in plain.tables and "Where to look next" not in page_text(tmp_path / "plain")
    results = look(folder, out=tmp_path / "out")
    assert results.manifest["effort"] == plain.manifest["effort"]
    assert not results.needs.select(FIGURES).to_numpy().any()
    assert "No boundary has any constraint cost left" in page_text(tmp_path / "out")


def test_cases_count_as_their_mean_and_are_scaled_to_a_year(tmp_path):
    write_case(study(tmp_path) / "case_collections/calm", {"half": [0.5], "wind": [0.35]})
    results = look(tmp_path, {"scale_to_year": True}, cases=["sample", "calm"])
    # The calm case is 100 MW over on B4 alone.
    assert in_mw(results, 2030)["B4|B6"] == pytest.approx(
        8760 * (np.array([1400, 500, 1000, 1400]) + 100) / 2
    )


def test_runs_branch_skip_a_blank_limit_and_keep_to_exports_or_imports():
    sensitivity = np.array(
        [[1, 0, 0, 0], [0, 1, 0, 0], [1, 1, 0, 0], [1, 1, 1, 0], [-1, 0, 0, 0], [1, 1, 1, 0]]
    )
    rating_mw = np.tile([100, np.inf, np.inf, 0], (6, 1))
    rating_mw[2, 0] = np.inf
    unused = np.zeros(0)
    found = corridors(Boundaries((), (), sensitivity, unused, rating_mw, unused, unused))
    assert found == [(0,), (1,), (3,), (4,), (5,), (0, 3), (1, 3), (3, 5), (0, 3, 5), (1, 3, 5)]
