import json
from datetime import UTC, date, datetime, timedelta

import polars as pl
import pytest

from boundary_model import InputError, backcast, run
from boundary_model.analyses.backcast.fuels import fuel_of
from tests.support.commands import command
from tests.support.studies import limit, plant, write_rows, write_study

# The British days 28 October to 1 November 2023 have 24, 25, 24, 24 and 24 hours.
START = datetime(2023, 10, 27, 23, tzinfo=UTC)
HOURS = {date(2023, 10, 28): 24, date(2023, 10, 29): 25, date(2023, 10, 30): 24, date(2023, 10, 31): 24}
HOURS[date(2023, 11, 1)] = 24
# Wind of 1000, 900, 500, 1000 and 900 MW, less 200 of demand, is over the limit of 600 by this much.
EXCESS_MW = [200, 100, 0, 200, 100]
VOLUME = [mw * hours for mw, hours in zip(EXCESS_MW, HOURS.values(), strict=True)]
# Wind is paid 50 to stop, and gas 81.5 to take its place.
COST = [131.5 * mwh for mwh in VOLUME]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("backcast")
    wind = [load for load, n in zip([1, 0.9, 0.5, 1, 0.9], HOURS.values(), strict=True) for _ in range(n)]
    write_study(
        folder / "study",
        profiles={"wind": [*wind, 1, 1, 1]},  # three hours of a sixth day
        start="2023-10-27T23:00",
        plants=[plant("hill", "north", "wind", 1000, profile="wind"), plant("river", "south", "gas", 2000)],
        boundaries=[{"boundary": "B6", "zones": "north"}, {"boundary": "B7a", "zones": "north"}],
        limits=[limit(600), limit(600, "B7a")],
    )
    return run(folder / "study", out=folder / "results", workers=1)


def costs(folder, cost=COST, volume=VOLUME, days=HOURS, name="costs.csv"):
    rows = zip(days, cost, volume, strict=True)
    write_rows(folder / name, [{"date": day, "constraint_cost": c, "volume_mwh": v} for day, c, v in rows])
    return folder / name


def hourly(path, **columns):
    rows = zip(*columns.values(), strict=True)
    write_rows(
        path,
        [
            {"time": (START + timedelta(hours=hour)).isoformat(), **dict(zip(columns, values, strict=True))}
            for hour, values in enumerate(rows)
        ],
    )
    return path


def row(table, **only):
    return table.filter(**only).row(0, named=True)


def test_totals_months_and_local_days(results, tmp_path):
    compared = backcast(results, costs(tmp_path, cost=[2 * cost for cost in COST]))
    daily = compared.daily.filter(quantity="volume_mwh")
    assert daily["hours"].to_list() == [24, 25, 24, 24, 24]
    assert daily["model"].to_list() == pytest.approx([4800, 2500, 0, 4800, 2400])
    total = row(compared.summary, quantity="constraint_cost")
    assert total["model"] == pytest.approx(131.5 * 14500)
    assert (total["error"], total["daily_correlation"], total["days"]) == pytest.approx((-0.5, 1, 5))
    assert total["daily_mean_absolute_error"] == pytest.approx(131.5 * 14500 / 5)
    months = compared.monthly.filter(quantity="volume_mwh")
    assert dict(months.select("month", "model").rows()) == pytest.approx({"2023-10": 12100, "2023-11": 2400})


def test_days_can_be_those_of_another_time_zone(results, tmp_path):
    compared = backcast(results, costs(tmp_path), settings={"day_timezone": "UTC"})
    # 28 October in UTC has 23 hours of the first British day, and one of the second.
    assert compared.daily.filter(quantity="volume_mwh")["model"][0] == pytest.approx(23 * 200 + 100)


