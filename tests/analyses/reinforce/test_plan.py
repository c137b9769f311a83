"""The one plan. Each MW of relief saves 131.5 a year, and 2030, 2031 and 2032 count 1, 0.8 and 0.64."""

import pytest

from tests.support.option_studies import RIVER, SIMPLE, advice, option, reinforce, uplift, worked_case
from tests.support.pages import page_text
from tests.support.studies import add_scenarios, demand, limit, plant, write_rows, write_study

SMALL_START = {"spend_profile": "0.01|0.99"}


def with_other_limits(folder, limits):
    write_rows(folder / "tracks/boundaries/other.csv", [row | {"year": 2030} for row in limits])
    add_scenarios(folder, other={"extends": "base", "tracks": {"boundaries": "other"}})
    return folder


def rivals(folder, over_mw, spares=0):
    """For each zone, two rivals. Each cures the boundary that is over, by so much, in one scenario."""
    names = [(zone, side, f"{side} {zone}") for zone in over_mw for side in ("east", "west")]

    def limits(scenario, tight):
        return [
            limit(800 - over_mw[zone][scenario] if side == tight else 900, name) for zone, side, name in names
        ]

    options = [
        option(name, 20_000, 2030, excludes=f"west {zone}" * (side == "east"), **SMALL_START)
        for zone, side, name in names
    ]
    options += [option(f"spare {index}", 1e7, 2030) for index in range(spares)]
    write_study(
        folder,
        settings=SIMPLE,
        zones=[{"zone": zone} for zone in (*over_mw, "south")],
        plants=[*(plant(zone, zone, "wind", 800) for zone in over_mw), plant("river", "south", "gas", 4000)],
        demand=demand(south=3000),
        boundaries=[{"boundary": name, "zones": zone} for zone, _, name in names],
        limits=limits(0, "east"),
        options=options,
        option_uplifts=[uplift(name, name, 200) for _, _, name in names],
    )
    return with_other_limits(folder, limits(1, "west"))


def test_of_two_rivals_that_pass_their_tests_the_one_with_less_regret_proceeds(tmp_path):
    # Waiting loses 0.36 × (26,300 − 10,000) = 5,868 where 200 MW is over, and 3,501 where 150 MW is.
    # Starting the wrong one loses 200 more.
    results = reinforce(rivals(tmp_path, {"a": (200, 150)}))
    assert advice(results) == {"east a": "Proceed", "west a": "Delay"}
    assert results.recommendations["own_test"].to_list() == ["Proceed", "Proceed"]
    assert results.plan["regret"].to_list() == pytest.approx([0, 3_701])
    assert results.plan["worst_regret"].to_list() == pytest.approx([3_701, 3_701])
    assert results.plan["net_cost"].to_list() == pytest.approx([-29_340, -9_725 * 1.44 + 200])
    assert (
        results.warning_lines[-1] == "west a passes its own test, but waits: it cannot be built with east a."
    )
    assert "Worst regret £3,701 in other" in page_text(results.folder)


def test_neither_rival_proceeds_where_that_has_the_least_worst_regret(tmp_path):
    results = reinforce(rivals(tmp_path, {"a": (200, 200)}))
    assert advice(results) == {"east a": "Delay", "west a": "Delay"}
    assert results.plan["regret"].to_list() == pytest.approx([5_868, 5_868])


@pytest.mark.parametrize("spares", [0, 3])
def test_several_disputes_are_settled_together_in_a_short_list_and_a_long_one(tmp_path, spares):
    results = reinforce(rivals(tmp_path, {"a": (200, 150), "b": (150, 200), "c": (200, 100)}, spares))
    assert [name for name, word in advice(results).items() if word == "Proceed"] == [
        "east a",
        "east c",
        "west b",
    ]
    assert results.plan["regret"].to_list() == pytest.approx([3_701, 3_701 + 0.36 * 3_150 + 200])


def test_an_option_cannot_proceed_while_one_that_it_needs_in_the_same_year_waits(tmp_path):
    # In `other` nothing is over. Starting the line there loses 100, but the substation is final: 9,000.
    options = [
        option("line", 10_000, 2030, requires="substation", **SMALL_START),
        option("substation", 10_000, 2030),
    ]
    write_study(tmp_path, settings=SIMPLE, options=options, option_uplifts=[uplift("line", "B6", 200)])
    results = reinforce(with_other_limits(tmp_path, [limit(900)]))
    assert results.recommendations["own_test"].to_list() == ["Proceed", "Delay"]
    assert advice(results) == {"line": "Delay", "substation": "Delay"}
    assert results.plan["regret"].to_list() == pytest.approx([5_868, 0])
    assert "it cannot start without substation" in results.warning_lines[-1]


@pytest.mark.parametrize(
    ("line", "regret"),
    [({}, [5_868, 0]), ({"delay_cost": 8_000}, [0, 12_432]), ({"spend_profile": "0.1|0.9"}, [0, 2_000])],
)
def test_a_plan_of_one_option_has_that_options_regret(tmp_path, line, regret):
    assert reinforce(worked_case(tmp_path, **line)).plan["regret"].to_list() == pytest.approx(regret)


def test_what_the_plan_saves_and_what_its_delay_costs(tmp_path):
    plan = reinforce(worked_case(tmp_path, spend_profile="0.1|0.9")).plan
    figures = plan.select("saving", "capital", "cost_of_delay")
    assert figures.row(0) == pytest.approx((47_340, 18_000, 5_868))
    assert figures.row(1) == pytest.approx((21_040, 18_000, -20_432))


def test_one_of_three_that_serve_one_need_proceeds_though_each_would_wait_for_another(tmp_path):
    # Each cures the 200 MW on B6, and 7 to 10 of the 10 MW by which a side boundary is over in each scenario.
    # So each is 1 MW better than the next in one scenario, and 2 or 3 MW worse than the best in another.
    names = ["a", "b", "c"]

    def limits(tight):
        return [limit(600), *(limit(90 if name == tight else 200, name) for name in names)]

    side_mw = {"a": (10, 9, 8), "b": (7, 10, 9), "c": (9, 7, 10)}
    write_study(
        tmp_path,
        settings=SIMPLE,
        zones=[{"zone": zone} for zone in ("north", "isle", "south")],
        plants=[plant("hill", "north", "wind", 800), plant("isle", "isle", "wind", 100), RIVER],
        demand=demand(south=1500),
        boundaries=[
            {"boundary": "B6", "zones": "north"},
            *({"boundary": name, "zones": "isle"} for name in names),
        ],
        limits=limits("a"),
        options=[
            option(name, 20_000, 2030, excludes="|".join(names[:index])) for index, name in enumerate(names)
        ],
        option_uplifts=[
            *(uplift(name, "B6", 200) for name in names),
            *(
                uplift(name, side, size)
                for name in names
                for side, size in zip(names, side_mw[name], strict=True)
            ),
        ],
    )
    for name in names[1:]:
        write_rows(tmp_path / f"tracks/boundaries/{name}.csv", [row | {"year": 2030} for row in limits(name)])
        add_scenarios(tmp_path, **{name: {"extends": "base", "tracks": {"boundaries": name}}})
    results = reinforce(tmp_path)
    assert results.recommendations["own_test"].to_list() == ["Delay"] * 3
    assert advice(results) == {"a": "Proceed", "b": "Delay", "c": "Delay"}
    assert results.plan["regret"].to_list() == pytest.approx([0, 1.8 * 131.5, 2 * 1.8 * 131.5])
    assert "their own tests: Proceed for a." in page_text(results.folder)
