"""Years, like-for-like volume, prices, wind bids and ranks, on a run whose every figure is known."""

import json
import shutil
from datetime import date, datetime, timedelta

import polars as pl
import pytest

from boundary_model import InputError, backcast, draw_report, run
from tests.support.commands import command
from tests.support.pages import page_text
from tests.support.studies import demand, limit, plant, write_rows, write_study

DAYS = [date(2023, 12, 30), date(2023, 12, 31), date(2024, 1, 1), date(2024, 1, 2)]
# In each hour of the first three days, cape is bid down 100 MW at 90 for B4. Then for B6, hill and dale are
# bid down 150 and 50 MW at 50, and the city turns up 50 MW. The last day is calm, and has only the city's.
STUDY = {
    "zones": [{"zone": zone} for zone in ("far", "north", "south", "city")],
    "boundaries": [
        {"boundary": "B4", "zones": "far"},
        {"boundary": "B6", "zones": "far|north"},
        {"boundary": "LE1", "zones": "city", "defined_flow": "import"},
    ],
    "limits": [limit(400, "B4"), limit(600), limit(250, "LE1")],
    "plants": [
        plant("cape", "far", "wind", 500, bid_adder=-90, profile="wind"),
        plant("hill", "north", "wind", 300, profile="wind"),
        plant("dale", "north", "wind", 100, profile="wind"),
        plant("fen", "south", "wind", 100, profile="wind"),
        plant("river", "south", "gas", 3000),
        plant("dock", "city", "gas", 500, vom=10),
    ],
    "demand": demand(south=1500, city=300),
    "profiles": {"wind": [1] * 72 + [0] * 24},
    "start": "2023-12-30",
}
NET_MWH = [250 * 24] * 3 + [-50 * 24]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scores")
    return run(write_study(folder / "study", **STUDY), out=folder / "results", workers=1)


def table(path, header, *rows):
    write_rows(path, [dict(zip(header.split(), row, strict=True)) for row in rows])
    return path


def wind_bids(folder):
    return table(
        folder / "wind_bids.csv",
        "date plant farm volume_mwh cost",
        (DAYS[0], "Cape", "", 3000, 30_000),
        (DAYS[0], "hill | dale|unbuilt", "Uplands", 4800, 480_000),
        (DAYS[2], "hill | dale|unbuilt", "Uplands", 1600, 160_000),
        (DAYS[2], "moor", "", 10, -20),
        (date(2024, 2, 1), "Cape", "", 1e6, 1e6),
    )


def groups(folder):
    rows = [("B4", "SSE-SP", 3), ("B6", "SCOTEX", 2), ("B15", "ESTEX", 9), ("LE1", "SEIMP", 1)]
    header = "date boundary group constraint_cost"
    return table(folder / "boundary_costs.csv", header, *((DAYS[0], *row) for row in rows))


def test_volume_is_net_of_upward_actions_and_each_year_is_scored_alone(results, tmp_path):
    published = [5000, 5000, 7000, -1200]
    costs = table(tmp_path / "costs.csv", "date volume_mwh", *zip(DAYS, published, strict=True))
    compared = backcast(results, costs)
    assert compared.daily["model"].to_list() == pytest.approx(NET_MWH)
    # December is 2,000 MWh too high, and January 1,000 too low.
    scores = "error", "monthly_error"
    assert compared.summary.select(scores).row(0) == pytest.approx((1000 / 15_800, 3000 / 15_800), abs=1e-6)
    assert compared.yearly.select("calendar_year", "days", *scores).rows() == [
        pytest.approx((2023, 2, 0.2, 0.2)),
        pytest.approx((2024, 2, -1000 / 5800, 1000 / 5800), abs=1e-6),
    ]
    assert "2023: Volume bid down 12 GWh 10 GWh +20%" in page_text(compared.folder).replace(".0 ", " ")