def test_only_days_that_both_have_whole_count(results, tmp_path):
    days = [date(2023, 10, 27), date(2023, 10, 29), date(2023, 10, 31), date(2023, 11, 2)]
    compared = backcast(results, costs(tmp_path, [1e9, 100, "", 1e9], [1, 2, 3, 4], days))
    cost = row(compared.summary, quantity="constraint_cost")
    assert (cost["model"], cost["outturn"], cost["days"]) == pytest.approx((COST[1], 100, 1))
    assert cost["daily_correlation"] is None
    assert row(compared.summary, quantity="volume_mwh")["outturn"] == 5
    notes = " ".join(compared.manifest["notes"])
    assert "constraint_cost for 1 of the run's 5 whole days" in notes
    assert "only in part are left out: 1" in notes


def test_volumes_with_the_publishers_sign(results, tmp_path):
    compared = backcast(results, costs(tmp_path, volume=[-mwh for mwh in VOLUME]))
    assert row(compared.summary, quantity="volume_mwh")["error"] == pytest.approx(0)
    assert "negative one is read as energy bid down" in " ".join(compared.manifest["notes"])


def test_price_is_a_mean_over_the_hours_of_whole_days(results, tmp_path):
    prices = hourly(tmp_path / "prices.csv", price=[40] * 24 + [89] * 25 + [""] + [999] * 23)
    price = row(backcast(results, prices).summary, quantity="price")
    assert (price["model"], price["outturn"], price["days"]) == pytest.approx((50, 65, 2))


def test_boundaries_match_by_any_name_and_none_is_hidden(results, tmp_path):
    groups = [("B7 | b7a", "SSHARN", 10), ("B7|b7a", "SHARN", 5), ("B15", "ESTEX", 20)]
    write_rows(
        tmp_path / "boundary_costs.csv",
        [{"date": "2023-10-28", "boundary": b, "group": g, "constraint_cost": c} for b, g, c in groups],
    )
    compared = backcast(results, tmp_path)
    half = pytest.approx(COST[0] / 2)
    assert compared.boundaries.select("boundary", "group", "model", "outturn", "outturn_rank").rows() == [
        ("B6", None, half, None, None),
        ("B15", "ESTEX", None, 20, 1),
        ("B7|b7a", "SHARN|SSHARN", half, 15, 2),
    ]
    assert "unknown boundary 'B15'" in " ".join(compared.manifest["notes"])


def test_generation_is_after_redispatch_and_by_fuel(results, tmp_path):
    columns = {"WIND": 600, "embedded_wind": 100, "CCGT": 500, "turf": 300, "Viking Link": ""}
    metered = hourly(tmp_path / "generation.csv", **{name: [mw] * 24 for name, mw in columns.items()})
    mix = backcast(results, metered).generation
    assert mix.select("fuel", "model", "outturn").rows() == [
        ("wind", pytest.approx(800 * 24), 700 * 24),
        ("gas", pytest.approx(700 * 24), 500 * 24),
        ("turf", None, 300 * 24),
    ]
    assert row(mix, fuel="wind")["model_share"] == pytest.approx(8 / 15)
    merged = backcast(results, metered, settings={"fuels.turf": "gas"}).generation
    assert row(merged, fuel="gas")["outturn"] == 800 * 24


def test_a_link_that_opens_late_does_not_hide_the_others(results, tmp_path):
    columns = {"IFA": [10] * 24, "Viking Link": [""] * 12 + [5] * 12, "coal": [""] + [1] * 23}
    compared = backcast(results, hourly(tmp_path / "generation.csv", **columns))
    assert row(compared.generation, fuel="imports")["outturn"] == 300
    assert "coal is not compared" in " ".join(compared.manifest["notes"])


