"""Each part of the plant model on a case worked by hand. Gas costs 50, bids 40 and offers 81.5."""

import highspy
import pyomo.environ as pyo
import pytest

import boundary_model
from tests.support.studies import EXAMPLES, GAS, WIND, demand, limit, link, plant, write_study

HILL, RIVER = plant("hill", "north", "wind", 1000), plant("river", "south", "gas", 2000)
GAS_BY_HOUR = [{"fuel": "gas", "price": 25, "profile": "gas"}]


def run(folder, extension=None, **study):
    return boundary_model.run(write_study(folder, **study), extension=extension)


def mw(results, unit, column="market_mw"):
    return results.hourly("units", unit=unit)[column].to_list()


def figure(results, name="constraint_cost"):
    return results.summary[name].item()


@pytest.mark.parametrize(
    ("kind", "vom", "expected"),
    [("backpressure", -20, [80, 40]), ("extraction", -20, [180, 190]), ("extraction", 20, [80, 40])],
)
def test_chp_follows_its_heat(tmp_path, kind, vom, expected):
    heat = {"chp": kind, "heat_mw": 100, "heat_profile": "heat", "power_to_heat": 0.8, "power_loss": 0.2}
    results = run(
        tmp_path,
        profiles={"heat": [1, 0.5]},
        plants=[RIVER, plant("works", "south", "gas", 200, vom=vom, **heat)],
    )
    assert mw(results, "works") == pytest.approx(expected)


def test_ambient_must_run_and_curtailment_factors(tmp_path):
    dear = plant(
        "dear", "south", "gas", 200, vom=9, ambient_profile="air", must_run=0.5, must_run_profile="deal"
    )
    results = run(
        tmp_path,
        profiles={"air": [1, 0.9], "deal": [0, 1]},
        plants=[HILL | {"curtailment_factor": 0.1}, RIVER, dear],
        limits=[],
    )
    assert (*mw(results, "dear"), *mw(results, "hill")) == pytest.approx((0, 90, 900, 900))
    assert figure(results, "market_curtailed_mwh") == pytest.approx(200)


def test_take_or_pay_runs_in_the_best_hours_and_the_redispatch_must_make_it_up(tmp_path):
    # It costs 120 against 50, then 100, and owes 80 MWh. Its energy is then worth 100 at the margin.
    bound = plant("bound", "north", "wind", 100, vom=120, take_or_pay=0.4, bid_adder=0)
    study = {
        "profiles": {"gas": [1, 2]},
        "fuel": GAS_BY_HOUR,
        "plants": [bound, RIVER],
        "demand": demand(south=1000),
    }
    results = run(tmp_path, limits=[limit(50)], **study)
    assert (*mw(results, "bound"), *mw(results, "bound", "final_mw")) == pytest.approx((0, 80, 30, 50))
    assert figure(results) == pytest.approx(30 * (163 - 100) + 30 * (100 - 40))


def flexible(folder, gas, **row):
    rows = [{"flexibility": "flex", "zone": "south", "capacity_mw": 100, **row}]
    return run(folder, profiles={"gas": gas}, fuel=GAS_BY_HOUR, plants=[RIVER], flexibility=rows)


@pytest.mark.parametrize(
    ("most", "expected"),
    [({}, [0, 100, 100]), ({"hours_per_day": 1}, [0, 0, 100]), ({"mwh_per_day": 130}, [0, 30, 100])],
)
def test_demand_response_has_a_price_and_daily_limits(tmp_path, most, expected):
    assert mw(flexible(tmp_path, [1, 2, 3], kind="response", price=80, **most), "flex") == pytest.approx(
        expected
    )


def test_demand_responses_limit_starts_again_each_day(tmp_path):
    found = mw(flexible(tmp_path, [2] * 48, kind="response", price=80, hours_per_day=2), "flex")
    assert (sum(found[:24]), sum(found[24:])) == pytest.approx((200, 200))


def test_shifted_demand_is_made_up_in_the_cheapest_hour(tmp_path):
    results = flexible(tmp_path, [1, 1.1, 3], kind="shift", price=10, mwh_per_day=70)
    assert (*mw(results, "flex"), *mw(results, "flex (payback)")) == pytest.approx((0, 0, 70, -70, 0, 0))
    assert figure(results, "dispatch_cost") == pytest.approx(1500 * 255 - 70 * (150 - 50 - 10))


def test_elastic_demand_falls_as_the_price_rises(tmp_path):
    results = flexible(tmp_path, [1, 2, 5], kind="elastic", price=50, top_price=150)
    assert results.hourly("technologies", technology="demand_elastic")[
        "market_mw"
    ].to_list() == pytest.approx([0, 50, 100])


