"""Settings' values and files' suffixes, in any letter case."""

import gzip

import pytest

import boundary_model
from boundary_model.analyses.review.inputs import ReviewSettings
from boundary_model.faults import Findings
from boundary_model.profiles.settings import WeatherSettings
from boundary_model.study.declared import study_settings
from boundary_model.system import Settings
from boundary_model.tables.settings import overlaid, valid_settings
from tests.support.studies import add_scenarios, write_study


@pytest.mark.parametrize(
    ("model", "name", "given", "expected"),
    [
        (study_settings(), "allocation", "Hourly", "hourly"),
        (study_settings(), "commitment", "None", "none"),
        (study_settings(), "interconnector_pricing", "BID3", "bid3"),
        (study_settings(), "solver", "HiGHS", "highs"),
        (study_settings(), "solver", "Pyomo:GLPK", "pyomo:glpk"),
        (study_settings(), "currency", "eur", "EUR"),
        (study_settings(), "price_guard", "FALSE", False),
        (study_settings(), "home_market", "Alba", "Alba"),
        (ReviewSettings, "capacity", "NTC", "ntc"),
        (ReviewSettings, "susceptance", "MATPOWER", "matpower"),
        (ReviewSettings, "liquidity", {"Split": "Worse"}, {"Split": "worse"}),
        (ReviewSettings, "unacceptable", {"Split": "Worse"}, {"Split": "Worse"}),
        (WeatherSettings, "format", "CSV", "csv"),
        (WeatherSettings, "speed_unit", "KM/H", "km/h"),
    ],
)
def test_a_value_in_any_case(model, name, given, expected):
    findings = Findings()
    settings = model(**valid_settings(model, {name: given}, "--set", findings))
    assert findings.faults == []
    assert getattr(settings, name) == expected


def test_settings_that_are_made_in_python():
    assert Settings(commitment="Relaxed").commitment == "relaxed"


def test_a_key_in_another_case_replaces_the_one_below():
    assert overlaid({"rates": {"EUR": 1, 5: 1}}, {"rates": {"eur": 2, 5: 3}}) == {"rates": {"EUR": 2, 5: 3}}


def test_a_study_with_every_suffix_and_value_in_capitals(tmp_path):
    write_study(tmp_path, settings={"allocation": "DAILY", "solver": "HIGHS"})
    add_scenarios(tmp_path, same={"extends": "base", "settings": {"currency": "gbp"}})
    (tmp_path / "tracks/fuel/base.csv").write_text("fuel;year;price\ngas;2030;25,000\n")
    (tmp_path / "tracks/fuel/formats.yaml").write_text("base.csv: {decimal: COMMA}")
    for path in list(tmp_path.rglob("*.*")):
        path.rename(path.with_suffix(path.suffix.upper()))
    zones = tmp_path / "inputs/zones.CSV"
    zones.with_suffix(".Csv.GZ").write_bytes(gzip.compress(zones.read_bytes()))
    zones.unlink()
    results = boundary_model.run(tmp_path)
    assert results.summary["constraint_cost"].to_list() == pytest.approx([200 * (50 + 81.5)] * 2)
