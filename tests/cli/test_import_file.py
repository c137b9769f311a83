import pytest
import typer
from typer.testing import CliRunner

from boundary_model.faults import InputError
from boundary_model.tools.import_file.command import import_file

SOURCE = (
    "SETTLEMENT_DATE,SETTLEMENT_PERIOD,ND,TSD,EMBEDDED_WIND_GENERATION,EMBEDDED_SOLAR_GENERATION\n"
    "03/02/2024,1,100,0,10,1\n03/02/2024,2,200,0,20,2\n"
)
WRITTEN = "time,demand\n2024-02-03T00:00:00Z,166.5\n"
SETTLED = "neso-demand demand.csv --set date_order=dmy"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "demand.csv").write_text(SOURCE)
    app = typer.Typer()
    app.command()(import_file)
    return lambda line: CliRunner().invoke(app, line, catch_exceptions=False).output


def test_it_writes_a_case_collection_and_says_what_it_did(run, tmp_path):
    output = run(f"{SETTLED} --out case")
    assert (tmp_path / "case" / "demand.csv").read_text() == WRITTEN
    assert "Left out\n  demand.csv: TSD, because" in output


def test_a_file_is_replaced_only_with_force(run, tmp_path):
    target = tmp_path / "case" / "demand.csv"
    target.parent.mkdir()
    target.write_text("mine")
    with pytest.raises(InputError, match="force=True"):
        run(f"{SETTLED} --out case")
    assert target.read_text() == "mine"
    run(f"{SETTLED} --out case --force")
    assert target.read_text() == WRITTEN


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("neso-demand demand.csv --out case", "settings={'date_order': 'dmy'}"),
        ("neso-demnd demand.csv --out case", "the nearest is 'neso-demand'"),
        ("neso-demand absent.csv --out case", "no such file"),
        (f"{SETTLED} --out . --force", "the file being imported"),
        (f"{SETTLED} --out demand.csv", "needs a folder"),
        (f"{SETTLED} --out case --set decimals=comma", "the nearest is 'decimal'"),
        (f"{SETTLED} --out case --set decimal", "KEY=VALUE"),
    ],
)
def test_a_refusal_writes_nothing(run, tmp_path, line, expected):
    with pytest.raises(InputError, match=expected):
        run(line)
    assert [path.read_text() for path in tmp_path.iterdir()] == [SOURCE]


def test_a_kinds_settings_are_yaml_and_the_study_is_chosen(run, tmp_path):
    (tmp_path / "gas.csv").write_text("Date,SAP\n2023-01-20,3\n")
    run("fuel-prices gas.csv --set 'unit={gas: p/kWh}' --set name=mine --out study")
    assert "gas,2023,30.0," in (tmp_path / "study/tracks/fuel/mine.csv").read_text()
    (tmp_path / "limits.csv").write_text("Week,SCOTEX\n2023-01-16,3\n")
    with pytest.raises(InputError, match="absent: no such folder"):
        run("constraint-limits limits.csv --study absent --out study")
