"""The publishers' own files, against totals that were summed from them by other means."""

import polars as pl
import pytest

import boundary_model
from boundary_model import import_file

YEAR = {"start": "2023-01-01", "end": "2023-12-31"}
GSP = "boundaries/fes2024_regional_breakdown_gsp_info.csv"
DAY_AHEAD_LIMITS = "outturn/da_constraint_*"


@pytest.fixture
def real(gb_data):
    def run(kind, pattern, out=None, **settings):
        files = [path for part in pattern.split() for path in sorted(gb_data.glob(part))]
        return import_file(kind, files, out=out, study=out, settings=settings)

    return run


def test_constraint_costs_of_2020(real):
    tables = real(
        "constraint-costs", "outturn/constraint* outturn/thermal*", start="2020-01-01", end="2020-12-31"
    ).tables
    assert tables["costs.csv"]["constraint_cost"].sum() == pytest.approx(596.1e6, abs=0.05e6)
    assert tables["costs.csv"]["volume_mwh"].sum() == pytest.approx(5.24e6, abs=0.01e6)
    groups = tables["boundary_costs.csv"].group_by("group").agg((pl.sum("constraint_cost") / 1e6).round(1))
    assert dict(groups.rows()) == {
        "SSE-SP": 72.0,
        "SCOTEX": 129.6,
        "SSHARN": 238.5,
        "SEIMP": 7.9,
        "ESTEX": 2.2,
        "SWALEX": 0.1,
    }


def test_median_limits(real):
    hourly = real("constraint-limits", DAY_AHEAD_LIMITS).details["hourly"].filter(group="SCOTEX")
    medians = hourly.group_by(pl.col("time").dt.year()).agg(pl.median("limit_mw")).sort("time")["limit_mw"]
    assert medians.to_list() == pytest.approx([4650, 4350, 4800, 5000, 5000, 2900, 3850], abs=50)


@pytest.mark.parametrize(("pattern", "weeks"), [("boundaries/year-*", 53), ("boundaries/24-*", 105)])
def test_weekly_limits_run_on(real, pattern, weeks):
    assert real("constraint-limits", pattern).details["hourly"].filter(group="SCOTEX").height == weeks * 168


def test_layout_samples(real):
    assert (
        real("constraint-costs", "format_samples/outturn*")
        .tables["boundary_costs.csv"]["constraint_cost"]
        .sum()
        == 2_150_551 + 1_390_386 + 819_640
    )
    autumn = (
        real("constraint-limits", "format_samples/day*")
        .details["hourly"]
        .filter(group="ERROEX", limit_mw=400)
    )
    assert autumn["flow_mw"].to_list() == [77, 83]


@pytest.mark.parametrize(("year", "wind_twh", "price"), [(2019, 46.4, 42.0), (2023, 63.4, 94.5)])
def test_wind_and_the_imbalance_price(real, year, wind_twh, price):
    wind = real("generation", f"generation/fuelhh_{year}*").tables["generation.csv"]["wind"]
    assert wind.sum() / 1e6 == pytest.approx(wind_twh, abs=0.1)
    assert real("gb-prices", f"prices/system_price_{year}*").tables["prices.csv"][
        "price"
    ].mean() == pytest.approx(price, abs=0.1)


def test_day_ahead_and_fuel_prices(real):
    prices = real("gb-prices", "prices/gb_day_ahead_2015*", exchange_rate=1, start="2020-01-01").tables[
        "prices.csv"
    ]
    assert prices["price"].mean() == pytest.approx(35.3, abs=0.1)
    track = real("fuel-prices", "prices/gas* prices/carbon*", unit={"gas": "p/kWh", "carbon": "EUR/t"}).tables
    means = dict(track["tracks/fuel/history.csv"].filter(year=2022)["fuel", "price"].rows())
    assert means == pytest.approx({"gas": 71.2, "carbon": 81.2}, abs=0.3)


@pytest.mark.parametrize(
    ("edition", "total_mw"), [(2025, 82169), (2019, 84796), (2018, 79354), (2004, 73855)]
)
def test_dukes_adds_up_to_its_own_total(real, edition, total_mw):
    imported = real("dukes", "plant/DUKES*", edition=edition)
    assert f"{total_mw:,} MW" in imported.read[0]
    if edition == 2025:
        assert imported.details["sites"]["capacity_mw"].sum() == pytest.approx(53439 + 17720 + 9014, abs=1)


def test_the_study_accepts_all_that_is_imported(real, gb_data, tmp_path):
    study = boundary_model.init(tmp_path / "study")
    points = gb_data / GSP
    real("constraint-limits", DAY_AHEAD_LIMITS, study, case="year", **YEAR)
    real("foreign-prices", "prices/europe*", study, case="year", **YEAR)
    real(
        "fuel-prices",
        "prices/gas* prices/carbon*",
        study,
        case="year",
        unit={"gas": "p/kWh", "carbon": "EUR/t"},
        **YEAR,
    )
    real("dukes", "plant/DUKES*", study, points=points)
    real("repd", "plant/repd*", study, points=points)
    real("tec-register", "plant/tec*2025*", study, points=points)
    real("interconnector-register", "interconnectors/NESO*", study)
    real("fes-regional", "fes/FES-2021*", study, points=points)
    real("fes-demand", "fes/*_ed1*", study, pathway="falling_behind")
    supply = real("fes-supply", "fes/*_es1*", study, pathway="falling_behind")
    offshore = pl.read_csv(gb_data / "fes/fes2025_es1_v006.csv", infer_schema_length=None).filter(
        pl.col("Connection") != "Non-Networked",
        Pathway="Falling Behind",
        Variable="Capacity (MW)",
        SubType="Offshore Wind",
    )
    placed = supply.tables["tracks/plants/fes_falling_behind.csv"].filter(
        pl.col("technology").str.starts_with("offshore"), year=2040
    )
    assert placed["capacity_mw"].sum() == pytest.approx(offshore["2040"].sum(), abs=0.1)

    # The bundled weather, moved to the imported year, stands in for that year's.
    weather = pl.read_parquet(study / "case_collections/synthetic_1/profiles.parquet").head(8760)
    hours = pl.read_csv(study / "case_collections/year/limits.csv", try_parse_dates=True)["time"]
    weather.select(pl.exclude("^price_.*$")).with_columns(time=hours).write_parquet(
        study / "case_collections/year/weather.parquet"
    )
    plants = ("dukes_2025", "repd", "tec_register", "fes_regional", "fes_falling_behind")
    (study / "inputs/scenarios.yaml").write_text(
        "settings: {exchange_rates: {EUR: 0.85}}\nscenarios:\n"
        + "".join(
            f"  {name}:\n    case_collections: [year]\n    years: [2030]\n"
            f"    tracks: {{plants: {name}, storage: {name}, demand: fes_falling_behind, "
            f"fuel: [central, history],\n"
            "      boundaries: [etys_2024, operational], interconnectors: register, markets: history}\n"
            for name in plants
        )
    )
    assert boundary_model.check(study).filter(level="fault").rows() == []