def test_names_stay_text_in_the_page(results, tmp_path):
    rows = [{"date": "2023-10-28", "boundary": "B6", "group": "<b>x</b>", "constraint_cost": 1}]
    write_rows(tmp_path / "boundary_costs.csv", rows)
    backcast(results, tmp_path, out=tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "<b>x</b>" not in page
    assert "&lt;b&gt;x" in page


def test_every_chart_is_a_figure(results, tmp_path):
    costs(tmp_path)
    hourly(tmp_path / "generation.csv", wind=[600] * 24)
    compared = backcast(results, tmp_path)
    figures = {chart["title"]: compared.figure(**chart) for chart in compared.charts().rows(named=True)}
    assert len(figures) == 5
    assert list(figures["Volume bid down, day against day"].data[0].x) == VOLUME


def test_options_for_reading_files_are_settings_too(results, tmp_path):
    (tmp_path / "costs.csv").write_text("date,constraint_cost\n01/11/2023,5")
    compared = backcast(results, tmp_path, settings={"date_order": "dmy", "day_timezone": "europe/london"})
    assert compared.daily["date"].to_list() == [date(2023, 11, 1)]
    assert compared.manifest["settings"] == {
        "date_order": "dmy",
        "day_timezone": "Europe/London",
        "fuels": {},
    }


def test_fuels_by_name():
    names = ["offshore_cfd", "Pumped hydro", "NPSHYD", "gas_ccs", "IFA2", "East West", "hydrogen", "boiler"]
    fuels = ["wind", "storage", "hydro", "gas", "imports", "imports", "hydrogen", "boiler"]
    assert [fuel_of(name, {}) for name in names] == fuels


def test_each_case_is_compared_but_not_their_mean(results, tmp_path):
    study = write_study(tmp_path / "study", profiles={"flat": [1] * 24})
    hours = pl.read_csv(study / "case_collections/sample/hourly.csv")
    write_rows(study / "case_collections/twin/hourly.csv", hours.to_dicts())
    both = run(study, cases=["sample", "twin"], workers=1)
    compared = backcast(both, costs(tmp_path, [1], [4800], [date(2023, 1, 1)]))
    assert compared.summary.filter(quantity="volume_mwh").select("case", "error").rows() == [
        ("sample", 0),
        ("twin", 0),
    ]


@pytest.mark.parametrize(
    ("files", "settings", "message"),
    [
        ({"costs.csv": "date,constraint_cost\n2020-01-01,5"}, {}, r"2023-10-28 to 2023-11-01.*2020-01-01"),
        ({"cots.csv": "date,constraint_cost\n2023-10-28,5"}, {}, "the nearest is 'costs'"),
        ({"costs.csv": "date,paid\n2023-10-28,5"}, {}, "no values under constraint_cost"),
        ({"costs.csv": "date,constraint_cost\n2023-10-28,lots"}, {}, "row 2, column constraint_cost"),
        (dict.fromkeys(["costs_a.csv", "costs_b.csv"], "date,volume_mwh\n2023-10-28,5"), {}, "another file"),
        ({"prices.csv": "month,price\n" + "\n".join(f"{m},5" for m in range(1, 13))}, {}, "`time` column"),
        ({"boundary_costs.csv": "date,boundary,constraint_cost\n2023-10-28,,5"}, {}, "no group is given"),
        ({"costs.csv": "date,volume_mwh\n2023-10-28,5"}, {"day_timezone": "Europe/Londn"}, "Europe/London"),
        ({"costs.csv": "date,volume_mwh\n2023-10-28,5"}, {"fuels.wnd": "gas"}, "the nearest is 'wind'"),
        ({}, {}, "no outturn was given"),
    ],
)
def test_refusals_write_nothing(results, tmp_path, files, settings, message):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        backcast(results, [tmp_path / name for name in files], out=tmp_path / "out", settings=settings)
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(files)


def test_the_results_that_are_compared_are_never_replaced(results, tmp_path):
    with pytest.raises(InputError, match="would be lost"):
        backcast(results, costs(tmp_path), out=results.folder)


def test_the_command(results, tmp_path):
    done = command("backcast", results.folder, costs(tmp_path), "--out", tmp_path / "out")
    assert done.returncode == 0, done.stderr
    assert "£1.9m" in done.stdout
    assert "Only days that both sides have whole are compared" in done.stdout
    assert json.loads((tmp_path / "out/manifest.json").read_text())["command"] == "backcast"
    assert pl.read_csv(tmp_path / "out/summary.csv")["outturn"].to_list() == [sum(COST), 14500]
