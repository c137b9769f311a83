import json
import shutil

import openpyxl
import pytest

import boundary_model
from boundary_model import InputError
from boundary_model.results.units import money
from tests.support.commands import command
from tests.support.pages import GAS_NAME, SECOND, WIND_NAME, page_text
from tests.support.random_studies import random_tables
from tests.support.studies import EXAMPLES, add_scenarios, limit, write_case, write_study


def text_of(tmp_path, **study):
    return page_text(
        boundary_model.run(write_study(tmp_path / "study", **study), out=tmp_path / "out").folder
    )


def test_the_headline_spans_the_runs(results):
    # 100 MW and 400 MW, for 168 hours at 131.5
    assert "Constraints cost between £2.2m and £8.8m a run, and B6 accounts for 100%" in page_text(
        results.folder
    )
    assert "The week from 2 January to 8 January costs £4.4m" in page_text(results.folder)


def test_one_hour_without_coordinates(tmp_path):
    text = text_of(tmp_path)
    assert "Constraints cost £26,300 in 1 hour of 2030, and B6 accounts for all of it" in text
    assert "pays £10,000 to turn 200 MWh down: wind" in text
    assert "pays £16,300 to turn 200 MWh up: gas" in text
    assert "not scaled up to a year" in text
    assert "Schematic" not in text
    assert "synthetic" not in text


@pytest.mark.parametrize("limits", [[limit(900)], []])
def test_no_congestion(tmp_path, limits):
    text = text_of(tmp_path, limits=limits)
    assert "No boundary binds in 1 hour of 2030, so constraints cost nothing" in text
    assert "Who is bid down" not in text


def test_blocks_another_currency_and_no_hourly_units(tmp_path):
    settings = {"block_hours": 3, "hourly_units": False, "currency": "EUR"}
    text = text_of(tmp_path, profiles={"flat": [1] * 7}, settings=settings, start="2023-01-01T22:00")
    assert "Constraints cost €184,100 in 7 hours" in text
    assert "blocks of 3 hours" in text
    assert "£" not in text


def test_several_cases_give_their_mean_and_synthetic_weather_says_so(tmp_path):
    study = write_study(tmp_path / "study")
    for name, hours in (("synthetic_a", 2), ("long", 6)):
        write_case(study / "case_collections" / name, {"flat": [1] * hours})
    add_scenarios(study, all={"extends": "base", "case_collections": ["sample", "synthetic_a", "long"]})
    text = page_text(boundary_model.run(study, scenarios="all", out=tmp_path / "out", workers=1).folder)
    assert "Constraints cost £78,900" in text  # 26,300 × (1 + 2 + 6) / 3
    assert "Charts by hour or month show synthetic_a" in text
    assert "The weather is synthetic (synthetic_a)" in text


def test_warnings_are_on_the_page(tmp_path):
    shed = boundary_model.run(EXAMPLES / "shedding", out=tmp_path / "out")
    assert shed.warnings["message"][0] in page_text(shed.folder)
    assert "see Warnings below" in page_text(shed.folder)


def test_the_workbook_has_every_table_and_names_stay_text(results):
    book = openpyxl.load_workbook(results.folder / "results.xlsx")
    assert book.sheetnames == [*results.tables, "about"]
    header, first, *_ = book["summary"].values
    assert dict(zip(header, first, strict=True))["constraint_cost"] == pytest.approx(200 * 168 * 131.5)
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {GAS_NAME, WIND_NAME, SECOND, "{=2+2}", "<r>hill</r>"} <= {cell.value for cell in cells}
    assert {cell.data_type for cell in cells} == {"s", "n", "b"}  # never "f", a formula
    assert ",'=1+1," in (results.folder / "units.csv").read_text()


def test_report_redraws_the_same_page_from_the_results_alone(results, tmp_path):
    folder = shutil.copytree(results.folder, tmp_path / "moved")
    (folder / "report.html").unlink()
    (folder / "results.xlsx").write_text("the analyst's own notes")
    assert command("report", folder).returncode == 0
    assert page_text(folder) == page_text(results.folder)
    assert (folder / "results.xlsx").read_text() == "the analyst's own notes"


def test_report_keeps_a_page_that_is_not_its_own_and_then_lists_its_own(results, tmp_path):
    folder = shutil.copytree(results.folder, tmp_path / "moved")
    files = [name for name in results.manifest["files"] if name != "report.html"]
    (folder / "manifest.json").write_text(json.dumps(results.manifest | {"files": files}))
    with pytest.raises(InputError, match="would be overwritten"):
        boundary_model.draw_report(folder)
    (folder / "report.html").unlink()
    assert boundary_model.draw_report(folder) == folder / "report.html"
    assert "report.html" in boundary_model.open_results(folder).manifest["files"]


def test_damaged_results_are_refused_and_keep_their_page(results, tmp_path):
    folder = shutil.copytree(results.folder, tmp_path / "moved")
    next((folder / "hourly" / "boundaries").iterdir()).write_bytes(b"not parquet")
    with pytest.raises(InputError, match="damaged"):
        boundary_model.draw_report(folder)
    assert page_text(folder) == page_text(results.folder)


@pytest.mark.parametrize("seed", range(4))
def test_any_study_gets_a_page_that_states_its_cost(tmp_path, seed):
    results = boundary_model.run(write_study(tmp_path, **random_tables(seed)))
    assert f"Constraint cost {money(results.summary['constraint_cost'].item(), 'GBP')}" in page_text(
        results.folder
    )
