from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import polars as pl
import pytest
import xlsxwriter

from boundary_model.faults import Findings
from boundary_model.tables import ReadOptions, read_series

START = datetime(2023, 4, 23, 17, tzinfo=UTC)


def hours(start, count, minutes=60):
    return [start + timedelta(minutes=minutes * step) for step in range(count)]


def lines(stamps, header="time,wind"):
    return header + "\n" + "".join(f"{stamp},{value}\n" for value, stamp in enumerate(stamps))


@pytest.fixture
def read(tmp_path):
    def read(text, name="hourly.csv", options=None, **keywords):
        if text is not None:
            (tmp_path / name).write_text(text, encoding="utf-8")
        findings = Findings()
        frame = read_series(tmp_path / name, findings, options, **keywords)
        assert frame.is_empty() == bool(findings.faults)
        return frame, "\n".join(map(str, findings.faults)), "\n".join(findings.notes)

    return read


@pytest.mark.parametrize(
    "stamp",
    [
        *("2023-04-23T17:00Z", "2023-04-23 17:00:00", "2023-04-23T18:00:00.000+01:00", "2023-04-23T17"),
        *("2023-04-23 12:00-0500", "2023-04-23 18:00 BST", "2023-04-23 17:00:00 UTC", "2023/4/23 17:00"),
        *("23/04/2023 17:00", "4/23/23 5:00 PM", "23.04.2023 17.00", "23-APR-2023 17:00", "23-Apr-23 17:00"),
        *('"Sunday, 23rd April 2023 at 5pm"', '"April 23, 2023, 17:00"', "Sun Apr 23 17:00:00 2023"),
        *("20230423T170000Z", "202304231700", "2023042317", "45039.70833333", "1682269200"),
        *("23.04.2023 17:00 - 23.04.2023 18:00", "2023-04-23 16:59:59.998"),
    ],
)
def test_spellings_of_one_time(read, stamp):
    frame, faults, _ = read(f"Time, Wind North \n{stamp},85%\n")
    assert (frame.to_dicts(), faults) == ([{"time": START, "Wind North": 0.85}], "")
    assert frame.dtypes == [pl.Datetime("us", "UTC"), pl.Float64]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time,wind\n23/04/2023,17:00,0\n23/04/2023,18:00,1\n",
        "wind;Timestamp (UTC)\n1,0;2023-04-23 18:00\n0;2023-04-23 17:00\n",
        "time,wind,Remarks\n2023-04-23 17:00,0,checked\n2023-04-23 18:00,1,\n",
        "date,period,period_start_utc,wind\n2023-04-23,37,2023-04-23T17,0\n2023-04-23,39,2023-04-23T18,1\n",
        ",wind\n2023-04-23 17:00,0\n2023-04-23 18:00,1\n",
        "Wind at our site\n\nname,wind\n2023-04-23 17:00,0\n2023-04-23 18:00,1\n",
        "Date (GMT/BST),wind\n2023-04-23 18:00,0\n2023-04-23 19:00,1\n",
        "time (CET),wind\n2023-04-23 19:00,0\n2023-04-23 20:00,1\n",
        "local_time,time_utc,wind\n2023-04-23T18,2023-04-23T17,0\n2023-04-23T19,2023-04-23T18,1\n",
    ],
)
def test_layouts(read, text):
    assert read(text)[0].to_dict(as_series=False) == {"time": hours(START, 2), "wind": [0, 1]}


def test_parquet_and_workbook(read, tmp_path):
    times = pl.Series(hours(START, 2)).dt.convert_time_zone("Europe/Oslo").dt.cast_time_unit("ns")
    frame = pl.DataFrame({"time": times, "a": [1, 2], "b": [0.5, 0.25], "c": [3, 4]})
    frame.cast({"b": pl.Float32, "c": pl.Decimal(9, 2)}).write_parquet(tmp_path / "a.parquet")
    with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, frame.columns)
        sheet.write_row(1, 0, [datetime(2023, 4, 23, 17), 1, 0.5, 3])
        sheet.write_row(2, 0, [datetime(2023, 4, 23, 18), 2, 0.25, 4])
    for name in ("a.parquet", "a.xlsx"):
        result = read(None, name)[0]
        assert result.rows() == [(START, 1, 0.5, 3), (START + timedelta(hours=1), 2, 0.25, 4)]
        assert result.dtypes == [pl.Datetime("us", "UTC"), *[pl.Float64] * 3]


def test_finer_steps_become_hourly_means(read):
    assert read(lines(hours(START, 8, 15)))[0]["wind"].to_list() == [1.5, 5.5]