@pytest.mark.parametrize(("volume_mwh", "positive"), [(-1200, "down"), (1200, "up")])
def test_a_period_of_upward_actions_keeps_its_stated_sign(results, tmp_path, volume_mwh, positive):
    costs = table(tmp_path / "costs.csv", "date volume_mwh positive", (DAYS[3], volume_mwh, positive))
    assert backcast(results, costs).summary.select("model", "outturn").row(0) == pytest.approx((-1200, -1200))


def test_daily_prices_stand_in_for_the_mean_alone(results, tmp_path):
    prices = [-5] * 6 + [55] * 18 + [30] * 23 + [50]
    times = [f"{datetime(2023, 12, 30) + timedelta(hours=hour):%Y-%m-%dT%H:%M}Z" for hour in range(48)]
    table(tmp_path / "prices.csv", "time price", *zip(times, prices, strict=True))
    table(tmp_path / "daily_prices.csv", "date price", (DAYS[0], 999), (DAYS[2], 70), (DAYS[3], ""))
    compared = backcast(results, tmp_path)
    assert compared.summary.select("quantity", "model", "outturn", "days").rows() == [
        ("price", pytest.approx(50), pytest.approx((sum(prices) + 70 * 24) / 72), 3),
        ("price_spread", pytest.approx(0), (60 + 20) / 2, 2),
        ("negative_price_hours", 0, 6, 2),
    ]
    assert compared.figure("Hours of negative price").layout.yaxis.title.text == "hours"
    assert backcast(results, tmp_path / "daily_prices.csv").summary["outturn"].item() == (999 + 70) / 2


def test_wind_bids_by_farm_over_the_days_that_both_have(results, tmp_path):
    compared = backcast(results, wind_bids(tmp_path))
    columns = "farm model_mwh outturn_mwh volume_error model_price outturn_price cost_error days"
    assert compared.wind_bids.select(columns.split()).rows() == [
        pytest.approx(("Uplands", 200 * 48, 6400, 0.5, 50, 100, -0.25, 2)),
        pytest.approx(("Cape", 100 * 48, 3000, 0.6, 90, 10, 13.4, 2)),
        ("moor", None, 10, None, None, -2, None, 2),
    ]
    assert "unknown plant 'moor'" in " ".join(compared.manifest["notes"])
    assert "Wind bids are compared on 2 days, 2023-12-30 to 2024-01-01" in page_text(compared.folder)


def test_wind_that_the_outturn_does_not_list_counts_in_the_total(results, tmp_path):
    bids = table(tmp_path / "wind_bids.csv", "date plant volume_mwh cost", (DAYS[0], "cape", -3600, 228_000))
    done = command("backcast", results.folder, bids, "--out", tmp_path / "out")
    farms = pl.read_csv(tmp_path / "out/wind_bids.csv")
    assert dict(farms["farm", "outturn_mwh"].rows()) == {"cape": 3600, "hill": None, "dale": None}
    # The model's 7,200 MWh cost 24 × (100 × 90 + 200 × 50), which is twice the outturn on both counts.
    total = next(line for line in done.stdout.splitlines() if "All wind" in line)
    assert total.count("+100%") == total.count("£63.33/MWh") == 2


def test_a_plant_cannot_be_in_two_farms(results, tmp_path):
    rows = (DAYS[0], "hill", 1, 1), (DAYS[0], "hill|dale", 1, 1)
    with pytest.raises(InputError, match="the plant hill is in both"):
        backcast(results, table(tmp_path / "wind_bids.csv", "date plant volume_mwh cost", *rows))


def test_wind_bids_need_the_units_hours(tmp_path):
    brief = run(write_study(tmp_path / "study", **STUDY, settings={"hourly_units": False}), workers=1)
    with pytest.raises(InputError, match="hourly_units"):
        backcast(brief, wind_bids(tmp_path))
    compared = backcast(brief, [wind_bids(tmp_path), groups(tmp_path)])
    assert compared.wind_bids.is_empty()
    assert "hourly_units" in " ".join(compared.manifest["notes"])