def test_reserve_holds_headroom_back_in_both_steps(tmp_path):
    plants = [
        HILL,
        plant("river", "south", "gas", 700),
        plant("dear", "south", "gas", 900, vom=50, reserve=False),
    ]
    results = run(tmp_path, plants=plants, settings={"reserve_mw": 300})
    assert (*mw(results, "river"), *mw(results, "river", "final_mw")) == pytest.approx((400, 400))
    assert figure(results) == pytest.approx(200 * (50 + 163))


def test_reserve_is_let_go_before_demand_is_shed(tmp_path):
    results = run(tmp_path, plants=[plant("river", "south", "gas", 1600)], settings={"reserve_mw": 300})
    assert (figure(results, "reserve_short_mwh"), figure(results, "shed_mwh")) == pytest.approx((200, 0))
    assert results.warnings["kind"].to_list() == ["reserve"]


def test_a_committed_unit_holds_reserve_only_while_it_is_on(tmp_path):
    plants = [plant("hill", "north", "wind", 2000), plant("river", "south", "gas", 500, min_stable=0.4)]
    results = run(tmp_path, plants=plants, limits=[], settings={"reserve_mw": 100, "commitment": "integer"})
    assert mw(results, "river") == pytest.approx([200])


def test_the_non_synchronous_share_counts_imports_and_exports(tmp_path):
    def with_price(price):
        trade = {
            "interconnectors": [link("sea", "south", "FR", 200)],
            "markets": [{"market": "FR", "price": price}],
        }
        return run(tmp_path / str(price), limits=[], settings={"non_synchronous_share": 0.5}, **trade)

    importing, exporting = with_price(-5), with_price(40)
    assert (*mw(importing, "sea"), *mw(importing, "hill")) == pytest.approx((200, 550))
    assert (*mw(exporting, "sea"), *mw(exporting, "hill")) == pytest.approx((-200, 850))


def test_the_redispatch_keeps_the_non_synchronous_share(tmp_path):
    # Gas in the north is bid down. Spare wind in the south would replace it for 50, were it allowed.
    plants = [
        plant("firth", "north", "gas", 900),
        plant("down", "south", "wind", 1000),
        plant("dear", "south", "gas", 900, vom=50),
    ]
    results = run(tmp_path, plants=plants, limits=[limit(500)], settings={"non_synchronous_share": 0.5})
    assert figure(results) == pytest.approx(50 * (163 - 40))


def test_loss_factors_and_the_balancing_charge_change_the_cost(tmp_path):
    results = run(
        tmp_path,
        zones=[{"zone": "north"}, {"zone": "south", "loss_factor": 1.1}],
        settings={"balancing_charge": 5},
    )
    assert figure(results, "mean_price") == pytest.approx(60)
    assert figure(results) == pytest.approx(200 * (60 * 1.63 + 45))


def test_scarcity_rent_raises_the_price_and_not_the_cost(tmp_path):
    results = run(tmp_path, limits=[], settings={"scarcity_rent": {1000: 100, 2000: 0}})
    assert (figure(results, "mean_price"), figure(results, "dispatch_cost")) == pytest.approx((100, 500 * 50))


def test_plants_of_similar_cost_are_pooled(tmp_path):
    plants = [
        plant("a", "south", "gas", 1500),
        plant("b", "south", "gas", 500, vom=4),
        plant("c", "south", "gas", 500, vom=9),
    ]
    results = run(tmp_path, plants=plants, settings={"pool_within": 5})
    assert (figure(results, "mean_price"), *mw(results, "a"), *mw(results, "c")) == pytest.approx(
        (51, 1125, 0)
    )


def abroad(folder, foreign_prices="modelled", **more):
    """French plant costs 20 up to 1,100 MW and 30 above. The boundary lets 600 out of the north."""
    study = {
        "zones": [{"zone": "north"}, {"zone": "south"}, {"zone": "paris", "market": "FR"}],
        "technologies": [GAS, WIND, {"technology": "atom"}],
        "plants": [
            RIVER,
            plant("old", "paris", "atom", 1100, vom=20),
            plant("new", "paris", "atom", 2000, vom=30),
        ],
        "demand": demand(south=1500, paris=1000),
        "interconnectors": [link("sea", "north", "FR", 800, loss=0.05)],
        "markets": [{"market": "FR", "price": 10}],
    }
    return run(folder, settings={"foreign_prices": foreign_prices}, **study | more)