@pytest.mark.parametrize(
    ("day", "periods", "start"),
    [
        ("2023-10-29", 50, datetime(2023, 10, 28, 23, tzinfo=UTC)),
        ("26-MAR-2023", 46, datetime(2023, 3, 26, tzinfo=UTC)),
    ],
)
def test_settlement_periods_when_the_clocks_change(read, day, periods, start):
    frame = read(lines([f"{day},{n + 1}" for n in range(periods)], "Settlement Date,SETTLEMENT_PERIOD,mw"))[0]
    assert frame["time"].to_list() == hours(start, periods // 2)
    assert frame["mw"].sum() == sum(range(periods)) / 2


@pytest.mark.parametrize(
    "start", [datetime(2023, 3, 25, 23, tzinfo=UTC), datetime(2023, 10, 28, 22, tzinfo=UTC)]
)
@pytest.mark.parametrize("minutes", [60, 30])
@pytest.mark.parametrize("newest_first", [False, True])
def test_london_clock_times_are_recognised_and_utc_is_left_alone(read, start, minutes, newest_first):
    times = hours(start, 6 * 60 // minutes, minutes)[:: -1 if newest_first else 1]
    local, _, notes = read(lines(f"{time.astimezone(ZoneInfo('Europe/London')):%F %R}" for time in times))
    utc, _, no_notes = read(lines(f"{time:%F %R}" for time in times))
    assert local["time"].to_list() == hours(start, 6)
    assert local.equals(utc)
    assert ("Europe/London" in notes, no_notes) == (True, "")


def test_a_stated_time_zone(read):
    london = ReadOptions(timezone="europe/london")
    assert read("time,a\n2023-04-23 18:00,1\n", options=london)[0]["time"][0] == START
    assert "2023-03-26 01:00 does not exist" in read("time,a\n2023-03-26 01:00,1\n", options=london)[1]


@pytest.mark.parametrize("spelling", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_days_that_run_on_show_their_order(read, spelling):
    times = hours(datetime(2023, 4, 3, 23, tzinfo=UTC), 3)
    assert read(lines(time.strftime(spelling) for time in times))[0]["time"].to_list() == times


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time,a,b\n2023-01-01 00:00,1,\n", "hourly.csv, row 2, column b: blank at 2023-01-01 00:00 UTC"),
        ("time,a\n2023-01-01 00:00,NaN\n", "column a: 'NaN' is not a finite number (at 2023-01-01 00:00"),
        (lines([START, START]), "2023-04-23 17:00 UTC is repeated: it is also on row 2"),
        (lines(hours(START, 4)[::3]), "2023-04-23 18:00 UTC to 2023-04-23 19:00 UTC are missing"),
        (lines(hours(START, 3, 30)), "2023-04-23 18:30 UTC is missing"),
        (lines(hours(START, 9, 1440)), "24 hours apart"),
        (lines(hours(START + timedelta(minutes=30), 3)), "17:30 UTC is not the start"),
        (lines([START, START.replace(year=2290)]), "limit of 200 years"),
        (lines(["03/04/2024 00:00", "03/04/2024 01:00"]), "date_order"),
        (lines(["2023-04-23 17:00+01:00", "2023-04-23 18:00"]), "has no offset"),
        (lines(["2023-04-23 17:00"], "time (EST),a"), "time zone"),
        (lines(["2023-04-23 25:00"]), "not a date or time"),
        (lines([START, ""]), "row 3, column time: blank"),
        (lines(["2023-03-26,47"], "date,period,a"), "2023-03-26 has periods 1 to 46"),
        ("time,a,A\n2023-01-01,1,2\n", "given twice"),
        ("time,a\n", "no rows"),
        ("time\n2023-01-01\n", "no column of values"),
        ("a,b\n1,2\n", "one must be time, month or week"),
        ("2023-01-01 00:00,1\n2023-01-01 01:00,1\n", "the header is missing"),
        (lines(range(1, 12), "month,a"), "missing: 12"),
        (lines([*range(1, 13), "Dec"], "month,a"), "month 12 is repeated"),
        (lines(range(53), "week,a"), "'0' is not a week"),
    ],
)
def test_faults(read, text, expected):
    assert expected in read(text)[1]


def test_hundreds_of_blanks_are_summarised(read):
    faults = read("time,a\n" + "".join(f"{time},\n" for time in hours(START, 500)))[1]
    assert len(faults.splitlines()) == 4
    assert "500 cells are blank" in faults


def test_months_and_weeks(read):
    months = read(lines(["DEC", "january", "Feb.", *range(3, 9), "Sept", 10, 11], "Month,a"))[0]
    assert months.to_dict(as_series=False) == {"month": list(range(1, 13)), "a": [*range(1, 12), 0]}
    weeks = read(lines(range(1, 53), "week,a"))[0]
    assert weeks.tail(2).rows() == [(52, 51), (53, 51)]


def test_only_the_columns_asked_for_are_read(read):
    text = "time,Wind,sky\n2023-01-01,1,calm\n"
    assert read(text, columns=["wind"])[0].columns == ["time", "Wind"]
    assert "the nearest is 'Wind'" in read(text, columns=["wnd"])[1]


def test_the_lenient_form_keeps_holes_and_reports_them(read):
    cells = [(0, 1), (0, 3), (1, ""), (2, "n/a"), (4, 5)]
    text = "time,a\n" + "".join(f"{START + timedelta(hours=hour)},{value}\n" for hour, value in cells)
    frame, faults, notes = read(text, lenient=True)
    assert (frame["a"].to_list(), faults) == ([2, None, None, None, 5], "")
    for expected in ("17:00 UTC is repeated", "blank at 2023-04-23 18:00", "'n/a'", "20:00 UTC is missing"):
        assert expected in notes
    assert "decimal" in read(f"time;a\n{START};1,234\n", lenient=True)[1]


@pytest.mark.parametrize("ending", ["", ".0", "000", "000000", "000000000"])
@pytest.mark.parametrize(
    "start",
    [
        datetime(1985, 1, 1, tzinfo=UTC),
        datetime(2031, 1, 1, tzinfo=UTC),
        datetime(2033, 5, 29, 20, tzinfo=UTC),  # its second hour, 2001013200, is nearly a date
        datetime(2034, 2, 20, 10, tzinfo=UTC),  # 2024042400 is also 24 April 2024
        datetime(2200, 12, 31, tzinfo=UTC),
    ],
)
def test_unix_times_of_any_year_and_unit(read, start, ending):
    times = hours(start, 6)
    frame, faults, _ = read(lines(f"{time.timestamp():.0f}{ending}" for time in times))
    assert faults == ""
    assert frame["time"].to_list() == times