def test_both_attributions_are_ranked_among_the_groups_that_the_study_has(results, tmp_path):
    rows = backcast(results, groups(tmp_path)).boundaries
    # From the price of 50, the south's 250 MW cost 31.5 each, shared over the 300 MW that were bid down.
    replacement = 250 * 31.5 / 300
    assert rows.select("group", "nearest", "nearest_group_rank", "outturn_group_rank").rows() == [
        ("ESTEX", None, None, None),
        ("SSE-SP", pytest.approx(24 * 100 * (140 + replacement)), 2, 1),
        ("SCOTEX", pytest.approx(24 * 200 * (100 + replacement)), 1, 2),
        ("SEIMP", pytest.approx(24 * 50 * 47.8), 3, 3),
    ]
    assert "in that way B6 takes most: £1.8m" in page_text(results.folder)


def stored_without(folder, copy, pattern, tables=()):
    """A copy of some results, as a release that lacked these columns and tables stored them."""
    shutil.copytree(folder, copy)
    for path in copy.rglob("*.parquet"):
        pl.read_parquet(path.read_bytes()).select(pl.exclude(pattern)).write_parquet(path)
    manifest = json.loads((copy / "manifest.json").read_text("utf-8"))
    manifest["tables"] = [name for name in manifest["tables"] if name not in tables]
    (copy / "manifest.json").write_text(json.dumps(manifest), "utf-8")
    return copy


def test_results_of_an_earlier_release_are_compared_and_drawn(results, tmp_path):
    earlier = stored_without(results.folder, tmp_path / "run", "^(nearest_.*|net_volume_.*|paid)$")
    costs = table(tmp_path / "costs.csv", "date volume_mwh", (DAYS[0], 5000))
    compared = backcast(earlier, [costs, groups(tmp_path), wind_bids(tmp_path)])
    assert compared.summary["model"].item() == pytest.approx(300 * 24)
    assert compared.wind_bids["model_price"].to_list() == pytest.approx([50, 90, None])
    assert "all energy bid down stands in" in " ".join(compared.manifest["notes"])
    gained = "^(nearest.*|.*_group_rank|monthly_error)$"
    for folder in (
        earlier,
        stored_without(compared.folder, tmp_path / "old", gained, ("yearly", "wind_bids")),
    ):
        (folder / "report.html").unlink()
        draw_report(folder)
        assert "B6" in page_text(folder)
        assert "s nearest" not in page_text(folder)


def test_supported_wind_gives_negative_hours_and_is_paid_along_its_ladder(tmp_path):
    # For 6 hours the hill alone meets the demand of 750 MW, and offers at −30. The limit takes 150 MW of it,
    # at 50 plus the premium, and the third of that beyond a tenth of its 1,000 MW costs 20 more.
    study = write_study(
        tmp_path / "study",
        plants=[
            plant("hill", "north", "wind", 1000, profile="wind", premium=30, ladder="deep"),
            plant("river", "south", "gas", 2000),
        ],
        ladders=[{"ladder": "deep", "side": "bid", "depth": 0.1, "adder": 20}],
        demand=demand(south=750),
        profiles={"wind": [1] * 6 + [0] * 18},
        start="2023-12-30",
    )
    outturn = tmp_path / "outturn"
    table(
        outturn / "prices.csv", "time price", *((f"2023-12-30T{hour:02}:00Z", hour - 4) for hour in range(24))
    )
    table(outturn / "wind_bids.csv", "date plant volume_mwh cost", (DAYS[0], "hill", 1, 1))
    compared = backcast(run(study, workers=1), outturn)
    sides = {quantity: rest for quantity, *rest in compared.summary["quantity", "model", "outturn"].rows()}
    assert sides["negative_price_hours"] == [6, 4]
    assert sides["price_spread"] == pytest.approx([50 + 30, 23])
    assert compared.wind_bids["model_mwh", "model_price"].row(0) == pytest.approx((6 * 150, 80 + 20 / 3))
