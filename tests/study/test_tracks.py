import pytest

from tests.support.studies import add_scenarios, plant, system_of, write_rows, write_study


def capacities(system):
    return dict(zip(system.plants.names, system.plants.capacity_mw, strict=True))


@pytest.mark.parametrize(
    ("year", "expected"), [(2030, {"a": 100}), (2033, {"a": 150, "b": 70}), (2036, {"b": 70})]
)
def test_a_row_holds_until_the_next_and_zero_closes(tmp_path, year, expected):
    rows = [(2030, "a", 100), (2032, "a", 150), (2035, "a", 0), (2033, "b", 70)]
    write_study(
        tmp_path, plants=[plant(name, "south", "gas", size, year=first) for first, name, size in rows]
    )
    assert capacities(system_of(tmp_path, years=year)) == expected


@pytest.mark.parametrize(
    ("year", "expected"), [(2030, {"a": 100}), (2032, {"a": 5, "b": 9}), (2040, {"a": 5, "b": 9})]
)
def test_a_later_track_wins_from_its_first_row_on(tmp_path, year, expected):
    write_study(
        tmp_path, plants=[plant("a", "south", "gas", 100), plant("a", "south", "gas", 200, year=2035)]
    )
    extra = [plant("a", "south", "gas", 5, year=2032), plant("b", "north", "wind", 9, year=2031)]
    write_rows(tmp_path / "tracks/plants/extra.csv", extra)
    add_scenarios(tmp_path, more={"extends": "base", "tracks": {"plants": ["base", "extra"]}})
    assert capacities(system_of(tmp_path, scenarios="more", years=year)) == expected


def test_demand_and_prices_are_interpolated_in_the_studys_currency(tmp_path):
    write_study(
        tmp_path,
        settings={"exchange_rates": {"EUR": 0.8}},
        demand=[{"zone": "south", "peak_mw": 1000}, {"zone": "south", "peak_mw": 2000, "year": 2040}],
        fuel=[{"fuel": "gas", "price": 20}, {"fuel": "gas", "price": 50, "currency": "eur", "year": 2034}],
    )
    system = system_of(tmp_path, years=2031)
    assert system.demand_mw.sum() == pytest.approx(1100)
    assert system.plants.srmc.max() == pytest.approx(25 / 0.5)
    assert system_of(tmp_path, years=2050).demand_mw.sum() == pytest.approx(2000)


def test_a_short_run_takes_its_share_of_the_annual_energy(tmp_path):
    rows = [{"zone": "south", "annual_twh": 8.76, "peak_mw": 1200, "profile": "load"}]
    write_study(tmp_path, {"load": [1, 2, 3]}, demand=rows)
    assert system_of(tmp_path).demand_mw.sum(axis=1) == pytest.approx([800, 1000, 1200])


def test_settings_pass_from_the_file_through_extends_to_the_command(tmp_path):
    write_study(tmp_path, settings={"voll": 100, "block_hours": 2, "exchange_rates": {"EUR": 0.8}})
    add_scenarios(
        tmp_path,
        child={"extends": "base", "settings": {"voll": 200, "allocation": "weekly"}},
        grandchild={"extends": "child", "settings": {"exchange_rates": {"USD": 0.7}}},
    )
    settings = system_of(
        tmp_path, scenarios="grandchild", settings={"voll": 300, "exchange_rates.NOK": 0.1}
    ).settings
    assert (settings.voll, settings.block_hours, settings.allocation) == (300, 2, "weekly")
    assert settings.exchange_rates == {"EUR": 0.8, "USD": 0.7, "NOK": 0.1}


def test_common_profiles_serve_every_case_unless_it_has_its_own(tmp_path):
    plants = [
        plant("a", "north", "wind", 100, profile="season"),
        plant("b", "north", "wind", 100, profile="own"),
    ]
    write_study(tmp_path, {"own": [0.5, 0.5]}, start="2023-01-31T23:00", plants=plants)
    write_rows(
        tmp_path / "inputs/profiles/m.csv", [{"month": m, "season": m / 20, "own": 1} for m in range(1, 13)]
    )
    assert system_of(tmp_path).plants.available_mw.tolist() == [[5, 50], [10, 50]]


def test_names_match_in_any_case_and_with_stray_spaces(tmp_path):
    write_study(
        tmp_path, {"Wind": [0.5]}, plants=[plant("a", " NORTH ", "Gas", 100, fuel="GAS", profile="wind ")]
    )
    system = system_of(tmp_path)
    assert (system.zones[system.plants.zone[0]], system.plants.technology) == ("north", ("gas",))
    assert (system.plants.available_mw.item(), system.plants.srmc.item()) == (50, 50)
