import logging
import os
import re
import signal
import subprocess
import sys
import time

import pytest
import typer
from typer.testing import CliRunner

import boundary_model
from boundary_model.cli import app
from boundary_model.cli.options import parse_settings
from tests.support.commands import COMMAND, command
from tests.support.studies import EXAMPLES, limit, plant, write_study


def test_run_uses_the_current_folder_and_prints_names_as_text(tmp_path):
    name = "[bold]B6[/x]"
    write_study(tmp_path, boundaries=[{"boundary": name, "zones": "north"}], limits=[limit(600, name)])
    done = command("run", "--set", "voll=9e3", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "£26,300" in done.stdout and name in done.stdout
    assert boundary_model.open_results(tmp_path / "results").manifest["settings"]["base"]["voll"] == 9000


@pytest.mark.parametrize("name", ["run", "check"])
def test_bad_input_exits_with_2_and_no_traceback(tmp_path, name):
    write_study(tmp_path, plants=[plant("a", "nroth", "wind", -1)])
    done = command(name, cwd=tmp_path)
    assert done.returncode == 2
    assert "2 faults" in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "results").exists()


def test_init_makes_a_sound_study_and_will_not_overwrite_it(tmp_path):
    assert command("init", tmp_path / "mine").returncode == 0
    assert "No faults" in command("check", tmp_path / "mine").stdout
    assert command("init", tmp_path / "mine").returncode == 2


def test_help_imports_nothing_heavy():
    heavy = {"numpy", "polars", "pyomo", "numba"}
    script = f"import sys; from boundary_model.cli import app; print({heavy} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
        == "set()\n"
    )


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_stops_a_run_and_leaves_nothing(tmp_path, workers):
    study = write_study(tmp_path / "study", {"flat": [1] * 2000}, years=range(2000, 2200))
    with subprocess.Popen(
        [*COMMAND, "run", str(study), "--out", str(tmp_path / "out"), "--workers", str(workers)],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not any(
            tmp_path.glob(".boundary-model-*/new/hourly/units/00004.parquet")
        ):
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)
        errors = process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert "Traceback" not in errors
    assert list(tmp_path.iterdir()) == [study]


def test_settings_are_yaml_but_the_readers_options_are_text_and_none_is_given_twice():
    given = parse_settings(["voll=5.10", "sheet=5.10", "decimal=,"])
    assert given == {"voll": 5.1, "sheet": "5.10", "decimal": ","}
    with pytest.raises(boundary_model.InputError, match="'voll' is given twice"):
        parse_settings(["voll=1", "voll =2"])


def test_help_groups_the_commands_and_shows_no_type_beside_a_switch():
    pages = {"": CliRunner().invoke(app, ["--help"]).output}
    waiting = list(typer.main.get_command(app).commands.items())
    for name, below in waiting:
        waiting += [(f"{name} {word}", one) for word, one in getattr(below, "commands", {}).items()]
        pages[name] = CliRunner().invoke(app, [*name.split(), "--help"]).output
    assert re.search(r"Constraint cost.* run .*Market design.* couple ", pages[""], re.DOTALL)
    assert re.search(r"--force +Replace", pages["profiles weather"])
    assert [name for name, text in pages.items() if "<bool>" in text or "--help" not in text] == []


def test_a_warning_is_logged_in_python_and_printed_once_in_the_terminal(tmp_path, caplog):
    (warning,) = boundary_model.run(EXAMPLES / "shedding").warning_lines
    assert "demand is shed" in warning
    assert caplog.record_tuples == [("boundary_model", logging.WARNING, warning)]
    done = command("run", EXAMPLES / "shedding", cwd=tmp_path)
    assert (done.stdout.count(warning), done.stderr) == (1, "")