def test_modelled_markets_set_the_price_that_the_redispatch_faces(tmp_path):
    results = abroad(tmp_path)
    assert results.markets.select("market", "mean_price").rows() == [("GB", 50), ("FR", 30)]
    assert figure(results, "dispatch_cost") == pytest.approx(700 * 50 + 800 * 31.5)
    assert figure(results) == pytest.approx(200 * (81.5 + 50 - 30 * 1.05 - 22.5 * 1.05))
    welfare = results.markets.select(
        "net_import_mwh", "consumer_surplus", "producer_surplus", "congestion_rent"
    )
    assert welfare.row(0) == pytest.approx((800, 1500 * 5950, 0, 400 * 18.5))
    assert welfare.row(1) == pytest.approx((-840, 1000 * 5970, 1100 * 10, 400 * 18.5))


def test_with_fixed_prices_foreign_zones_take_no_part(tmp_path):
    results = abroad(tmp_path, "fixed")
    assert results.markets["market"].to_list() == ["GB"]
    assert figure(results, "dispatch_cost") == pytest.approx(700 * 50 + 800 * 10.5)


def test_a_lossy_link_does_not_flow_both_ways_to_burn_energy(tmp_path):
    plants = [
        plant("waste", "south", "atom", 3000, vom=-20),
        plant("ordures", "paris", "atom", 3000, vom=-20),
    ]
    results = abroad(tmp_path, plants=plants, limits=[])
    flow_mw = results.hourly("transfers")["flow_mw"].item()
    assert abs(flow_mw) == pytest.approx(800)
    assert results.markets["net_import_mwh"].sum() == pytest.approx(-800 * 0.05)


def half_from_river(model, output):
    model.local = pyo.Constraint(model.steps, rule=lambda _, t: output["river"][t] >= 0.6 * output["hill"][t])


def test_a_users_own_constraint_holds_in_both_steps(tmp_path):
    cheap = plant("cheap", "south", "gas", 2000, vom=-10)
    extension = boundary_model.Extension(["river", "hill"], half_from_river)
    results = run(tmp_path, extension, plants=[HILL, RIVER, cheap])
    assert (*mw(results, "hill"), *mw(results, "river")) == pytest.approx((937.5, 562.5))
    assert (*mw(results, "hill", "final_mw"), *mw(results, "river", "final_mw")) == pytest.approx(
        (800, 562.5)
    )


def test_an_extension_that_cannot_be_met_or_names_a_stranger_gets_a_message(tmp_path):
    def too_much(model, output):
        model.more = pyo.Constraint(expr=output["hill"][0] >= 5000)

    with pytest.raises(boundary_model.InputError, match="no schedule meets"):
        run(tmp_path, boundary_model.Extension(["hill"], too_much))
    with pytest.raises(boundary_model.InputError, match="the nearest is 'hill'"):
        run(tmp_path, boundary_model.Extension(["hil"], too_much))


@pytest.mark.parametrize(("stage", "objective"), [("redispatch", 19_900), ("market", 0)])
def test_a_window_goes_to_an_lp_file_that_another_solver_reads(tmp_path, stage, objective):
    boundary_model.window_model(EXAMPLES / "storage", stage=stage).write(str(tmp_path / "day.lp"))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "day.lp"))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert highs.getObjectiveValue() == pytest.approx(objective)


def test_a_solver_that_is_not_there_gets_a_message():
    with pytest.raises(boundary_model.InputError, match="no solver 'nonesuch'"):
        boundary_model.run(EXAMPLES / "storage", settings={"solver": "pyomo:nonesuch"})


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"plants": [RIVER | {"chp": "extraction"}]}, "column heat_mw: a"),
        ({"plants": [RIVER | {"start_cost": 5, "cold_start_cost": 1}]}, "cold start cannot cost less"),
        ({"plants": [RIVER | {"min_stable": 0.5, "min_stable_efficiency": 0.2}]}, "must be above 0.25"),
        (
            {"flexibility": [{"flexibility": "f", "zone": "south", "kind": "elastic", "capacity_mw": 1}]},
            "top_price",
        ),
        ({"zones": [{"zone": "north", "market": "FR"}, {"zone": "south"}]}, "'north' is in the market FR"),
        ({"settings": {"foreign_prices": "modelled"}}, "no market can be modelled"),
    ],
)
def test_cells_that_do_not_fit_together_are_faults(tmp_path, study, message):
    with pytest.raises(boundary_model.InputError, match=message):
        run(tmp_path, **study)
